#include "raster/plain.h"

#include <limn/lanes.h>

static void pass_through(const void *uniforms, limn_vertex_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->position, i, limn_load4(batch->attributes[0], i));
        limn_store4(batch->varyings, i, limn_load4(batch->attributes[1], i));
    }
}

static void show_color(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf4 color = limn_load4(batch->varyings, i);
        limn_store4(batch->color, i, color);
        limn_store_int(batch->discard, i, color.w < 0.25F);
    }
}

limn_draw_desc plain_draw(const plain_vertex *vertices, uint32_t count) {
    return (limn_draw_desc){
        .program = {.vertex = pass_through, .fragment = show_color, .varying_count = 4},
        .vertex_count = count,
        .attributes = {{vertices->position, 4, .stride = sizeof *vertices},
                       {vertices->color, 4, .stride = sizeof *vertices}},
    };
}

void make_additive(limn_draw_desc *draw) {
    const limn_blend_rule add = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE};
    draw->blend = (limn_blend_state){.enabled = true, .color = add, .alpha = add};
    draw->depth.compare = LIMN_COMPARE_ALWAYS;
}

plain_vertex vertex_at(double x, double y, float depth, int32_t width, int32_t height, limn_rgba color) {
    return (plain_vertex){{(float)(2 * x / width - 1), (float)(1 - 2 * y / height), depth, 1},
                          {color.r, color.g, color.b, color.a}};
}

void run_draws(limn_context *context, const limn_pass_desc *desc, const limn_draw_desc *draws, size_t count) {
    limn_error error;
    cr_assert(limn_pass_run(context, desc, draws, count, &error), "%s", error.message);
}
