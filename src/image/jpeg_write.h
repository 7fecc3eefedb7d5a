// Writing a JPEG from the top down, a strip at a time. Its memory does not grow with the picture's height.
#ifndef IMAGE_JPEG_WRITE_H
#define IMAGE_JPEG_WRITE_H

#include "base/write.h"

#include <limn/image_writer.h>

typedef struct jpeg_writer jpeg_writer;

// Every field of `desc->save` is filled in.
jpeg_writer *jpeg_writer_create(limn_context *context, const limn_image_writer_desc *desc, limn_error *error);
void jpeg_writer_destroy(jpeg_writer *jpeg);

// Takes strips as png_write_strip does.
bool jpeg_write_strip(jpeg_writer *jpeg, const limn_image *strip, file_writer *file, limn_error *error);

#endif
