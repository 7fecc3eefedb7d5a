#include "image/image.h"

#include "base/numbers.h"
#include "image/srgb.h"

#include <string.h>

size_t format_size(limn_format format) {
    static const size_t sizes[] = {[LIMN_FORMAT_RGBA8] = 4,
                                   [LIMN_FORMAT_RGBA16] = 8,
                                   [LIMN_FORMAT_RGBA32F] = 16,
                                   [LIMN_FORMAT_R32F] = 4};
    return sizes[format];
}

bool format_is_float(limn_format format) {
    return format == LIMN_FORMAT_RGBA32F || format == LIMN_FORMAT_R32F;
}

static bool check_desc(const limn_image_desc *desc, limn_error *error) {
    if (desc == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an image needs a width and a height");
    }
    if (!check_range("image width", desc->width, 1, LIMN_MAX_IMAGE_SIZE, error) ||
        !check_range("image height", desc->height, 1, LIMN_MAX_IMAGE_SIZE, error) ||
        !check_range("image format", desc->format, LIMN_FORMAT_RGBA8, LIMN_FORMAT_R32F, error)) {
        return false;
    }
    if (desc->stride != 0 && desc->stride < desc->width * format_size(desc->format)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "image stride is %zu, less than one row", desc->stride);
    }
    if (desc->stride % 4 != 0 || (uintptr_t)desc->pixels % 4 != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "image pixels and stride must be multiples of 4 bytes");
    }
    return true;
}

limn_image *image_create_uncleared(limn_context *context, const limn_image_desc *desc, limn_error *error) {
    limn_image *image = check_desc(desc, error) ? memory_zeroed(context, 1, sizeof *image, error) : NULL;
    if (image == NULL) {
        return NULL;
    }
    image->context = context;
    image->desc = *desc;
    image->desc.linear |= format_is_float(desc->format);
    if (desc->stride == 0) {
        image->desc.stride = desc->width * format_size(desc->format);
    }
    if (desc->pixels == NULL) {
        image->owned_pixels = memory_allocate(context, desc->height, image->desc.stride, error);
        image->desc.pixels = image->owned_pixels;
    }
    if (image->desc.pixels == NULL) {
        limn_image_destroy(image);
        return NULL;
    }
    return image;
}

limn_image *limn_image_create(limn_context *context, const limn_image_desc *desc, limn_error *error) {
    limn_image *image = image_create_uncleared(context, desc, error);
    if (image != NULL && image->owned_pixels != NULL) {
        memset(image->owned_pixels, 0, desc->height * image->desc.stride);
    }
    return image;
}

void limn_image_destroy(limn_image *image) {
    if (image != NULL) {
        memory_free(image->context, image->owned_pixels);
        memory_free(image->context, image);
    }
}

const limn_image_desc *limn_image_describe(const limn_image *image) {
    return &image->desc;
}

static void *pixel_address(const limn_image *image, int32_t x, int32_t y) {
    const bool inside = x >= 0 && y >= 0 && x < image->desc.width && y < image->desc.height;
    return inside ? (uint8_t *)image_row(image, y) + x * format_size(image->desc.format) : NULL;
}

static bool holds_srgb_bytes(const limn_image *image) {
    return image->desc.format == LIMN_FORMAT_RGBA8 && !image->desc.linear;
}

limn_rgba limn_image_get(const limn_image *image, int32_t x, int32_t y) {
    const void *pixel = pixel_address(image, x, y);
    if (pixel == NULL) {
        return (limn_rgba){0};
    }
    if (format_is_float(image->desc.format)) {
        const float *f = pixel;
        return image->desc.format == LIMN_FORMAT_R32F ? (limn_rgba){f[0], f[0], f[0], 1}
                                                      : (limn_rgba){f[0], f[1], f[2], f[3]};
    }
    if (holds_srgb_bytes(image)) {
        const uint8_t *b = pixel;
        return (limn_rgba){SRGB_TO_LINEAR[b[0]], SRGB_TO_LINEAR[b[1]], SRGB_TO_LINEAR[b[2]],
                           (float)b[3] / 255};
    }
    float channels[4];
    for (int32_t c = 0; c < 4; c++) {
        const double value = image->desc.format == LIMN_FORMAT_RGBA8 ? ((const uint8_t *)pixel)[c] / 255.0
                                                                     : ((const uint16_t *)pixel)[c] / 65535.0;
        channels[c] = (float)(c == 3 || image->desc.linear ? value : limn_srgb_to_linear(value));
    }
    return (limn_rgba){channels[0], channels[1], channels[2], channels[3]};
}

void limn_image_set(limn_image *image, int32_t x, int32_t y, limn_rgba color) {
    void *pixel = pixel_address(image, x, y);
    const float channels[4] = {color.r, color.g, color.b, color.a};
    if (pixel == NULL) {
        return;
    }
    if (format_is_float(image->desc.format)) {
        memcpy(pixel, channels, format_size(image->desc.format));
        return;
    }
    if (holds_srgb_bytes(image)) {
        srgb_bytes_of(color, pixel);
        ((uint8_t *)pixel)[3] = (uint8_t)(CLAMP(color.a, 0.0, 1.0) * 255 + 0.5);
        return;
    }
    for (int32_t c = 0; c < 4; c++) {
        const double linear = CLAMP(channels[c], 0.0, 1.0);
        const double value = c == 3 || image->desc.linear ? linear : limn_linear_to_srgb(linear);
        if (image->desc.format == LIMN_FORMAT_RGBA8) {
            ((uint8_t *)pixel)[c] = (uint8_t)(value * 255 + 0.5);
        } else {
            ((uint16_t *)pixel)[c] = (uint16_t)(value * 65535 + 0.5);
        }
    }
}
