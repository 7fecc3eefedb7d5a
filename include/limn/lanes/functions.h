// Part of limn/lanes.h: functions of one float a lane. Those that GLSL has too mean what they do there.
#ifndef LIMN_LANES_FUNCTIONS_H
#define LIMN_LANES_FUNCTIONS_H

#include <limn/lanes/types.h>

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

// -1, 0 or 1. NaN gives 0.
LIMN_INLINE limn_vf limn_sign(limn_vf v) {
    return (limn_vf)(((v > 0.0F) & (limn_vi)limn_splat(1.0F)) | ((v < 0.0F) & (limn_vi)limn_splat(-1.0F)));
}

LIMN_INLINE limn_vf limn_sqrt(limn_vf v) {
#ifdef LIMN_X86
    return LIMN_X86(sqrt_ps)(v);
#else
    return (limn_vf)vsqrtq_f32((float32x4_t)v);
#endif
}

// Truncates. NaN and values past the range of int32_t give INT32_MIN.
LIMN_INLINE limn_vi limn_to_int(limn_vf v) {
#ifdef LIMN_X86
    __asm__("" : "+v"(v)); // or gcc converts a constant itself, and saturates
    return (limn_vi)LIMN_X86(cvttps_epi32)(v);
#else
    return (limn_vi)vcvtq_s32_f32((float32x4_t)limn_select(v < 2147483648.0F, v, limn_splat(-2147483648.0F)));
#endif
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

LIMN_INLINE limn_vf limn_ceil(limn_vf v) {
    return -limn_floor(-v);
}

LIMN_INLINE limn_vf limn_fract(limn_vf v) {
    return v - limn_floor(v);
}

// Has the sign of the divisor, unlike C's fmod.
LIMN_INLINE limn_vf limn_mod(limn_vf v, limn_vf divisor) {
    return v - divisor * limn_floor(v / divisor);
}

LIMN_INLINE limn_vf limn_mix(limn_vf a, limn_vf b, limn_vf t) {
    return a + (b - a) * t;
}

// 0 below the edge, else 1.
LIMN_INLINE limn_vf limn_step(limn_vf edge, limn_vf v) {
    return limn_select(v < edge, limn_splat(0.0F), limn_splat(1.0F));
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
    const limn_vi bits = (limn_vi)limn_max(v, limn_splat(1.17549435e-38F)) - root_half;
    const limn_vf mantissa = (limn_vf)((bits & 0x7FFFFF) + root_half);
    const limn_vf t = (mantissa - 1.0F) / (mantissa + 1.0F);
    const limn_vf t2 = t * t;
    const limn_vf series = 2.88539008F + t2 * (0.96179669F + t2 * (0.57707802F + t2 * 0.41219858F));
    return limn_to_float(bits >> 23) + t * series;
}

LIMN_INLINE limn_vf limn_exp(limn_vf v) {
    return limn_exp2(v * 1.44269504F);
}

LIMN_INLINE limn_vf limn_log(limn_vf v) {
    return limn_log2(v) * 0.69314718F;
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

// Both take anything past -1 or 1 as -1 or 1.
LIMN_INLINE limn_vf limn_asin(limn_vf v) {
    return limn_atan2(v, limn_sqrt(limn_saturate((1.0F - v) * (1.0F + v))));
}

LIMN_INLINE limn_vf limn_acos(limn_vf v) {
    return 1.57079633F - limn_asin(v);
}

#endif
