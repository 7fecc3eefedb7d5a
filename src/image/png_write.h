// Writing a PNG from the top down, a strip at a time. Its memory does not grow with the picture's height.
#ifndef IMAGE_PNG_WRITE_H
#define IMAGE_PNG_WRITE_H

#include "base/write.h"
#include "image/pack.h"

typedef struct png_writer png_writer;

static inline packing png_layout(limn_format format, bool alpha) {
    return (packing){.type = format == LIMN_FORMAT_RGBA16 ? SAMPLE_16_BIG_ENDIAN : SAMPLE_8,
                     .channels = alpha ? 4 : 3};
}

png_writer *png_writer_create(limn_context *context, int32_t width, int32_t height, packing layout,
                              limn_error *error);
void png_writer_destroy(png_writer *png);

// Strips are as wide as the picture, and their heights add up to its own. The first one brings the start of
// the file with it, and the last one the end. Where they are cut makes no difference to it.
bool png_write_strip(png_writer *png, const limn_image *strip, file_writer *file, limn_error *error);

#endif
