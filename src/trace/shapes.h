// Where rays pass through each shape, in the shape's own space.
#ifndef TRACE_SHAPES_H
#define TRACE_SHAPES_H

#include "trace/ray.h"

// A stretch of a ray's whole line that is inside a shape. An end that is no surface is infinite, and both
// ends are +infinity where there is no such stretch.
typedef struct span {
    limn_vf enter, leave;
    limn_vi enter_face, leave_face;
} span;

// Fills in the spans in order, and returns how many there are: two for a torus, at most.
int32_t KERNEL(torus_spans)(float tube_radius, const lane_ray *ray, uint32_t lanes, span spans[2]);

LIMN_INLINE span span_where(limn_vi exists, span s) {
    s.enter = limn_select(exists, s.enter, limn_splat(INFINITY));
    s.leave = limn_select(exists, s.leave, limn_splat(INFINITY));
    return s;
}

LIMN_INLINE span span_overlap(span a, span b) {
    const limn_vi later = b.enter > a.enter;
    const limn_vi sooner = b.leave < a.leave;
    return (span){limn_select(later, b.enter, a.enter), limn_select(sooner, b.leave, a.leave),
                  limn_select_int(later, b.enter_face, a.enter_face),
                  limn_select_int(sooner, b.leave_face, a.leave_face)};
}

// A ray restarted where it comes nearest the origin, so that the squares in a shape's equation stay small
// however far away it began (Haines and others, Ray Tracing Gems, chapter 7).
typedef struct centred_ray {
    lane_ray ray;                   // its direction has a length near 1
    limn_vf start;                  // how far it was moved
    limn_vf factor, inverse_square; // what the direction was multiplied by, and 1 / its length squared
} centred_ray;

LIMN_INLINE centred_ray ray_centred(lane_ray ray) {
    const limn_vf factor = moderating_factor(ray.direction);
    ray.direction = limn_scale3(ray.direction, factor);
    const limn_vf inverse_square = 1.0F / limn_dot(ray.direction, ray.direction);
    const limn_vf start = -limn_dot(ray.origin, ray.direction) * inverse_square;
    return (centred_ray){{ray_at(ray, start), ray.direction}, start, factor, inverse_square};
}

// From distances along the centred ray, to a span of the one that it came from.
LIMN_INLINE span centred_span(const centred_ray *centred, limn_vf enter, limn_vf leave) {
    return (span){.enter = (centred->start + enter) * centred->factor,
                  .leave = (centred->start + leave) * centred->factor};
}

LIMN_INLINE span sphere_span(lane_ray ray) {
    const centred_ray centred = ray_centred(ray);
    const limn_vf depth = 1.0F - limn_dot(centred.ray.origin, centred.ray.origin);
    const limn_vf half = limn_sqrt(depth * centred.inverse_square);
    return span_where(depth > 0.0F, centred_span(&centred, -half, half));
}

// Everything below y = 0.
LIMN_INLINE span plane_span(lane_ray ray) {
    const limn_vf t = -ray.origin.y / ray.direction.y;
    const limn_vf endless = limn_splat(INFINITY);
    const span s = {.enter = limn_select(ray.direction.y < 0.0F, t, -endless),
                    .leave = limn_select(ray.direction.y > 0.0F, t, endless)};
    return span_where((ray.direction.y != 0.0F) | (ray.origin.y < 0.0F), s);
}

LIMN_INLINE span patch_span(lane_ray ray, bool round) {
    const limn_vf3 p = ray_at(ray, -ray.origin.y / ray.direction.y);
    const limn_vi within =
        round ? p.x * p.x + p.z * p.z <= 1.0F : (limn_abs(p.x) <= 1.0F) & (limn_abs(p.z) <= 1.0F);
    return span_where(within, plane_span(ray));
}

// From -1 to 1 along one axis. The high side's face follows the low one's.
LIMN_INLINE span slab_span(limn_vf origin, limn_vf direction, int32_t low_face) {
    const limn_vf inverse = 1.0F / direction;
    const limn_vi down = inverse < 0.0F;
    const limn_vf ahead = limn_select(down, limn_splat(-1), limn_splat(1));
    // A ray within a side makes NaN, and counts as inside.
    return (span){limn_max((-ahead - origin) * inverse, limn_splat(-INFINITY)),
                  limn_min((ahead - origin) * inverse, limn_splat(INFINITY)), low_face - down,
                  low_face + 1 + down};
}

LIMN_INLINE span box_span(lane_ray ray) {
    const span s = span_overlap(span_overlap(slab_span(ray.origin.x, ray.direction.x, 0),
                                             slab_span(ray.origin.y, ray.direction.y, 2)),
                                slab_span(ray.origin.z, ray.direction.z, 4));
    return span_where(s.enter <= s.leave, s);
}

// Within the endless cone whose radius is 1 at y = -1 and `top` at y = 1.
LIMN_INLINE span cone_side_span(lane_ray ray, float top) {
    const centred_ray centred = ray_centred(ray);
    const limn_vf3 p = centred.ray.origin;
    const limn_vf3 d = centred.ray.direction;
    const float slope = (top - 1) / 2;
    const limn_vf radius = (top + 1) / 2 + slope * p.y;
    const limn_vf growth = slope * d.y;
    // a s^2 + 2 b s + c = 0. The discriminant is in a form that stays exact near the tip.
    const limn_vf a = d.x * d.x + d.z * d.z - growth * growth;
    const limn_vf b = p.x * d.x + p.z * d.z - radius * growth;
    const limn_vf c = p.x * p.x + p.z * p.z - radius * radius;
    const limn_vf3 m = {radius * d.x - growth * p.x, p.x * d.z - p.z * d.x, radius * d.z - growth * p.z};
    const limn_vf discriminant = m.x * m.x + m.z * m.z - m.y * m.y;
    const limn_vf root = limn_sqrt(limn_max(discriminant, limn_splat(0)));
    const limn_vf q = -(b + limn_select(b < 0.0F, -root, root));
    const limn_vf one = q / a;
    const limn_vf other = limn_select(q == 0.0F, one, c / q);
    const limn_vf low = limn_min(one, other);
    const limn_vf high = limn_max(one, other);

    // A steep ray meets both halves of the double cone, and is inside from the wide end up to one root.
    const limn_vf endless = limn_splat(INFINITY);
    const limn_vi steep = a < 0.0F;
    const limn_vi parallel = (a == 0.0F) & (q == 0.0F);
    const limn_vf enter = limn_select(steep, limn_select(growth > 0.0F, high, -endless), low);
    const limn_vf leave = limn_select(steep, limn_select(growth > 0.0F, endless, low), high);
    return span_where(steep | (discriminant > 0.0F) | (parallel & (c <= 0.0F)),
                      centred_span(&centred, limn_select(parallel, -endless, enter),
                                   limn_select(parallel, endless, leave)));
}

LIMN_INLINE span cone_span(lane_ray ray, float top, bool open) {
    span s =
        span_overlap(cone_side_span(ray, top), slab_span(ray.origin.y, ray.direction.y, LIMN_FACE_BOTTOM));
    const limn_vi exists = s.enter <= s.leave;
    if (open) {
        s.enter = limn_select(s.enter_face == LIMN_FACE_SIDE, s.enter, limn_splat(-INFINITY));
        s.leave = limn_select(s.leave_face == LIMN_FACE_SIDE, s.leave, limn_splat(INFINITY));
    }
    return span_where(exists, s);
}

LIMN_INLINE int32_t shape_spans(const placed_object *object, lane_ray ray, uint32_t lanes, span spans[2]) {
    switch (object->shape) {
    case LIMN_SHAPE_SPHERE:
        spans[0] = sphere_span(ray);
        return 1;
    case LIMN_SHAPE_PLANE:
        spans[0] = plane_span(ray);
        return 1;
    case LIMN_SHAPE_SQUARE:
    case LIMN_SHAPE_DISC:
        spans[0] = patch_span(ray, object->shape == LIMN_SHAPE_DISC);
        return 1;
    case LIMN_SHAPE_BOX:
        spans[0] = box_span(ray);
        return 1;
    case LIMN_SHAPE_TORUS: {
        const lane_ray in_memory = ray;
        return KERNEL(torus_spans)(object->radius, &in_memory, lanes, spans);
    }
    default:
        spans[0] = cone_span(ray, object->radius, object->open);
        return 1;
    }
}

#endif
