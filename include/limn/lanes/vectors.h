// Part of limn/lanes.h: functions of one vector a lane. Names that end in no digit are for three components.
#ifndef LIMN_LANES_VECTORS_H
#define LIMN_LANES_VECTORS_H

#include <limn/lanes/functions.h>

// Two components.

LIMN_INLINE limn_vf2 limn_add2(limn_vf2 a, limn_vf2 b) {
    return limn_make2(a.x + b.x, a.y + b.y);
}

LIMN_INLINE limn_vf2 limn_sub2(limn_vf2 a, limn_vf2 b) {
    return limn_make2(a.x - b.x, a.y - b.y);
}

LIMN_INLINE limn_vf2 limn_mul2(limn_vf2 a, limn_vf2 b) {
    return limn_make2(a.x * b.x, a.y * b.y);
}

LIMN_INLINE limn_vf2 limn_scale2(limn_vf2 v, limn_vf factor) {
    return limn_make2(v.x * factor, v.y * factor);
}

LIMN_INLINE limn_vf2 limn_mix2(limn_vf2 a, limn_vf2 b, limn_vf t) {
    return limn_add2(a, limn_scale2(limn_sub2(b, a), t));
}

LIMN_INLINE limn_vf limn_dot2(limn_vf2 a, limn_vf2 b) {
    return a.x * b.x + a.y * b.y;
}

LIMN_INLINE limn_vf limn_length2(limn_vf2 v) {
    return limn_sqrt(limn_dot2(v, v));
}

// Three components.

LIMN_INLINE limn_vf3 limn_add3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x + b.x, a.y + b.y, a.z + b.z);
}

LIMN_INLINE limn_vf3 limn_sub3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x - b.x, a.y - b.y, a.z - b.z);
}

LIMN_INLINE limn_vf3 limn_mul3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.x * b.x, a.y * b.y, a.z * b.z);
}

LIMN_INLINE limn_vf3 limn_scale3(limn_vf3 v, limn_vf factor) {
    return limn_make3(v.x * factor, v.y * factor, v.z * factor);
}

// a + b * factor
LIMN_INLINE limn_vf3 limn_add_scaled3(limn_vf3 a, limn_vf3 b, limn_vf factor) {
    return limn_add3(a, limn_scale3(b, factor));
}

LIMN_INLINE limn_vf3 limn_negate3(limn_vf3 v) {
    return limn_make3(-v.x, -v.y, -v.z);
}

LIMN_INLINE limn_vf3 limn_mix3(limn_vf3 a, limn_vf3 b, limn_vf t) {
    return limn_add_scaled3(a, limn_sub3(b, a), t);
}

LIMN_INLINE limn_vf3 limn_select3(limn_vi mask, limn_vf3 yes, limn_vf3 no) {
    return limn_make3(limn_select(mask, yes.x, no.x), limn_select(mask, yes.y, no.y),
                      limn_select(mask, yes.z, no.z));
}

LIMN_INLINE limn_vf limn_dot(limn_vf3 a, limn_vf3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

LIMN_INLINE limn_vf3 limn_cross(limn_vf3 a, limn_vf3 b) {
    return limn_make3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

LIMN_INLINE limn_vf limn_length(limn_vf3 v) {
    return limn_sqrt(limn_dot(v, v));
}

LIMN_INLINE limn_vf limn_distance(limn_vf3 a, limn_vf3 b) {
    return limn_length(limn_sub3(a, b));
}

// Zero stays zero.
LIMN_INLINE limn_vf3 limn_normalize(limn_vf3 v) {
    return limn_scale3(v, 1.0F / limn_max(limn_length(v), limn_splat(1e-30F)));
}

LIMN_INLINE limn_vf3 limn_reflect(limn_vf3 incident, limn_vf3 normal) {
    return limn_add_scaled3(incident, normal, -2.0F * limn_dot(incident, normal));
}

// Snell's law, for unit vectors with the normal facing the incident one. `eta` is the index of refraction
// that the light leaves, over the one that it enters. Gives zero where all of the light is reflected.
LIMN_INLINE limn_vf3 limn_refract(limn_vf3 incident, limn_vf3 normal, limn_vf eta) {
    const limn_vf cosine = -limn_dot(incident, normal);
    const limn_vf squared = 1.0F - eta * eta * (1.0F - cosine * cosine);
    const limn_vf inner = limn_sqrt(limn_max(squared, limn_splat(0.0F)));
    const limn_vf3 bent = limn_add_scaled3(limn_scale3(incident, eta), normal, eta * cosine - inner);
    return limn_scale3(bent, limn_step(limn_splat(0.0F), squared));
}

// `normal`, turned over unless `reference` faces against the incident direction.
LIMN_INLINE limn_vf3 limn_faceforward(limn_vf3 normal, limn_vf3 incident, limn_vf3 reference) {
    return limn_select3(limn_dot(reference, incident) < 0.0F, normal, limn_negate3(normal));
}

// Four components.

LIMN_INLINE limn_vf4 limn_add4(limn_vf4 a, limn_vf4 b) {
    return limn_make4(limn_add3(limn_xyz(a), limn_xyz(b)), a.w + b.w);
}

LIMN_INLINE limn_vf4 limn_sub4(limn_vf4 a, limn_vf4 b) {
    return limn_make4(limn_sub3(limn_xyz(a), limn_xyz(b)), a.w - b.w);
}

LIMN_INLINE limn_vf4 limn_mul4(limn_vf4 a, limn_vf4 b) {
    return limn_make4(limn_mul3(limn_xyz(a), limn_xyz(b)), a.w * b.w);
}

LIMN_INLINE limn_vf4 limn_scale4(limn_vf4 v, limn_vf factor) {
    return limn_make4(limn_scale3(limn_xyz(v), factor), v.w * factor);
}

LIMN_INLINE limn_vf4 limn_mix4(limn_vf4 a, limn_vf4 b, limn_vf t) {
    return limn_add4(a, limn_scale4(limn_sub4(b, a), t));
}

LIMN_INLINE limn_vf4 limn_saturate4(limn_vf4 v) {
    return limn_make4(limn_make3(limn_saturate(v.x), limn_saturate(v.y), limn_saturate(v.z)),
                      limn_saturate(v.w));
}

LIMN_INLINE limn_vf limn_dot4(limn_vf4 a, limn_vf4 b) {
    return limn_dot(limn_xyz(a), limn_xyz(b)) + a.w * b.w;
}

// Matrices.

LIMN_INLINE limn_vf limn_row_dot(const double row[4], limn_vf3 v) {
    return v.x * (float)row[0] + v.y * (float)row[1] + v.z * (float)row[2];
}

LIMN_INLINE limn_vf3 limn_transform_direction(const limn_mat4 *matrix, limn_vf3 v) {
    return limn_make3(limn_row_dot(matrix->m[0], v), limn_row_dot(matrix->m[1], v),
                      limn_row_dot(matrix->m[2], v));
}

// matrix * (point, 1)
LIMN_INLINE limn_vf4 limn_transform_point(const limn_mat4 *matrix, limn_vf3 point) {
    const limn_vec3 offset = {matrix->m[0][3], matrix->m[1][3], matrix->m[2][3]};
    return limn_make4(limn_add3(limn_transform_direction(matrix, point), limn_splat3(offset)),
                      limn_row_dot(matrix->m[3], point) + (float)matrix->m[3][3]);
}

LIMN_INLINE limn_vf4 limn_transform4(const limn_mat4 *matrix, limn_vf4 v) {
    const limn_vec3 offset = {matrix->m[0][3], matrix->m[1][3], matrix->m[2][3]};
    return limn_make4(
        limn_add_scaled3(limn_transform_direction(matrix, limn_xyz(v)), limn_splat3(offset), v.w),
        limn_row_dot(matrix->m[3], limn_xyz(v)) + v.w * (float)matrix->m[3][3]);
}

#endif
