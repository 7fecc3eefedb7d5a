// Takes one chunk through the geometry stages.
#include "raster/primitives.h"

#include "base/context.h"

#include <string.h>

geometry_state *geometry_state_create(const pass_setup *pass, int32_t thread, limn_error *error) {
    const size_t per_tile_size = pass->tile_count * sizeof(uint32_t);
    geometry_state *state =
        context_frame_allocate(pass->context, thread, sizeof *state + 2 * per_tile_size, error);
    if (state == NULL) {
        return NULL;
    }
    state->pass = pass;
    state->thread = thread;
    state->primitives = NULL;
    state->tile_entries = memset(state + 1, 0, per_tile_size);
    state->touched_tiles = state->tile_entries + pass->tile_count;
    memset(state->vertex_cache, 0, sizeof state->vertex_cache);
    memset(&state->batch, 0, sizeof state->batch);
    return state;
}

// The offset is added after rounding, so moving a viewport by whole pixels moves the picture exactly.
static viewport_transform viewport_transform_of(limn_rect viewport) {
    const int32_t half_width = viewport.width * (PIXEL / 2);
    const int32_t half_height = viewport.height * (PIXEL / 2);
    return (viewport_transform){
        .centre_x = viewport.x * PIXEL + half_width,
        .centre_y = viewport.y * PIXEL + half_height,
        .scale_x = (float)half_width,
        .scale_y = (float)-half_height, // rows count downwards
        .guard_x = 2.0F * GUARD_BAND / (float)viewport.width,
        .guard_y = 2.0F * GUARD_BAND / (float)viewport.height,
    };
}

static bool cull_and_bin(geometry_state *state, triangle_list *triangles, limn_error *error) {
    KERNEL_FOR(state->pass->context->isa, cull_triangles)(state, triangles);
    return bin_triangles(state, triangles, error);
}

bool geometry_clip_and_bin(geometry_state *state, limn_error *error) {
    state->made_vertex_count = 0;
    if (!state->needs_clipping) {
        return cull_and_bin(state, &state->assembled, error);
    }
    // Clipping can make more than the lists hold, so it may take several rounds.
    for (int32_t next = 0; next < state->assembled.count;) {
        next = clip_triangles(state, next);
        if (!cull_and_bin(state, &state->clipped, error)) {
            return false;
        }
    }
    return true;
}

bool geometry_run(geometry_state *state, chunk *work, limn_error *error) {
    const limn_isa isa = state->pass->context->isa;
    state->work = work;
    state->draw = work->draw;
    state->viewport = viewport_transform_of(work->draw->desc.viewport);
    if (!work->draw->plain_triangles) {
        return primitives_run(state, error);
    }
    if (!assemble_triangles(state, error)) {
        return false;
    }
    const limn_vertex_batch *batch = &state->batch;
    state->needs_clipping = false;
    for (int32_t first = 0; first < state->vertex_count; first += LIMN_BATCH) {
        KERNEL_FOR(isa, shade_vertex_batch)(state, first);
        KERNEL_FOR(isa, store_vertices)(state, first, batch->count, batch->position, batch->varyings);
    }
    return geometry_clip_and_bin(state, error);
}
