// Image files in memory.
#ifndef IMAGE_CODECS_H
#define IMAGE_CODECS_H

#include "base/file.h"

#include <limn/image.h>

// As limn_image_load. The error names no file. Safe to call from several jobs at once.
limn_image *image_decode(limn_context *context, const uint8_t *data, size_t size, limn_error *error);

// The size and format that decoding would give, from the header alone.
bool image_measure(bytes file, limn_image_desc *claim, limn_error *error);

// The decoders behind it, for files that have passed their survey. `type` names the file type in messages.
typedef limn_image *image_decoder(limn_context *context, const char *type, const uint8_t *data, size_t size,
                                  limn_error *error);
image_decoder stb_decode, jpeg_decode, png_decode, netpbm_decode;

// Turns a PNG's filtered rows, of 1, 3 or 4 bytes a pixel, into the image's packed RGBA8 pixels; a single
// byte becomes red. Both may share a block, if no pixel starts after its own filtered bytes. Reads up to
// three bytes past the rows.
bool png_unfilter(const uint8_t *rows, size_t pixel_size, const limn_image_desc *image, limn_error *error);

// For a decoder to call before it allocates: a few bytes of header can ask for gigabytes.
bool check_decoded_size(int64_t width, int64_t height, limn_error *error);

// Each makes a whole file, whose data the caller frees. Every field of `desc` is filled in.
typedef bool image_encoder(const limn_image *image, const limn_save_desc *desc, bytes *file,
                           limn_error *error);
image_encoder stb_encode, netpbm_encode;
image_encoder save_encode; // the right one of those, for PPM, PFM or HDR

// Fills in the defaults, and checks the rest.
bool save_settle(limn_save_desc *settings, const char *path, limn_error *error);

#endif
