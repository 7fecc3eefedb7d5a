// SIMD maths for shaders. A limn_vf holds one float for each of LIMN_LANES vertices or fragments, and C's
// operators work on all of them at once. A comparison gives a limn_vi mask: -1 where true, 0 where false.
//
//     LIMN_FOR_LANES (i, batch->count) {
//         limn_vf3 normal = limn_normalize(limn_load3(batch->varyings, i));
//         limn_store(batch->color[0], i, limn_saturate(normal.y));
//     }
//
// The width follows the flags of the file being compiled (-mavx2, -mavx512f); results never do, provided
// that it is compiled with -ffp-contract=off and without -ffast-math.
#ifndef LIMN_LANES_H
#define LIMN_LANES_H

#include <limn/maths.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define LIMN_LANES 16
#define LIMN_X86(operation) _mm512_##operation
#elif defined(__AVX2__)
#include <immintrin.h>
#define LIMN_LANES 8
#define LIMN_X86(operation) _mm256_##operation
#elif defined(__SSE2__)
#include <emmintrin.h>
#define LIMN_LANES 4
#define LIMN_X86(operation) _mm_##operation
#elif defined(__aarch64__)
#include <arm_neon.h>
#define LIMN_LANES 4
#else
#error "limn needs SSE2 or 64-bit NEON"
#endif

#define LIMN_INLINE static inline __attribute__((always_inline, unused))

// Visits a batch one vector at a time. Batches are padded, so the last vector is safe to use whole.
// NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is a name being declared
#define LIMN_FOR_LANES(i, count) for (int32_t i = 0; i < (count); i += LIMN_LANES)

typedef float limn_vf __attribute__((vector_size(4 * LIMN_LANES)));
typedef int32_t limn_vi __attribute__((vector_size(4 * LIMN_LANES)));

typedef struct limn_vf3 {
    limn_vf x, y, z;
} limn_vf3;

typedef struct limn_vf4 {
    limn_vf x, y, z, w;
} limn_vf4;

// Moving between batches and lanes. `i` is a multiple of LIMN_LANES.

LIMN_INLINE limn_vf limn_load(const float *values, int32_t i) {
    return *(const limn_vf *)(values + i);
}

LIMN_INLINE void limn_store(float *values, int32_t i, limn_vf v) {
    *(limn_vf *)(values + i) = v;
}

LIMN_INLINE limn_vi limn_load_int(const int32_t *values, int32_t i) {
    return *(const limn_vi *)(values + i);
}

LIMN_INLINE void limn_store_int(int32_t *values, int32_t i, limn_vi v) {
    *(limn_vi *)(values + i) = v;
}

LIMN_INLINE limn_vf3 limn_make3(limn_vf x, limn_vf y, limn_vf z) {
    const limn_vf3 v = {x, y, z};
    return v;
}

LIMN_INLINE limn_vf4 limn_make4(limn_vf3 xyz, limn_vf w) {
    const limn_vf4 v = {xyz.x, xyz.y, xyz.z, w};
    return v;
}

LIMN_INLINE limn_vf3 limn_xyz(limn_vf4 v) {
    return limn_make3(v.x, v.y, v.z);
}

LIMN_INLINE limn_vf3 limn_load3(const limn_floats *rows, int32_t i) {
    return limn_make3(limn_load(rows[0], i), limn_load(rows[1], i), limn_load(rows[2], i));
}

LIMN_INLINE limn_vf4 limn_load4(const limn_floats *rows, int32_t i) {
    return limn_make4(limn_load3(rows, i), limn_load(rows[3], i));
}

LIMN_INLINE void limn_store3(limn_floats *rows, int32_t i, limn_vf3 v) {
    limn_store(rows[0], i, v.x);
    limn_store(rows[1], i, v.y);
    limn_store(rows[2], i, v.z);
}

LIMN_INLINE void limn_store4(limn_floats *rows, int32_t i, limn_vf4 v) {
    limn_store3(rows, i, limn_xyz(v));
    limn_store(rows[3], i, v.w);
}

// The same value in every lane.

LIMN_INLINE limn_vf limn_splat(float value) {
    const limn_vf zero = {0};
    return value - zero;
}

LIMN_INLINE limn_vi limn_splat_int(int32_t value) {
    const limn_vi zero = {0};
    return value - zero;
}

LIMN_INLINE limn_vf3 limn_splat3(limn_vec3 v) {
    return limn_make3(limn_splat((float)v.x), limn_splat((float)v.y), limn_splat((float)v.z));
}

LIMN_INLINE limn_vf3 limn_splat_rgb(limn_rgb color) {
    return limn_make3(limn_splat(color.r), limn_splat(color.g), limn_splat(color.b));
}

// Masks.

LIMN_INLINE limn_vi limn_select_int(limn_vi mask, limn_vi yes, limn_vi no) {
    return (yes & mask) | (no & ~mask);
}

LIMN_INLINE limn_vf limn_select(limn_vi mask, limn_vf yes, limn_vf no) {
    return (limn_vf)limn_select_int(mask, (limn_vi)yes, (limn_vi)no);
}

// Bit n is the sign bit of lane n.
LIMN_INLINE uint32_t limn_mask_bits(limn_vi mask) {
#if LIMN_LANES == 16 && defined(__AVX512DQ__)
    return _mm512_movepi32_mask((__m512i)mask);
#elif LIMN_LANES == 16
    return _mm512_cmplt_epi32_mask((__m512i)mask, _mm512_setzero_si512());
#elif defined(LIMN_X86)
    return (uint32_t)LIMN_X86(movemask_ps)((limn_vf)mask);
#else
    const limn_vi bits = {1, 2, 4, 8};
    return (uint32_t)vaddvq_s32((int32x4_t)((mask >> 31) & bits));
#endif
}

LIMN_INLINE bool limn_any(limn_vi mask) {
    return limn_mask_bits(mask) != 0;
}

LIMN_INLINE bool limn_all(limn_vi mask) {
    return limn_mask_bits(mask) == (1U << LIMN_LANES) - 1;
}

// Functions of one float a lane.

// Both give `b` where either argument is NaN.
LIMN_INLINE limn_vf limn_min(limn_vf a, limn_vf b) {
#ifdef LIMN_X86
    return LIMN_X86(min_ps)(a, b);
#else
    return limn_select(a < b, a, b);
#endif
}

LIMN_INLINE limn_vf limn_max(limn_vf a, limn_vf b) {
#ifdef LIMN_X86
    return LIMN_X86(max_ps)(a, b);
#else
    return limn_select(a > b, a, b);
#endif
}

// NaN becomes `low`.
LIMN_INLINE limn_vf limn_clamp(limn_vf v, float low, float high) {
    return limn_min(limn_max(v, limn_splat(low)), limn_splat(high));
}

LIMN_INLINE limn_vf limn_saturate(limn_vf v) {
    return limn_clamp(v, 0.0F, 1.0F);
}

LIMN_INLINE limn_vf limn_abs(limn_vf v) {
    return (limn_vf)((limn_vi)v & INT32_MAX);
}

LIMN_INLINE limn_vf limn_sqrt(limn_vf v) {
#ifdef LIMN_X86
    return LIMN_X86(sqrt_ps)(v);
#else
    return (limn_vf)vsqrtq_f32((float32x4_t)v);
#endif
}

// Truncates. Processors disagree on NaN and on values past the range of int32_t: clamp first.
LIMN_INLINE limn_vi limn_to_int(limn_vf v) {
    return __builtin_convertvector(v, limn_vi);
}

LIMN_INLINE limn_vf limn_to_float(limn_vi v) {
    return __builtin_convertvector(v, limn_vf);
}

LIMN_INLINE limn_vf limn_floor(limn_vf v) {
#if LIMN_LANES == 16
    return _mm512_floor_ps(v);
#elif LIMN_LANES == 8
    return _mm256_floor_ps(v);
#elif defined(LIMN_X86)
    // SSE2 cannot round. Floats of 2^23 and more are whole already, and -0 keeps its sign.
    const limn_vf truncated = (limn_vf)((limn_vi)limn_to_float(limn_to_int(v)) | ((limn_vi)v & INT32_MIN));
    const limn_vf floored = limn_select(truncated > v, truncated - 1.0F, truncated);
    return limn_select(limn_abs(v) < 8388608.0F, floored, v);
#else
    return (limn_vf)vrndmq_f32((float32x4_t)v);
#endif
}

LIMN_INLINE limn_vf limn_fract(limn_vf v) {
    return v - limn_floor(v);
}

LIMN_INLINE limn_vf limn_mix(limn_vf a, limn_vf b, limn_vf t) {
    return a + (b - a) * t;
}

LIMN_INLINE limn_vf limn_smoothstep(limn_vf low, limn_vf high, limn_vf v) {
    const limn_vf t = limn_saturate((v - low) / (high - low));
    return t * t * (3.0F - 2.0F * t);
}

// Saturates at 2^-126 and 2^127.
LIMN_INLINE limn_vf limn_exp2(limn_vf v) {
    const limn_vf x = limn_clamp(v, -126.0F, 127.0F);
    const limn_vf whole = limn_floor(x + 0.5F);
    const limn_vf t = (x - whole) * 0.69314718F;
    const limn_vf tail = 1.0F / 24 + t * (1.0F / 120 + t * (1.0F / 720));
    const limn_vf series = 1.0F + t * (1.0F + t * (0.5F + t * (1.0F / 6 + t * tail)));
    return series * (limn_vf)((limn_to_int(whole) + 127) << 23);
}

// Gives -126 for anything under 2^-126, NaN included.
LIMN_INLINE limn_vf limn_log2(limn_vf v) {
    // Split into a power of two and a mantissa between sqrt(1/2) and sqrt(2), then use the atanh series.
    const int32_t root_half = 0x3F3504F3;
    const limn_vi bits = (limn_vi)limn_max(v, limn_splat(0x1p-126F)) - root_half;
    const limn_vf mantissa = (limn_vf)((bits & 0x7FFFFF) + root_half);
    const limn_vf t = (mantissa - 1.0F) / (mantissa + 1.0F);
    const limn_vf t2 = t * t;
    const limn_vf series = 2.88539008F + t2 * (0.96179669F + t2 * (0.57707802F + t2 * 0.41219858F));
    return limn_to_float(bits >> 23) + t * series;
}

// Gives 0 where the base is not positive, and for results too small to matter (under 2^-60).
LIMN_INLINE limn_vf limn_pow(limn_vf base, limn_vf exponent) {
    const limn_vf power = limn_log2(base) * exponent;
    const limn_vf result = limn_exp2(limn_max(power, limn_splat(-60.0F)));
    return limn_select((base > 0.0F) & (power > -60.0F), result, limn_splat(0.0F));
}

// The sine of an angle given in whole turns.
LIMN_INLINE limn_vf limn_sin_turns(limn_vf turns) {
    const limn_vf centred = turns - limn_floor(turns + 0.5F);
    const limn_vf folded = limn_max(limn_min(centred, 0.5F - centred), -0.5F - centred);
    const limn_vf x = folded * 6.28318531F;
    const limn_vf x2 = x * x;
    const limn_vf tail = -1.0F / 5040 + x2 * (1.0F / 362880 + x2 * (-1.0F / 39916800));
    return x + x * x2 * (-1.0F / 6 + x2 * (1.0F / 120 + x2 * tail));
}

LIMN_INLINE limn_vf limn_sin(limn_vf angle) {
    return limn_sin_turns(angle * 0.159154943F);
}

LIMN_INLINE limn_vf limn_cos(limn_vf angle) {
    return limn_sin_turns(angle * 0.159154943F + 0.25F);
}

// From -pi to pi; 0 where both are 0.
LIMN_INLINE limn_vf limn_atan2(limn_vf y, limn_vf x) {
    const limn_vf larger = limn_max(limn_max(limn_abs(x), limn_abs(y)), limn_splat(1e-37F));
    const limn_vf slope = limn_min(limn_abs(x), limn_abs(y)) / larger;
    // Measured from 45 degrees where that is nearer, the slope is small enough for a short series.
    const limn_vi upper = slope > 0.41421356F;
    const limn_vf t = limn_select(upper, (slope - 1.0F) / (slope + 1.0F), slope);
    const limn_vf t2 = t * t;
    const limn_vf tail = 1.0F / 9 + t2 * (-1.0F / 11 + t2 * (1.0F / 13));
    limn_vf angle = t + t * t2 * (-1.0F / 3 + t2 * (1.0F / 5 + t2 * (-1.0F / 7 + t2 * tail)));
    angle = limn_select(upper, angle + 0.785398163F, angle);
    angle = limn_select(limn_abs(y) > limn_abs(x), 1.57079633F - angle, angle);
    angle = limn_select(x < 0.0F, 3.14159265F - angle, angle);
    return limn_select(y < 0.0F, -angle, angle);
}

// Functions of one 3D vector a lane.

LIMN_INLINE limn_vf3 limn_add3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x + b.x, a.y + b.y, a.z + b.z);
}

LIMN_INLINE limn_vf3 limn_sub3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x - b.x, a.y - b.y, a.z - b.z);
}

LIMN_INLINE limn_vf3 limn_mul3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x * b.x, a.y * b.y, a.z * b.z);
}

LIMN_INLINE limn_vf3 limn_scale3(limn_vf3 v, limn_vf factor) {
    return limn_make3(v.x * factor, v.y * factor, v.z * factor);
}

// a + b * factor
LIMN_INLINE limn_vf3 limn_add_scaled3(limn_vf3 a, limn_vf3 b, limn_vf factor) {
    return limn_add3(a, limn_scale3(b, factor));
}

LIMN_INLINE limn_vf3 limn_negate3(limn_vf3 v) {
    return limn_make3(-v.x, -v.y, -v.z);
}

LIMN_INLINE limn_vf3 limn_mix3(limn_vf3 a, limn_vf3 b, limn_vf t) {
    return limn_add_scaled3(a, limn_sub3(b, a), t);
}

LIMN_INLINE limn_vf3 limn_select3(limn_vi mask, limn_vf3 yes, limn_vf3 no) {
    return limn_make3(limn_select(mask, yes.x, no.x), limn_select(mask, yes.y, no.y),
                      limn_select(mask, yes.z, no.z));
}

LIMN_INLINE limn_vf limn_dot(limn_vf3 a, limn_vf3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

LIMN_INLINE limn_vf3 limn_cross(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

LIMN_INLINE limn_vf limn_length(limn_vf3 v) {
    return limn_sqrt(limn_dot(v, v));
}

// Zero stays zero.
LIMN_INLINE limn_vf3 limn_normalize(limn_vf3 v) {
    return limn_scale3(v, 1.0F / limn_max(limn_length(v), limn_splat(1e-30F)));
}

LIMN_INLINE limn_vf3 limn_reflect(limn_vf3 incident, limn_vf3 normal) {
    return limn_add_scaled3(incident, normal, -2.0F * limn_dot(incident, normal));
}

LIMN_INLINE limn_vf limn_row_dot(const double row[4], limn_vf3 v) {
    return v.x * (float)row[0] + v.y * (float)row[1] + v.z * (float)row[2];
}

LIMN_INLINE limn_vf3 limn_transform_direction(const limn_mat4 *matrix, limn_vf3 v) {
    return limn_make3(limn_row_dot(matrix->m[0], v), limn_row_dot(matrix->m[1], v),
                      limn_row_dot(matrix->m[2], v));
}

// matrix * (point, 1)
LIMN_INLINE limn_vf4 limn_transform_point(const limn_mat4 *matrix, limn_vf3 point) {
    const limn_vec3 offset = {matrix->m[0][3], matrix->m[1][3], matrix->m[2][3]};
    return limn_make4(limn_add3(limn_transform_direction(matrix, point), limn_splat3(offset)),
                      limn_row_dot(matrix->m[3], point) + (float)matrix->m[3][3]);
}

#endif
