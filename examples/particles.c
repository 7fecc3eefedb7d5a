// A fountain of sparks that bounce. A vertex shader moves each by one step, and transform feedback keeps the
// result as the next step's input. Nothing is drawn until the frame is due.
#include "common/view.h"

#include <string.h>

enum {
    SPARKS = 6000,
    RATE = 120, // steps a second
    LIFE = 4,   // seconds
};

// The attributes, and in the same order the varyings.
typedef struct spark {
    float position[3], velocity[3], age;
} spark;

static const double GRAVITY = 9.8, BOUNCE = 0.55;
static spark sparks[SPARKS];
static int64_t steps;

static void spark_move(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    (void)uniforms;
    limn_vec3 position = limn_vec3_load(in->attributes[0]);
    limn_vec3 velocity = limn_vec3_load(in->attributes[1]);
    float age = in->attributes[2][0] + 1.0F / RATE;
    if (age >= LIFE) {
        age -= LIFE;
        position = (limn_vec3){0, 0, 0};
        velocity =
            view_orbit(0.5 + 1.3 * example_random(3 * in->index), 6.5 + 2 * example_random(3 * in->index + 1),
                       2 * LIMN_PI * example_random(3 * in->index + 2));
    }
    // Half of the pull before the move and half after gives an exact parabola.
    velocity.y -= GRAVITY / RATE / 2;
    position = limn_vec3_add(position, limn_vec3_scale(velocity, 1.0 / RATE));
    velocity.y -= GRAVITY / RATE / 2;
    if (position.y < 0) {
        // It had not yet gained all of this speed when it met the floor.
        const double squared = velocity.y * velocity.y + 2 * GRAVITY * position.y;
        velocity.y = squared > 0 ? BOUNCE * limn_scalar_pow(squared, 0.5) : 0;
        position.y = 0;
    }
    limn_vec3_store(position, out->varyings);
    limn_vec3_store(velocity, out->varyings + 3);
    out->varyings[6] = age;
}

static limn_draw_desc sparks_draw(uint32_t divisor) {
    return (limn_draw_desc){.attributes = {{sparks->position, 3, sizeof(spark), divisor},
                                           {sparks->velocity, 3, sizeof(spark), divisor},
                                           {&sparks->age, 1, sizeof(spark), divisor}}};
}

static bool sparks_step(limn_context *context, limn_error *error) {
    static float moved[SPARKS * 7];
    limn_draw_desc step = sparks_draw(0);
    step.program = (limn_program){.plain_vertex = spark_move, .varying_count = 7};
    step.topology = LIMN_POINTS;
    step.vertex_count = SPARKS;
    step.feedback = (limn_feedback){.data = moved, .capacity = SPARKS, .varying_mask = 0x7F};
    step.no_raster = true;
    const bool ok = limn_pass_run(context, &(limn_pass_desc){0}, &step, 1, error);
    memcpy(sparks, moved, sizeof sparks);
    return ok;
}

typedef struct view {
    limn_mat4 camera;
    float brightness;
} view;

// Each spark is an instance of a line, back to where it was a moment ago. It cools from white to red.
static void streak_place(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const view *seen = uniforms;
    const limn_vec3 trail = limn_vec3_scale(limn_vec3_load(in->attributes[1]), -0.035 * in->index);
    limn_mat4_project(&seen->camera, limn_vec3_add(limn_vec3_load(in->attributes[0]), trail), out->position);
    const double heat = 1 - in->attributes[2][0] / LIFE;
    const limn_vec3 color = {heat, 0.5 * heat * heat, 0.16 * heat * heat * heat * heat};
    limn_vec3_store(limn_vec3_scale(color, in->index == 0 ? seen->brightness : 0), out->varyings);
}

static limn_rgba streak_paint(const void *uniforms, limn_fragment *fragment) {
    (void)uniforms;
    return (limn_rgba){fragment->varyings[0], fragment->varyings[1], fragment->varyings[2], 0};
}

static bool draw(const example_frame *frame, limn_error *error) {
    for (; (double)steps < (LIFE + frame->time) * RATE; steps++) {
        if (!sparks_step(frame->context, error)) {
            return false;
        }
    }
    const limn_mat4 camera = view_camera(view_orbit(11, 3.2, frame->time / 9), (limn_vec3){0, 1.1, 0}, 54,
                                         view_panel(frame, 0, 1));
    const view views[2] = {{camera, 0.9F},
                           {limn_mat4_multiply(camera, limn_mat4_scaling((limn_vec3){1, -1, 1})), 0.05F}};
    const limn_blend_rule add = {LIMN_FACTOR_ONE, LIMN_FACTOR_ONE, LIMN_EQUATION_ADD};
    limn_draw_desc draws[2]; // the sparks, and their mirror image in the floor
    for (int32_t i = 0; i < 2; i++) {
        draws[i] = sparks_draw(1);
        draws[i].program =
            (limn_program){.plain_vertex = streak_place, .plain_fragment = streak_paint, .varying_count = 3};
        draws[i].uniforms = &views[i];
        draws[i].topology = LIMN_LINES;
        draws[i].vertex_count = 2;
        draws[i].instance_count = SPARKS;
        draws[i].depth.read_only = true;
        draws[i].blend = (limn_blend_state){.enabled = true, .color = add, .alpha = add};
    }
    limn_pass_desc pass = view_pass(frame);
    pass.clear_color = (limn_rgba){0.002F, 0.002F, 0.005F, 1};
    return limn_pass_run(frame->context, &pass, draws, 2, error);
}

// With ages spread evenly, they are thrown in a steady stream.
static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    for (int32_t i = 0; i < SPARKS; i++) {
        sparks[i].age = LIFE * (float)(i + 1) / SPARKS;
    }
    return true;
}

// A spark that is dropped comes back to its height times the square of the share of speed that it keeps.
static bool check(limn_context *context, limn_error *error) {
    sparks[0] = (spark){.position = {0, 5, 0}};
    float peak = 0;
    for (int32_t i = 0; i < 2 * RATE; i++) {
        if (!sparks_step(context, error)) {
            return false;
        }
        peak = sparks[0].velocity[1] > 0 ? sparks[0].position[1] : peak;
    }
    return example_expect("the height of the first bounce", peak, 5 * BOUNCE * BOUNCE, 0.001, error);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){
            .name = "particles", .width = 640, .height = 360, .set_up = set_up, .draw = draw, .check = check},
        argc, argv);
}
