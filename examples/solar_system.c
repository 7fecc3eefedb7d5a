// Planets round a sun, and moons round planets. Each body knows only its orbit about its parent: the scene's
// tree of nodes multiplies the transforms.
#include "common/stage.h"

typedef struct body {
    int32_t parent; // an earlier body
    double orbit, radius, phase;
    limn_rgb color;
    bool ringed;
} body;

enum {
    SUN,
    EARTH = 3,
    MOON,
    GIANT = 6,
    STARS = 400
};

static const limn_vec3 UP = {0, 1, 0};
static const body BODIES[] = {
    [SUN] = {SUN, 0, 1, 0, {1, 0.8F, 0.35F}, false},
    {SUN, 1.7, 0.15, 0.3, {0.6F, 0.5F, 0.42F}, false},
    {SUN, 2.5, 0.27, 2.6, {0.9F, 0.68F, 0.35F}, false},
    [EARTH] = {SUN, 3.6, 0.36, 0.5, {0.08F, 0.35F, 0.9F}, false},
    [MOON] = {EARTH, 0.65, 0.1, 5.6, {0.7F, 0.7F, 0.7F}, false},
    {SUN, 4.7, 0.26, 3.3, {0.85F, 0.22F, 0.08F}, false},
    [GIANT] = {SUN, 6.6, 0.7, 2.25, {0.9F, 0.66F, 0.38F}, true},
    {SUN, 8.4, 0.55, 1.1, {0.2F, 0.7F, 0.75F}, false},
    {GIANT, 1.8, 0.11, 3.6, {0.8F, 0.75F, 0.6F}, false},
};

// Kepler's third law: the square of the period goes with the cube of the orbit's radius.
static double angle_at(const body *self, double time) {
    return self->phase + 2 * time / limn_scalar_pow(self->orbit, 1.5);
}

static limn_id glow(stage *set, limn_rgb color) {
    limn_material material = limn_material_default(LIMN_UNLIT);
    material.color = (limn_rgba){color.r, color.g, color.b, 1};
    return stage_material(set, material);
}

static void hoop_add(stage *set, limn_id parent, double radius, double width, limn_id material) {
    stage_node(set, (limn_node_desc){
                        .parent = parent,
                        .transform = limn_mat4_scaling((limn_vec3){radius, 0.008 * radius / width, radius}),
                        .shape = {.type = LIMN_SHAPE_TORUS, .tube_radius = (float)(width / radius)},
                        .material = material});
}

static stage system_build(limn_context *context, double time, limn_error *error) {
    const limn_vec3 origin = {0, 0, 0};
    stage set = stage_open(context, (limn_rgb){0.002F, 0.003F, 0.009F}, error);
    const limn_id track = glow(&set, (limn_rgb){0.04F, 0.06F, 0.12F});
    limn_id places[COUNT_OF(BODIES)] = {0};
    for (size_t i = SUN + 1; i < COUNT_OF(BODIES); i++) {
        // Turn, go out along the orbit's radius, and turn back, so that moons and rings do not swing along.
        const body *self = &BODIES[i];
        const limn_id arm = stage_joint(&set, places[self->parent], origin, UP, angle_at(self, time));
        places[i] = stage_joint(&set, arm, (limn_vec3){self->orbit, 0, 0}, UP, -angle_at(self, time));
        stage_ball(&set, places[i], origin, self->radius, stage_paint(&set, self->color, 0.8F));
        hoop_add(&set, places[self->parent], self->orbit, 0.01, track);
        if (self->ringed) {
            const limn_id equator = stage_joint(&set, places[i], origin, (limn_vec3){1, 0, 0.8}, 0.4);
            hoop_add(&set, equator, 1.05, 0.13, glow(&set, (limn_rgb){0.5F, 0.36F, 0.2F}));
            hoop_add(&set, equator, 1.32, 0.09, glow(&set, (limn_rgb){0.3F, 0.23F, 0.15F}));
        }
    }
    const limn_id white = glow(&set, (limn_rgb){0.8F, 0.85F, 1});
    for (uint32_t i = 0; i < 3 * STARS; i += 3) {
        const limn_vec3 place = {80 * example_random(i) - 40, -50 * example_random(i + 1), -50};
        stage_ball(&set, 0, place, 0.015 + 0.05 * example_random(i + 2), white);
    }
    limn_material fire = limn_material_default(LIMN_UNLIT);
    fire.color = (limn_rgba){1, 0.4F, 0.06F, 0.02F};
    fire.alpha_mode = LIMN_ALPHA_BLEND;
    const limn_id corona = stage_material(&set, fire);
    stage_ball(&set, 0, origin, BODIES[SUN].radius, glow(&set, BODIES[SUN].color));
    for (int32_t shell = 1; shell <= 8; shell++) {
        stage_ball(&set, 0, origin, BODIES[SUN].radius + 0.006 * shell * shell, corona);
    }
    stage_light(&set, origin,
                (limn_light_desc){.intensity = {3.6F, 3.3F, 2.9F}, .no_falloff = true, .no_shadows = true});
    stage_light(&set, origin,
                (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.04F, 0.045F, 0.07F}});
    return set;
}

static bool draw(const example_frame *frame, limn_error *error) {
    stage set = system_build(frame->context, frame->time, error);
    return stage_show(&set, frame, (limn_vec3){0, 6.6, 12}, (limn_vec3){0, 0.1, -0.6});
}

// The moon's path is an epicycle: the sum of two circles.
static bool check(limn_context *context, limn_error *error) {
    limn_vec3 top = {0, BODIES[MOON].radius, 0};
    for (int32_t i = EARTH; i <= MOON; i++) {
        top.x += BODIES[i].orbit * limn_scalar_cos(angle_at(&BODIES[i], 7));
        top.z -= BODIES[i].orbit * limn_scalar_sin(angle_at(&BODIES[i], 7));
    }
    stage set = system_build(context, 7, error);
    return stage_expect_top(&set, "the moon's distance from its epicycle", top, 1e-4);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "solar_system", .width = 640, .height = 360, .draw = draw, .check = check}, argc,
        argv);
}
