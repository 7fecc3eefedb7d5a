// A texture keeps its texels in linear light, so that filtering is plain arithmetic.
#ifndef TEXTURE_TEXTURE_H
#define TEXTURE_TEXTURE_H

#include "base/kernel.h"
#include "base/memory.h"

#include <limn/texture.h>

enum {
    MAX_LEVELS = 16, // from LIMN_MAX_IMAGE_SIZE down to 1
    CUBE_FACES = 6,
};

typedef enum texel_type {
    TEXEL_UNORM8,
    TEXEL_UNORM16, // also for 8-bit sRGB, whose darkest steps are too fine for 8 linear bits
    TEXEL_FLOAT,
    TEXEL_GREY, // one float, where the others have four channels
} texel_type;

// In bytes.
static inline size_t texel_size(texel_type type) {
    return type == TEXEL_FLOAT ? 16 : type == TEXEL_UNORM16 ? 8 : 4;
}

// What sets the types of texture apart.
typedef struct texture_shape {
    int32_t axes; // that are filtered along; a cube has the two of a face
    bool cube, array;
} texture_shape;

// How many of a lookup's rows hold the position or direction.
static inline int32_t shape_coordinates(texture_shape shape) {
    return shape.cube ? 3 : shape.axes;
}

// A level is a stack of layers. Each layer has one more column and one more row, copies of the first. So the
// four texels that a bilinear probe blends are always two neighbouring pairs, whatever the wrap mode. A
// cube's face has a margin all round instead, with copies from the faces next to it.
struct limn_texture {
    _Alignas(CACHE_LINE) int32_t level_width[MAX_LEVELS];
    int32_t level_height[MAX_LEVELS];
    int32_t level_layers[MAX_LEVELS];
    int32_t level_start[MAX_LEVELS]; // in texels, up to the one at (0, 0)
    int32_t levels, texel_count;
    texture_shape shape;
    texel_type type;
    bool opaque;        // alpha is 1 everywhere
    limn_format format; // of the images
    bool srgb;
    limn_context *context;
    uint16_t *to_linear; // for the colour channels, if srgb
    uint8_t *texels;
};

// The columns, and the rows, that a layer has beyond its size.
static inline int32_t shape_padding(texture_shape shape) {
    return shape.cube ? 2 : 1;
}

static inline uint8_t *texture_texel(const limn_texture *texture, int32_t level, int32_t layer, int32_t x,
                                     int32_t y) {
    const int32_t padding = shape_padding(texture->shape);
    const int32_t row = layer * (texture->level_height[level] + padding) + y;
    const size_t texel = texture->level_start[level] + row * (texture->level_width[level] + padding) + x;
    return texture->texels + texel * texel_size(texture->type);
}

// Checks the descriptor, and sets the shape, format and sizes in a texture that is all zero.
bool texture_lay_out(limn_texture *texture, const limn_texture_desc *desc, limn_error *error);

static inline const limn_image *texture_source(const limn_texture_desc *desc, int32_t index) {
    return desc->images != NULL ? desc->images[index] : desc->image;
}

// Sets all texels from the images that the texture was laid out for.
void texture_fill(limn_texture *texture, const limn_texture_desc *desc);

// Fills the margins of a level's faces.
void cube_stitch(const limn_texture *texture, int32_t level);

// Fills one row of a level from the level above it.
KERNEL_DECLARE(void, mipmap_row, (const limn_texture *texture, int32_t level, int32_t layer, int32_t y));

KERNEL_DECLARE(void, texture_sample,
               (const limn_texture *texture, const limn_sampler *sampler, const limn_lookup *lookup,
                limn_floats *rgba));
KERNEL_DECLARE(void, texture_fetch,
               (const limn_texture *texture, const limn_fetch *fetch, limn_floats *rgba));

#endif
