// The second half of the pipeline: from a tile's bins to its pixels. See pipeline.h for the stages.
//
// A tile is 16 x 16 blocks of 4 x 4 pixels. A block is what SIMD works on: its 16 pixels lie together in
// memory, row by row, and a 16-bit mask tells which of them an operation applies to.
#ifndef RASTER_TILE_H
#define RASTER_TILE_H

#include "raster/pipeline.h"

enum {
    BLOCK_SIZE = 4,
    BLOCK_PIXELS = BLOCK_SIZE * BLOCK_SIZE,
    WHOLE_BLOCK = (1 << BLOCK_PIXELS) - 1,
    TILE_BLOCK_COLUMNS = TILE_SIZE / BLOCK_SIZE,
    TILE_BLOCKS = TILE_BLOCK_COLUMNS * TILE_BLOCK_COLUMNS,
    TILE_PIXELS = TILE_BLOCKS * BLOCK_PIXELS,
    TILE_TRIANGLES = 8192, // how many can wait for shading; more only cost an early round of it
    TILE_DRAWS = 256,      // likewise
    NO_TRIANGLE = 0,
    QUEUE_SIZE = LIMN_BATCH + 2 * BLOCK_PIXELS,
};

// How much of a block's colour is really stored. GPUs save memory traffic in the same way.
typedef enum block_state {
    BLOCK_CLEAR,    // nothing: it has the clear colour
    BLOCK_SHARED,   // the first sample of each pixel, which stands for all its samples
    BLOCK_SEPARATE, // every sample
} block_state;

// A triangle that has fragments waiting to be shaded.
typedef struct tile_triangle {
    const screen_vertex *vertex[3]; // clockwise
    int32_t front_facing;           // -1 or 0
} tile_triangle;

// depth = at_vertex + per_x * (x - vertex.x) + per_y * (y - vertex.y), from the triangle's first vertex.
typedef struct depth_plane {
    float at_vertex, per_x, per_y, unused;
} depth_plane;

// An opaque draw whose triangles are in the visibility buffer.
typedef struct waiting_draw {
    const draw_call *draw;
    int32_t first_triangle;              // its triangles run from here to the next draw's first
    uint16_t blocks[TILE_BLOCK_COLUMNS]; // for each row of blocks, the columns that it may have touched
} waiting_draw;

// Fragments of one draw, on their way to the fragment shader.
typedef struct fragment_queue {
    const draw_call *draw;
    int32_t count;
    _Alignas(CACHE_LINE) int32_t pixel[QUEUE_SIZE]; // block * BLOCK_PIXELS + place in the block
    int32_t triangle[QUEUE_SIZE];
    int32_t coverage[QUEUE_SIZE]; // a bit for each sample; zero for padding
} fragment_queue;

// A tile's part of one colour target.
typedef struct tile_target {
    const target_setup *setup;
    const limn_floats *shaded; // its rows of the fragment batch
    float *color;              // see block_color()
    uint8_t block_states[TILE_BLOCKS];
} tile_target;

// One thread's working memory.
typedef struct tile_state {
    const pass_setup *pass;
    int32_t left, top; // in pixels of the target

    // These are indexed by sample_index().
    float *depth, *stencil;
    int32_t *visible; // the visibility buffer: a place in `triangles`; all NO_TRIANGLE between tiles
    tile_target targets[LIMN_MAX_TARGETS];

    pixel_box scissor;                   // in pixels of the tile
    uint16_t scissor_masks[TILE_BLOCKS]; // each block's pixels inside it

    int32_t triangle_count, draw_count;
    tile_triangle triangles[TILE_TRIANGLES];
    depth_plane planes[TILE_TRIANGLES]; // of the triangles whose fragments need their depth
    waiting_draw draws[TILE_DRAWS];

    fragment_queue queue;
    limn_fragment_batch batch;
    limn_floats smoothing;        // how much of each fragment a smooth point or line covers
    uint8_t merging[TILE_PIXELS]; // the samples being written at once; all zero in between
} tile_state;

// Where a block's 16 values for one sample start.
static inline size_t sample_index(int32_t block, int32_t sample, int32_t samples) {
    return (size_t)(block * samples + sample) * BLOCK_PIXELS;
}

// A block's colour for one sample: 16 reds, then greens, blues and alphas.
static inline float *block_color(const tile_target *target, int32_t block, int32_t sample) {
    return target->color + (size_t)(sample * TILE_BLOCKS + block) * BLOCK_PIXELS * 4;
}

// Lasts for the pass.
tile_state *tile_state_create(const pass_setup *pass, int32_t thread, limn_error *error);
void tile_begin(tile_state *tile, int32_t index);
void tile_set_scissor(tile_state *tile, pixel_box scissor);
// Copies between the images and the samples. A plane is the depths or the stencil values.
void tile_load_color(const tile_state *tile, tile_target *target);
void tile_load_plane(const tile_state *tile, const limn_image *image, float *plane);
void tile_store_plane(const tile_state *tile, const float *plane, const limn_image *image);

// Whole numbers add up to the same in any order.
static inline void count_passed_samples(const draw_call *draw, uint64_t count) {
    if (draw->desc.samples_passed != NULL && count > 0) {
        __atomic_fetch_add(draw->desc.samples_passed, count, __ATOMIC_RELAXED);
    }
}

KERNEL_DECLARE(void, tile_draw, (tile_state * tile, int32_t index, const bin *bins));
KERNEL_DECLARE(void, rasterize_bin, (tile_state * tile, const bin *triangles));
// Shades all that waits in the queue or the visibility buffer, and empties the list of triangles.
KERNEL_DECLARE(void, shade_waiting, (tile_state * tile));
// Shades and merges one batch from the front of the queue, or all there is if that is less.
KERNEL_DECLARE(void, shade_queue, (tile_state * tile));
KERNEL_DECLARE(void, merge_batch, (tile_state * tile));
// Takes what the shader discarded, and what its alpha leaves out, from the batch's coverage.
KERNEL_DECLARE(void, narrow_coverage, (tile_state * tile));
// The same for samples that fail the stencil or depth test, in some of the 16 fragments from `first` on.
KERNEL_DECLARE(void, test_late, (tile_state * tile, int32_t first, uint32_t lanes));
KERNEL_DECLARE(void, resolve_tile, (tile_state * tile, tile_target *target));

#endif
