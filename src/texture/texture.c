// Making a texture: the image is converted to linear texels, then each level is filtered from the last.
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

typedef struct texture_build {
    limn_texture *texture;
    const limn_image *image;
    const uint16_t *to_linear; // for the colour channels of an sRGB image, else NULL
    int32_t level;
    atomic_bool translucent;
} texture_build;

// A zero weight must give zero, so floats are kept finite.
static float finite_texel(float value) {
    return isnan(value) ? 0 : CLAMP(value, -1e30F, 1e30F);
}

// Each of these converts one row, and tells whether it is opaque.

static bool convert_floats(const float *in, int32_t width, bool grey, float *out) {
    bool opaque = true;
    for (size_t x = 0; x < (size_t)width; x++) {
        for (size_t c = 0; c < 3; c++) {
            out[x * 4 + c] = finite_texel(in[grey ? x : x * 4 + c]);
        }
        out[x * 4 + 3] = grey ? 1 : finite_texel(in[x * 4 + 3]);
        opaque &= out[x * 4 + 3] == 1;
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

static bool convert_row(const texture_build *build, int32_t y) {
    const limn_image_desc *image = &build->image->desc;
    const void *in = image_row(build->image, y);
    void *out = texture_row(build->texture, 0, y);
    switch (image->format) {
    case LIMN_FORMAT_RGBA8:
        return convert_bytes(in, image->width, build->to_linear, out);
    case LIMN_FORMAT_RGBA16:
        return convert_shorts(in, image->width, build->to_linear, out);
    default:
        return convert_floats(in, image->width, image->format == LIMN_FORMAT_R32F, out);
    }
}

static bool build_rows(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    texture_build *build = user;
    const limn_texture *texture = build->texture;
    const int32_t level = build->level;
    const int32_t height = texture->level_height[level];
    const size_t row_size = (size_t)texture->level_width[level] * texture->type;
    const int32_t first = (int32_t)job * ROWS_PER_JOB;
    for (int32_t y = first; y < MIN(first + ROWS_PER_JOB, height); y++) {
        if (level > 0) {
            KERNEL_FOR(texture->context->isa, mipmap_row)(texture, level, y);
        } else if (!convert_row(build, y)) {
            atomic_store(&build->translucent, true);
        }
        uint8_t *row = texture_row(texture, level, y);
        memcpy(row + row_size, row, texture->type);
        if (y == 0) {
            memcpy(texture_row(texture, level, height), row, row_size + texture->type);
        }
    }
    return true;
}

// Sets the sizes of the levels, and returns the number of texels in all of them.
static size_t lay_out_levels(limn_texture *texture, int32_t width, int32_t height, bool mipmaps) {
    int32_t total = 0;
    for (bool more = true; more; width = MAX(width / 2, 1), height = MAX(height / 2, 1)) {
        texture->level_width[texture->levels] = width;
        texture->level_height[texture->levels] = height;
        texture->level_start[texture->levels++] = total;
        total += (width + 1) * (height + 1);
        more = mipmaps && (width > 1 || height > 1);
    }
    return total;
}

static uint16_t *make_srgb_table(limn_context *context, limn_format format, limn_error *error) {
    const int32_t largest = format == LIMN_FORMAT_RGBA8 ? UINT8_MAX : UINT16_MAX;
    uint16_t *table = memory_allocate(context, largest + 1, sizeof *table, error);
    for (int32_t value = 0; table != NULL && value <= largest; value++) {
        table[value] = (uint16_t)(limn_srgb_to_linear((double)value / largest) * UINT16_MAX + 0.5);
    }
    return table;
}

static bool build_texture(limn_texture *texture, const limn_texture_desc *desc, limn_error *error) {
    limn_context *context = texture->context;
    const limn_image_desc *image = &desc->image->desc;
    const bool srgb = !image->linear && !desc->data;
    if (format_is_float(image->format)) {
        texture->type = TEXEL_FLOAT;
    } else {
        texture->type = image->format == LIMN_FORMAT_RGBA8 && !srgb ? TEXEL_UNORM8 : TEXEL_UNORM16;
    }
    const size_t size =
        lay_out_levels(texture, image->width, image->height, !desc->no_mipmaps) * texture->type;
    texture->texels = memory_allocate(context, size, 1, error);
    if (texture->texels == NULL) {
        return false;
    }
    texture_build build = {.texture = texture, .image = desc->image};
    build.to_linear = srgb ? make_srgb_table(context, image->format, error) : NULL;
    bool ok = !srgb || build.to_linear != NULL;
    for (; ok && build.level < texture->levels; build.level++) {
        const size_t jobs = DIVIDE_UP(texture->level_height[build.level], ROWS_PER_JOB);
        ok = pool_run(context, jobs, build_rows, &build, error);
    }
    memory_free(context, build.to_linear);
    texture->opaque = !atomic_load(&build.translucent);
    return ok;
}

limn_texture *limn_texture_create(limn_context *context, const limn_texture_desc *desc, limn_error *error) {
    if (desc == NULL || desc->image == NULL) {
        fail(error, LIMN_ERROR_ARGUMENT, "texture image is NULL");
        return NULL;
    }
    limn_texture *texture = memory_zeroed(context, 1, sizeof *texture, error);
    if (texture == NULL) {
        return NULL;
    }
    texture->context = context;
    if (!build_texture(texture, desc, error)) {
        limn_texture_destroy(texture);
        return NULL;
    }
    return texture;
}

void limn_texture_destroy(limn_texture *texture) {
    if (texture != NULL) {
        memory_free(texture->context, texture->texels);
        memory_free(texture->context, texture);
    }
}

void limn_texture_sample(const limn_texture *texture, const limn_sampler *sampler, const limn_lookup *lookup,
                         limn_floats *rgba) {
    const limn_sampler trilinear = {0};
    KERNEL_FOR(texture->context->isa, texture_sample)
    (texture, sampler != NULL ? sampler : &trilinear, lookup, rgba);
}
