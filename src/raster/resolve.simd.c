// Stage 10, resolve: each pixel is the mean of its samples, taken in linear light and then encoded.
#include "raster/block.h"

#include "image/encode.h"

// A block in the target's format, row by row.
typedef struct encoded_block {
    _Alignas(CACHE_LINE) uint8_t bytes[BLOCK_PIXELS * sizeof(limn_rgba)];
} encoded_block;

// The resolve shader takes batches, so the samples go to one and back.
static void run_resolve_shader(tile_state *tile, const tile_target *target, int32_t block, int32_t planes) {
    const limn_pass_desc *desc = &tile->pass->desc;
    limn_floats *rgba = tile->batch.color;
    for (int32_t first = 0; first < planes; first += LIMN_BATCH / BLOCK_PIXELS) {
        const int32_t count = MIN((planes - first) * BLOCK_PIXELS, LIMN_BATCH);
        LIMN_FOR_LANES (i, count) {
            limn_store4(
                rgba, i,
                block_load_color(block_color(target, block, first + i / BLOCK_PIXELS), i % BLOCK_PIXELS));
        }
        desc->resolve(desc->resolve_uniforms, count, rgba);
        LIMN_FOR_LANES (i, count) {
            block_store_color(block_color(target, block, first + i / BLOCK_PIXELS), i % BLOCK_PIXELS,
                              limn_load4(rgba, i));
        }
    }
}

// Summed in pairs, equal samples give exactly their own value: so it makes no difference whether a block
// stored them separately. An 8-bit target clamps each first, or one bright sample would outweigh the rest.
LIMN_INLINE limn_vf4 average_samples(const tile_target *target, int32_t block, int32_t i, int32_t planes,
                                     bool clamp) {
    limn_vf4 sums[LIMN_MAX_SAMPLES];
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

LIMN_INLINE void encode_block(tile_state *tile, const tile_target *target, int32_t block, size_t pixel_size,
                              encoded_block *out) {
    const limn_image_desc *image = &target->setup->image->desc;
    const int32_t planes = target->block_states[block] == BLOCK_SEPARATE ? tile->pass->samples.count : 1;
    const bool clamp = image->format == LIMN_FORMAT_RGBA8;
    if (target->setup->resolve != NULL) {
        run_resolve_shader(tile, target, block, planes);
    }
    LIMN_FOR_LANES (i, BLOCK_PIXELS) {
        const limn_vf4 color = planes == 1 ? average_samples(target, block, i, 1, clamp)
                                           : average_samples(target, block, i, planes, clamp);
        encode_pixels(image, target->setup->premultiplied ? unpremultiply(color) : color,
                      out->bytes + i * pixel_size);
    }
}

LIMN_INLINE void resolve_blocks(tile_state *tile, const tile_target *target, size_t pixel_size) {
    const pass_setup *pass = tile->pass;
    const size_t stride = target->setup->image->desc.stride;
    const int32_t width = MIN(pass->width - tile->left, TILE_SIZE);
    const int32_t height = MIN(pass->height - tile->top, TILE_SIZE);
    encoded_block drawn;
    encoded_block clear; // worked out at the first block that needs it
    bool have_clear = false;
    for (int32_t y = 0; y < height; y += BLOCK_SIZE) {
        uint8_t *out = (uint8_t *)image_row(target->setup->image, tile->top + y) + tile->left * pixel_size;
        for (int32_t x = 0; x < width; x += BLOCK_SIZE, out += BLOCK_SIZE * pixel_size) {
            const int32_t block = y / BLOCK_SIZE * TILE_BLOCK_COLUMNS + x / BLOCK_SIZE;
            const bool is_clear = target->block_states[block] == BLOCK_CLEAR;
            encoded_block *encoded = is_clear ? &clear : &drawn;
            if (!is_clear || !have_clear) {
                for (int32_t i = 0; is_clear && i < BLOCK_PIXELS; i += LIMN_LANES) {
                    block_store_color(block_color(target, block, 0), i,
                                      limn_splat_rgba(target->setup->clear));
                }
                encode_block(tile, target, block, pixel_size, encoded);
                have_clear |= is_clear;
            }
            const size_t row_size = BLOCK_SIZE * pixel_size;
            for (int32_t row = 0; row < MIN(height - y, BLOCK_SIZE); row++) {
                if (width - x >= BLOCK_SIZE) { // a constant size makes this a single move
                    memcpy(out + row * stride, encoded->bytes + row * row_size, row_size);
                } else {
                    memcpy(out + row * stride, encoded->bytes + row * row_size, (width - x) * pixel_size);
                }
            }
        }
    }
}

void KERNEL(resolve_tile)(tile_state *tile, const tile_target *target) {
    if (target->setup->image->desc.format == LIMN_FORMAT_RGBA32F) {
        resolve_blocks(tile, target, sizeof(limn_rgba));
    } else {
        resolve_blocks(tile, target, sizeof(uint32_t));
    }
}
