// Tessellation: the control shader picks levels, the tessellator lays out points, and the evaluation shader
// makes a vertex of each.
#include "raster/primitives.h"

#include "base/numbers.h"

#include <string.h>

static void evaluate_points(primitive_state *state) {
    const limn_draw_desc *desc = &state->draw->desc;
    const domain_mesh *domain = &state->domain;
    limn_vertex_batch *batch = &state->geometry->batch;
    for (int32_t first = 0; first < domain->point_count; first += LIMN_BATCH) {
        const int32_t count = MIN(ROUND_UP(domain->point_count - first, LIST_PADDING), LIMN_BATCH);
        for (int32_t i = 0; i < count; i++) {
            batch->index[i] = MIN(first + i, domain->point_count - 1);
            batch->point_size[i] = desc->point_size;
            for (int32_t c = 0; c < 3; c++) {
                batch->attributes[0][c][i] = domain->points[batch->index[i]][c];
            }
        }
        batch->count = count;
        desc->program.tessellation.evaluation(desc->uniforms, &state->patch, batch);
        batch->count = count;
        vertices_from_batch(batch, desc->program.varying_count, state->evaluated + first);
    }
}

void tessellate_patch(primitive_state *state, const uint16_t *corners) {
    const limn_draw_desc *desc = &state->draw->desc;
    const limn_tessellation *stage = &desc->program.tessellation;
    limn_patch *patch = &state->patch;
    patch->primitive = state->primitive;
    patch->instance = state->geometry->work->instance;
    patch->vertex_count = desc->patch_vertices;
    for (int32_t i = 0; i < patch->vertex_count; i++) {
        patch->vertices[i] = state->inputs[corners[i]];
    }
    for (int32_t i = 0; i < 4; i++) {
        patch->outer[i] = stage->outer[i] != 0 ? stage->outer[i] : 1;
        patch->inner[i % 2] = stage->inner[i % 2] != 0 ? stage->inner[i % 2] : 1;
    }
    memset(patch->values, 0, sizeof patch->values);
    if (stage->control != NULL) {
        stage->control(desc->uniforms, patch);
    }
    const domain_mesh *domain = &state->domain;
    tessellate_domain(stage->domain, stage->spacing, patch->outer, patch->inner, &state->domain);
    evaluate_points(state);

    const int32_t size = vertices_of(state->draw->input_type);
    for (int32_t first = 0; first < (stage->points ? domain->point_count : domain->index_count);
         first += size) {
        const limn_vertex *vertices[3];
        for (int32_t i = 0; i < size; i++) {
            const int32_t corner = stage->clockwise && size == 3 ? (3 - i) % 3 : i;
            vertices[i] = &state->evaluated[stage->points ? first : domain->indices[first + corner]];
        }
        process_primitive(state, vertices, size);
    }
}
