#include "screen.h"

#include "view.h"

typedef struct panel {
    screen view;
    limn_rect viewport;
    int32_t rays; // for each pixel
} panel;

// The varyings are the direction of the ray.
static void corner_place(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const panel *self = uniforms;
    const double x = in->index == 1 ? 3 : -1;
    const double y = in->index == 2 ? 3 : -1;
    const limn_mat4 aim = limn_mat4_aim(self->view.eye, self->view.target, (limn_vec3){0, 1, 0});
    const limn_vec3 ray = {x * self->viewport.width / self->viewport.height, y, -self->view.zoom};
    limn_vec3_store((limn_vec3){x, y, 0.5}, out->position);
    out->position[3] = 1;
    limn_vec3_store(limn_mat4_direction(&aim, ray), out->varyings);
}

static void rays_follow(const void *uniforms, limn_fragment_batch *batch) {
    static const float offsets[4][2] = {
        {-0.125F, -0.375F}, {0.375F, -0.125F}, {-0.375F, 0.125F}, {0.125F, 0.375F}};
    const panel *self = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_vf3 sum = {0};
        for (int32_t k = 0; k < self->rays; k++) {
            limn_vf3 ray = limn_load3(batch->varyings, i);
            ray = limn_add_scaled3(ray, limn_load3(batch->ddx, i), limn_splat(offsets[k][0]));
            ray = limn_add_scaled3(ray, limn_load3(batch->ddy, i), limn_splat(offsets[k][1]));
            const limn_vf3 seen = self->view.look(limn_splat3(self->view.eye), limn_normalize(ray));
            sum = limn_add_scaled3(sum, seen, limn_splat(1 / (float)self->rays));
        }
        limn_store4(batch->color, i, limn_make4(sum, limn_splat(1)));
    }
}

bool screen_draw_pair(const example_frame *frame, screen left, screen right, limn_error *error) {
    panel panels[2];
    limn_draw_desc draws[2];
    for (int32_t i = 0; i < 2; i++) {
        panels[i] = (panel){i == 0 ? left : right, view_panel(frame, i, 2), frame->live ? 1 : 4};
        draws[i] = (limn_draw_desc){
            .program = {.plain_vertex = corner_place,
                        .fragment = rays_follow,
                        .varying_count = 3,
                        .derivative_mask = 7},
            .uniforms = &panels[i],
            .vertex_count = 3,
            .viewport = panels[i].viewport,
        };
    }
    return limn_pass_run(frame->context, &(limn_pass_desc){.color = frame->image}, draws, 2, error);
}
