// Puts a point that is near a face of a shape onto it, in the shape's own space.
#ifndef TRACE_SURFACE_H
#define TRACE_SURFACE_H

#include "trace/ray.h"

typedef struct surface_point {
    limn_vf3 position;
    limn_vf3 normal; // outward, with a length near 1
    limn_vf error;   // of the position and of a ray's test together, measured by the normal
} surface_point;

// Equations with squares mix the axes, so their error is that of the shape's whole size. Flat faces have
// none.
#define CURVED_ERROR (8 * ROUNDING)

// Just inside a rim, so that a point does not end up beyond the next face.
#define WITHIN_RIM (1 - 4 * CURVED_ERROR)

LIMN_INLINE surface_point surface_select(limn_vi mask, surface_point yes, surface_point no) {
    return (surface_point){limn_select3(mask, yes.position, no.position),
                           limn_select3(mask, yes.normal, no.normal), limn_select(mask, yes.error, no.error)};
}

// The unit vector from the y axis towards a point; any will do on the axis.
LIMN_INLINE limn_vf3 away_from_axis(limn_vf3 p) {
    const limn_vi on_axis = p.x * p.x + p.z * p.z < 1e-30F;
    return limn_normalize(limn_make3(limn_select(on_axis, limn_splat(1), p.x), limn_splat(0), p.z));
}

LIMN_INLINE surface_point on_tube(limn_vf3 p, limn_vf3 centre, limn_vf radius, float error) {
    limn_vf3 outwards = limn_sub3(p, centre);
    outwards.y = limn_select(limn_dot(outwards, outwards) < 1e-30F, limn_splat(1), outwards.y);
    const limn_vf3 normal = limn_normalize(outwards);
    return (surface_point){limn_add_scaled3(centre, normal, radius), normal, limn_splat(error)};
}

LIMN_INLINE surface_point on_level(limn_vf3 p, limn_vf height, limn_vf facing) {
    return (surface_point){.position = {p.x, height, p.z}, .normal = {.y = facing}};
}

LIMN_INLINE surface_point on_box(limn_vf3 p, limn_vi face) {
    const limn_vf side = limn_to_float((face & 1) * 2 - 1);
    const limn_vf zero = {0};
    const limn_vf3 normal = {limn_select(face >> 1 == 0, side, zero), limn_select(face >> 1 == 1, side, zero),
                             limn_select(face >> 1 == 2, side, zero)};
    const limn_vf3 position = {limn_select(face >> 1 == 0, side, limn_clamp(p.x, -WITHIN_RIM, WITHIN_RIM)),
                               limn_select(face >> 1 == 1, side, limn_clamp(p.y, -WITHIN_RIM, WITHIN_RIM)),
                               limn_select(face >> 1 == 2, side, limn_clamp(p.z, -WITHIN_RIM, WITHIN_RIM))};
    return (surface_point){position, normal, zero};
}

LIMN_INLINE surface_point on_cone(limn_vf3 p, limn_vi face, limn_vf top) {
    const limn_vf slope = (top - 1.0F) * 0.5F;
    const limn_vf y = limn_clamp(p.y, -WITHIN_RIM, WITHIN_RIM);
    const limn_vf radius = (top + 1.0F) * 0.5F + slope * y;
    const limn_vf3 away = away_from_axis(p);
    const surface_point side = {
        {away.x * radius, y, away.z * radius}, {away.x, -slope, away.z}, limn_splat(CURVED_ERROR)};
    const limn_vf end = limn_select(face == LIMN_FACE_TOP, limn_splat(1), limn_splat(-1));
    return surface_select(face == LIMN_FACE_SIDE, side, on_level(p, end, end));
}

// `radius` is that of a cone's top or a torus's tube.
LIMN_INLINE surface_point on_shape(limn_shape_type shape, limn_vf radius, limn_vi face, limn_vf3 p) {
    switch (shape) {
    case LIMN_SHAPE_SPHERE:
        return on_tube(p, (limn_vf3){0}, limn_splat(1), CURVED_ERROR);
    case LIMN_SHAPE_BOX:
        return on_box(p, face);
    case LIMN_SHAPE_CYLINDER:
    case LIMN_SHAPE_CONE:
        return on_cone(p, face, radius);
    case LIMN_SHAPE_TORUS:
        return on_tube(p, away_from_axis(p), radius, 2 * CURVED_ERROR);
    default:
        return on_level(p, limn_splat(0), limn_splat(1));
    }
}

#endif
