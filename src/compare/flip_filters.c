#include "compare/flip.h"

#include "base/numbers.h"

#include <math.h>

static double gaussian(double x, double sigma) {
    return limn_scalar_exp2(-x * x / (2 * sigma * sigma) * 1.4426950408889634);
}

// Contrast sensitivity is given as a * sqrt(pi / b) * exp(-pi^2 * degrees^2 / b).
static double sigma_in_degrees(double b) {
    return sqrt(b / 2) / LIMN_PI;
}

// Makes the positive taps add up to `total`, and the negative ones to minus that.
static void set_taps(flip_filters *filters, flip_kernel kernel, const double *weights, double total) {
    double sums[2] = {0, 0};
    for (int32_t i = 0; i <= 2 * filters->radius; i++) {
        sums[weights[i] < 0] += fabs(weights[i]);
    }
    for (int32_t i = 0; i <= 2 * filters->radius; i++) {
        filters->taps[kernel][i] = weights[i] != 0 ? (float)(weights[i] * total / sums[weights[i] < 0]) : 0;
    }
}

static void init_blurs(flip_filters *filters, double pixels_per_degree) {
    const double a[4] = {1, 1, 34.1, 13.5};
    const double b[4] = {0.0047, 0.0053, 0.04, 0.025};
    double weights[4][FLIP_MOST_TAPS] = {0};
    double volumes[4];
    for (int32_t kernel = 0; kernel < 4; kernel++) {
        double sum = 0;
        for (int32_t x = -filters->radius; x <= filters->radius; x++) {
            sum += weights[kernel][x + filters->radius] =
                gaussian(x / pixels_per_degree, sigma_in_degrees(b[kernel]));
        }
        volumes[kernel] = a[kernel] * sqrt(LIMN_PI / b[kernel]) * sum * sum;
    }
    for (flip_kernel kernel = FLIP_BLUR_Y; kernel <= FLIP_BLUR_BLUE_2; kernel++) {
        const double share = kernel < FLIP_BLUR_BLUE
                                 ? 1
                                 : volumes[kernel] / (volumes[FLIP_BLUR_BLUE] + volumes[FLIP_BLUR_BLUE_2]);
        set_taps(filters, kernel, weights[kernel], sqrt(share)); // it is applied twice
    }
}

static void init_detectors(flip_filters *filters, double pixels_per_degree) {
    const double sigma = 0.5 * 0.082 * pixels_per_degree;
    const int32_t reach = (int32_t)ceil(3 * sigma); // never more than the blurs'
    double weights[3][FLIP_MOST_TAPS] = {0};
    for (int32_t x = -reach; x <= reach; x++) {
        const double bell = gaussian(x, sigma);
        weights[0][x + filters->radius] = bell;
        weights[1][x + filters->radius] = -x * bell;
        weights[2][x + filters->radius] = (x * x / (sigma * sigma) - 1) * bell;
    }
    for (int32_t order = 0; order < 3; order++) {
        set_taps(filters, FLIP_SMOOTH + order, weights[order], 1);
    }
}

void flip_filters_init(flip_filters *filters, double pixels_per_degree) {
    filters->radius = (int32_t)ceil(3 * sigma_in_degrees(0.04) * pixels_per_degree);
    init_blurs(filters, pixels_per_degree);
    init_detectors(filters, pixels_per_degree);
}

size_t flip_row_length(const image_pair *pair, const flip_filters *filters) {
    return ROUND_UP(ROUND_UP((size_t)pair->width, 16) + (size_t)2 * filters->radius, 16);
}

// Each image's percepts, the band and its margins after each horizontal filter, and one row of each channel.
size_t flip_scratch_size(const flip_filters *filters) {
    return (size_t)2 * FLIP_PERCEPTS * BAND_ROWS + (size_t)FLIP_KERNELS * (BAND_ROWS + 2 * filters->radius) +
           3;
}
