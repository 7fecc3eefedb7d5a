// A texture keeps its texels in linear light, so that filtering is plain arithmetic.
#ifndef TEXTURE_TEXTURE_H
#define TEXTURE_TEXTURE_H

#include "base/kernel.h"
#include "base/memory.h"

#include <limn/texture.h>

enum {
    MAX_LEVELS = 16 // from LIMN_MAX_IMAGE_SIZE down to 1
};

// The value of each is the size of one RGBA texel in bytes.
typedef enum texel_type {
    TEXEL_UNORM8 = 4,
    TEXEL_UNORM16 = 8, // also for 8-bit sRGB, whose darkest steps are too fine for 8 linear bits
    TEXEL_FLOAT = 16,
} texel_type;

// Each level has one more column and one more row, copies of the first. So the four texels that a
// bilinear probe blends are always two neighbouring pairs, whatever the wrap mode.
struct limn_texture {
    _Alignas(CACHE_LINE) int32_t level_width[MAX_LEVELS];
    int32_t level_height[MAX_LEVELS];
    int32_t level_start[MAX_LEVELS]; // in texels
    int32_t levels;
    texel_type type;
    bool opaque; // alpha is 1 everywhere
    limn_context *context;
    uint8_t *texels;
};

static inline uint8_t *texture_row(const limn_texture *texture, int32_t level, int32_t y) {
    const size_t texel = texture->level_start[level] + (size_t)y * (texture->level_width[level] + 1);
    return texture->texels + texel * texture->type;
}

// Fills one row of a level from the level above it.
KERNEL_DECLARE(void, mipmap_row, (const limn_texture *texture, int32_t level, int32_t y));

KERNEL_DECLARE(void, texture_sample,
               (const limn_texture *texture, const limn_sampler *sampler, const limn_lookup *lookup,
                limn_floats *rgba));

#endif
