// From a coordinate to the two texels around it, along one axis.
#ifndef TEXTURE_WRAP_H
#define TEXTURE_WRAP_H

#include "base/simd.h"

#include <limn/texture.h>

// Folds a coordinate into 0..1, or near it for a border. Whatever it is given, the result is in range.
LIMN_INLINE limn_vf wrap_coordinate(limn_vf t, limn_wrap wrap) {
    switch (wrap) {
    case LIMN_WRAP_REPEAT:
        return limn_saturate(limn_fract(t));
    case LIMN_WRAP_MIRROR:
        return limn_saturate(limn_abs(t - 2.0F * limn_floor(t * 0.5F + 0.5F)));
    case LIMN_WRAP_BORDER:
        return limn_clamp(t, -1.0F, 2.0F);
    default:
        return limn_saturate(t);
    }
}

// Two neighbouring texels along one axis, and their weights.
typedef struct texel_pair {
    limn_vi first;
    limn_vf weights[2];
} texel_pair;

// `linear` is a mask of the lanes that blend; the others take the texel that holds the coordinate.
LIMN_INLINE texel_pair pair_around(limn_vf wrapped, limn_vi size, limn_wrap wrap, limn_vi linear) {
    const limn_vf zero = limn_splat(0.0F);
    const limn_vf last = limn_to_float(size - 1);
    limn_vf x = wrapped * limn_to_float(size) - limn_select(linear, limn_splat(0.5F), zero);
    if (wrap != LIMN_WRAP_REPEAT && wrap != LIMN_WRAP_BORDER) {
        x = limn_min(limn_max(x, zero), last);
    }
    limn_vf first = limn_floor(x);
    limn_vf high = limn_select(linear, x - first, zero);
    limn_vf low = 1.0F - high;
    if (wrap == LIMN_WRAP_BORDER) { // texels outside lose their weight, which the border colour makes up
        low = limn_select(first == -1.0F, high, limn_select((first >= 0.0F) & (first <= last), low, zero));
        high = limn_select((first >= 0.0F) & (first < last), high, zero);
        first = limn_max(first, zero);
    }
    const limn_vi index = limn_to_int(limn_min(first, last));
    return (texel_pair){index + (size & (index >> 31)), {low, high}}; // -1 repeats the last
}

// The same on a cube's face, where the pair may reach into the margin.
LIMN_INLINE texel_pair pair_on_face(limn_vf wrapped, limn_vi size, limn_vi linear) {
    const limn_vf zero = limn_splat(0.0F);
    const limn_vf x = wrapped * limn_to_float(size) - limn_select(linear, limn_splat(0.5F), zero);
    const limn_vf first = limn_min(limn_floor(x), limn_to_float(size - 1));
    const limn_vf high = limn_select(linear, x - first, zero);
    return (texel_pair){limn_to_int(first), {1.0F - high, high}};
}

#endif
