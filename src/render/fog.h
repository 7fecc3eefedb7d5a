// Fog, for both engines.
#ifndef RENDER_FOG_H
#define RENDER_FOG_H

#include "base/simd.h"
#include "base/vector.h"
#include "render/frame.h"

// From the eye; for an orthographic camera, from the plane that it lies in.
LIMN_INLINE limn_vf eye_distance(const frame *current, limn_vf3 position) {
    const limn_mat4 *camera = &current->camera.transform;
    const limn_vf3 to_eye =
        limn_sub3(limn_splat3(limn_vec3_sub(mat4_column(camera, 3), current->origin)), position);
    return current->camera.desc.projection == LIMN_ORTHOGRAPHIC
               ? limn_abs(limn_dot(to_eye, limn_splat3(mat4_column(camera, 2))))
               : limn_length(to_eye);
}

// The share of a surface's light that gets through. It is never quite 0, so that one can divide by it.
LIMN_INLINE limn_vf fog_clearness(const limn_fog *fog, limn_vf distance) {
    const limn_vf depth = limn_min(distance * fog->density, limn_splat(50.0F));
    const limn_vf clear = fog->type == LIMN_FOG_LINEAR
                              ? (fog->end - distance) / (fog->end - fog->start)
                              : limn_exp(fog->type == LIMN_FOG_SQUARED ? -depth * depth : -depth);
    return limn_clamp(clear, 1e-9F, 1);
}

// The fog's own light in front of a surface. What shows `through` that has had all of its fog already.
LIMN_INLINE limn_vf3 fog_light(const limn_fog *fog, limn_vf clear, limn_vf3 through) {
    const limn_vf3 veil = limn_scale3(limn_splat_rgb(fog->color), 1.0F - clear);
    return limn_sub3(veil, limn_mul3(veil, through));
}

#endif
