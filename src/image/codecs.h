// Image files in memory.
#ifndef IMAGE_CODECS_H
#define IMAGE_CODECS_H

#include <limn/image.h>

// As limn_image_load. The error names no file. Safe to call from several jobs at once.
limn_image *image_decode(limn_context *context, const uint8_t *data, size_t size, limn_error *error);

#endif
