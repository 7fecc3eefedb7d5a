// What the tile stages share for working on a block of 16 pixels, which is one, two or four vectors.
#ifndef RASTER_BLOCK_H
#define RASTER_BLOCK_H

#include "base/simd.h"
#include "raster/tile.h"

enum {
    BLOCK_VECTORS = BLOCK_PIXELS / LIMN_LANES
};

// From a pixel's number in the tile to its column and row there.
LIMN_INLINE limn_vi pixel_column(limn_vi pixel) {
    return (pixel >> 2 & (TILE_SIZE - BLOCK_SIZE)) | (pixel & 3);
}

LIMN_INLINE limn_vi pixel_row(limn_vi pixel) {
    return (pixel >> 6 & (TILE_SIZE - BLOCK_SIZE)) | (pixel >> 2 & 3);
}

LIMN_INLINE limn_vf4 block_load_color(const float *color, int32_t i) {
    return (limn_vf4){limn_load(color, i), limn_load(color, i + BLOCK_PIXELS),
                      limn_load(color, i + 2 * BLOCK_PIXELS), limn_load(color, i + 3 * BLOCK_PIXELS)};
}

LIMN_INLINE void block_store_color(float *color, int32_t i, limn_vf4 value) {
    limn_store(color, i, value.x);
    limn_store(color, i + BLOCK_PIXELS, value.y);
    limn_store(color, i + 2 * BLOCK_PIXELS, value.z);
    limn_store(color, i + 3 * BLOCK_PIXELS, value.w);
}

// The depth at an offset, in subpixels, from the triangle's first vertex. Since the tile's position does not
// enter, a pixel has the same depth however the frame is cut up.
LIMN_INLINE limn_vf depth_at(limn_vf at_vertex, limn_vf per_x, limn_vf per_y, limn_vi dx, limn_vi dy) {
    return at_vertex + (per_x * limn_to_float(dx) + per_y * limn_to_float(dy));
}

// The depth planes of a vector of queued fragments, from the top left corners of their pixels.
typedef struct fragment_depths {
    limn_vf4 plane;
    limn_vi dx, dy;
} fragment_depths;

LIMN_INLINE fragment_depths depths_of_fragments(const tile_state *tile, int32_t i) {
    const fragment_queue *queue = &tile->queue;
    const quad *first_vertices[LIMN_LANES];
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        first_vertices[lane] = (const quad *)tile->triangles[queue->triangle[i + lane]].vertex[0];
    }
    const limn_vf4 vertex = simd_load_quads(first_vertices);
    const limn_vi pixel = limn_load_int(queue->pixel, i);
    return (fragment_depths){simd_gather_quads(tile->planes, queue->triangle + i, sizeof(depth_plane)),
                             (pixel_column(pixel) + tile->left) * PIXEL - (limn_vi)vertex.x,
                             (pixel_row(pixel) + tile->top) * PIXEL - (limn_vi)vertex.y};
}

// At a place within each pixel, in subpixels.
LIMN_INLINE limn_vf fragment_depth(const fragment_depths *depths, int32_t x, int32_t y) {
    return depth_at(depths->plane.x, depths->plane.y, depths->plane.z, depths->dx + x, depths->dy + y);
}

// Of a vector of queued fragments.
LIMN_INLINE uint32_t lanes_covering(const fragment_queue *queue, int32_t i, int32_t sample) {
    return limn_mask_bits((limn_vi)((simd_uint)limn_load_int(queue->coverage, i) << (31 - sample)));
}

// Fills the queue up to a multiple of 16 with copies of its last fragment that cover nothing.
LIMN_INLINE void queue_pad(fragment_queue *queue) {
    const int32_t count = queue->count;
    if (count % BLOCK_PIXELS == 0) {
        return;
    }
    const limn_vi pixel = limn_splat_int(queue->pixel[count - 1]);
    const limn_vi triangle = limn_splat_int(queue->triangle[count - 1]);
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        memcpy(queue->pixel + count + i, &pixel, sizeof pixel);
        memcpy(queue->triangle + count + i, &triangle, sizeof triangle);
        memset(queue->coverage + count + i, 0, sizeof pixel);
    }
    queue->count = ROUND_UP(count, BLOCK_PIXELS);
}

// Queues the pixels of a block that `mask` names, and shades a batch once there is one. Packing them tightly
// keeps the shader's lanes full however small the triangles are.
LIMN_INLINE void queue_block(tile_state *tile, int32_t block, uint32_t mask,
                             const limn_vi triangle[BLOCK_VECTORS], const limn_vi coverage[BLOCK_VECTORS]) {
    fragment_queue *queue = &tile->queue;
    int32_t count = queue->count;
    UNROLLED
    for (int32_t v = 0; v < BLOCK_VECTORS; v++) {
        const uint32_t bits = mask >> v * LIMN_LANES & ALL_LANES;
        const limn_vi pixel = simd_lane_numbers() + (block * BLOCK_PIXELS + v * LIMN_LANES);
        if (LIMN_LANES < BLOCK_PIXELS && mask == WHOLE_BLOCK) {
            memcpy(queue->pixel + count, &pixel, sizeof pixel);
            memcpy(queue->triangle + count, &triangle[v], sizeof pixel);
            memcpy(queue->coverage + count, &coverage[v], sizeof pixel);
        } else {
            simd_compress(queue->pixel + count, bits, pixel);
            simd_compress(queue->triangle + count, bits, triangle[v]);
            simd_compress(queue->coverage + count, bits, coverage[v]);
        }
        count += simd_count_bits(bits);
    }
    queue->count = count;
    if (count >= LIMN_BATCH) {
        KERNEL(shade_queue)(tile);
    }
}

#endif
