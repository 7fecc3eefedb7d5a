// Runs a shader that takes one item at a time over a batch.
#include "raster/pipeline.h"

void run_plain_vertex_shader(const limn_draw_desc *desc, limn_vertex_batch *batch) {
    limn_vertex_input in = {.instance = batch->instance};
    for (int32_t i = 0; i < batch->count; i++) {
        in.index = batch->index[i];
        for (int32_t a = 0; a < LIMN_MAX_ATTRIBUTES; a++) {
            const int32_t given = desc->attributes[a].data != NULL ? desc->attributes[a].components : 0;
            for (int32_t c = 0; c < 4; c++) {
                in.attributes[a][c] = c < given ? batch->attributes[a][c][i] : (float)(c == 3);
            }
        }
        limn_vertex out = {.point_size = desc->point_size};
        desc->program.plain_vertex(desc->uniforms, &in, &out);
        for (int32_t c = 0; c < 4; c++) {
            batch->position[c][i] = out.position[c];
        }
        batch->point_size[i] = out.point_size;
        for (int32_t varying = 0; varying < desc->program.varying_count; varying++) {
            batch->varyings[varying][i] = out.varyings[varying];
        }
    }
}

static limn_fragment fragment_at(const draw_call *draw, const limn_fragment_batch *batch, int32_t i) {
    const limn_program *program = &draw->desc.program;
    limn_fragment fragment = {.front_facing = batch->front_facing[i] != 0,
                              .primitive = program->reads_primitive ? batch->primitive[i] : 0};
    for (int32_t varying = 0; varying < program->varying_count; varying++) {
        const bool derived = (program->derivative_mask >> varying & 1) != 0;
        fragment.varyings[varying] = batch->varyings[varying][i];
        fragment.ddx[varying] = derived ? batch->ddx[varying][i] : 0;
        fragment.ddy[varying] = derived ? batch->ddy[varying][i] : 0;
    }
    for (int32_t c = 0; c < 4 && program->reads_position; c++) {
        fragment.position[c] = batch->position[c][i];
    }
    for (int32_t c = 0; c < 2 && draw->drawn_type == LIMN_PRIMITIVE_POINT; c++) {
        fragment.point_coord[c] = batch->point_coord[c][i];
    }
    return fragment;
}

void run_plain_fragment_shader(const draw_call *draw, limn_fragment_batch *batch) {
    for (int32_t i = 0; i < batch->count; i++) {
        limn_fragment fragment = fragment_at(draw, batch, i);
        const limn_rgba first = draw->desc.program.plain_fragment(draw->desc.uniforms, &fragment);
        for (size_t target = 0; target < LIMN_MAX_TARGETS; target++) {
            const limn_rgba color = target == 0 ? first : fragment.extra_colors[target - 1];
            limn_floats *rows = batch->color + target * 4;
            rows[0][i] = color.r;
            rows[1][i] = color.g;
            rows[2][i] = color.b;
            rows[3][i] = color.a;
        }
        batch->depth[i] = fragment.depth;
        batch->discard[i] = fragment.discard;
    }
}
