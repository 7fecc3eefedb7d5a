// Moving chosen lanes together, for many vectors with the same choice.
#ifndef BASE_PACKING_H
#define BASE_PACKING_H

#include "base/simd.h"

typedef struct simd_packing {
    limn_vi order; // the chosen lanes' numbers, first
} simd_packing;

LIMN_INLINE simd_packing simd_packing_of(uint32_t bits) {
    lane_ints order = {0};
    simd_compress(order.at, bits, simd_lane_numbers());
    return (simd_packing){limn_load_int(order.at, 0)};
}

// As simd_compress.
LIMN_INLINE void simd_pack(simd_packing packing, int32_t *out, limn_vi v) {
#if LIMN_LANES == 16
    const limn_vi packed = (limn_vi)_mm512_permutexvar_epi32((__m512i)packing.order, (__m512i)v);
#elif LIMN_LANES == 8
    const limn_vi packed = (limn_vi)_mm256_permutevar8x32_epi32((__m256i)v, (__m256i)packing.order);
#else
    const limn_vi packed = {v[packing.order[0]], v[packing.order[1]], v[packing.order[2]],
                            v[packing.order[3]]};
#endif
    memcpy(out, &packed, sizeof packed);
}

#endif
