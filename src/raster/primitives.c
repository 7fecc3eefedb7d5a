// Takes a chunk's primitives through the optional stages, and hands the resulting triangles to clipping.
#include "raster/primitives.h"

#include "base/context.h"
#include "base/numbers.h"

#include <string.h>

void vertices_from_batch(const limn_vertex_batch *batch, int32_t varying_count, limn_vertex *vertices) {
    for (int32_t i = 0; i < batch->count; i++) {
        for (int32_t c = 0; c < 4; c++) {
            vertices[i].position[c] = batch->position[c][i];
        }
        vertices[i].point_size = batch->point_size[i];
        for (int32_t varying = 0; varying < varying_count; varying++) {
            vertices[i].varyings[varying] = batch->varyings[varying][i];
        }
    }
}

// The staged vertices join the chunk's, padded to whole vectors with copies of the first.
static void store_staged(primitive_state *state) {
    geometry_state *geometry = state->geometry;
    const int32_t count = ROUND_UP(state->staged_count, LIST_PADDING);
    for (int32_t i = state->staged_count; i < count; i++) {
        for (int32_t c = 0; c < 4; c++) {
            state->staged_positions[c][i] = state->staged_positions[c][0];
        }
    }
    KERNEL_FOR(geometry->pass->context->isa, store_vertices)
    (geometry, geometry->vertex_count, count, state->staged_positions, state->staged_varyings);
    geometry->vertex_count += state->staged_count;
    state->staged_count = 0;
}

static void flush_triangles(primitive_state *state) {
    geometry_state *geometry = state->geometry;
    store_staged(state);
    geometry->assembled.count = geometry->vertex_count / 3;
    for (int32_t i = 0; i < geometry->vertex_count; i++) {
        geometry->assembled.corners[i / 3].vertex[i % 3] = (uint16_t)i;
    }
    state->failed = state->failed || !geometry_clip_and_bin(geometry, state->error);
    geometry->vertex_count = 0;
    geometry->needs_clipping = false;
}

void stage_vertex(primitive_state *state, const limn_vertex *vertex, sprite_place place) {
    const draw_call *draw = state->draw;
    const int32_t i = state->staged_count++;
    for (int32_t c = 0; c < 4; c++) {
        state->staged_positions[c][i] = vertex->position[c];
    }
    for (int32_t varying = 0; varying < draw->desc.program.varying_count; varying++) {
        state->staged_varyings[varying][i] = vertex->varyings[varying];
    }
    if (draw->extras_slot != 0) {
        limn_floats *extras = state->staged_varyings + (ptrdiff_t)(draw->extras_slot - 1) * 4;
        extras[0][i] = place.across;
        extras[1][i] = place.along;
        extras[2][i] = place.half_length;
        memcpy(&extras[3][i], &state->primitive, sizeof(float));
    }
    if (state->geometry->vertex_count + state->staged_count == CHUNK_VERTICES) {
        flush_triangles(state);
    } else if (state->staged_count == LIMN_BATCH) {
        store_staged(state);
    }
}

void finish_primitive(primitive_state *state, const limn_vertex *const *vertices) {
    const draw_call *draw = state->draw;
    const int32_t count = vertices_of(draw->output_type);
    if (draw->desc.feedback.data != NULL || draw->desc.feedback.vertex_count != NULL) {
        feedback_keep(state, vertices, count);
    }
    if (draw->desc.no_raster || state->failed) {
        return;
    }
    // A flat varying is one that is the same at every corner.
    limn_vertex flattened[2];
    const limn_vertex *corners[3] = {vertices[0], vertices[count / 2], vertices[count - 1]};
    for (int32_t i = 0; i < count - 1 && draw->desc.program.flat_mask != 0; i++) {
        flattened[i] = *vertices[i];
        corners[i] = &flattened[i];
        for (uint32_t mask = draw->desc.program.flat_mask; mask != 0;) {
            const int32_t varying = take_lowest_bit(&mask);
            flattened[i].varyings[varying] = vertices[count - 1]->varyings[varying];
        }
    }
    if (draw->output_type == LIMN_PRIMITIVE_TRIANGLE) {
        draw_triangle(state, corners);
    } else if (draw->output_type == LIMN_PRIMITIVE_LINE) {
        draw_line(state, corners[0], corners[1], draw->desc.front_is_clockwise);
    } else {
        draw_point(state, corners[0], draw->desc.front_is_clockwise);
    }
}

static primitive_state *primitive_state_of(geometry_state *geometry, limn_error *error) {
    if (geometry->primitives == NULL) {
        geometry->primitives =
            context_frame_allocate(geometry->pass->context, geometry->thread, sizeof(primitive_state), error);
        if (geometry->primitives == NULL) {
            return NULL;
        }
        memset(geometry->primitives->staged_varyings, 0, sizeof geometry->primitives->staged_varyings);
    }
    primitive_state *state = geometry->primitives;
    state->geometry = geometry;
    state->draw = geometry->draw;
    state->failed = false;
    state->error = error;
    state->last_block = NULL;
    state->staged_count = 0;
    return state;
}

bool primitives_run(geometry_state *geometry, limn_error *error) {
    primitive_state *state = primitive_state_of(geometry, error);
    if (state == NULL || !assemble_primitives(geometry, state->corners, error)) {
        return false;
    }
    const draw_call *draw = geometry->draw;
    for (int32_t first = 0; first < geometry->vertex_count; first += LIMN_BATCH) {
        KERNEL_FOR(geometry->pass->context->isa, shade_vertex_batch)(geometry, first);
        vertices_from_batch(&geometry->batch, draw->desc.program.varying_count, state->inputs + first);
    }
    geometry->vertex_count = 0;
    geometry->needs_clipping = false;
    for (int32_t i = 0; i < geometry->work->count && !state->failed; i++) {
        const uint16_t *corners = state->corners + (ptrdiff_t)i * draw->primitive_size;
        state->primitive = geometry->work->first + i;
        if (draw->desc.topology == LIMN_PATCHES) {
            tessellate_patch(state, corners);
            continue;
        }
        const limn_vertex *vertices[6];
        for (int32_t corner = 0; corner < draw->primitive_size; corner++) {
            vertices[corner] = &state->inputs[corners[corner]];
        }
        process_primitive(state, vertices, draw->primitive_size);
    }
    flush_triangles(state);
    return !state->failed;
}
