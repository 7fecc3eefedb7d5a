// Writing an image that is too large for memory, a strip of rows at a time from the top down.
#ifndef LIMN_IMAGE_WRITER_H
#define LIMN_IMAGE_WRITER_H

#include <limn/image.h>

typedef struct limn_image_writer_desc {
    int32_t width, height; // of the whole image; required
    limn_format format;
    // Promises that no pixel is see-through. Default: a PNG is encoded both with alpha and without, until a
    // pixel turns out to need it.
    bool opaque;
    limn_save_desc save;
} limn_image_writer_desc;

// Makes the very file that limn_image_save would, however the image is cut. The strips wait in a nameless
// file beside it, or in $TMPDIR for a pipe or a device.
typedef struct limn_image_writer limn_image_writer;

LIMN_API limn_image_writer *limn_image_writer_create(limn_context *context, const char *path,
                                                     const limn_image_writer_desc *desc, limn_error *error);

// The strip has the image's width and format, and any height that is left. The one that completes the image
// also writes the file. After that, or after a failure, the writer takes no more.
LIMN_API bool limn_image_writer_add(limn_image_writer *writer, const limn_image *strip, limn_error *error);

// If the image is not complete, nothing has been written.
LIMN_API void limn_image_writer_destroy(limn_image_writer *writer);

#endif
