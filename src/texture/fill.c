// Filling a texture: the images are converted to linear texels, then each level is filtered from the last.
#include "texture/texture.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "image/image.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum {
    ROWS_PER_JOB = 32
};

typedef struct level_fill {
    const limn_texture *texture;
    const limn_texture_desc *desc;
    int32_t level;
    int32_t first_image; // of this level, if the caller gives it
    atomic_bool translucent;
} level_fill;

// A zero weight must give zero, so floats are kept finite.
static float finite_texel(float value) {
    return isnan(value) ? 0 : CLAMP(value, -1e30F, 1e30F);
}

// Each of these converts one row, and tells whether it is opaque.

static bool convert_floats(const float *in, int32_t width, size_t channels, float *out) {
    const size_t count = width * channels;
    for (size_t i = 0; i < count; i++) {
        out[i] = finite_texel(in[i]);
    }
    bool opaque = true;
    for (size_t i = 3; channels == 4 && i < count; i += 4) {
        opaque &= out[i] == 1;
    }
    return opaque;
}

static bool convert_bytes(const uint8_t *in, int32_t width, const uint16_t *to_linear, void *out) {
    uint8_t alphas = UINT8_MAX;
    for (size_t i = 0; i < (size_t)width * 4; i += 4) {
        alphas &= in[i + 3];
        if (to_linear != NULL) {
            const uint16_t texel[4] = {to_linear[in[i]], to_linear[in[i + 1]], to_linear[in[i + 2]],
                                       (uint16_t)(in[i + 3] * 257)};
            memcpy((uint16_t *)out + i, texel, sizeof texel);
        } else {
            memcpy((uint8_t *)out + i, in + i, 4);
        }
    }
    return alphas == UINT8_MAX;
}

static bool convert_shorts(const uint16_t *in, int32_t width, const uint16_t *to_linear, uint16_t *out) {
    bool opaque = true;
    for (size_t i = 0; i < (size_t)width * 4; i++) {
        const bool alpha = i % 4 == 3;
        out[i] = to_linear != NULL && !alpha ? to_linear[in[i]] : in[i];
        opaque &= !alpha || in[i] == UINT16_MAX;
    }
    return opaque;
}

static bool convert_row(const limn_texture *texture, const limn_image *image, int32_t y, void *out) {
    const void *in = image_row(image, y);
    switch (texture->format) {
    case LIMN_FORMAT_RGBA8:
        return convert_bytes(in, image->desc.width, texture->to_linear, out);
    case LIMN_FORMAT_RGBA16:
        return convert_shorts(in, image->desc.width, texture->to_linear, out);
    default:
        return convert_floats(in, image->desc.width, texture->type == TEXEL_GREY ? 1 : 4, out);
    }
}

static void fill_row(level_fill *fill, int32_t layer, int32_t y) {
    const limn_texture *texture = fill->texture;
    const int32_t level = fill->level;
    uint8_t *row = texture_texel(texture, level, layer, 0, y);
    if (level >= MAX(fill->desc->levels, 1)) {
        KERNEL_FOR(texture->context->isa, mipmap_row)(texture, level, layer, y);
    } else if (!convert_row(texture, texture_source(fill->desc, fill->first_image + layer), y, row)) {
        atomic_store(&fill->translucent, true);
    }
    const size_t size = texel_size(texture->type);
    const size_t row_size = texture->level_width[level] * size;
    memcpy(row + row_size, row, size);
    if (y == 0) {
        memcpy(texture_texel(texture, level, layer, 0, texture->level_height[level]), row, row_size + size);
    }
}

// Rows are numbered on through the layers.
static int32_t count_rows(const level_fill *fill) {
    return fill->texture->level_height[fill->level] * fill->texture->level_layers[fill->level];
}

static bool fill_rows(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    level_fill *fill = user;
    const int32_t height = fill->texture->level_height[fill->level];
    const int32_t first = (int32_t)job * ROWS_PER_JOB;
    for (int32_t row = first; row < MIN(first + ROWS_PER_JOB, count_rows(fill)); row++) {
        fill_row(fill, row / height, row % height);
    }
    return true;
}

void texture_fill(limn_texture *texture, const limn_texture_desc *desc) {
    level_fill fill = {.texture = texture, .desc = desc};
    for (; fill.level < texture->levels; fill.level++) {
        pool_run(texture->context, DIVIDE_UP(count_rows(&fill), ROWS_PER_JOB), fill_rows, &fill, NULL);
        if (texture->shape.cube) {
            cube_stitch(texture, fill.level);
        }
        fill.first_image += texture->level_layers[fill.level];
    }
    texture->opaque = !atomic_load(&fill.translucent);
}
