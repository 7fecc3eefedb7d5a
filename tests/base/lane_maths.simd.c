#include "base/lane_maths.h"

#include <limn/lanes.h>

void KERNEL(lane_maths)(const float *in, limn_floats out[LANE_FUNCTIONS]) {
    LIMN_FOR_LANES (i, LIMN_BATCH) {
        const limn_vf x = limn_load(in, i);
        limn_store(out[LANE_FLOOR], i, limn_floor(x));
        limn_store(out[LANE_EXP2], i, limn_exp2(x));
        limn_store(out[LANE_LOG2], i, limn_log2(x));
        limn_store(out[LANE_POW_2_4], i, limn_pow(x, limn_splat(2.4F)));
        limn_store(out[LANE_SIN], i, limn_sin(x));
        limn_store(out[LANE_COS], i, limn_cos(x));
        limn_store(out[LANE_ATAN2], i, limn_atan2(x, 10.0F - limn_abs(x)));
        limn_store(out[LANE_SATURATE], i, limn_saturate(x));
        limn_store(out[LANE_SIGN], i, limn_sign(x));
        limn_store(out[LANE_CEIL], i, limn_ceil(x));
        limn_store(out[LANE_MOD_3], i, limn_mod(x, limn_splat(3)));
        limn_store(out[LANE_STEP_2], i, limn_step(limn_splat(2), x));
        limn_store(out[LANE_EXP], i, limn_exp(x));
        limn_store(out[LANE_LOG], i, limn_log(x));
        limn_store(out[LANE_ASIN_16TH], i, limn_asin(x / 16));
        limn_store(out[LANE_ACOS_16TH], i, limn_acos(x / 16));
    }
}
