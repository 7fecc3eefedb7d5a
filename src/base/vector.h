// The vector and matrix helpers that the library needs beyond the public ones.
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <limn/maths.h>

#include <math.h>

// The public arithmetic, for inlining: a call costs several times what it does.
#ifndef VECTOR_INLINE
#define VECTOR_INLINE extern inline __attribute__((gnu_inline))
#endif

VECTOR_INLINE limn_vec3 limn_vec3_add(limn_vec3 a, limn_vec3 b) {
    return (limn_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

VECTOR_INLINE limn_vec3 limn_vec3_sub(limn_vec3 a, limn_vec3 b) {
    return (limn_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

VECTOR_INLINE limn_vec3 limn_vec3_scale(limn_vec3 v, double factor) {
    return (limn_vec3){v.x * factor, v.y * factor, v.z * factor};
}

VECTOR_INLINE limn_vec3 limn_vec3_cross(limn_vec3 a, limn_vec3 b) {
    return (limn_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

VECTOR_INLINE double limn_vec3_dot(limn_vec3 a, limn_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

VECTOR_INLINE double limn_vec3_length(limn_vec3 v) {
    return sqrt(limn_vec3_dot(v, v));
}

VECTOR_INLINE limn_vec3 limn_vec3_normalize(limn_vec3 v) {
    const double length = limn_vec3_length(v);
    return length > 0 ? (limn_vec3){v.x / length, v.y / length, v.z / length} : v;
}

bool vec3_is_finite(limn_vec3 v);
// Some unit vector at right angles to `v`.
limn_vec3 vec3_perpendicular(limn_vec3 v);

limn_mat4 mat4_from_columns(limn_vec3 x, limn_vec3 y, limn_vec3 z, limn_vec3 origin);
limn_vec3 mat4_column(const limn_mat4 *matrix, int32_t column);
// Of the upper 3x3 part: negative for a mirroring transform.
double mat4_determinant3(const limn_mat4 *matrix);

limn_box box_empty(void);
bool box_is_empty(limn_box box);
limn_box box_including(limn_box box, limn_vec3 point);
limn_box box_union(limn_box a, limn_box b);
limn_box box_intersection(limn_box a, limn_box b);
limn_vec3 box_centre(limn_box box);
// Bits 0, 1 and 2 of `corner` choose the high end in x, y and z.
limn_vec3 box_corner(limn_box box, int32_t corner);
limn_box box_transformed(limn_box box, const limn_mat4 *transform);

#endif
