// The lane operations that kernels need beyond limn/lanes.h: mostly ways to get scattered data in and out.
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include "base/kernel.h"
#include "base/numbers.h"

#include <limn/lanes.h>

#include <string.h>

enum {
    MAX_LANES = 16,
    ALL_LANES = (1 << LIMN_LANES) - 1,
};

// Repeats the loop that follows in line, so that its vectors can stay in registers.
#define UNROLLED _Pragma("GCC unroll 16")

typedef uint32_t simd_uint __attribute__((vector_size(4 * LIMN_LANES)));

// Four 32-bit values of any type that belong to one item, at any address.
typedef float quad __attribute__((vector_size(16), aligned(1), may_alias));

// Like limn_min and limn_max.
LIMN_INLINE quad quad_min(quad a, quad b) {
#ifdef LIMN_X86
    return _mm_min_ps(a, b);
#else
    return limn_min(a, b);
#endif
}

LIMN_INLINE quad quad_max(quad a, quad b) {
#ifdef LIMN_X86
    return _mm_max_ps(a, b);
#else
    return limn_max(a, b);
#endif
}

// One value a lane, in memory, where single lanes are cheap to reach.
typedef struct lane_ints {
    _Alignas(limn_vi) int32_t at[LIMN_LANES];
} lane_ints;

LIMN_INLINE void simd_spill(lane_ints *lanes, limn_vi v) {
    limn_store_int(lanes->at, 0, v);
    __asm__("" : "+m"(*lanes)); // or the compiler picks the lanes out of the register, which is slower
}

// 0, 1, 2, ...
LIMN_INLINE limn_vi simd_lane_numbers(void) {
    static const limn_ints numbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return limn_load_int(numbers, 0);
}

// The inverse of limn_mask_bits.
LIMN_INLINE limn_vi simd_bits_mask(uint32_t bits) {
#if LIMN_LANES == 16
    return (limn_vi)_mm512_movm_epi32((__mmask16)bits);
#else
    const limn_vi lane_bit = 1 << simd_lane_numbers();
    return (lane_bit & (int32_t)bits) == lane_bit;
#endif
}

// Of a mask of up to 16 bits. SSE2 has no instruction for it, and the compiler's fallback is a call.
LIMN_INLINE int32_t simd_count_bits(uint32_t bits) {
#if defined(LIMN_X86) && !defined(__POPCNT__)
    const uint32_t pairs = bits - (bits >> 1 & 0x5555);
    const uint32_t fours = (pairs & 0x3333) + (pairs >> 2 & 0x3333);
    const uint32_t eights = (fours + (fours >> 4)) & 0x0F0F;
    return (int32_t)((eights + (eights >> 8)) & 0x1F);
#else
    return __builtin_popcount(bits);
#endif
}

// Comparisons straight to bits, which AVX-512 does in one instruction.
#if LIMN_LANES == 16
#define SIMD_COMPARISON(name, operator, predicate)                                                           \
    LIMN_INLINE uint32_t name(limn_vf a, limn_vf b) {                                                        \
        return _mm512_cmp_ps_mask(a, b, predicate);                                                          \
    }
#else
#define SIMD_COMPARISON(name, operator, predicate)                                                           \
    LIMN_INLINE uint32_t name(limn_vf a, limn_vf b) {                                                        \
        return limn_mask_bits(a operator b);                                                                 \
    }
#endif
SIMD_COMPARISON(simd_less_bits, <, _CMP_LT_OQ)
SIMD_COMPARISON(simd_less_equal_bits, <=, _CMP_LE_OQ)
SIMD_COMPARISON(simd_equal_bits, ==, _CMP_EQ_OQ)

// The lanes in which `value` stands in that relation to `stored`.
LIMN_INLINE uint32_t compare_lanes(limn_compare_op compare, limn_vf value, limn_vf stored) {
    switch (compare) {
    case LIMN_COMPARE_GREATER:
        return simd_less_bits(stored, value);
    case LIMN_COMPARE_GREATER_EQUAL:
        return simd_less_equal_bits(stored, value);
    case LIMN_COMPARE_LESS:
        return simd_less_bits(value, stored);
    case LIMN_COMPARE_LESS_EQUAL:
        return simd_less_equal_bits(value, stored);
    case LIMN_COMPARE_EQUAL:
        return simd_equal_bits(value, stored);
    case LIMN_COMPARE_NOT_EQUAL:
        return simd_equal_bits(value, stored) ^ ALL_LANES;
    case LIMN_COMPARE_ALWAYS:
        return ALL_LANES;
    default:
        return 0;
    }
}

LIMN_INLINE bool simd_all_equal(limn_vi a, limn_vi b) {
#if LIMN_LANES == 16
    return _mm512_cmpneq_epi32_mask((__m512i)a, (__m512i)b) == 0;
#else
    return limn_all(a == b);
#endif
}

LIMN_INLINE limn_vi simd_min_int(limn_vi a, limn_vi b) {
#if LIMN_LANES > 4
    return (limn_vi)LIMN_X86(min_epi32)((__typeof__(LIMN_X86(set1_epi32)(0)))a,
                                        (__typeof__(LIMN_X86(set1_epi32)(0)))b);
#else
    return limn_select_int(a < b, a, b);
#endif
}

LIMN_INLINE limn_vi simd_max_int(limn_vi a, limn_vi b) {
#if LIMN_LANES > 4
    return (limn_vi)LIMN_X86(max_epi32)((__typeof__(LIMN_X86(set1_epi32)(0)))a,
                                        (__typeof__(LIMN_X86(set1_epi32)(0)))b);
#else
    return limn_select_int(a > b, a, b);
#endif
}

// `yes` in the lanes whose bit is set, else `no`.
LIMN_INLINE limn_vf simd_select_bits(uint32_t bits, limn_vf yes, limn_vf no) {
#if LIMN_LANES == 16
    return _mm512_mask_mov_ps(no, (__mmask16)bits, yes);
#else
    return limn_select(simd_bits_mask(bits), yes, no);
#endif
}

LIMN_INLINE limn_vi simd_select_int_bits(uint32_t bits, limn_vi yes, limn_vi no) {
    return (limn_vi)simd_select_bits(bits, (limn_vf)yes, (limn_vf)no);
}

// Writes the lanes whose bit is set one after another, at any address. May overwrite a whole vector's worth.
LIMN_INLINE void simd_compress(int32_t *out, uint32_t bits, limn_vi v) {
#if LIMN_LANES == 16
    _mm512_storeu_si512(out, _mm512_maskz_compress_epi32((__mmask16)bits, (__m512i)v));
#else
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        *out = v[lane];
        out += bits >> lane & 1;
    }
#endif
}

// Reads a vector at any address, but no more than eight values: any further lanes are zero.
LIMN_INLINE limn_vf simd_load_up_to_8(const float *values) {
#if LIMN_LANES == 16
    return _mm512_zextps256_ps512(_mm256_loadu_ps(values));
#else
    limn_vf v;
    memcpy(&v, values, sizeof v);
    return v;
#endif
}

LIMN_INLINE limn_vf simd_gather(const float *values, limn_vi index) {
#if LIMN_LANES == 16
    return _mm512_i32gather_ps((__m512i)index, values, 4);
#elif LIMN_LANES == 8
    return _mm256_i32gather_ps(values, (__m256i)index, 4);
#else
    return (limn_vf){values[index[0]], values[index[1]], values[index[2]], values[index[3]]};
#endif
}

// Writes the lanes whose bit is set.
LIMN_INLINE void simd_scatter(float *values, uint32_t bits, limn_vi index, limn_vf v) {
    lane_ints places;
    simd_spill(&places, index);
    while (bits != 0) {
        const int32_t lane = take_lowest_bit(&bits);
        values[places.at[lane]] = v[lane];
    }
}

// The same for four values a lane, which go `stride` floats apart.
LIMN_INLINE void simd_scatter4(float *values, size_t stride, uint32_t bits, limn_vi index, limn_vf4 v) {
    lane_ints places;
    simd_spill(&places, index);
    while (bits != 0) {
        const int32_t lane = take_lowest_bit(&bits);
        float *place = values + places.at[lane];
        place[0] = v.x[lane];
        place[stride] = v.y[lane];
        place[2 * stride] = v.z[lane];
        place[3 * stride] = v.w[lane];
    }
}

// Looks up an aligned table of 16 entries.
LIMN_INLINE limn_vi simd_lookup16(const int32_t *table, limn_vi index) {
#if LIMN_LANES == 16
    return (limn_vi)_mm512_permutexvar_epi32((__m512i)index, (__m512i)limn_load_int(table, 0));
#elif LIMN_LANES == 8
    const __m256i low = _mm256_permutevar8x32_epi32((__m256i)limn_load_int(table, 0), (__m256i)index);
    const __m256i high = _mm256_permutevar8x32_epi32((__m256i)limn_load_int(table, 8), (__m256i)index);
    return limn_select_int(index > 7, (limn_vi)high, (limn_vi)low);
#else
    return (limn_vi){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
#endif
}

// The same for a table of up to eight floats at any address. Reads all eight.
LIMN_INLINE limn_vf simd_lookup8(const float *table, limn_vi index) {
#if LIMN_LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, simd_load_up_to_8(table));
#elif LIMN_LANES == 8
    return _mm256_permutevar8x32_ps(simd_load_up_to_8(table), (__m256i)index);
#else
    return simd_gather(table, index);
#endif
}

// The least lane's value, in every lane. Among NaNs, or zeros of both signs, the lanes may differ.
LIMN_INLINE limn_vf simd_least(limn_vf v) {
#if LIMN_LANES == 16
    v = limn_min(v, _mm512_shuffle_f32x4(v, v, 0x4E));
    v = limn_min(v, _mm512_shuffle_f32x4(v, v, 0xB1));
#elif LIMN_LANES == 8
    v = limn_min(v, _mm256_permute2f128_ps(v, v, 1));
#endif
#ifdef LIMN_X86
    v = limn_min(v, LIMN_X86(shuffle_ps)(v, v, 0x4E));
    return limn_min(v, LIMN_X86(shuffle_ps)(v, v, 0xB1));
#else
    v = limn_min(v, vextq_f32(v, v, 2)); // vminvq_f32 would treat NaN and -0 in its own way
    return limn_min(v, vrev64q_f32(v));
#endif
}

// Transposes each group of four lanes across the four vectors.
LIMN_INLINE limn_vf4 simd_transpose4(limn_vf4 v) {
#ifdef LIMN_X86
    const limn_vf low_xy = LIMN_X86(unpacklo_ps)(v.x, v.y);
    const limn_vf high_xy = LIMN_X86(unpackhi_ps)(v.x, v.y);
    const limn_vf low_zw = LIMN_X86(unpacklo_ps)(v.z, v.w);
    const limn_vf high_zw = LIMN_X86(unpackhi_ps)(v.z, v.w);
    return (limn_vf4){LIMN_X86(shuffle_ps)(low_xy, low_zw, 0x44), LIMN_X86(shuffle_ps)(low_xy, low_zw, 0xEE),
                      LIMN_X86(shuffle_ps)(high_xy, high_zw, 0x44),
                      LIMN_X86(shuffle_ps)(high_xy, high_zw, 0xEE)};
#else
    const float32x4x2_t xz = vzipq_f32(v.x, v.z);
    const float32x4x2_t yw = vzipq_f32(v.y, v.w);
    const float32x4x2_t low = vzipq_f32(xz.val[0], yw.val[0]);
    const float32x4x2_t high = vzipq_f32(xz.val[1], yw.val[1]);
    return (limn_vf4){low.val[0], low.val[1], high.val[0], high.val[1]};
#endif
}

// Every fourth quad, side by side.
LIMN_INLINE limn_vf simd_join_quads(const quad *const *sources) {
#if LIMN_LANES == 16
    const __m512 first = _mm512_insertf32x4(_mm512_castps128_ps512(*sources[0]), *sources[4], 1);
    return _mm512_insertf32x4(_mm512_insertf32x4(first, *sources[8], 2), *sources[12], 3);
#elif LIMN_LANES == 8
    return _mm256_insertf128_ps(_mm256_castps128_ps256(*sources[0]), *sources[4], 1);
#else
    return *sources[0];
#endif
}

// Reads a quad for each lane. Several times faster than four gathers, and the main way that kernels read.
LIMN_INLINE limn_vf4 simd_load_quads(const quad *const sources[LIMN_LANES]) {
    return simd_transpose4((limn_vf4){simd_join_quads(sources), simd_join_quads(sources + 1),
                                      simd_join_quads(sources + 2), simd_join_quads(sources + 3)});
}

// The quads at base + index * stride bytes.
LIMN_INLINE limn_vf4 simd_gather_quads(const void *base, const int32_t *index, size_t stride) {
    const quad *sources[LIMN_LANES];
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        sources[lane] = (const quad *)((const uint8_t *)base + (uint32_t)index[lane] * stride);
    }
    return simd_load_quads(sources);
}

LIMN_INLINE limn_vf4 simd_splat_quad(const quad *source) {
    const quad q = *source;
    // As integers: a quad may hold any bits, and float arithmetic could alter them.
    int32_t words[4];
    memcpy(words, &q, sizeof words);
    return (limn_vf4){(limn_vf)limn_splat_int(words[0]), (limn_vf)limn_splat_int(words[1]),
                      (limn_vf)limn_splat_int(words[2]), (limn_vf)limn_splat_int(words[3])};
}

// Writes each lane's four values as a quad, `stride` quads apart.
LIMN_INLINE void simd_store_quads(quad *out, size_t stride, limn_vf4 v) {
    const limn_vf4 turned = simd_transpose4(v);
    const limn_vf rows[4] = {turned.x, turned.y, turned.z, turned.w};
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        const int32_t first = lane / 4 * 4;
        const limn_vf row = rows[lane % 4];
        out[lane * stride] = (quad){row[first], row[first + 1], row[first + 2], row[first + 3]};
    }
}

#endif
