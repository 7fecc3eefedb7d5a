// The elementary functions against the C library, which is right to about an ulp.
#include "support/support.h"

#include <math.h>

static void assert_close(double got, double expected, double tolerance, double argument) {
    cr_assert(fabs(got - expected) <= tolerance, "at %.17g: got %.17g, expected %.17g", argument, got,
              expected);
}

Test(elementary, trigonometry_matches_libm) {
    uint64_t seed = 1;
    for (int32_t i = 0; i < 20000; i++) {
        const double angle = test_uniform(&seed, -20, 20);
        assert_close(limn_scalar_sin(angle), sin(angle), 3e-15, angle);
        assert_close(limn_scalar_cos(angle), cos(angle), 3e-15, angle);
        assert_close(limn_scalar_tan(angle), tan(angle), 3e-15 * (1 + tan(angle) * tan(angle)), angle);
        const double x = test_uniform(&seed, -20, 20);
        assert_close(limn_scalar_atan2(angle, x), atan2(angle, x), 3e-15, angle);
    }
}

Test(elementary, quarter_turns_are_exact) {
    static const double sines[] = {0, 1, 0, -1};
    for (int32_t quarters = -4; quarters <= 4; quarters++) {
        cr_assert_eq(limn_scalar_sin(quarters * (LIMN_PI / 2)), sines[quarters & 3]);
        cr_assert_eq(limn_scalar_cos(quarters * (LIMN_PI / 2)), sines[(quarters + 1) & 3]);
    }
}

Test(elementary, powers_and_logarithms_match_libm) {
    uint64_t seed = 2;
    for (int32_t i = 0; i < 20000; i++) {
        const double x = test_uniform(&seed, -1000, 1000);
        assert_close(limn_scalar_exp2(x), exp2(x), 1e-15 * exp2(x), x);
        assert_close(limn_scalar_log2(exp2(x)), log2(exp2(x)), 1e-15 * (1 + fabs(x)), x);
        const double base = test_uniform(&seed, 0.001, 10);
        assert_close(limn_scalar_pow(base, x / 100), pow(base, x / 100), 1e-13 * pow(base, x / 100), base);
    }
}

Test(elementary, special_values) {
    cr_assert(isnan(limn_scalar_sin(INFINITY)) && isnan(limn_scalar_cos(NAN)));
    cr_assert(isnan(limn_scalar_log2(-1)) && isnan(limn_scalar_exp2(NAN)));
    cr_assert_eq(limn_scalar_log2(0), -INFINITY);
    cr_assert_eq(limn_scalar_log2(0x1p-1074), -1074);
    cr_assert_eq(limn_scalar_exp2(-INFINITY), 0);
    cr_assert_eq(limn_scalar_exp2(1024), INFINITY);
    cr_assert_eq(limn_scalar_pow(0, 0), 1);
    cr_assert_eq(limn_scalar_pow(0, 2), 0);
    cr_assert_eq(limn_scalar_atan2(0, 0), 0);
    cr_assert_eq(limn_scalar_atan2(0, -1), LIMN_PI);
}

Test(elementary, srgb_has_its_known_values_and_inverts) {
    assert_close(limn_srgb_to_linear(0.5), 0.21404114, 1e-8, 0.5);
    assert_close(limn_linear_to_srgb(0.18), 0.46135613, 1e-8, 0.18);
    for (int32_t byte = 0; byte < 256; byte++) {
        assert_close(limn_linear_to_srgb(limn_srgb_to_linear(byte / 255.0)) * 255, byte, 1e-10, byte);
    }
}
