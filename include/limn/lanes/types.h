// Part of limn/lanes.h: the types, how they get in and out of batches, and masks.
#ifndef LIMN_LANES_TYPES_H
#define LIMN_LANES_TYPES_H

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

typedef struct limn_vf2 {
    limn_vf x, y;
} limn_vf2;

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

LIMN_INLINE limn_vf2 limn_make2(limn_vf x, limn_vf y) {
    const limn_vf2 v = {x, y};
    return v;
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

LIMN_INLINE limn_vf2 limn_load2(const limn_floats *rows, int32_t i) {
    return limn_make2(limn_load(rows[0], i), limn_load(rows[1], i));
}

LIMN_INLINE limn_vf3 limn_load3(const limn_floats *rows, int32_t i) {
    return limn_make3(limn_load(rows[0], i), limn_load(rows[1], i), limn_load(rows[2], i));
}

LIMN_INLINE limn_vf4 limn_load4(const limn_floats *rows, int32_t i) {
    return limn_make4(limn_load3(rows, i), limn_load(rows[3], i));
}

LIMN_INLINE void limn_store2(limn_floats *rows, int32_t i, limn_vf2 v) {
    limn_store(rows[0], i, v.x);
    limn_store(rows[1], i, v.y);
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

LIMN_INLINE limn_vf4 limn_splat_rgba(limn_rgba color) {
    const limn_vf4 v = {limn_splat(color.r), limn_splat(color.g), limn_splat(color.b), limn_splat(color.a)};
    return v;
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

#endif
