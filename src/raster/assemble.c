// Stage 1, input assembly. Triangles share corners, so a cache finds the indices that the chunk has seen
// before, and each vertex is shaded once rather than about six times.
#include "raster/geometry.h"

#include "base/numbers.h"

static inline uint32_t read_index(const void *indices, size_t index_size, uint32_t position) {
    if (index_size == 0) {
        return position;
    }
    return index_size == 2 ? ((const uint16_t *)indices)[position] : ((const uint32_t *)indices)[position];
}

// Returns the largest index. A constant `index_size` (0 for no indices) gives each kind its own loop.
static inline __attribute__((always_inline)) uint32_t assemble_with(geometry_state *state,
                                                                    size_t index_size) {
    const void *indices = state->draw->desc.indices;
    const int32_t triangle_count = state->work->count;
    uint32_t position = state->work->first * 3;
    uint32_t largest = 0;
    uint32_t count = 0;
    for (int32_t triangle = 0; triangle < triangle_count; triangle++) {
#pragma GCC unroll 3
        for (int32_t corner = 0; corner < 3; corner++) {
            const uint32_t index = read_index(indices, index_size, position++);
            largest = MAX(largest, index);
            // The cache is never cleared: an entry counts only if this chunk's list confirms it.
            uint16_t *entry = &state->vertex_cache[index % VERTEX_CACHE_SIZE];
            uint32_t vertex = *entry;
            if (vertex >= count || (uint32_t)state->sources[vertex] != index) {
                vertex = count++;
                state->sources[vertex] = (int32_t)index;
                *entry = (uint16_t)vertex;
            }
            state->assembled.corners[triangle].vertex[corner] = (uint16_t)vertex;
        }
    }
    state->assembled.count = triangle_count;
    state->vertex_count = (int32_t)count;
    return largest;
}

bool assemble_triangles(geometry_state *state, limn_error *error) {
    const limn_draw_desc *desc = &state->draw->desc;
    uint32_t largest = 0;
    if (desc->indices == NULL) {
        largest = assemble_with(state, 0);
    } else if (desc->index_type == LIMN_INDEX_UINT16) {
        largest = assemble_with(state, sizeof(uint16_t));
    } else {
        largest = assemble_with(state, sizeof(uint32_t));
    }
    if (largest >= desc->vertex_count) {
        return fail(error, LIMN_ERROR_ARGUMENT, "draw %u: indices holds %u, but vertex_count is %u",
                    state->draw->number, largest, desc->vertex_count);
    }
    for (int32_t i = 0; i < LIST_PADDING; i++) {
        state->sources[state->vertex_count + i] = state->sources[0];
    }
    return true;
}
