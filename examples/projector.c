// A lamp that projects a slide. A first pass draws depth as the lamp sees it; the second looks up both the
// slide and that depth at each point's place in the lamp's view, to find the light's colour and whether it
// arrives.
#include "common/still_life.h"
#include "common/textures.h"
#include "common/view.h"

typedef struct lit_object {
    solid object;
    limn_mat4 to_slide; // from world space to u, v and depth, each times w
    const limn_texture *slide, *depth;
} lit_object;

enum {
    ON_SLIDE = SOLID_VARYINGS, // u, v, depth and w, which is the order of a projective shadow lookup
    VARYINGS = ON_SLIDE + 4,
    DEPTH_SIZE = 768,
};

static limn_texture *slide;
static target lamp_depth;

// A rose window: rings of panes, with lead between them.
static limn_rgba window_pattern(double u, double v) {
    static const limn_rgba glass[] = {{1, 0.95F, 0.8F, 1},
                                      {1, 0.55F, 0.12F, 1},
                                      {1, 0.95F, 0.8F, 1},
                                      {0.2F, 0.55F, 1, 1},
                                      {1, 0.18F, 0.15F, 1}};
    const double radius = 8.2 * limn_vec3_length((limn_vec3){u - 0.5, v - 0.5, 0});
    const int32_t ring = (int32_t)radius;
    const double around = (limn_scalar_atan2(v - 0.5, u - 0.5) / LIMN_PI + 1) * 4 * ring;
    const int32_t pane = (int32_t)around;
    const bool lead = ring > 0 && (radius - ring < 0.09 || around - pane < 0.08);
    return ring > 3 || lead ? (limn_rgba){0, 0, 0, 1} : glass[ring == 0 ? 0 : ring + pane % 2];
}

static void vertex(const void *uniforms, limn_vertex_batch *batch) {
    const lit_object *lit = uniforms;
    solid_vertex(&lit->object, batch);
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf3 position = limn_load3(batch->varyings + SOLID_POSITION, i);
        limn_store4(batch->varyings + ON_SLIDE, i, limn_transform_point(&lit->to_slide, position));
    }
}

static void fragment(const void *uniforms, limn_fragment_batch *batch) {
    const lit_object *lit = uniforms;
    const limn_sampler sampler = {
        .wrap_u = LIMN_WRAP_BORDER, .wrap_v = LIMN_WRAP_BORDER, .compare = LIMN_COMPARE_GREATER_EQUAL};
    limn_lookup lookup = {
        .count = batch->count, .coords = batch->varyings + ON_SLIDE, .projective = true, .shadow = true};
    limn_floats arrives[4];
    limn_texture_sample(lit->depth, &sampler, &lookup, arrives);

    // Without a depth to compare, w follows u and v directly.
    limn_floats coords[3];
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf4 place = limn_load4(batch->varyings + ON_SLIDE, i);
        limn_store3(coords, i, limn_make3(place.x, place.y, place.w));
    }
    lookup = (limn_lookup){.count = batch->count, .coords = coords, .projective = true};
    limn_floats tint[4];
    limn_texture_sample(lit->slide, &sampler, &lookup, tint);

    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf in_front =
            limn_step(limn_splat(0), limn_load(coords[2], i)); // or it shines backwards too
        const limn_vf3 light = limn_scale3(limn_load3(tint, i), 1.5F * in_front * limn_load(arrives[0], i));
        limn_store4(batch->color, i, limn_make4(solid_shade(&lit->object, batch, i, light), limn_splat(1)));
    }
}

static bool draw_depth(limn_context *context, const prop *props, limn_mat4 lamp_camera, limn_error *error) {
    solid seen[PROP_COUNT];
    limn_draw_desc draws[PROP_COUNT];
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        seen[i] = props[i].uniforms;
        seen[i].camera = lamp_camera;
        draws[i] = mesh_draw(props[i].shape, (limn_program){.vertex = solid_vertex}, &seen[i]);
        draws[i].depth.offset_slope = -2.5F; // a little farther, or a surface would shadow itself
    }
    return limn_pass_run(context, &(limn_pass_desc){.depth = lamp_depth.image}, draws, PROP_COUNT, error) &&
           target_publish(&lamp_depth, context, error);
}

static bool draw(const example_frame *frame, limn_error *error) {
    prop props[PROP_COUNT];
    still_life_arrange(frame, props);
    const limn_mat4 lamp_camera =
        view_camera(props[0].uniforms.lamp, (limn_vec3){-0.5, 0.3, 0.3}, 32, (limn_rect){0, 0, 1, 1});
    if (!draw_depth(frame->context, props, lamp_camera, error)) {
        return false;
    }
    // Clip space runs from -1 to 1 with y up, and a texture from 0 to 1 with v down.
    const limn_mat4 to_texture = {{{0.5, 0, 0, 0.5}, {0, -0.5, 0, 0.5}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    const limn_program program = {.vertex = vertex, .fragment = fragment, .varying_count = VARYINGS};
    lit_object lit[PROP_COUNT];
    limn_draw_desc draws[PROP_COUNT];
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        lit[i] = (lit_object){props[i].uniforms, limn_mat4_multiply(to_texture, lamp_camera), slide,
                              lamp_depth.texture};
        lit[i].object.ambient = (limn_rgb){0.03F, 0.035F, 0.06F};
        draws[i] = mesh_draw(props[i].shape, program, &lit[i]);
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, PROP_COUNT, error);
}

static bool set_up(limn_context *context, limn_error *error) {
    const limn_image_desc depth = {.width = DEPTH_SIZE, .height = DEPTH_SIZE, .format = LIMN_FORMAT_R32F};
    slide = texture_paint(context, window_pattern, 256, error);
    return slide != NULL && target_prepare(&lamp_depth, context, depth, error) &&
           still_life_set_up(context, error);
}

static void clean_up(void) {
    limn_texture_destroy(slide);
    target_release(&lamp_depth);
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "projector", .set_up = set_up, .draw = draw, .clean_up = clean_up},
                       argc, argv);
}
