// The right answers come from plain C and its library, one value at a time.
#include "portability/lane_edges.h"

#include "base/simd.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum {
    MAX_PRINTED = 10
};

// One lane of two vectors, whose other lanes hold other values.
typedef struct trial {
    limn_vf a, b;
    int32_t lane;
    tally *results;
} trial;

// A tolerance of 0 tells even the two zeros apart. NaNs are all alike.
static void expect(const trial *t, const char *call, double actual, double expected, double tolerance) {
    const bool same = actual == expected && !signbit(actual) == !signbit(expected);
    const bool near = fabs(actual - expected) < tolerance;
    t->results->answers++;
    if (!same && !near && !(isnan(actual) && isnan(expected)) && t->results->wrong++ < MAX_PRINTED) {
        (void)fprintf(stderr, "%s is %.10g, not %.10g, in lane %d, where a is %.10g and b is %.10g\n", call,
                      actual, expected, t->lane, t->a[t->lane], t->b[t->lane]);
    }
}

#define EXPECT_NEAR(vector, expected, tolerance) expect(t, #vector, (vector)[t->lane], expected, tolerance)
#define EXPECT(vector, expected) EXPECT_NEAR(vector, expected, 0)
#define EXPECT_BIT(bits, expected) expect(t, #bits, (bits) >> t->lane & 1, expected, 0)

static float lesser(float x, float y) {
    return x < y ? x : y;
}

static float greater(float x, float y) {
    return x > y ? x : y;
}

static void check_rounding(const trial *t, limn_vf a, float x) {
    int32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    EXPECT(limn_to_int(a), fabsf(x) < 0x1p31F ? (int32_t)x : INT32_MIN);
    EXPECT(limn_to_float((limn_vi)a), (float)bits);
    EXPECT(limn_floor(a), floorf(x));
    EXPECT(limn_ceil(a), ceilf(x));
    EXPECT(limn_fract(a), x - floorf(x));
    EXPECT(limn_abs(a), fabsf(x));
    EXPECT(limn_sign(a), (x > 0) - (x < 0));
    EXPECT(limn_sqrt(a), sqrtf(x));
    EXPECT(limn_saturate(a), x > 0 ? fminf(x, 1) : 0);
    EXPECT(limn_splat(x), x);
}

// An optimizer works these out itself, and not always as the processor would.
static void check_constants(const trial *t) {
    EXPECT(limn_to_int(limn_splat(3e9F)), INT32_MIN);
    EXPECT(limn_to_int(limn_splat(NAN)), INT32_MIN);
    EXPECT(limn_min(limn_splat(NAN), limn_splat(1)), 1);
    EXPECT(limn_max(limn_splat(1), limn_splat(NAN)), NAN);
    EXPECT(limn_min(limn_splat(-0.0F), limn_splat(0)), 0);
    EXPECT(limn_max(limn_splat(0), limn_splat(-0.0F)), -0.0);
}

static void check_order(const trial *t, limn_vf a, limn_vf b, float x, float y) {
    EXPECT(limn_min(a, b), lesser(x, y));
    EXPECT(limn_max(a, b), greater(x, y));
    EXPECT(limn_step(a, b), !(y < x));
    expect(t, "quad_min", quad_min((quad){x, x, x, x}, (quad){y, y, y, y})[t->lane % 4], lesser(x, y), 0);
    expect(t, "quad_max", quad_max((quad){x, x, x, x}, (quad){y, y, y, y})[t->lane % 4], greater(x, y), 0);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_LESS, a, b), x < y);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_LESS_EQUAL, a, b), x <= y);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_GREATER, a, b), x > y);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_GREATER_EQUAL, a, b), x >= y);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_EQUAL, a, b), x == y);
    EXPECT_BIT(compare_lanes(LIMN_COMPARE_NOT_EQUAL, a, b), x != y);
    EXPECT_BIT(limn_mask_bits((limn_vi)a), signbit(x) != 0);
    EXPECT(simd_select_bits(simd_less_bits(a, b), a, b), lesser(x, y));
}

// What the header promises at the ends of each function's range.
static void check_series(const trial *t, limn_vf a, limn_vf b, double x, double y) {
    const double power = exp2(fmin(fmax(x, -126), 127));
    EXPECT_NEAR(limn_exp2(a), power, 5e-7 * power);
    if (x <= FLT_MAX || isnan(x)) {
        EXPECT_NEAR(limn_log2(a), log2(fmax(x, FLT_MIN)), 1e-5);
    }
    if (!(x > 0)) {
        EXPECT(limn_pow(a, b), 0);
    }
    if (!isnan(x)) {
        EXPECT_NEAR(limn_asin(a), asin(fmin(fmax(x, -1), 1)), 1e-6);
        EXPECT_NEAR(limn_acos(a), acos(fmin(fmax(x, -1), 1)), 1e-6);
    }
    if (x == 0 && y == 0) {
        EXPECT(limn_atan2(a, b), 0);
    }
}

// With a NaN or both zeros the order matters: each lane meets the one half a vector away, then a quarter...
static float least_in_lane(const float *values, int32_t lane) {
    float least[LIMN_LANES];
    for (int32_t i = 0; i < LIMN_LANES; i++) {
        least[i] = values[i ^ lane];
    }
    for (int32_t half = LIMN_LANES / 2; half > 0; half /= 2) {
        for (int32_t i = 0; i < half; i++) {
            least[i] = lesser(least[i], least[i + half]);
        }
    }
    return least[0];
}

// The lane `odd` holds x, and all others y.
static void check_least(tally *results, float x, float y, int32_t odd) {
    limn_floats values;
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        values[lane] = lane == odd ? x : y;
    }
    const limn_vf a = limn_load(values, 0);
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        const trial *t = &(trial){a, limn_splat(lane == odd ? y : x), lane, results};
        EXPECT(simd_least(a), x < y || y < x ? fminf(x, y) : least_in_lane(values, lane));
    }
}

tally KERNEL(lane_edges_check)(const float *values, int32_t count) {
    tally results = {0};
    for (int32_t pair = 0; pair < count * count; pair++) {
        limn_floats x;
        limn_floats y;
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
            x[lane] = values[(pair / count + lane) % count];
            y[lane] = values[(pair + 3 * lane) % count];
        }
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
            const trial t = {limn_load(x, 0), limn_load(y, 0), lane, &results};
            check_rounding(&t, t.a, x[lane]);
            check_constants(&t);
            check_order(&t, t.a, t.b, x[lane], y[lane]);
            check_series(&t, t.a, t.b, x[lane], y[lane]);
            check_least(&results, x[0], y[0], lane);
        }
    }
    return results;
}
