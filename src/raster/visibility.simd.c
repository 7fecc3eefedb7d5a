// Stage 7, deferred shading. Opaque triangles leave only their number in the visibility buffer. Once no more
// are coming, each triangle that is left in a pixel becomes one fragment, and hidden ones cost no shading.
#include "raster/block.h"

// One draw's part of one block of the visibility buffer.
typedef struct block_view {
    int32_t *visible;
    int32_t samples;
    int32_t end; // the draw's triangles are those under this number; earlier draws' have been cleared
} block_view;

LIMN_INLINE uint32_t pixels_of_draw(block_view view, int32_t sample) {
    uint32_t pixels = 0;
    UNROLLED
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        const limn_vi id = limn_load_int(view.visible, sample * BLOCK_PIXELS + i);
        pixels |= limn_mask_bits((id - view.end) & (NO_TRIANGLE - id)) << i;
    }
    return pixels;
}

// Makes a fragment of the triangle at one sample of each of `pixels`. It takes along the later samples that
// show the same triangle, and all of them leave the buffer.
LIMN_INLINE void take_fragments(tile_state *tile, int32_t block, block_view view, int32_t sample,
                                uint32_t pixels) {
    limn_vi triangles[BLOCK_VECTORS];
    limn_vi coverage[BLOCK_VECTORS];
    UNROLLED
    for (int32_t v = 0; v < BLOCK_VECTORS; v++) {
        const limn_vi chosen = simd_bits_mask(pixels >> v * LIMN_LANES);
        triangles[v] = limn_load_int(view.visible, sample * BLOCK_PIXELS + v * LIMN_LANES);
        coverage[v] = limn_splat_int(0);
        for (int32_t other = sample; other < view.samples; other++) {
            const int32_t i = other * BLOCK_PIXELS + v * LIMN_LANES;
            const limn_vi id = limn_load_int(view.visible, i);
            const limn_vi same = chosen & (id == triangles[v]);
            coverage[v] |= same & 1 << other;
            limn_store_int(view.visible, i, id & ~same);
        }
    }
    queue_block(tile, block, pixels, triangles, coverage);
}

LIMN_INLINE void queue_visible(tile_state *tile, const waiting_draw *draw, int32_t end, int32_t samples) {
    // Whole blocks go first. They then line up with the queue's vectors, which makes them fast to merge.
    uint8_t unfinished[TILE_BLOCKS];
    int32_t unfinished_count = 0;
    for (int32_t row = 0; row < TILE_BLOCK_COLUMNS; row++) {
        for (uint32_t columns = draw->blocks[row]; columns != 0;) {
            const int32_t block = row * TILE_BLOCK_COLUMNS + take_lowest_bit(&columns);
            const block_view view = {tile->visible + sample_index(block, 0, samples), samples, end};
            const bool whole = pixels_of_draw(view, 0) == WHOLE_BLOCK;
            if (whole) {
                take_fragments(tile, block, view, 0, WHOLE_BLOCK);
            }
            unfinished[unfinished_count] = (uint8_t)block;
            unfinished_count += !whole || samples > 1;
        }
    }
    for (int32_t i = 0; i < unfinished_count; i++) {
        const block_view view = {tile->visible + sample_index(unfinished[i], 0, samples), samples, end};
        for (int32_t sample = 0; sample < samples; sample++) {
            const uint32_t pixels = pixels_of_draw(view, sample);
            if (pixels != 0) {
                take_fragments(tile, unfinished[i], view, sample, pixels);
            }
        }
    }
}

static void drain_queue(tile_state *tile) {
    while (tile->queue.count > 0) {
        KERNEL(shade_queue)(tile);
    }
}

void KERNEL(shade_waiting)(tile_state *tile) {
    drain_queue(tile);
    const int32_t samples = tile->pass->samples.count;
    for (int32_t i = 0; i < tile->draw_count; i++) {
        const waiting_draw *draw = &tile->draws[i];
        const int32_t end = i + 1 < tile->draw_count ? draw[1].first_triangle : tile->triangle_count;
        tile->queue.draw = draw->draw;
        if (samples == 1) { // as a constant, it removes the loops over samples
            queue_visible(tile, draw, end, 1);
        } else {
            queue_visible(tile, draw, end, samples);
        }
        drain_queue(tile);
    }
    tile->draw_count = 0;
    tile->triangle_count = NO_TRIANGLE + 1;
}
