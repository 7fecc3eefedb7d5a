// Two images of one size, read on a common scale.
#ifndef COMPARE_PAIR_H
#define COMPARE_PAIR_H

#include "image/image.h"

#include <limn/compare.h>

enum {
    BAND_ROWS = 64 // a job's share of the images
};

typedef struct image_pair {
    const limn_image *images[2];
    int32_t width, height;
    bool encode_floats; // as sRGB, clamped to 0..1
    uint8_t *ignored;   // for each pixel; NULL if none is
} image_pair;

typedef struct pair_pixel {
    double channels[4];
} pair_pixel;

bool pair_init(image_pair *pair, limn_context *context, const limn_image *a, const limn_image *b,
               const limn_compare_desc *desc, limn_error *error);
void pair_free(limn_context *context, image_pair *pair);

static inline bool pair_ignores(const image_pair *pair, int32_t x, int32_t y) {
    return pair->ignored != NULL && pair->ignored[(size_t)y * pair->width + x] != 0;
}

// `full` is the value that stands for 1. An ignored pixel reads from the first image, whichever is asked for.
pair_pixel pair_read(const image_pair *pair, int32_t which, int32_t x, int32_t y, double full);

// The first pixel from `x` on whose bytes are not the same in both images; the width if there is none.
int32_t pair_next_change(const image_pair *pair, int32_t x, int32_t y);

#endif
