// Textures and samplers. Coordinates run from (0, 0) at the image's top left corner to (1, 1).
#ifndef LIMN_TEXTURE_H
#define LIMN_TEXTURE_H

#include <limn/image.h>

// With the coordinates that a lookup gives for each. A layer is a number, and the nearest one is used.
typedef enum limn_texture_type {
    LIMN_TEXTURE_2D,         // u, v
    LIMN_TEXTURE_1D,         // u; the image is one row
    LIMN_TEXTURE_3D,         // u, v, w; the layers are slices, from w = 0 to 1
    LIMN_TEXTURE_CUBE,       // a direction; six square layers face +x, -x, +y, -y, +z and -z, as in OpenGL
    LIMN_TEXTURE_1D_ARRAY,   // u, layer
    LIMN_TEXTURE_2D_ARRAY,   // u, v, layer
    LIMN_TEXTURE_CUBE_ARRAY, // a direction, and the number of the cube; six layers make each
} limn_texture_type;

// The texture keeps a copy of the images, which must all have one format.
typedef struct limn_texture_desc {
    const limn_image *image; // this or `images` is required
    bool data;               // the channels are not colour (normals, roughness): never decode them as sRGB
    bool no_mipmaps;         // keep the full-size level only
    limn_texture_type type;
    limn_image *const *images; // each layer of the full-size level, then of any further `levels` in turn
    int32_t layers;            // up to LIMN_MAX_IMAGE_SIZE; default 1, or 6 for cubes
    // How many mip levels `images` holds. Each is half the size of the last, rounded down but at least 1;
    // only a 3D texture halves its layers too. Default: it holds the first, and the others are made from
    // that.
    int32_t levels;
} limn_texture_desc;

// Images with their mip chain, laid out for filtering in linear light.
typedef struct limn_texture limn_texture;

LIMN_API limn_texture *limn_texture_create(limn_context *context, const limn_texture_desc *desc,
                                           limn_error *error);
LIMN_API void limn_texture_destroy(limn_texture *texture);

// Takes new pixels without allocating, as after drawing to the images. `desc` must give the type, size,
// format and levels that the texture has. A failure leaves the texture as it was.
LIMN_API bool limn_texture_update(limn_texture *texture, const limn_texture_desc *desc, limn_error *error);

typedef struct limn_extent {
    int32_t width, height, layers;
} limn_extent;

LIMN_API int32_t limn_texture_levels(const limn_texture *texture);
// All zero for a level that the texture lacks.
LIMN_API limn_extent limn_texture_size(const limn_texture *texture, int32_t level);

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

// All zero is trilinear and repeating. A cube does not wrap: it is filtered across its edges and corners.
typedef struct limn_sampler {
    limn_filter mag_filter; // where a texel is larger than a pixel
    limn_filter min_filter; // where it is smaller
    limn_mip_filter mip_filter;
    limn_wrap wrap_u, wrap_v;
    // The most probes along a stretched footprint on a 2D texture or array, up to LIMN_MAX_ANISOTROPY;
    // default 1.
    int32_t anisotropy;
    limn_rgba border; // for LIMN_WRAP_BORDER
    limn_wrap wrap_w;
    float lod_bias;          // added to the level of detail, which is log2 of the texels across a pixel
    float min_lod, max_lod;  // then limit it; default: no limits. A max_lod of LIMN_NONE is 0
    limn_compare_op compare; // of a shadow lookup's reference to the texels
} limn_sampler;

// Where a batch looks. Each pointer is to consecutive rows, such as varyings: the coordinates that the
// texture's type takes, then the reference if `shadow`, then the divisor if `projective`.
typedef struct limn_lookup {
    int32_t count; // at most LIMN_BATCH
    const limn_floats *coords;
    const limn_floats *ddx, *ddy; // change of those rows per pixel; without them, the level of detail is 0
    const limn_floats *lod;       // one row: the level of detail, instead of the one from ddx and ddy
    const limn_floats *bias;      // one row: added to it
    int32_t offset[3];            // in texels of each level that is read; cubes take none
    bool shadow;     // gives, as grey, the filtered share of texels whose red passes the sampler's `compare`
    bool projective; // divides the coordinates and the reference, but not a layer
} limn_lookup;

// The functions below are safe to call from shaders on any thread, with any numbers. A NULL sampler is all
// zero.

// Writes linear red, green, blue and alpha to four rows.
LIMN_API void limn_texture_sample(const limn_texture *texture, const limn_sampler *sampler,
                                  const limn_lookup *lookup, limn_floats *rgba);

// Single texels, unfiltered. A cube's faces count as layers. Outside the texture, all four channels are 0.
typedef struct limn_fetch {
    int32_t count;                          // at most LIMN_BATCH
    const limn_ints *x, *y, *layer, *level; // one row each; default 0
} limn_fetch;

LIMN_API void limn_texture_fetch(const limn_texture *texture, const limn_fetch *fetch, limn_floats *rgba);

// The same two, one at a time, for plain shaders: slower, but with the same results.

typedef struct limn_plain_lookup {
    const float *coords, *ddx, *ddy;
    float lod; // added to the level of detail: a bias with ddx and ddy, and the level itself without them
    int32_t offset[3];
    bool shadow, projective;
} limn_plain_lookup;

LIMN_API limn_rgba limn_texture_sample_one(const limn_texture *texture, const limn_sampler *sampler,
                                           const limn_plain_lookup *lookup);
LIMN_API limn_rgba limn_texture_fetch_one(const limn_texture *texture, int32_t x, int32_t y, int32_t layer,
                                          int32_t level);

#endif
