// Runs the functions of limn/lanes.h as each instruction set compiles them.
#ifndef BASE_LANE_MATHS_H
#define BASE_LANE_MATHS_H

#include "base/kernel.h"

typedef enum lane_function {
    LANE_FLOOR,
    LANE_EXP2,
    LANE_LOG2,
    LANE_POW_2_4,
    LANE_SIN,
    LANE_COS,
    LANE_ATAN2,
    LANE_SATURATE,
    LANE_SIGN,
    LANE_CEIL,
    LANE_MOD_3,
    LANE_STEP_2,
    LANE_EXP,
    LANE_LOG,
    LANE_ASIN_16TH,
    LANE_ACOS_16TH,
    LANE_FUNCTIONS
} lane_function;

KERNEL_DECLARE(void, lane_maths, (const float *in, limn_floats out[LANE_FUNCTIONS]));

#endif
