// The vector and matrix helpers that the library needs beyond the public ones.
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <limn/maths.h>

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
