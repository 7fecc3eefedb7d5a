// Compares two images. Channels are taken as they are stored, on a scale from 0 to 1, so an 8-bit image
// equals its 16-bit copy. Where one image holds floats and the other does not, the floats are encoded as sRGB
// first.
#ifndef LIMN_COMPARE_H
#define LIMN_COMPARE_H

#include <limn/image.h>

// A metric gives each pixel an error, and the pixel differs if that is over the threshold.
typedef enum limn_metric {
    LIMN_METRIC_EXACT,      // the largest difference of any channel, alpha included; default threshold 0
    LIMN_METRIC_PIXELMATCH, // pixelmatch 7.2's distance in YIQ, excusing antialiasing; default threshold 0.1
    LIMN_METRIC_FLIP, // LDR-FLIP (Andersson et al. 2020), over black where transparent; default threshold 0
} limn_metric;

typedef struct limn_compare_desc {
    limn_metric metric;
    double threshold;         // from 0 to 1, or LIMN_NONE for a real 0
    bool count_antialiasing;  // pixelmatch: excuse nothing
    double pixels_per_degree; // FLIP: how fine the pixels are to the viewer, from 1 to 1000; default 67.02

    // Ignored pixels count as equal, for their neighbours too.
    const limn_rect *ignored; // they may reach past the images
    size_t ignored_count;
    const limn_image *mask; // of the same size; ignores where it is neither black nor fully transparent

    // Receives a new image: the first one faded, differing pixels from orange to red to purple as their error
    // grows, excused ones yellow and ignored ones blue. Default: none is made.
    limn_image **picture;
} limn_compare_desc;

typedef struct limn_comparison {
    uint64_t compared_pixels; // all but the ignored
    uint64_t differing_pixels;
    limn_rect box;    // around the differing pixels; all zero without any
    double max_error; // by the metric, of any pixel that is not ignored or excused
    double psnr;      // in decibels, over colour, and alpha too unless both are opaque; infinite if equal
    double flip_mean; // with that metric; else 0
} limn_comparison;

// Images of different sizes are an error, whose message gives both.
LIMN_API bool limn_compare_images(limn_context *context, const limn_image *a, const limn_image *b,
                                  const limn_compare_desc *desc, limn_comparison *result, limn_error *error);

#endif
