// Textures and samplers. Coordinates run from (0, 0) at the image's top left corner to (1, 1).
#ifndef LIMN_TEXTURE_H
#define LIMN_TEXTURE_H

#include <limn/image.h>

typedef struct limn_texture_desc {
    const limn_image *image; // required; the texture keeps a copy
    bool data;               // the channels are not colour (normals, roughness): never decode them as sRGB
    bool no_mipmaps;         // keep the full-size level only
} limn_texture_desc;

// An image with its mip chain, laid out for filtering in linear light.
typedef struct limn_texture limn_texture;

LIMN_API limn_texture *limn_texture_create(limn_context *context, const limn_texture_desc *desc,
                                           limn_error *error);
LIMN_API void limn_texture_destroy(limn_texture *texture);

typedef enum limn_filter {
    LIMN_FILTER_LINEAR,
    LIMN_FILTER_NEAREST,
} limn_filter;

typedef enum limn_mip_filter {
    LIMN_MIP_LINEAR,  // blend the two nearest levels
    LIMN_MIP_NEAREST, // use the nearest level
    LIMN_MIP_NONE,    // use the full-size level
} limn_mip_filter;

typedef enum limn_wrap {
    LIMN_WRAP_REPEAT,
    LIMN_WRAP_MIRROR,
    LIMN_WRAP_CLAMP,
    LIMN_WRAP_BORDER,
} limn_wrap;

enum {
    LIMN_MAX_ANISOTROPY = 16
};

// All zero is trilinear and repeating.
typedef struct limn_sampler {
    limn_filter mag_filter; // where a texel is larger than a pixel
    limn_filter min_filter; // where it is smaller
    limn_mip_filter mip_filter;
    limn_wrap wrap_u, wrap_v;
    int32_t anisotropy; // the most probes along a stretched footprint, up to LIMN_MAX_ANISOTROPY; default 1
    limn_rgba border;   // for LIMN_WRAP_BORDER
} limn_sampler;

// Where a batch looks. Each pointer is to consecutive rows: u, then v.
typedef struct limn_lookup {
    int32_t count; // at most LIMN_BATCH
    const limn_floats *coords;
    const limn_floats *ddx, *ddy; // change of the coordinates per pixel; without them, texels are magnified
} limn_lookup;

// Writes linear red, green, blue and alpha to four rows. Safe to call from shaders on any thread.
LIMN_API void limn_texture_sample(const limn_texture *texture, const limn_sampler *sampler,
                                  const limn_lookup *lookup, limn_floats *rgba);

#endif
