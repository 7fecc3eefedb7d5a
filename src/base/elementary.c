// Elementary functions built from +, -, *, / and sqrt alone, which IEEE 754 rounds the same everywhere.
#include <limn/maths.h>

#include <math.h>

static const double LN_2 = 0.69314718055994530942;

// sin(angle + quarters * pi/2), by Taylor series around the nearest multiple of pi/2.
static double sine_plus_quarters(double angle, int32_t quarters) {
    if (!isfinite(angle)) {
        return NAN;
    }
    // Reducing by the rounded pi makes whole quarter turns give exactly 0 and 1.
    const double within_turn = fabs(angle) < 2 * LIMN_PI ? angle : fmod(angle, 2 * LIMN_PI);
    const double nearest = floor(within_turn / (LIMN_PI / 2) + 0.5);
    const double x = within_turn - nearest * (LIMN_PI / 2);
    const int32_t quadrant = ((int32_t)nearest + quarters) & 3;
    const bool cosine = (quadrant & 1) != 0;
    double series = 1;
#pragma GCC unroll 9
    for (int32_t power = 18; power > 1; power -= 2) {
        series = 1 - series * (x * x * (cosine ? 1.0 / (power * (power - 1)) : 1.0 / (power * (power + 1))));
    }
    const double value = cosine ? series : x * series;
    return quadrant >= 2 ? -value : value;
}

double limn_scalar_sin(double angle) {
    return sine_plus_quarters(angle, 0);
}

double limn_scalar_cos(double angle) {
    return sine_plus_quarters(angle, 1);
}

double limn_scalar_tan(double angle) {
    return limn_scalar_sin(angle) / limn_scalar_cos(angle);
}

// t + s t^3/3 + s^2 t^5/5 + ... for |t| < 0.2: atanh when the sign s is 1, atan when it is -1.
static double odd_power_series(double t, double sign) {
    double series = 0;
#pragma GCC unroll 13
    for (int32_t power = 25; power > 0; power -= 2) {
        series = 1.0 / power + sign * t * t * series;
    }
    return t * series;
}

double limn_scalar_atan2(double y, double x) {
    if (x == 0 && y == 0) {
        return 0;
    }
    const bool steep = fabs(y) > fabs(x);
    double slope = steep ? fabs(x / y) : fabs(y / x);
    for (int32_t halvings = 0; halvings < 2; halvings++) {
        slope /= 1 + sqrt(1 + slope * slope);
    }
    double angle = 4 * odd_power_series(slope, -1);
    angle = steep ? LIMN_PI / 2 - angle : angle;
    angle = x < 0 ? LIMN_PI - angle : angle;
    return y < 0 ? -angle : angle;
}

double limn_scalar_exp2(double x) {
    if (!(fabs(x) < 1100)) {
        return x < 0 ? 0 : x * INFINITY;
    }
    const double whole = floor(x + 0.5);
    const double t = (x - whole) * LN_2;
    double series = 1;
#pragma GCC unroll 14
    for (int32_t power = 14; power > 0; power--) {
        series = 1 + series * (t * (1.0 / power));
    }
    return ldexp(series, (int)whole);
}

double limn_scalar_log2(double x) {
    if (!(x > 0)) {
        return x == 0 ? -INFINITY : NAN;
    }
    if (isinf(x)) {
        return x;
    }
    int exponent = 0;
    double mantissa = frexp(x, &exponent);
    if (mantissa < sqrt(0.5)) {
        mantissa *= 2;
        exponent--;
    }
    return exponent + odd_power_series((mantissa - 1) / (mantissa + 1), 1) * (2 / LN_2);
}

double limn_scalar_pow(double base, double exponent) {
    return exponent == 0 ? 1 : limn_scalar_exp2(exponent * limn_scalar_log2(base));
}

double limn_srgb_to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : limn_scalar_pow((encoded + 0.055) / 1.055, 2.4);
}

double limn_linear_to_srgb(double linear) {
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * limn_scalar_pow(linear, 1 / 2.4) - 0.055;
}
