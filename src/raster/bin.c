// Stage 5, binning: a counting sort of the surviving triangles by tile, into memory that outlasts the chunk.
#include "raster/geometry.h"

#include "base/context.h"

#include <string.h>

// A triangle misses a tile if one of its edges has even the tile's most favourable corner on the outside.
static bool may_touch_tile(const screen_vertex *const v[3], int32_t column, int32_t row) {
    const int32_t size = TILE_SIZE * PIXEL;
    const bool clockwise = edge_function(v[0], v[1], v[2]->x, v[2]->y) > 0;
    for (int32_t i = 0; i < 3; i++) {
        const screen_vertex *from = v[clockwise ? i : (i + 1) % 3];
        const screen_vertex *to = v[clockwise ? (i + 1) % 3 : i];
        if (edge_function(from, to, (column + (from->y > to->y)) * size, (row + (to->x > from->x)) * size) <
            0) {
            return false;
        }
    }
    return true;
}

// The sort goes over the triangles twice: without `entries` to count them, then to put them in place.
typedef struct tile_sort {
    uint32_t *tile_entries; // how many each tile has; then where its next one goes
    uint32_t *touched_tiles;
    uint32_t touched_count;
    triangle_corners *entries;
} tile_sort;

static inline void sort_into_tile(tile_sort *sort, bool counting, uint32_t tile, triangle_corners triangle) {
    const uint32_t place = sort->tile_entries[tile]++;
    if (!counting) {
        sort->entries[place] = triangle;
    } else if (place == 0) {
        sort->touched_tiles[sort->touched_count++] = tile;
    }
}

static inline __attribute__((always_inline)) void sort_triangles(const geometry_state *state,
                                                                 const triangle_list *triangles,
                                                                 const screen_vertex *vertices,
                                                                 tile_sort *sort, bool counting) {
    const int32_t columns = state->pass->tile_columns;
    const size_t slots = state->draw->vertex_slots;
    const int32_t count = state->survivor_count;
    for (int32_t i = 0; i < count; i++) {
        const triangle_corners triangle = triangles->corners[state->survivors[i]];
        const int32_t top = state->first_tile[i] >> 16;
        const int32_t left = state->first_tile[i] & 0xFFFF;
        if (state->first_tile[i] == state->last_tile[i]) {
            sort_into_tile(sort, counting, top * columns + left, triangle);
            continue;
        }
        const int32_t bottom = state->last_tile[i] >> 16;
        const int32_t right = state->last_tile[i] & 0xFFFF;
        const bool thin_box = top == bottom || left == right; // it has no corners that could be empty
        const screen_vertex *const v[3] = {&vertices[triangle.vertex[0] * slots],
                                           &vertices[triangle.vertex[1] * slots],
                                           &vertices[triangle.vertex[2] * slots]};
        for (int32_t row = top; row <= bottom; row++) {
            for (int32_t column = left; column <= right; column++) {
                if (thin_box || may_touch_tile(v, column, row)) {
                    sort_into_tile(sort, counting, row * columns + column, triangle);
                }
            }
        }
    }
}

static void *allocate(const geometry_state *state, size_t size, limn_error *error) {
    return context_frame_allocate(state->pass->context, state->thread, size, error);
}

// Copies the vertices out of the working memory. Where few triangles are left only theirs are kept, so a
// pass's memory follows what is on screen rather than what was drawn.
static const screen_vertex *keep_vertices(const geometry_state *state, triangle_list *triangles,
                                          limn_error *error) {
    const size_t slots = state->draw->vertex_slots;
    const size_t vertex_size = slots * sizeof(screen_vertex);
    const int32_t all = state->vertex_count + state->made_vertex_count;
    const bool keep_all = all <= state->survivor_count * 3;
    screen_vertex *kept = allocate(state, (keep_all ? all : state->survivor_count * 3) * vertex_size, error);
    if (kept == NULL || keep_all) {
        return kept != NULL ? memcpy(kept, state->vertices, all * vertex_size) : NULL;
    }
    for (int32_t i = 0; i < state->survivor_count * 3; i++) {
        uint16_t *vertex = &triangles->corners[state->survivors[i / 3]].vertex[i % 3];
        memcpy(&kept[i * slots], &state->vertices[*vertex * slots], vertex_size);
        *vertex = (uint16_t)i;
    }
    return kept;
}

bool bin_triangles(geometry_state *state, triangle_list *triangles, limn_error *error) {
    if (state->survivor_count == 0) {
        return true;
    }
    const screen_vertex *vertices = keep_vertices(state, triangles, error);
    if (vertices == NULL) {
        return false;
    }
    tile_sort sort = {.tile_entries = state->tile_entries, .touched_tiles = state->touched_tiles};
    sort_triangles(state, triangles, vertices, &sort, true);

    uint32_t total = 0;
    for (uint32_t i = 0; i < sort.touched_count; i++) {
        total += sort.tile_entries[sort.touched_tiles[i]];
    }
    const size_t bins_size = sort.touched_count * sizeof(bin);
    bin *bins = allocate(state, bins_size + total * sizeof(triangle_corners), error);
    if (bins == NULL) {
        return false;
    }
    sort.entries = (triangle_corners *)(bins + sort.touched_count);
    for (uint32_t i = 0, start = 0; i < sort.touched_count; i++) {
        const uint32_t tile = sort.touched_tiles[i];
        bins[i] = (bin){state->draw, vertices,         sort.entries + start, sort.tile_entries[tile],
                        tile,        state->work->bins};
        state->work->bins = &bins[i];
        sort.tile_entries[tile] = start;
        start += bins[i].count;
    }

    sort_triangles(state, triangles, vertices, &sort, false);
    for (uint32_t i = 0; i < sort.touched_count; i++) {
        sort.tile_entries[sort.touched_tiles[i]] = 0;
    }
    return true;
}
