// Stage 1, input assembly. Triangles share corners, so a cache finds the indices that the chunk has seen
// before, and each vertex is shaded once rather than about six times.
#include "raster/geometry.h"

#include "base/numbers.h"

typedef struct assembly {
    uint32_t count;   // of distinct vertices so far
    uint32_t largest; // index
} assembly;

// The place of an index among the chunk's vertices. The cache is never cleared: an entry counts only if the
// chunk's own list confirms it.
static inline uint16_t place_of(geometry_state *state, assembly *found, uint32_t index) {
    uint16_t *entry = &state->vertex_cache[index % VERTEX_CACHE_SIZE];
    uint32_t vertex = *entry;
    found->largest = MAX(found->largest, index);
    if (vertex >= found->count || (uint32_t)state->sources[vertex] != index) {
        vertex = found->count++;
        state->sources[vertex] = (int32_t)index;
        *entry = (uint16_t)vertex;
    }
    return (uint16_t)vertex;
}

static bool finish_assembly(geometry_state *state, assembly found, limn_error *error) {
    const draw_call *draw = state->draw;
    if (found.largest >= draw->desc.vertex_count) {
        return fail(error, LIMN_ERROR_ARGUMENT, "draw %u: indices holds %u, but vertex_count is %u",
                    draw->number, found.largest, draw->desc.vertex_count);
    }
    state->vertex_count = (int32_t)found.count;
    for (int32_t i = 0; i < LIST_PADDING; i++) {
        state->sources[state->vertex_count + i] = state->sources[0];
    }
    return true;
}

// A constant `index_size` gives each kind of index its own loop.
static inline __attribute__((always_inline)) assembly assemble_with(geometry_state *state,
                                                                    size_t index_size) {
    const void *indices = state->draw->desc.indices;
    const int32_t count = state->work->count;
    size_t position = (size_t)state->work->first * 3;
    assembly found = {0};
    for (int32_t triangle = 0; triangle < count; triangle++) {
#pragma GCC unroll 3
        for (int32_t corner = 0; corner < 3; corner++) {
            state->assembled.corners[triangle].vertex[corner] =
                place_of(state, &found, read_index(indices, index_size, position++));
        }
    }
    state->assembled.count = count;
    return found;
}

bool assemble_triangles(geometry_state *state, limn_error *error) {
    switch (index_size_of(&state->draw->desc)) {
    case sizeof(uint32_t):
        return finish_assembly(state, assemble_with(state, sizeof(uint32_t)), error);
    case sizeof(uint16_t):
        return finish_assembly(state, assemble_with(state, sizeof(uint16_t)), error);
    default:
        return finish_assembly(state, assemble_with(state, 0), error);
    }
}

bool assemble_primitives(geometry_state *state, uint16_t *corners, limn_error *error) {
    const draw_call *draw = state->draw;
    const size_t first = (size_t)state->work->first * draw->primitive_size;
    assembly found = {0};
    for (int32_t i = 0; i < state->work->count * draw->primitive_size; i++) {
        corners[i] =
            place_of(state, &found, read_index(draw->desc.indices, index_size_of(&draw->desc), first + i));
    }
    return finish_assembly(state, found, error);
}
