#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include "base/memory.h"

#include <limn/image.h>

struct limn_image {
    limn_context *context;
    limn_image_desc desc;
    void *owned_pixels; // NULL when the pixels are the caller's
};

// As limn_image_create, but with the pixels unset, for a caller that is about to write them all.
limn_image *image_create_uncleared(limn_context *context, const limn_image_desc *desc, limn_error *error);

// Bytes a pixel.
size_t format_size(limn_format format);
bool format_is_float(limn_format format);

static inline void *image_row(const limn_image *image, int32_t y) {
    return (uint8_t *)image->desc.pixels + (size_t)y * image->desc.stride;
}

#endif
