#include "base/lane_maths.h"
#include "support/support.h"

#include <math.h>

Test(lanes, functions_match_the_c_library) {
    uint64_t random = 1;
    for (int32_t round = 0; round < 50; round++) {
        limn_floats in;
        limn_floats out[LANE_FUNCTIONS];
        for (int32_t i = 0; i < LIMN_BATCH; i++) {
            in[i] = (float)test_uniform(&random, -20, 20);
        }
        lane_maths_base(in, out);
        for (int32_t i = 0; i < LIMN_BATCH; i++) {
            const double x = in[i];
            cr_assert_eq(out[LANE_FLOOR][i], floor(x));
            assert_near(out[LANE_EXP2][i] / exp2(x), 1, 5e-7);
            assert_near(out[LANE_LOG2][i], x > 0 ? log2(x) : -126, 1e-6);
            assert_near(out[LANE_POW_2_4][i], x > 0 ? pow(x, 2.4) : 0, 2e-6 * pow(fabs(x), 2.4));
            assert_near(out[LANE_SIN][i], sin(x), 3e-6);
            assert_near(out[LANE_ATAN2][i], atan2(x, 10 - fabs(x)), 1e-6);
            assert_near(out[LANE_COS][i], cos(x), 3e-6);
            cr_assert_eq(out[LANE_SIGN][i], copysign(1, x));
            cr_assert_eq(out[LANE_CEIL][i], ceil(x));
            assert_near(out[LANE_MOD_3][i], fmod(x + 21, 3), 1e-6);
            cr_assert_eq(out[LANE_STEP_2][i], x >= 2);
            assert_near(out[LANE_EXP][i] / exp(x), 1, 2e-6);
            assert_near(out[LANE_LOG][i], x > 0 ? log(x) : -126 * M_LN2, x > 0 ? 1e-6 : 1e-5);
            assert_near(out[LANE_ASIN_16TH][i], asin(fmax(-1, fmin(x / 16, 1))), 1e-6);
            assert_near(out[LANE_ACOS_16TH][i], acos(fmax(-1, fmin(x / 16, 1))), 1e-6);
        }
    }
}

Test(lanes, steps_fall_on_the_side_that_glsl_has_them) {
    const limn_floats in = {0, 2, NAN, -3};
    limn_floats out[LANE_FUNCTIONS];
    lane_maths_base(in, out);
    cr_assert(out[LANE_SIGN][0] == 0 && out[LANE_SIGN][2] == 0);
    cr_assert(out[LANE_STEP_2][1] == 1 && out[LANE_CEIL][1] == 2 && out[LANE_MOD_3][3] == 0);
}

Test(lanes, every_instruction_set_gives_the_same_bits) {
    limn_floats in = {0,           -0.0F, 0.5F,   -0.5F,  -1,      8388607.5F,
                      -8388607.5F, 1e10F, -1e10F, 1e-40F, -1e-40F, 3e38F};
    uint64_t random = 2;
    for (int32_t i = 12; i < LIMN_BATCH; i++) {
        in[i] = (float)test_uniform(&random, -200, 200);
    }
    limn_floats expected[LANE_FUNCTIONS];
    limn_floats actual[LANE_FUNCTIONS];
    lane_maths_base(in, expected);
    if (limn_context_isa(test_context()) == LIMN_ISA_BASE) {
        skip_test("only one instruction set is in use");
    }
    for (limn_isa isa = LIMN_ISA_AVX2; isa <= limn_context_isa(test_context()); isa++) {
        KERNEL_FOR(isa, lane_maths)(in, actual);
        cr_assert_arr_eq(actual, expected, sizeof actual, "%s differs", limn_isa_name(isa));
    }
}
