// Turning an image's pixels into the packed rows that a file holds.
#ifndef IMAGE_PACK_H
#define IMAGE_PACK_H

#include "image/image.h"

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

size_t packed_row_size(const limn_image *image, packing layout);

// Fills `rows` with height * packed_row_size bytes.
void image_pack(const limn_image *image, packing layout, void *rows);

bool image_is_opaque(const limn_image *image);

#endif
