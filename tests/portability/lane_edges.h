#ifndef PORTABILITY_LANE_EDGES_H
#define PORTABILITY_LANE_EDGES_H

#include "base/kernel.h"

typedef struct tally {
    int32_t answers, wrong;
} tally;

// Tries the lane functions on every pair of the values, in every lane. Prints the first wrong answers.
KERNEL_DECLARE(tally, lane_edges_check, (const float *values, int32_t count));

#endif
