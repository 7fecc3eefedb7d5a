// The first half of the pipeline: from a chunk of a draw's triangles to bins. See pipeline.h for the stages.
#ifndef RASTER_GEOMETRY_H
#define RASTER_GEOMETRY_H

#include "raster/pipeline.h"

enum {
    CHUNK_TRIANGLES = 4096, // enough to reuse most vertices, few enough to stay in the core's own cache
    CHUNK_VERTICES = 3 * CHUNK_TRIANGLES,
    VERTEX_CACHE_SIZE = 8192,
    CLIP_PLANES = 6,
    CLIPPED_CORNERS = 3 + CLIP_PLANES, // each plane can add a corner to a triangle
    CLIP_VERTICES = 1024,              // room for the corners that clipping makes
    MAX_VERTEX_SLOTS = 2 + LIMN_MAX_VARYINGS / 4,
    LIST_PADDING = 16, // lists are read in whole vectors
};

// An outcode has a bit for each clip plane that a vertex lies outside of, and one for an unusable vertex.
typedef enum outcode_bit {
    OUTSIDE_NEAR = 1 << 0,
    OUTSIDE_FAR = 1 << 1,
    OUTSIDE_LEFT = 1 << 2,
    OUTSIDE_RIGHT = 1 << 3,
    OUTSIDE_BOTTOM = 1 << 4,
    OUTSIDE_TOP = 1 << 5,
    OUTSIDE_NUMBERS = 1 << CLIP_PLANES, // NaN, infinite, or too close to w = 0 to divide by
} outcode_bit;

#define SMALLEST_W 1e-20F

// From normalized device coordinates to subpixels: centre + round(coordinate * scale).
typedef struct viewport_transform {
    int32_t centre_x, centre_y;
    float scale_x, scale_y;
    float guard_x, guard_y; // where the guard band ends, in normalized device coordinates
} viewport_transform;

typedef struct primitive_state primitive_state;
typedef struct feedback_block feedback_block;

typedef struct chunk {
    const draw_call *draw;
    uint32_t instance;
    uint32_t first; // primitive of the instance
    int32_t count;
    bin *bins; // the result, last first
    feedback_block *feedback;
} chunk;

typedef struct triangle_list {
    int32_t count;
    triangle_corners corners[CHUNK_TRIANGLES + LIST_PADDING];
} triangle_list;

// One thread's working memory. Each stage fills in its part for the next.
typedef struct geometry_state {
    const pass_setup *pass;
    int32_t thread;
    chunk *work;
    const draw_call *draw;
    viewport_transform viewport;
    primitive_state *primitives; // made for the first draw that needs it

    // assemble
    triangle_list assembled;
    int32_t vertex_count;
    _Alignas(CACHE_LINE) int32_t sources[CHUNK_VERTICES + LIST_PADDING]; // each vertex's index in the buffers
    uint16_t vertex_cache[VERTEX_CACHE_SIZE];

    // vertex
    limn_vertex_batch batch;
    _Alignas(CACHE_LINE) float clip_positions[4][CHUNK_VERTICES];
    _Alignas(CACHE_LINE) int32_t outcodes[CHUNK_VERTICES];
    bool needs_clipping; // some outcode is not zero

    // clip
    triangle_list clipped;
    int32_t made_vertex_count; // they follow the shaded ones

    // cull: the triangles that are left, and the tiles at two corners of each one's box (row << 16 | column)
    int32_t survivor_count;
    int32_t survivors[CHUNK_TRIANGLES + LIST_PADDING];
    int32_t first_tile[CHUNK_TRIANGLES + LIST_PADDING], last_tile[CHUNK_TRIANGLES + LIST_PADDING];

    // bin: both have an entry for each tile of the target
    uint32_t *tile_entries; // all zero between chunks
    uint32_t *touched_tiles;

    _Alignas(CACHE_LINE) screen_vertex vertices[(CHUNK_VERTICES + CLIP_VERTICES) * MAX_VERTEX_SLOTS];
} geometry_state;

// Lasts for the pass.
geometry_state *geometry_state_create(const pass_setup *pass, int32_t thread, limn_error *error);
bool geometry_run(geometry_state *state, chunk *work, limn_error *error);

// Stages 3 to 5, for the assembled triangles.
bool geometry_clip_and_bin(geometry_state *state, limn_error *error);

bool assemble_triangles(geometry_state *state, limn_error *error);
// For primitives of any size: writes their places among the chunk's vertices one after another.
bool assemble_primitives(geometry_state *state, uint16_t *corners, limn_error *error);
// Leaves the chunk's vertices from `first` on, shaded, in state->batch.
KERNEL_DECLARE(void, shade_vertex_batch, (geometry_state * state, int32_t first));
// Projects a batch, and makes it the chunk's vertices from `first` on.
KERNEL_DECLARE(void, store_vertices,
               (geometry_state * state, int32_t first, int32_t count, const limn_floats *positions,
                const limn_floats *varyings));
// Positive inside. The planes are in the order of the outcode's bits.
double clip_plane_distance(const viewport_transform *viewport, int32_t plane, const double p[4]);
// Fills `clipped` from the assembled triangles, starting at `first`, and returns where to go on from.
int32_t clip_triangles(geometry_state *state, int32_t first);
KERNEL_DECLARE(void, cull_triangles, (geometry_state * state, triangle_list *triangles));
bool bin_triangles(geometry_state *state, triangle_list *triangles, limn_error *error);

#endif
