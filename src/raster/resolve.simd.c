// Stage 10, resolve: each pixel is the mean of its samples, taken in linear light and then encoded.
#include "raster/block.h"

#include "image/encode.h"

// A block in the target's format, row by row.
typedef struct encoded_block {
    _Alignas(CACHE_LINE) uint8_t bytes[BLOCK_PIXELS * sizeof(limn_rgba)];
} encoded_block;

LIMN_INLINE size_t encoded_size(limn_format format) {
    return format == LIMN_FORMAT_RGBA32F ? sizeof(limn_rgba) : sizeof(uint32_t);
}

LIMN_INLINE int32_t planes_of(const tile_state *tile, const tile_target *target, int32_t block) {
    return target->block_states[block] == BLOCK_SEPARATE ? tile->pass->samples.count : 1;
}

// All clear blocks come out the same, so only the first is worked out. Returns it, or TILE_BLOCKS.
static int32_t store_one_clear_block(tile_target *target) {
    const uint8_t *found = memchr(target->block_states, BLOCK_CLEAR, TILE_BLOCKS);
    if (found == NULL) {
        return TILE_BLOCKS;
    }
    const int32_t block = (int32_t)(found - target->block_states);
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        block_store_color(block_color(target, block, 0), i, limn_splat_rgba(target->setup->clear));
    }
    target->block_states[block] = BLOCK_SHARED;
    return block;
}

// The resolve shader takes batches, so the samples go to one and back.
static void run_resolve_shader(tile_state *tile, const tile_target *target) {
    float *planes[TILE_BLOCKS * LIMN_MAX_RASTER_SAMPLES];
    int32_t total = 0;
    for (int32_t block = 0; block < TILE_BLOCKS; block++) {
        const int32_t count = target->block_states[block] == BLOCK_CLEAR ? 0 : planes_of(tile, target, block);
        for (int32_t sample = 0; sample < count; sample++) {
            planes[total++] = block_color(target, block, sample);
        }
    }
    const limn_pass_desc *desc = &tile->pass->desc;
    limn_floats *rgba = tile->batch.color;
    for (int32_t first = 0; first < total; first += LIMN_BATCH / BLOCK_PIXELS) {
        const int32_t count = MIN((total - first) * BLOCK_PIXELS, LIMN_BATCH);
        LIMN_FOR_LANES (i, count) {
            limn_store4(rgba, i, block_load_color(planes[first + i / BLOCK_PIXELS], i % BLOCK_PIXELS));
        }
        desc->resolve(desc->resolve_uniforms, count, rgba);
        LIMN_FOR_LANES (i, count) {
            block_store_color(planes[first + i / BLOCK_PIXELS], i % BLOCK_PIXELS, limn_load4(rgba, i));
        }
    }
}

// Summed in pairs, equal samples give exactly their own value: so it makes no difference whether a block
// stored them separately. An 8-bit target clamps each first, or one bright sample would outweigh the rest.
LIMN_INLINE limn_vf4 average_samples(const tile_target *target, int32_t block, int32_t i, int32_t planes,
                                     bool clamp) {
    limn_vf4 sums[LIMN_MAX_RASTER_SAMPLES];
    for (int32_t sample = 0; sample < MAX(planes, 1); sample++) {
        const limn_vf4 color = block_load_color(block_color(target, block, sample), i);
        sums[sample] = clamp ? limn_saturate4(color) : color;
    }
    for (int32_t count = planes / 2; count > 0; count /= 2) {
        for (int32_t pair = 0; pair < count; pair++) {
            sums[pair] = limn_add4(sums[pair], sums[pair + count]);
        }
    }
    return planes > 1 ? limn_scale4(sums[0], limn_splat(1.0F / (float)planes)) : sums[0];
}

LIMN_INLINE void encode_block(const tile_state *tile, const tile_target *target, const limn_image_desc *image,
                              int32_t block, encoded_block *out) {
    const int32_t planes = planes_of(tile, target, block);
    const bool clamp = image->format == LIMN_FORMAT_RGBA8;
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        const limn_vf4 color = planes == 1   ? average_samples(target, block, i, 1, clamp)
                               : planes == 4 ? average_samples(target, block, i, 4, clamp)
                                             : average_samples(target, block, i, planes, clamp);
        encode_pixels(image, target->setup->premultiplied ? unpremultiply(color) : color,
                      out->bytes + i * encoded_size(image->format));
    }
}

// Copies one row of pixels out of a row of blocks.
LIMN_INLINE void write_row(const encoded_block *const *blocks, int32_t row, int32_t width, size_t pixel_size,
                           uint8_t *out) {
    const size_t piece = BLOCK_SIZE * pixel_size;
    const int32_t whole = width / BLOCK_SIZE;
    for (int32_t column = 0; column < whole; column++) { // a constant size makes this a single move
        memcpy(out + column * piece, blocks[column]->bytes + row * piece, piece);
    }
    if (width % BLOCK_SIZE != 0) {
        memcpy(out + whole * piece, blocks[whole]->bytes + row * piece, width % BLOCK_SIZE * pixel_size);
    }
}

LIMN_INLINE void resolve_blocks(const tile_state *tile, const tile_target *target, int32_t clear_block,
                                limn_format format) {
    const limn_image *image = target->setup->image;
    const limn_image_desc encoding = {.format = format, .linear = image->desc.linear};
    const size_t pixel_size = encoded_size(format);
    const int32_t width = MIN(tile->pass->width - tile->left, TILE_SIZE);
    const int32_t height = MIN(tile->pass->height - tile->top, TILE_SIZE);
    encoded_block clear;
    if (clear_block < TILE_BLOCKS) {
        encode_block(tile, target, &encoding, clear_block, &clear);
    }
    for (int32_t y = 0; y < height; y += BLOCK_SIZE) {
        uint8_t *out = (uint8_t *)image_row(image, tile->top + y) + tile->left * pixel_size;
        const int32_t rows = MIN(height - y, BLOCK_SIZE);
        for (int32_t row = 0; row < rows; row++) { // they come from memory while the blocks are encoded
            for (size_t at = 0; at < width * pixel_size; at += CACHE_LINE) {
                __builtin_prefetch(out + row * image->desc.stride + at, 1);
            }
        }
        encoded_block drawn[TILE_BLOCK_COLUMNS];
        const encoded_block *blocks[TILE_BLOCK_COLUMNS];
        for (int32_t column = 0; column < TILE_BLOCK_COLUMNS; column++) {
            const int32_t block = y / BLOCK_SIZE * TILE_BLOCK_COLUMNS + column;
            blocks[column] = target->block_states[block] == BLOCK_CLEAR ? &clear : &drawn[column];
            if (blocks[column] != &clear) {
                encode_block(tile, target, &encoding, block, &drawn[column]);
            }
        }
        for (int32_t row = 0; row < rows; row++) {
            write_row(blocks, row, width, pixel_size, out + row * image->desc.stride);
        }
    }
}

void KERNEL(resolve_tile)(tile_state *tile, tile_target *target) {
    const int32_t clear_block = store_one_clear_block(target);
    if (target->setup->resolve != NULL) {
        run_resolve_shader(tile, target);
    }
    switch (target->setup->image->desc.format) { // a constant format gives each its own loop
    case LIMN_FORMAT_RGBA8:
        resolve_blocks(tile, target, clear_block, LIMN_FORMAT_RGBA8);
        break;
    case LIMN_FORMAT_R32F:
        resolve_blocks(tile, target, clear_block, LIMN_FORMAT_R32F);
        break;
    default:
        resolve_blocks(tile, target, clear_block, LIMN_FORMAT_RGBA32F);
        break;
    }
}
