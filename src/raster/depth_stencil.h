// The stencil and depth tests, for a vector of samples. They run before shading wherever the shader cannot
// change their outcome, and after it otherwise.
#ifndef RASTER_DEPTH_STENCIL_H
#define RASTER_DEPTH_STENCIL_H

#include "base/simd.h"

#include <limn/raster.h>

LIMN_INLINE limn_vi stencil_after(limn_stencil_op op, limn_vi stored, int32_t reference) {
    switch (op) {
    case LIMN_STENCIL_ZERO:
        return limn_splat_int(0);
    case LIMN_STENCIL_REPLACE:
        return limn_splat_int(reference);
    case LIMN_STENCIL_INCREMENT:
        return simd_min_int(stored + 1, limn_splat_int(UINT8_MAX));
    case LIMN_STENCIL_DECREMENT:
        return simd_max_int(stored - 1, limn_splat_int(0));
    case LIMN_STENCIL_INVERT:
        return ~stored;
    case LIMN_STENCIL_INCREMENT_WRAP:
        return stored + 1;
    case LIMN_STENCIL_DECREMENT_WRAP:
        return stored - 1;
    default:
        return stored;
    }
}

// Updates `stencil` in the covered lanes, and returns those that pass both tests. Stencil values are kept as
// floats, like depths, so that they share the code that moves them.
static inline uint32_t stencil_test(const limn_stencil_face *face, uint32_t covered, uint32_t depth_passed,
                                    limn_vf *stencil) {
    const limn_vi stored = limn_to_int(limn_clamp(*stencil, 0, UINT8_MAX));
    const int32_t compared = UINT8_MAX ^ face->ignored_bits;
    const uint32_t passed = compare_lanes(face->compare, limn_splat((float)(face->reference & compared)),
                                          limn_to_float(stored & compared));
    limn_vi result = stencil_after(face->fail, stored, face->reference);
    result = limn_select_int(simd_bits_mask(passed), stencil_after(face->depth_fail, stored, face->reference),
                             result);
    result = limn_select_int(simd_bits_mask(passed & depth_passed),
                             stencil_after(face->pass, stored, face->reference), result);
    result = limn_select_int(limn_splat_int(UINT8_MAX ^ face->protected_bits), result, stored);
    *stencil = simd_select_bits(covered, limn_to_float(result), *stencil);
    return covered & passed & depth_passed;
}

#endif
