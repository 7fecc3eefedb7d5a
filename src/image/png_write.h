// Writing a PNG from the top down, a strip at a time. Its memory does not grow with the picture's height.
#ifndef IMAGE_PNG_WRITE_H
#define IMAGE_PNG_WRITE_H

#include "base/write.h"
#include "image/pack.h"

typedef struct png_writer png_writer;

// The layout has 3 or 4 channels of 8 or 16 bits.
png_writer *png_writer_create(limn_context *context, int32_t width, int32_t height, packing layout,
                              limn_error *error);
void png_writer_destroy(png_writer *png);

// Strips are as wide as the picture, and their heights add up to its own. The first one brings the start of
// the file with it, and the last one the end. Only the file can fail.
bool png_write_strip(png_writer *png, const limn_image *strip, file_writer *file, limn_error *error);

#endif
