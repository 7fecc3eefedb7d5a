// Takes one tile through the stages from its bins to its pixels.
#include "raster/tile.h"

#include "base/simd.h"

static void begin_depth(tile_state *tile) {
    const limn_pass_desc *desc = &tile->pass->desc;
    if (desc->keep_depth) {
        tile_load_depth(tile);
        return;
    }
    float *depth = tile->depth;
    const int32_t count = TILE_PIXELS * tile->pass->samples.count;
    const limn_vf clear = limn_splat(desc->clear_depth);
    LIMN_FOR_LANES (i, count) {
        limn_store(depth, i, clear);
    }
}

void KERNEL(tile_draw)(tile_state *tile, int32_t index, const bin *bins) {
    const limn_pass_desc *desc = &tile->pass->desc;
    tile_begin(tile, index);
    if (bins != NULL || desc->depth != NULL) {
        begin_depth(tile);
    }
    if (desc->keep_color) {
        tile_load_color(tile);
    }
    const draw_call *previous = NULL;
    for (; bins != NULL; previous = bins->draw, bins = bins->next) {
        // Opaque draws can wait together. One that blends needs all before it finished, and its own queue.
        if (previous != NULL && previous != bins->draw && (previous->ordered || bins->draw->ordered)) {
            KERNEL(shade_waiting)(tile);
        }
        tile_set_scissor(tile, bins->draw->scissor);
        KERNEL(rasterize_bin)(tile, bins);
    }
    KERNEL(shade_waiting)(tile);
    if (desc->color != NULL) {
        KERNEL(resolve_tile)(tile);
    }
    if (desc->depth != NULL) {
        tile_store_depth(tile);
    }
}
