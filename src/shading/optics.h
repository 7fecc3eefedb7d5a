// Snell's and Fresnel's laws, and directions around a given one.
#ifndef SHADING_OPTICS_H
#define SHADING_OPTICS_H

#include "base/simd.h"

LIMN_INLINE limn_vf largest_of(limn_vf3 v) {
    return limn_max(limn_max(v.x, v.y), v.z);
}

// The cosine of the refracted ray, from that of the incoming one; 0 where all is reflected.
// `eta` is the index of refraction that the light comes from, over the one that it enters.
LIMN_INLINE limn_vf refracted_cosine(limn_vf cosine, limn_vf eta) {
    return limn_sqrt(limn_max(1.0F - eta * eta * (1.0F - cosine * cosine), limn_splat(0.0F)));
}

// A rough facet or a neighbouring ray can be past the critical angle where the ray itself is not. It must
// still go somewhere, so it runs along the surface.
LIMN_INLINE limn_vf3 refract_or_graze(limn_vf3 direction, limn_vf3 normal, limn_vf eta) {
    const limn_vf3 bent = limn_refract(direction, normal, eta);
    const limn_vf3 along =
        limn_add_scaled3(limn_scale3(direction, eta), normal, eta * -limn_dot(direction, normal));
    return limn_select3(limn_dot(bent, bent) > 0.0F, bent, along);
}

// The share of unpolarised light that a smooth boundary reflects.
LIMN_INLINE limn_vf fresnel_reflectance(limn_vf cosine, limn_vf eta) {
    const limn_vf inner = refracted_cosine(cosine, eta);
    const limn_vf across = (eta * cosine - inner) / (eta * cosine + inner);
    const limn_vf along = (cosine - eta * inner) / (cosine + eta * inner);
    return limn_select(inner > 0.0F, 0.5F * (across * across + along * along), limn_splat(1.0F));
}

// The vector of the given length at right angles to a unit axis, `turns` of the way around it. The basis is
// that of Duff et al. (2017), which needs no branch.
LIMN_INLINE limn_vf3 around_axis(limn_vf3 axis, limn_vf length, limn_vf turns) {
    const limn_vf sign = limn_select(axis.z < 0.0F, limn_splat(-1.0F), limn_splat(1.0F));
    const limn_vf a = -1.0F / (sign + axis.z);
    const limn_vf b = axis.x * axis.y * a;
    const limn_vf3 first = {1.0F + sign * axis.x * axis.x * a, sign * b, -sign * axis.x};
    const limn_vf3 second = {b, sign + axis.y * axis.y * a, -axis.y};
    return limn_add_scaled3(limn_scale3(first, length * limn_sin_turns(turns + 0.25F)), second,
                            length * limn_sin_turns(turns));
}

#endif
