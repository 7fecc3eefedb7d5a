// A choice of lanes in the form that the processor itself keeps: a mask register, or else a vector. An inner
// loop that narrows a choice and stores by it then never waits for a move to or from an integer.
#ifndef BASE_CHOICE_H
#define BASE_CHOICE_H

#include "base/simd.h"

#if LIMN_LANES == 16
typedef __mmask16 simd_choice;

LIMN_INLINE simd_choice simd_choose(uint32_t bits) {
    return (__mmask16)bits;
}

LIMN_INLINE uint32_t simd_chosen(simd_choice choice) {
    return choice;
}

LIMN_INLINE simd_choice simd_not_negative(simd_choice among, limn_vi v) {
    return _mm512_mask_cmpge_epi32_mask(among, (__m512i)v, _mm512_setzero_si512());
}

LIMN_INLINE simd_choice simd_less(simd_choice among, limn_vf a, limn_vf b) {
    return _mm512_mask_cmp_ps_mask(among, a, b, _CMP_LT_OQ);
}

LIMN_INLINE void simd_store_chosen(void *values, simd_choice choice, limn_vf v) {
    _mm512_store_ps(values, _mm512_mask_mov_ps(_mm512_load_ps(values), choice, v));
}
#else
typedef limn_vi simd_choice;

LIMN_INLINE simd_choice simd_choose(uint32_t bits) {
    return simd_bits_mask(bits);
}

LIMN_INLINE uint32_t simd_chosen(simd_choice choice) {
    return limn_mask_bits(choice);
}

LIMN_INLINE simd_choice simd_not_negative(simd_choice among, limn_vi v) {
    return among & ~(v >> 31);
}

LIMN_INLINE simd_choice simd_less(simd_choice among, limn_vf a, limn_vf b) {
    return among & (a < b);
}

LIMN_INLINE void simd_store_chosen(void *values, simd_choice choice, limn_vf v) {
    typedef limn_vf any_lanes __attribute__((may_alias));
    *(any_lanes *)values = limn_select(choice, v, *(const any_lanes *)values);
}
#endif

#endif
