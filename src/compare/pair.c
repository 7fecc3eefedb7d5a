#include "compare/pair.h"

#include "base/numbers.h"

#include <string.h>

static pair_pixel read_stored(const limn_image *image, int32_t x, int32_t y, double full,
                              bool encode_floats) {
    const limn_format format = image->desc.format;
    const void *stored = (const uint8_t *)image_row(image, y) + x * format_size(format);
    pair_pixel pixel;
    for (int32_t c = 0; c < 4; c++) {
        if (format == LIMN_FORMAT_RGBA8) {
            pixel.channels[c] = ((const uint8_t *)stored)[c] * full / UINT8_MAX;
        } else if (format == LIMN_FORMAT_RGBA16) {
            pixel.channels[c] = ((const uint16_t *)stored)[c] * full / UINT16_MAX;
        } else {
            const bool grey = format == LIMN_FORMAT_R32F;
            double value = grey && c == 3 ? 1 : ((const float *)stored)[grey ? 0 : c];
            if (encode_floats) {
                value = c < 3 && value > 0 && value < 1 ? limn_linear_to_srgb(value) : CLAMP(value, 0, 1);
            }
            pixel.channels[c] = value * full;
        }
    }
    return pixel;
}

pair_pixel pair_read(const image_pair *pair, int32_t which, int32_t x, int32_t y, double full) {
    return read_stored(pair->images[pair_ignores(pair, x, y) ? 0 : which], x, y, full, pair->encode_floats);
}

int32_t pair_next_change(const image_pair *pair, int32_t x, int32_t y) {
    const limn_format format = pair->images[0]->desc.format;
    if (format != pair->images[1]->desc.format) {
        return x;
    }
    const size_t size = format_size(format);
    const uint8_t *a = image_row(pair->images[0], y);
    const uint8_t *b = image_row(pair->images[1], y);
    for (int32_t run = 64; run > 0; run /= 8) {
        while (x + run <= pair->width && memcmp(a + x * size, b + x * size, run * size) == 0) {
            x += run;
        }
    }
    return x;
}

static void ignore_rectangle(image_pair *pair, limn_rect rect) {
    const int64_t left = CLAMP(rect.x, 0, pair->width);
    const int64_t right = CLAMP((int64_t)rect.x + rect.width, left, pair->width);
    const int64_t bottom = CLAMP((int64_t)rect.y + rect.height, 0, pair->height);
    for (int64_t y = MAX(rect.y, 0); y < bottom; y++) {
        memset(pair->ignored + y * pair->width + left, 1, right - left);
    }
}

static void ignore_masked(image_pair *pair, const limn_image *mask) {
    for (int32_t y = 0; y < pair->height; y++) {
        for (int32_t x = 0; x < pair->width; x++) {
            const pair_pixel pixel = read_stored(mask, x, y, 1, false);
            const double *c = pixel.channels;
            pair->ignored[(size_t)y * pair->width + x] |= c[3] > 0 && (c[0] > 0 || c[1] > 0 || c[2] > 0);
        }
    }
}

static bool is_same_size(const limn_image *a, const limn_image *b) {
    return a->desc.width == b->desc.width && a->desc.height == b->desc.height;
}

bool pair_init(image_pair *pair, limn_context *context, const limn_image *a, const limn_image *b,
               const limn_compare_desc *desc, limn_error *error) {
    const bool both_floats = format_is_float(a->desc.format) && format_is_float(b->desc.format);
    *pair = (image_pair){{a, b},
                         a->desc.width,
                         a->desc.height,
                         .encode_floats = !both_floats || desc->metric != LIMN_METRIC_EXACT};
    if (!is_same_size(a, b)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the sizes differ: %dx%d and %dx%d", a->desc.width,
                    a->desc.height, b->desc.width, b->desc.height);
    }
    if (desc->mask != NULL && !is_same_size(a, desc->mask)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the mask is %dx%d, but the images are %dx%d",
                    desc->mask->desc.width, desc->mask->desc.height, a->desc.width, a->desc.height);
    }
    if (desc->mask == NULL && desc->ignored_count == 0) {
        return true;
    }
    pair->ignored = memory_zeroed(context, pair->height, pair->width, error);
    if (pair->ignored == NULL) {
        return false;
    }
    for (size_t i = 0; i < desc->ignored_count; i++) {
        ignore_rectangle(pair, desc->ignored[i]);
    }
    if (desc->mask != NULL) {
        ignore_masked(pair, desc->mask);
    }
    return true;
}

void pair_free(limn_context *context, image_pair *pair) {
    memory_free(context, pair->ignored);
}
