// A hundred lamps by deferred shading. A first pass records the surface at each pixel. The second draws a
// ball around each lamp, as far as its light reaches, and adds that light to the pixels that the ball covers.
#include "common/meshes.h"
#include "common/solid.h"
#include "common/textures.h"
#include "common/view.h"

enum {
    LAMPS = 100,
    ROWS = 7,
};
enum {
    POSITIONS,
    NORMALS,
    DEPTHS,
    TARGETS,
};
enum {
    LAMP_COLOR = 0,
    LAMP_PLACE = 3,
    LAMP_VARYINGS = 6,
};

typedef struct lighting {
    solid view;
    const limn_texture *positions, *normals;
    float ball_size;
} lighting;

static const float REACH = 1.75F;

static mesh ground, ball, knot;
static target surfaces[TARGETS];

// Writes three targets: the picture, as it is without lamps, then position and normal.
static void record_surface(const void *uniforms, limn_fragment_batch *batch) {
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf one = limn_splat(1);
        limn_store4(batch->color, i, limn_make4(solid_shade(uniforms, batch, i, (limn_vf3){0}), one));
        limn_store4(batch->color + 4, i, limn_make4(limn_load3(batch->varyings + SOLID_POSITION, i), one));
        limn_store4(batch->color + 8, i, limn_make4(limn_load3(batch->varyings + SOLID_NORMAL, i), one));
    }
}

static bool draw_surfaces(const example_frame *frame, solid object, limn_error *error) {
    const limn_program program = {
        .vertex = solid_vertex, .fragment = record_surface, .varying_count = SOLID_VARYINGS};
    solid objects[ROWS * ROWS + 1];
    limn_draw_desc draws[COUNT_OF(objects)];
    for (int32_t i = 0; i < ROWS * ROWS; i++) {
        const int32_t row = i / ROWS;
        const limn_vec3 place = {2.2 * (i % ROWS - 3), 0.42, 2.2 * (row - 3)};
        const double size = i % 2 == 0 ? 1 : 0.42;
        objects[i] = object;
        objects[i].model = limn_mat4_multiply(limn_mat4_translation(place),
                                              limn_mat4_scaling((limn_vec3){size, size, size}));
        draws[i] = mesh_draw(i % 2 == 0 ? &knot : &ball, program, &objects[i]);
    }
    object.model = limn_mat4_scaling((limn_vec3){40, 1, 40});
    draws[ROWS * ROWS] = mesh_draw(&ground, program, &object);
    const limn_pass_desc pass = {
        .color = frame->image,
        .extra_colors = {surfaces[POSITIONS].image, surfaces[NORMALS].image},
        .depth = surfaces[DEPTHS].image,
        .clear_color = {0, 0, 0, 1},
    };
    return limn_pass_run(frame->context, &pass, draws, COUNT_OF(draws), error) &&
           target_publish(&surfaces[POSITIONS], frame->context, error) &&
           target_publish(&surfaces[NORMALS], frame->context, error);
}

// Attributes 1 and 2 are the lamp's place and colour, which change for each instance.
static void place_ball(const void *uniforms, limn_vertex_batch *batch) {
    const lighting *state = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf3 lamp = limn_load3(batch->attributes[1], i);
        const limn_vf3 point =
            limn_add_scaled3(lamp, limn_load3(batch->attributes[0], i), limn_splat(state->ball_size));
        limn_store4(batch->position, i, limn_transform_point(&state->view.camera, point));
        limn_store3(batch->varyings + LAMP_PLACE, i, lamp);
        limn_store3(batch->varyings + LAMP_COLOR, i, limn_load3(batch->attributes[2], i));
    }
}

static void add_light(const void *uniforms, limn_fragment_batch *batch) {
    const lighting *state = uniforms;
    limn_ints pixel[2];
    LIMN_FOR_LANES (i, batch->count) {
        limn_store_int(pixel[0], i, limn_to_int(limn_load(batch->position[0], i)));
        limn_store_int(pixel[1], i, limn_to_int(limn_load(batch->position[1], i)));
    }
    const limn_fetch fetch = {.count = batch->count, .x = &pixel[0], .y = &pixel[1]};
    limn_floats positions[4];
    limn_floats normals[4];
    limn_texture_fetch(state->positions, &fetch, positions);
    limn_texture_fetch(state->normals, &fetch, normals);
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf3 position = limn_load3(positions, i);
        const limn_vf3 to_lamp = limn_sub3(limn_load3(batch->varyings + LAMP_PLACE, i), position);
        const limn_vf3 reflectance =
            solid_reflectance(limn_splat_rgb(state->view.color), limn_normalize(limn_load3(normals, i)),
                              to_lamp, limn_sub3(limn_splat3(state->view.eye), position));
        const limn_vf fade = limn_saturate(1 - limn_length(to_lamp) / REACH);
        const limn_vf3 light =
            limn_scale3(limn_load3(batch->varyings + LAMP_COLOR, i), 2.4F * fade * fade * fade);
        limn_store4(batch->color, i, limn_make4(limn_mul3(light, reflectance), limn_splat(0)));
    }
}

static void paint_bulb(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf4 color = limn_make4(limn_load3(batch->varyings + LAMP_COLOR, i), limn_splat(1));
        limn_store4(batch->color, i,
                    limn_mix4(color, limn_splat_rgba((limn_rgba){1, 1, 1, 1}), limn_splat(0.5F)));
    }
}

static bool draw_lamps(const example_frame *frame, solid view, limn_error *error) {
    static const limn_vec3 palette[] = {
        {1, 0.3, 0.04}, {0.05, 0.4, 1}, {1, 0.7, 0.25}, {1, 0.06, 0.25}, {0.05, 0.8, 0.55}};
    float places[LAMPS][3];
    float colors[LAMPS][3];
    for (int32_t i = 0; i < LAMPS; i++) { // a sunflower's spiral, in which each goes at its own pace
        const double angle = 2.39996 * i + frame->time * (example_random(i) - 0.5) / 2;
        const double radius = 0.85 * limn_scalar_pow(i + 0.5, 0.5);
        limn_vec3_store(view_orbit(radius, 0.25 + 0.9 * example_random(LAMPS + i), angle), places[i]);
        limn_vec3_store(palette[i % COUNT_OF(palette)], colors[i]);
    }
    const lighting reach = {view, surfaces[POSITIONS].texture, surfaces[NORMALS].texture, REACH * 1.02F};
    const limn_program program = {
        .vertex = place_ball, .fragment = add_light, .varying_count = LAMP_VARYINGS, .reads_position = true};
    limn_draw_desc lights = mesh_draw(&ball, program, &reach);
    lights.instance_count = LAMPS;
    lights.attributes[1] = (limn_attribute){.data = places[0], .components = 3, .divisor = 1};
    lights.attributes[2] = (limn_attribute){.data = colors[0], .components = 3, .divisor = 1};

    limn_draw_desc bulbs = lights;
    bulbs.uniforms = &(lighting){.view = view, .ball_size = 0.04F};
    bulbs.program.fragment = paint_bulb;

    // A surface can be lit only if the back of the ball is behind it.
    const limn_blend_rule sum = {LIMN_FACTOR_ONE, LIMN_FACTOR_ONE, LIMN_EQUATION_ADD};
    lights.cull = LIMN_CULL_FRONT;
    lights.depth = (limn_depth_state){.compare = LIMN_COMPARE_LESS, .read_only = true};
    lights.blend = (limn_blend_state){.enabled = true, .color = sum, .alpha = sum};

    const limn_pass_desc pass = {
        .color = frame->image, .depth = surfaces[DEPTHS].image, .keep_color = true, .keep_depth = true};
    return limn_pass_run(frame->context, &pass, (limn_draw_desc[]){lights, bulbs}, 2, error);
}

static bool draw(const example_frame *frame, limn_error *error) {
    for (int32_t i = 0; i < TARGETS; i++) {
        const limn_image_desc desc = {.width = frame->width,
                                      .height = frame->height,
                                      .format = i == DEPTHS ? LIMN_FORMAT_R32F : LIMN_FORMAT_RGBA32F};
        if (!target_prepare(&surfaces[i], frame->context, desc, error)) {
            return false;
        }
    }
    solid view = solid_seen_from(view_orbit(9.5, 6.2, 0.5 + frame->time / 20), (limn_vec3){0, -0.6, 0}, 56,
                                 view_panel(frame, 0, 1));
    view.ambient = (limn_rgb){0.006F, 0.008F, 0.016F};
    return draw_surfaces(frame, view, error) && draw_lamps(frame, view, error);
}

static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    mesh_make_floor(&ground);
    mesh_make_sphere(&ball, 28, 14);
    mesh_make_knot(&knot, 96, 12);
    return true;
}

static void clean_up(void) {
    for (int32_t i = 0; i < TARGETS; i++) {
        target_release(&surfaces[i]);
    }
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "deferred",
                                  .width = 640,
                                  .height = 360,
                                  .set_up = set_up,
                                  .draw = draw,
                                  .clean_up = clean_up},
                       argc, argv);
}
