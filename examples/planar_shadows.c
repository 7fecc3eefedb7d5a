// The cheapest shadows: each object is drawn again, squashed onto the floor as the lamp sees it. They fall on
// the floor and on nothing else; compare shadow_volumes.c.
#include "common/still_life.h"
#include "common/view.h"

// Slides each point along its ray from the lamp until y = 0. The division that this needs is left to w.
static limn_mat4 flattening(limn_vec3 lamp) {
    return (limn_mat4){{{lamp.y, -lamp.x, 0, 0}, {0, 0, 0, 0}, {0, -lamp.z, lamp.y, 0}, {0, -1, 0, lamp.y}}};
}

static void darken(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->color, i, limn_splat_rgba((limn_rgba){0, 0.015F, 0.055F, 0.85F}));
    }
}

static bool draw(const example_frame *frame, limn_error *error) {
    prop props[PROP_COUNT];
    solid squashed[PROP_COUNT];
    limn_draw_desc draws[2 * PROP_COUNT];
    size_t count = 0;
    still_life_arrange(frame, props);

    // The stencil becomes 1 wherever the floor is what the eye sees.
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        draws[count] = mesh_draw(props[i].shape, SOLID_PROGRAM, &props[i].uniforms);
        draws[count++].stencil = (limn_stencil_state){
            .enabled = true,
            .front = {.compare = LIMN_COMPARE_ALWAYS,
                      .reference = i == PROP_FLOOR,
                      .pass = LIMN_STENCIL_REPLACE},
        };
    }
    // Shadows go only there, so they need no depth test. They put the stencil back to 0, so that where they
    // overlap they darken once.
    for (int32_t i = PROP_FLOOR + 1; i < PROP_COUNT; i++) {
        squashed[i] = props[i].uniforms;
        squashed[i].camera = limn_mat4_multiply(squashed[i].camera, flattening(squashed[i].lamp));
        limn_draw_desc *shadow = &draws[count++];
        *shadow = mesh_draw(props[i].shape, (limn_program){.vertex = solid_vertex, .fragment = darken},
                            &squashed[i]);
        shadow->depth = (limn_depth_state){.compare = LIMN_COMPARE_ALWAYS, .read_only = true};
        shadow->stencil = (limn_stencil_state){
            .enabled = true,
            .front = {.compare = LIMN_COMPARE_EQUAL, .reference = 1, .pass = LIMN_STENCIL_ZERO},
        };
        shadow->blend = (limn_blend_state)LIMN_BLEND_OVER;
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, count, error);
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "planar_shadows", .set_up = still_life_set_up, .draw = draw}, argc,
                       argv);
}
