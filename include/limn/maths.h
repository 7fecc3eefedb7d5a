// Vectors, matrices and elementary functions for one value at a time; limn/lanes.h has the SIMD ones.
// Space is right-handed, cameras look down -Z with +Y up, and angles are radians.
#ifndef LIMN_MATHS_H
#define LIMN_MATHS_H

#include <limn/base.h>

#define LIMN_PI 3.14159265358979323846

// Colours are linear light.
typedef struct limn_rgb {
    float r, g, b;
} limn_rgb;

typedef struct limn_rgba {
    float r, g, b, a;
} limn_rgba;

typedef struct limn_vec3 {
    double x, y, z;
} limn_vec3;

typedef struct limn_quat {
    double x, y, z, w;
} limn_quat;

// Indexed m[row][column] and applied to column vectors: the translation is the last column.
typedef struct limn_mat4 {
    double m[4][4];
} limn_mat4;

// Empty when min exceeds max.
typedef struct limn_box {
    limn_vec3 min, max;
} limn_box;

// The C library's functions round differently from system to system. These never do.
LIMN_API double limn_scalar_sin(double angle);
LIMN_API double limn_scalar_cos(double angle);
LIMN_API double limn_scalar_tan(double angle);
LIMN_API double limn_scalar_atan2(double y, double x);
LIMN_API double limn_scalar_exp2(double x);
LIMN_API double limn_scalar_log2(double x);
LIMN_API double limn_scalar_pow(double base, double exponent); // base is not negative

// The sRGB transfer function, on values from 0 to 1.
LIMN_API double limn_srgb_to_linear(double encoded);
LIMN_API double limn_linear_to_srgb(double linear);

// From and to three floats in a row, as in attributes and varyings.
static inline limn_vec3 limn_vec3_load(const float *xyz) {
    const limn_vec3 v = {xyz[0], xyz[1], xyz[2]};
    return v;
}

static inline void limn_vec3_store(limn_vec3 v, float *xyz) {
    xyz[0] = (float)v.x;
    xyz[1] = (float)v.y;
    xyz[2] = (float)v.z;
}

LIMN_API limn_vec3 limn_vec3_add(limn_vec3 a, limn_vec3 b);
LIMN_API limn_vec3 limn_vec3_sub(limn_vec3 a, limn_vec3 b);
LIMN_API limn_vec3 limn_vec3_scale(limn_vec3 v, double factor);
LIMN_API limn_vec3 limn_vec3_cross(limn_vec3 a, limn_vec3 b);
LIMN_API limn_vec3 limn_vec3_normalize(limn_vec3 v); // zero stays zero
LIMN_API double limn_vec3_dot(limn_vec3 a, limn_vec3 b);
LIMN_API double limn_vec3_length(limn_vec3 v);

LIMN_API limn_mat4 limn_mat4_identity(void);
LIMN_API limn_mat4 limn_mat4_translation(limn_vec3 offset);
LIMN_API limn_mat4 limn_mat4_scaling(limn_vec3 factors);
LIMN_API limn_mat4 limn_mat4_rotation(limn_vec3 axis, double angle);
LIMN_API limn_mat4 limn_mat4_from_quat(limn_quat rotation);      // normalizes it
LIMN_API limn_mat4 limn_mat4_multiply(limn_mat4 a, limn_mat4 b); // b acts first
LIMN_API limn_mat4 limn_mat4_transpose(limn_mat4 matrix);
LIMN_API bool limn_mat4_invert(limn_mat4 matrix, limn_mat4 *inverse); // false when singular
LIMN_API limn_vec3 limn_mat4_point(const limn_mat4 *affine, limn_vec3 point);
LIMN_API limn_vec3 limn_mat4_direction(const limn_mat4 *affine, limn_vec3 direction);
// All four components of matrix * (point, 1), as a vertex's position needs them.
LIMN_API void limn_mat4_project(const limn_mat4 *matrix, limn_vec3 point, float xyzw[4]);
// The matrix that carries normals through an affine transform, even a flattening one. It changes their
// length.
LIMN_API limn_mat4 limn_mat4_for_normals(const limn_mat4 *matrix);

// Puts an object at `eye` with its -Z towards `target`: the transform of a camera or spot light.
LIMN_API limn_mat4 limn_mat4_aim(limn_vec3 eye, limn_vec3 target, limn_vec3 up);
// The inverse of limn_mat4_aim: the view matrix, from world space to the camera's.
LIMN_API limn_mat4 limn_mat4_look_at(limn_vec3 eye, limn_vec3 target, limn_vec3 up);

// Projections give depth 1 at the near plane and 0 at the far one. A float is densest near 0, just where
// perspective needs it, so precision hardly depends on the range. A far distance of 0 means infinity.
LIMN_API limn_mat4 limn_mat4_perspective(double fov_y, double aspect, double near, double far);
LIMN_API limn_mat4 limn_mat4_orthographic(double width, double height, double near, double far);

#endif
