// A curtain in the wind: a grid of unit masses, joined by springs. A compute shader moves each mass. It reads
// one copy of the grid and writes another, so the order in which the masses take their turn does not matter.
#include "common/stage.h"

enum {
    SIDE = 33,
    MASSES = SIDE * SIDE,
    RATE = 400,     // steps a second; stiffer springs need more
    HEAD_START = 2, // seconds
};

typedef struct cloth {
    float position[MASSES][3], velocity[MASSES][3];
} cloth;

static const double SPACING = 0.08, STIFFNESS = 20000, GRAVITY = 9.8, DRAG = 1.5, TOP = 3.2;
static cloth now, next;
static int64_t steps;

static limn_vec3 springs_pull(int32_t mass) {
    // Springs to the nearest masses resist stretching, diagonal ones shearing, and longer ones bending.
    static const struct {
        int32_t across, down;
        double length, strength;
    } springs[] = {{1, 0, 1, 1},   {0, 1, 1, 1},  {1, 1, 1.41421356, 0.15}, {1, -1, 1.41421356, 0.15},
                   {2, 0, 2, 0.1}, {0, 2, 2, 0.1}};
    limn_vec3 force = {0, 0, 0};
    for (size_t i = 0; i < COUNT_OF(springs); i++) {
        for (int32_t way = -1; way <= 1; way += 2) {
            const int32_t column = mass % SIDE + way * springs[i].across;
            const int32_t row = mass / SIDE + way * springs[i].down;
            if (column >= 0 && column < SIDE && row >= 0 && row < SIDE) {
                const limn_vec3 span = limn_vec3_sub(limn_vec3_load(now.position[row * SIDE + column]),
                                                     limn_vec3_load(now.position[mass]));
                const double stretch = 1 - SPACING * springs[i].length / limn_vec3_length(span);
                force =
                    limn_vec3_add(force, limn_vec3_scale(span, STIFFNESS * springs[i].strength * stretch));
            }
        }
    }
    return force;
}

// Velocity first, then position by the new velocity: unlike plain Euler steps, this does not pump in energy.
static void masses_move(void *uniforms, const limn_compute_batch *batch) {
    const limn_vec3 *wind = uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        const int32_t mass = SIDE + batch->id[0][i]; // the top row is fixed
        limn_vec3 velocity = limn_vec3_load(now.velocity[mass]);
        limn_vec3 force =
            limn_vec3_add(springs_pull(mass), limn_vec3_scale(limn_vec3_sub(*wind, velocity), DRAG));
        force.y -= GRAVITY;
        velocity = limn_vec3_add(velocity, limn_vec3_scale(force, 1.0 / RATE));
        limn_vec3_store(velocity, next.velocity[mass]);
        limn_vec3_store(
            limn_vec3_add(limn_vec3_load(now.position[mass]), limn_vec3_scale(velocity, 1.0 / RATE)),
            next.position[mass]);
    }
}

static bool cloth_advance(limn_context *context, double time, double breeze, limn_error *error) {
    for (; (double)steps < time * RATE; steps++) {
        const double gust = breeze * (1 + 0.6 * limn_scalar_sin((double)steps / RATE * 1.1));
        limn_vec3 wind = {gust, 0, 0.6 * gust};
        if (!limn_dispatch(context, &(limn_dispatch_desc){masses_move, &wind, {MASSES - SIDE}}, error)) {
            return false;
        }
        now = next;
    }
    return true;
}

// It starts in pleats.
static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    for (int32_t i = 0; i < MASSES; i++) {
        const int32_t column = i % SIDE;
        const int32_t row = i / SIDE;
        const limn_vec3 place = {0.8 * SPACING * column - 1.024, TOP - SPACING * row,
                                 0.085 * limn_scalar_sin(column * LIMN_PI / 4)};
        limn_vec3_store(place, now.position[i]);
    }
    next = now;
    return true;
}

static bool draw(const example_frame *frame, limn_error *error) {
    if (!cloth_advance(frame->context, HEAD_START + frame->time, 2, error)) {
        return false;
    }
    static limn_rgba colors[MASSES];
    for (int32_t i = 0; i < MASSES; i++) {
        const bool hem = i / SIDE == SIDE - 3 || i / SIDE == SIDE - 4 || i / SIDE == 2;
        colors[i] = hem ? (limn_rgba){1, 0.65F, 0.15F, 1} : (limn_rgba){0.7F, 0.025F, 0.04F, 1};
    }
    stage set = stage_open(frame->context, (limn_rgb){0.5F, 0.58F, 0.7F}, error);
    set.haze = 20;
    stage_sheet(&set, SIDE, now.position[0], &colors[0].r);
    const limn_id wood = stage_paint(&set, (limn_rgb){0.2F, 0.1F, 0.04F}, 0.4F);
    stage_part(&set, 0, LIMN_SHAPE_BOX, (limn_vec3){0, TOP, 0}, (limn_vec3){1.4, 0.04, 0.11}, wood);
    stage_part(&set, 0, LIMN_SHAPE_CYLINDER, (limn_vec3){-1.25, TOP / 2, 0}, (limn_vec3){0.06, TOP / 2, 0.06},
               wood);
    stage_part(&set, 0, LIMN_SHAPE_PLANE, (limn_vec3){0, 0, 0}, (limn_vec3){1, 1, 1},
               stage_paint(&set, (limn_rgb){0.75F, 0.7F, 0.62F}, 1));
    stage_daylight(&set, (limn_vec3){-5, 4, 3});
    return stage_show(&set, frame, (limn_vec3){-0.8, 2.5, 7.6}, (limn_vec3){0.5, 1.6, 0});
}

// Once it has come to rest in still air, the top row must carry the weight of all the others.
static bool check(limn_context *context, limn_error *error) {
    if (!cloth_advance(context, 7, 0, error)) {
        return false;
    }
    double load = 0;
    for (int32_t i = 0; i < SIDE; i++) {
        load -= springs_pull(i).y;
    }
    const double weight = (MASSES - SIDE) * GRAVITY;
    return example_expect("the load on the rail", load, weight, weight / 100, error);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){
            .name = "cloth", .width = 640, .height = 360, .set_up = set_up, .draw = draw, .check = check},
        argc, argv);
}
