// Takes one tile through the stages from its bins to its pixels.
#include "raster/tile.h"

#include "base/simd.h"

// `kept` is the image to start from, or NULL to clear.
static void begin_plane(const tile_state *tile, float *plane, const limn_image *kept, float clear) {
    if (kept != NULL) {
        tile_load_plane(tile, kept, plane);
        return;
    }
    const int32_t count = TILE_PIXELS * tile->pass->samples.count;
    LIMN_FOR_LANES (i, count) {
        limn_store(plane, i, limn_splat(clear));
    }
}

static void begin_samples(tile_state *tile, bool has_triangles) {
    const limn_pass_desc *desc = &tile->pass->desc;
    if (has_triangles || desc->depth != NULL) {
        begin_plane(tile, tile->depth, desc->keep_depth ? desc->depth : NULL, desc->clear_depth);
    }
    if (tile->pass->uses_stencil) {
        begin_plane(tile, tile->stencil, desc->keep_stencil ? desc->stencil : NULL, desc->clear_stencil);
    }
    for (int32_t i = 0; i < tile->pass->target_count && desc->keep_color; i++) {
        tile_load_color(tile, &tile->targets[i]);
    }
}

void KERNEL(tile_draw)(tile_state *tile, int32_t index, const bin *bins) {
    const limn_pass_desc *desc = &tile->pass->desc;
    tile_begin(tile, index);
    begin_samples(tile, bins != NULL);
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
    for (int32_t i = 0; i < tile->pass->target_count; i++) {
        KERNEL(resolve_tile)(tile, &tile->targets[i]);
    }
    if (desc->depth != NULL) {
        tile_store_plane(tile, tile->depth, desc->depth);
    }
    if (desc->stencil != NULL) {
        tile_store_plane(tile, tile->stencil, desc->stencil);
    }
}
