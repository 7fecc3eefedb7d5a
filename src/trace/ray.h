// Rays, boxes and spaces, one of each a lane. Every path through the tracer uses these same formulas.
#ifndef TRACE_RAY_H
#define TRACE_RAY_H

#include "trace/tracer.h"

#include <float.h>
#include <math.h>

// The largest relative error of one float operation.
#define ROUNDING 0x1p-24F

enum {
    VECTORS = LIMN_BATCH / LIMN_LANES
};

typedef struct lane_ray {
    limn_vf3 origin, direction;
} lane_ray;

typedef struct lane_box {
    limn_vf3 low, high;
} lane_box;

// A stretch of a ray, in terms of t. It is empty if near > far.
typedef struct interval {
    limn_vf near, far;
} interval;

typedef struct lane_matrix {
    limn_vf3 rows[3];
} lane_matrix;

// An object's own space: a point there is to_local * (point in the world - position).
typedef struct lane_space {
    lane_matrix to_local;
    limn_vf3 position;
} lane_space;

LIMN_INLINE limn_vf3 splat3(const float *xyz) {
    return limn_make3(limn_splat(xyz[0]), limn_splat(xyz[1]), limn_splat(xyz[2]));
}

LIMN_INLINE limn_vf3 abs3(limn_vf3 v) {
    return limn_make3(limn_abs(v.x), limn_abs(v.y), limn_abs(v.z));
}

LIMN_INLINE limn_vf3 min3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(limn_min(a.x, b.x), limn_min(a.y, b.y), limn_min(a.z, b.z));
}

LIMN_INLINE limn_vf3 max3(limn_vf3 a, limn_vf3 b) {
    return limn_make3(limn_max(a.x, b.x), limn_max(a.y, b.y), limn_max(a.z, b.z));
}

LIMN_INLINE limn_vf largest(limn_vf3 v) {
    return limn_max(limn_max(v.x, v.y), v.z);
}

// The power of two that brings a vector's length near 1, so that its square neither overflows nor vanishes.
LIMN_INLINE limn_vf moderating_factor(limn_vf3 v) {
    return (limn_vf)(0x7F000000 - ((limn_vi)largest(abs3(v)) & 0x7F800000));
}

// Unlike limn_normalize, for any length.
LIMN_INLINE limn_vf3 unit_vector(limn_vf3 v) {
    return limn_normalize(limn_scale3(v, moderating_factor(v)));
}

LIMN_INLINE limn_vf3 ray_at(lane_ray ray, limn_vf t) {
    return limn_add_scaled3(ray.origin, ray.direction, t);
}

LIMN_INLINE limn_vf3 matrix_apply(lane_matrix matrix, limn_vf3 v) {
    return limn_make3(limn_dot(matrix.rows[0], v), limn_dot(matrix.rows[1], v), limn_dot(matrix.rows[2], v));
}

// Applied to bounds on a vector's errors, this gives bounds on the product's.
LIMN_INLINE lane_matrix matrix_abs(lane_matrix matrix) {
    return (lane_matrix){{abs3(matrix.rows[0]), abs3(matrix.rows[1]), abs3(matrix.rows[2])}};
}

LIMN_INLINE limn_vf3 object_position(const placed_object *object) {
    const float(*rows)[4] = object->to_local;
    return limn_make3(limn_splat(rows[0][3]), limn_splat(rows[1][3]), limn_splat(rows[2][3]));
}

LIMN_INLINE lane_space object_space(const placed_object *object) {
    const float(*rows)[4] = object->to_local;
    return (lane_space){{{splat3(rows[0]), splat3(rows[1]), splat3(rows[2])}}, object_position(object)};
}

// The direction keeps no unit length, so t means the same in both spaces.
LIMN_INLINE lane_ray ray_into_space(lane_ray ray, lane_space space) {
    return (lane_ray){matrix_apply(space.to_local, limn_sub3(ray.origin, space.position)),
                      matrix_apply(space.to_local, ray.direction)};
}

// What the box test needs of a ray. `inverse` is 1 / direction, and so may be infinite.
typedef struct box_ray {
    limn_vf3 origin, inverse;
    limn_vf3 far_origin;  // the same, unless this stands for a bundle of rays
    limn_vf3 far_inverse; // a little larger, to cover this test's rounding and the triangle test's (Ize 2013)
} box_ray;

LIMN_INLINE box_ray box_ray_make(limn_vf3 origin, limn_vf3 inverse) {
    return (box_ray){origin, inverse, origin, limn_scale3(inverse, limn_splat(1 + 32 * ROUNDING))};
}

// Narrows `range` to a box, given the sides that the ray meets first and last. Rounding is monotonic, so a
// box never gives a shorter stretch than one inside it. A ray that runs within a side makes NaN, which
// limn_min and limn_max pass over.
LIMN_INLINE interval sides_clip(const box_ray *ray, limn_vf3 first, limn_vf3 last, interval range) {
    const limn_vf3 near = limn_mul3(limn_sub3(first, ray->origin), ray->inverse);
    const limn_vf3 far = limn_mul3(limn_sub3(last, ray->far_origin), ray->far_inverse);
    return (interval){limn_max(near.x, limn_max(near.y, limn_max(near.z, range.near))),
                      limn_min(far.x, limn_min(far.y, limn_min(far.z, range.far)))};
}

LIMN_INLINE limn_vf3 select_by_sign(limn_vf3 sign, limn_vf3 negative, limn_vf3 positive) {
    return limn_make3(limn_select(sign.x < 0.0F, negative.x, positive.x),
                      limn_select(sign.y < 0.0F, negative.y, positive.y),
                      limn_select(sign.z < 0.0F, negative.z, positive.z));
}

LIMN_INLINE interval box_clip(const box_ray *ray, lane_box box, interval range) {
    return sides_clip(ray, select_by_sign(ray->inverse, box.high, box.low),
                      select_by_sign(ray->inverse, box.low, box.high), range);
}

LIMN_INLINE lane_box box_splat(bvh_box box) {
    return (lane_box){limn_make3(limn_splat(box.low[0]), limn_splat(box.low[1]), limn_splat(box.low[2])),
                      limn_make3(limn_splat(box.high[0]), limn_splat(box.high[1]), limn_splat(box.high[2]))};
}

LIMN_INLINE uint32_t interval_bits(interval range) {
    return simd_less_equal_bits(range.near, range.far);
}

#endif
