#include "formats/texels.h"

#include "image/image.h"

#include <math.h>

static const float GREY_TOLERANCE = 0.04F; // JPEG tints grey a little
static const float RELIEF = 0.01F;
static const int32_t GREEN = 1; // stands for all channels of a grey image

// The channels as they are stored, from 0 to 1, without decoding sRGB.
static inline limn_rgba stored_texel(const limn_image *image, int32_t x, int32_t y) {
    if (image->desc.format == LIMN_FORMAT_RGBA8) {
        const uint8_t *t = (const uint8_t *)image_row(image, y) + (size_t)x * 4;
        const float scale = 1.0F / 255;
        return (limn_rgba){(float)t[0] * scale, (float)t[1] * scale, (float)t[2] * scale,
                           (float)t[3] * scale};
    }
    limn_image as_data = *image;
    as_data.desc.linear = true;
    return limn_image_get(&as_data, x, y);
}

typedef struct extremes {
    int64_t low, high;
} extremes;

static void count_extremes(extremes *counts, float value) {
    counts->low += value < 0.1F;
    counts->high += value > 0.9F;
}

// The rest may be the soft edges of the holes.
static bool cuts_out(extremes counts, int64_t total) {
    return counts.low > 0 && counts.high > 0 && (counts.low + counts.high) * 5 >= total * 4;
}

image_traits texels_examine(const limn_image *image) {
    extremes alpha = {0};
    extremes red = {0};
    bool grey = true;
    bool opaque = true;
    bool invisible = true;
    for (int32_t y = 0; y < image->desc.height; y++) {
        for (int32_t x = 0; x < image->desc.width; x++) {
            const limn_rgba texel = stored_texel(image, x, y);
            grey &= fabsf(texel.r - texel.g) <= GREY_TOLERANCE && fabsf(texel.b - texel.g) <= GREY_TOLERANCE;
            opaque &= texel.a > 0.99F;
            invisible &= texel.a == 0;
            count_extremes(&alpha, texel.a);
            count_extremes(&red, texel.r);
        }
    }
    const int64_t total = (int64_t)image->desc.width * image->desc.height;
    return (image_traits){true, grey, !opaque && !invisible, cuts_out(alpha, total), cuts_out(red, total)};
}

static inline float channel_at(const limn_image *image, int32_t channel, int32_t x, int32_t y) {
    const limn_rgba texel = stored_texel(image, x, y);
    return (const float[]){texel.r, texel.g, texel.b, texel.a}[channel];
}

static limn_rgba normal_at(const limn_image *heights, int32_t channel, int32_t x, int32_t y) {
    const int32_t width = heights->desc.width;
    const int32_t height = heights->desc.height;
    const float left = channel_at(heights, channel, (x + width - 1) % width, y);
    const float right = channel_at(heights, channel, (x + 1) % width, y);
    const float above = channel_at(heights, channel, x, (y + height - 1) % height);
    const float below = channel_at(heights, channel, x, (y + 1) % height);
    // The normal leans downhill. The differences span two texels.
    const float steepness = RELIEF * (float)width / 2;
    const float across = (left - right) * steepness;
    const float up = (below - above) * steepness;
    const float half = 0.5F / sqrtf(across * across + up * up + 1);
    return (limn_rgba){0.5F + across * half, 0.5F + up * half, 0.5F + half, 1};
}

static limn_rgba grey_at(const limn_image *image, int32_t channel, int32_t x, int32_t y) {
    const float value = channel_at(image, channel, x, y);
    return (limn_rgba){value, value, value, 1};
}

static limn_rgba alpha_at(const limn_image *image, int32_t channel, int32_t x, int32_t y) {
    return (limn_rgba){1, 1, 1, channel_at(image, channel, x, y)};
}

static limn_image *derive(const limn_image *source, int32_t channel,
                          limn_rgba (*texel_at)(const limn_image *, int32_t, int32_t, int32_t),
                          limn_error *error) {
    const limn_image_desc desc = {.width = source->desc.width, .height = source->desc.height, .linear = true};
    limn_image *result = image_create_uncleared(source->context, &desc, error);
    for (int32_t y = 0; result != NULL && y < desc.height; y++) {
        for (int32_t x = 0; x < desc.width; x++) {
            limn_image_set(result, x, y, texel_at(source, channel, x, y));
        }
    }
    return result;
}

limn_image *texels_height_to_normals(const limn_image *heights, limn_error *error) {
    return derive(heights, GREEN, normal_at, error);
}

limn_image *texels_grey_to_alpha(const limn_image *image, limn_error *error) {
    return derive(image, GREEN, alpha_at, error);
}

limn_image *texels_channel_to_grey(const limn_image *image, int32_t channel, limn_error *error) {
    return derive(image, channel, grey_at, error);
}
