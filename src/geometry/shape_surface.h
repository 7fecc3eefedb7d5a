// The normal and texture coordinates at points of a shape, in its own space. An image appears upright from
// outside, with its middle towards +Z. tessellate.c gives its vertices the same values.
#ifndef GEOMETRY_SHAPE_SURFACE_H
#define GEOMETRY_SHAPE_SURFACE_H

#include "base/simd.h"

#include <limn/shape.h>

// Both functions are smooth a little off the surface too, so differences of them give derivatives.
typedef struct shape_point {
    limn_shape_type type;
    limn_vf top_radius;
    limn_vi face;
    limn_vf3 position;
} shape_point;

typedef struct uv_lanes {
    limn_vf u, v;
} uv_lanes;

// The axis of the flat face that each point is on, or -1 on a curved one; and -1 or 1 for the side.
typedef struct flat_face {
    limn_vi axis;
    limn_vf side;
} flat_face;

LIMN_INLINE flat_face flat_face_of(const shape_point *point) {
    const limn_vi face = point->face;
    switch (point->type) {
    case LIMN_SHAPE_BOX:
        return (flat_face){face >> 1, limn_to_float((face & 1) * 2 - 1)};
    case LIMN_SHAPE_CYLINDER:
    case LIMN_SHAPE_CONE:
        return (flat_face){(face == LIMN_FACE_SIDE) | 1, limn_to_float((face == LIMN_FACE_BOTTOM) | 1)};
    case LIMN_SHAPE_SPHERE:
    case LIMN_SHAPE_TORUS:
        return (flat_face){limn_splat_int(-1), limn_splat(1.0F)};
    default:
        return (flat_face){limn_splat_int(1), limn_splat(1.0F)};
    }
}

// Not of unit length.
LIMN_INLINE limn_vf3 shape_normal(const shape_point *point) {
    const limn_vf3 p = point->position;
    const limn_vf zero = limn_splat(0.0F);
    const limn_vf3 radial = limn_normalize(limn_make3(p.x, zero, p.z));
    limn_vf3 curved = limn_make3(radial.x, 0.5F - 0.5F * point->top_radius, radial.z);
    if (point->type == LIMN_SHAPE_SPHERE || point->type == LIMN_SHAPE_TORUS) {
        curved = point->type == LIMN_SHAPE_SPHERE ? p : limn_sub3(p, radial);
    }
    const flat_face flat = flat_face_of(point);
    return limn_select3(flat.axis < 0, curved,
                        limn_make3(limn_select(flat.axis == 0, flat.side, zero),
                                   limn_select(flat.axis == 1, flat.side, zero),
                                   limn_select(flat.axis == 2, flat.side, zero)));
}

LIMN_INLINE uv_lanes shape_uv(const shape_point *point) {
    const limn_vf3 p = point->position;
    if (point->type == LIMN_SHAPE_PLANE) {
        return (uv_lanes){p.x, p.z};
    }
    const float turns = (float)(0.5 / LIMN_PI);
    const limn_vf radius = limn_sqrt(p.x * p.x + p.z * p.z);
    uv_lanes curved = {0.5F + limn_atan2(p.x, p.z) * turns, 0.5F - 0.5F * p.y};
    if (point->type == LIMN_SHAPE_SPHERE) {
        curved.v = limn_atan2(radius, p.y) * (2 * turns);
    } else if (point->type == LIMN_SHAPE_TORUS) {
        curved.v = 0.5F - limn_atan2(p.y, radius - 1.0F) * turns;
    }
    const flat_face flat = flat_face_of(point);
    const limn_vf right =
        limn_select(flat.axis == 0, -p.z * flat.side, limn_select(flat.axis == 1, p.x, p.x * flat.side));
    const limn_vf down = limn_select(flat.axis == 1, p.z * flat.side, -p.y);
    return (uv_lanes){limn_select(flat.axis < 0, curved.u, 0.5F + 0.5F * right),
                      limn_select(flat.axis < 0, curved.v, 0.5F + 0.5F * down)};
}

// The change from one point's coordinates to a neighbour's, the short way round where they wrap.
LIMN_INLINE uv_lanes shape_uv_change(const shape_point *point, uv_lanes from, uv_lanes to) {
    const limn_vi curved = flat_face_of(point).axis < 0;
    uv_lanes change = {to.u - from.u, to.v - from.v};
    change.u = limn_select(curved, change.u - limn_floor(change.u + 0.5F), change.u);
    if (point->type == LIMN_SHAPE_TORUS) {
        change.v -= limn_floor(change.v + 0.5F);
    }
    return change;
}

#endif
