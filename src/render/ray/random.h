// Random numbers that are a pure function of the pixel, the sample and what they are for.
//
// The samples of one pixel get the points of Sobol's two-dimensional sequence, so that any 4, 16 or 64 in a
// row are spread evenly. Each use shuffles and scrambles them in its own way (Burley 2020).
#ifndef RENDER_RAY_RANDOM_H
#define RENDER_RAY_RANDOM_H

#include "base/simd.h"

typedef enum random_use {
    RANDOM_PIXEL,
    RANDOM_LENS,
    RANDOM_ROUGHNESS,
    RANDOM_OCCLUSION,
    RANDOM_BRANCH,                    // and the next few
    RANDOM_LIGHT = RANDOM_BRANCH + 4, // and one more for each light
    RANDOM_DIFFUSE = 1 << 30,
} random_use;

typedef struct random_pair {
    limn_vf a, b; // from 0 to under 1
} random_pair;

LIMN_INLINE uint32_t reverse_bits(uint32_t value) {
    uint32_t reversed = 0;
    for (uint32_t bits = value; bits != 0;) {
        reversed |= 0x80000000U >> take_lowest_bit(&bits);
    }
    return reversed;
}

// Every bit of the result depends on every bit of both arguments.
LIMN_INLINE limn_vi random_mix(limn_vi seed, uint32_t value) {
    simd_uint x = (simd_uint)seed + (value + 1) * 0x9E3779B9U;
    x = (x ^ x >> 16) * 0x85EBCA6BU;
    x = (x ^ x >> 13) * 0xC2B2AE35U;
    return (limn_vi)(x ^ x >> 16);
}

LIMN_INLINE limn_vf random_fraction(simd_uint bits) {
    return limn_to_float((limn_vi)(bits >> 8)) * 0x1p-24F;
}

// `number` is the sample's, with its bits reversed.
LIMN_INLINE random_pair random_point(limn_vi seed, uint32_t use, limn_vi number) {
    const simd_uint shuffle = (simd_uint)random_mix(seed, use);
    // In sums and products, a bit depends only on those below it: that reorders the samples within each run
    // of 2^n, and leaves the runs whole.
    simd_uint first = (simd_uint)number + shuffle;
    first ^= first * 0x6C50B47CU;
    first ^= first * 0xB82F1E52U;
    first *= shuffle >> 9 | 1;
    simd_uint second = first; // times Pascal's triangle, modulo 2
    second ^= (second & 0x55555555U) << 1;
    second ^= (second & 0x33333333U) << 2;
    second ^= (second & 0x0F0F0F0FU) << 4;
    second ^= (second & 0x00FF00FFU) << 8;
    second ^= second << 16;
    return (random_pair){random_fraction(first ^ (simd_uint)random_mix((limn_vi)shuffle, 0)),
                         random_fraction(second ^ (simd_uint)random_mix((limn_vi)shuffle, 1))};
}

#endif
