#include "still_life.h"

#include "view.h"

static mesh ground, knot, ring;

bool still_life_set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    mesh_make_floor(&ground);
    mesh_make_knot(&knot, 200, 32);
    mesh_make_ring(&ring, 80, 48);
    return true;
}

void still_life_arrange(const example_frame *frame, prop props[PROP_COUNT]) {
    const struct {
        const mesh *shape;
        limn_vec3 place;
        double size, tilt, turn;
        limn_rgb color;
    } layout[PROP_COUNT] = {
        {&ground, {0, 0, 0}, 30, 0, 0, {0.62F, 0.6F, 0.56F}},
        {&knot, {-0.5, 1.65, 0.4}, 1.2, 0.9, frame->time / 2 - 0.3, {0.9F, 0.25F, 0.06F}},
        {&ring, {1.5, 0.33, 0.3}, 1.1, 0, 0, {0.08F, 0.5F, 0.6F}},
        {&ring, {-2.5, 0.7, 0.2}, 0.7, LIMN_PI / 2, -0.2, {0.85F, 0.65F, 0.1F}},
    };
    solid shared =
        solid_seen_from((limn_vec3){0, 5.2, 7.5}, (limn_vec3){0, 0.85, 0}, 45, view_panel(frame, 0, 1));
    shared.lamp = view_orbit(6, 7, 0.5 * limn_scalar_sin(frame->time / 3) - 1.05);
    for (int32_t i = 0; i < PROP_COUNT; i++) {
        const double size = layout[i].size;
        const limn_mat4 turned = limn_mat4_multiply(limn_mat4_rotation((limn_vec3){0, 1, 0}, layout[i].turn),
                                                    limn_mat4_rotation((limn_vec3){1, 0, 0}, layout[i].tilt));
        const limn_mat4 placed = limn_mat4_multiply(limn_mat4_translation(layout[i].place), turned);
        props[i] = (prop){layout[i].shape, shared};
        props[i].uniforms.model =
            limn_mat4_multiply(placed, limn_mat4_scaling((limn_vec3){size, size, size}));
        props[i].uniforms.color = layout[i].color;
    }
}
