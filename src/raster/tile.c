// A tile's memory, and its copies from and to the images that a pass keeps.
#include "raster/tile.h"

#include "base/context.h"
#include "base/numbers.h"
#include "image/image.h"
#include "image/srgb.h"

#include <string.h>

tile_state *tile_state_create(const pass_setup *pass, int32_t thread, limn_error *error) {
    const size_t samples = (size_t)TILE_PIXELS * pass->samples.count;
    const size_t sample_size = (3 + (size_t)4 * pass->target_count) * sizeof(float);
    tile_state *tile =
        context_frame_allocate(pass->context, thread, sizeof *tile + samples * sample_size, error);
    if (tile == NULL) {
        return NULL;
    }
    tile->pass = pass;
    tile->depth = (float *)(tile + 1);
    tile->stencil = tile->depth + samples;
    tile->visible = memset(tile->stencil + samples, NO_TRIANGLE, samples * sizeof(int32_t));
    for (size_t i = 0; i < (size_t)pass->target_count; i++) {
        tile->targets[i] = (tile_target){
            &pass->targets[i], tile->batch.color + 4 * i, tile->depth + (3 + 4 * i) * samples, {0}};
    }
    tile->scissor = (pixel_box){.left = -1};
    tile->triangle_count = NO_TRIANGLE + 1;
    tile->draw_count = 0;
    tile->queue.count = 0;
    memset(&tile->batch, 0, sizeof tile->batch);
    memset(tile->merging, 0, sizeof tile->merging);
    return tile;
}

void tile_begin(tile_state *tile, int32_t index) {
    tile->left = index % tile->pass->tile_columns * TILE_SIZE;
    tile->top = index / tile->pass->tile_columns * TILE_SIZE;
    for (int32_t i = 0; i < tile->pass->target_count; i++) {
        memset(tile->targets[i].block_states, BLOCK_CLEAR, TILE_BLOCKS);
    }
}

// Bit n is set for first <= n <= last, within one tile.
static uint64_t span_bits(int32_t first, int32_t last) {
    return UINT64_MAX << first & UINT64_MAX >> (TILE_SIZE - 1 - last);
}

void tile_set_scissor(tile_state *tile, pixel_box scissor) {
    const pixel_box inside = {MAX(scissor.left - tile->left, 0), MAX(scissor.top - tile->top, 0),
                              MIN(scissor.right - tile->left, TILE_SIZE - 1),
                              MIN(scissor.bottom - tile->top, TILE_SIZE - 1)};
    if (memcmp(&inside, &tile->scissor, sizeof inside) == 0) {
        return;
    }
    tile->scissor = inside;
    const uint64_t columns = span_bits(inside.left, inside.right);
    const uint64_t rows = span_bits(inside.top, inside.bottom);
    for (int32_t block = 0; block < TILE_BLOCKS; block++) {
        const uint64_t one_row = columns >> block % TILE_BLOCK_COLUMNS * BLOCK_SIZE & 0xF;
        uint64_t mask = 0;
        for (int32_t y = 0; y < BLOCK_SIZE; y++) {
            mask |= (rows >> (block / TILE_BLOCK_COLUMNS * BLOCK_SIZE + y) & 1) * one_row << y * BLOCK_SIZE;
        }
        tile->scissor_masks[block] = (uint16_t)mask;
    }
}

// Where one of the tile's pixels is in the target. Past the target's edge, the nearest pixel stands in.
static void *target_pixel(const tile_state *tile, const limn_image *image, int32_t block, int32_t place) {
    const int32_t x = tile->left + block % TILE_BLOCK_COLUMNS * BLOCK_SIZE + place % BLOCK_SIZE;
    const int32_t y = tile->top + block / TILE_BLOCK_COLUMNS * BLOCK_SIZE + place / BLOCK_SIZE;
    uint8_t *row = image_row(image, MIN(y, image->desc.height - 1));
    return row + MIN(x, image->desc.width - 1) * format_size(image->desc.format);
}

static limn_rgba read_color(const limn_image_desc *image, const void *pixel) {
    const float *floats = pixel;
    const uint8_t *bytes = pixel;
    switch (image->format) {
    case LIMN_FORMAT_R32F:
        return (limn_rgba){floats[0], floats[0], floats[0], 1};
    case LIMN_FORMAT_RGBA32F:
        return (limn_rgba){floats[0], floats[1], floats[2], floats[3]};
    default:
        if (image->linear) {
            return (limn_rgba){(float)bytes[0] / UINT8_MAX, (float)bytes[1] / UINT8_MAX,
                               (float)bytes[2] / UINT8_MAX, (float)bytes[3] / UINT8_MAX};
        }
        return (limn_rgba){SRGB_TO_LINEAR[bytes[0]], SRGB_TO_LINEAR[bytes[1]], SRGB_TO_LINEAR[bytes[2]],
                           (float)bytes[3] / UINT8_MAX};
    }
}

void tile_load_color(const tile_state *tile, tile_target *target) {
    const limn_image *image = target->setup->image;
    for (int32_t block = 0; block < TILE_BLOCKS; block++) {
        float(*channels)[BLOCK_PIXELS] = (float(*)[BLOCK_PIXELS])block_color(target, block, 0);
        for (int32_t place = 0; place < BLOCK_PIXELS; place++) {
            const limn_rgba color = read_color(&image->desc, target_pixel(tile, image, block, place));
            const float scale = target->setup->premultiplied ? color.a : 1;
            channels[0][place] = color.r * scale;
            channels[1][place] = color.g * scale;
            channels[2][place] = color.b * scale;
            channels[3][place] = color.a;
        }
        target->block_states[block] = BLOCK_SHARED;
    }
}

void tile_load_plane(const tile_state *tile, const limn_image *image, float *plane) {
    const int32_t samples = tile->pass->samples.count;
    for (int32_t pixel = 0; pixel < TILE_PIXELS; pixel++) {
        const int32_t block = pixel / BLOCK_PIXELS;
        const int32_t place = pixel % BLOCK_PIXELS;
        const float value = *(const float *)target_pixel(tile, image, block, place);
        for (int32_t sample = 0; sample < samples; sample++) {
            plane[sample_index(block, sample, samples) + place] = value;
        }
    }
}

void tile_store_plane(const tile_state *tile, const float *plane, const limn_image *image) {
    const pass_setup *pass = tile->pass;
    const int32_t samples = pass->samples.count;
    const int32_t width = MIN(pass->width - tile->left, TILE_SIZE);
    for (int32_t y = 0; y < MIN(pass->height - tile->top, TILE_SIZE); y++) {
        float *row = (float *)image_row(image, tile->top + y) + tile->left;
        const float *piece = plane + sample_index(y / BLOCK_SIZE * TILE_BLOCK_COLUMNS, 0, samples) +
                             (size_t)(y % BLOCK_SIZE) * BLOCK_SIZE;
        int32_t x = 0;
        for (; x + BLOCK_SIZE <= width; x += BLOCK_SIZE, piece += sample_index(1, 0, samples)) {
            memcpy(row + x, piece, BLOCK_SIZE * sizeof *row);
        }
        if (x < width) {
            memcpy(row + x, piece, (width - x) * sizeof *row);
        }
    }
}
