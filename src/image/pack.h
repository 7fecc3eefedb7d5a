// Turning an image's pixels into the packed rows that a file holds.
#ifndef IMAGE_PACK_H
#define IMAGE_PACK_H

#include "image/image.h"

// Sixteen bytes at any address, which every processor of ours takes in one instruction.
typedef uint8_t byte_vector __attribute__((vector_size(16), aligned(1), may_alias));

// Integer samples are the image's own integers, or its floats as sRGB. Float samples are linear light.
typedef enum sample_type {
    SAMPLE_8,
    SAMPLE_16_BIG_ENDIAN,
    SAMPLE_FLOAT_LITTLE_ENDIAN,
    SAMPLE_FLOAT_FOR_RGBE, // in the machine's byte order, and within the range that RGBE can hold
} sample_type;

typedef struct packing {
    sample_type type;
    int32_t channels; // the first so many of red, green, blue and alpha
    bool bottom_up;
} packing;

size_t packed_pixel_size(packing layout);
size_t packed_row_size(const limn_image *image, packing layout);

// Row `y` of the image, whichever way up the file is.
void image_pack_row(const limn_image *image, int32_t y, packing layout, uint8_t *out);

// Fills `rows` with height * packed_row_size bytes.
void image_pack(const limn_image *image, packing layout, void *rows);

bool image_is_opaque(const limn_image *image);

// Copies all of `from` into an image of the same width and format, from row `top` down.
void image_copy_rows(limn_image *to, int32_t top, const limn_image *from);

#endif
