// LDR-FLIP (Andersson et al. 2020): how different two images look to someone who flips between them.
#ifndef COMPARE_FLIP_H
#define COMPARE_FLIP_H

#include "base/kernel.h"
#include "compare/pair.h"

enum {
    FLIP_MOST_PIXELS_PER_DEGREE = 1000,
    FLIP_MOST_TAPS = 2 * 136 + 1, // at that resolution
};

// All of FLIP's filters are sums of products of these, one along each axis.
typedef enum flip_kernel {
    FLIP_BLUR_Y,      // the eye's blur of luminance,
    FLIP_BLUR_RED,    // of red against green,
    FLIP_BLUR_BLUE,   // and of blue against yellow, which is the sum
    FLIP_BLUR_BLUE_2, // of two Gaussians
    FLIP_SMOOTH,      // a Gaussian,
    FLIP_EDGE,        // its first derivative,
    FLIP_POINT,       // and its second
    FLIP_KERNELS
} flip_kernel;

typedef struct flip_filters {
    int32_t radius;
    float taps[FLIP_KERNELS][FLIP_MOST_TAPS];
} flip_filters;

void flip_filters_init(flip_filters *filters, double pixels_per_degree);

// Rows of floats in scratch memory and in results are this long.
size_t flip_row_length(const image_pair *pair, const flip_filters *filters);
// In rows.
size_t flip_scratch_size(const flip_filters *filters);

// The errors of up to BAND_ROWS rows, from `top` on. They are at the start of `scratch`.
KERNEL_DECLARE(void, flip_band,
               (const image_pair *pair, const flip_filters *filters, int32_t top, int32_t rows,
                float *scratch));

enum {
    FLIP_PERCEPTS = 5 // what is compared of each pixel: L, a, b, and the strengths of edge and point
};

#endif
