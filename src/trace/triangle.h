// Rays against triangles. Lanes may hold many rays and one triangle, or one ray and many triangles.
//
// Whether a ray hits is decided as by Woop, Benthin and Wald (2013): space is sheared so that the ray is the
// z axis, and two triangles then compute their shared edge from the same numbers, so no ray fits between.
// Where it hits comes from the triangle's plane, whose error does not grow with the size of a floor or wall.
#ifndef TRACE_TRIANGLE_H
#define TRACE_TRIANGLE_H

#include "trace/ray.h"

typedef struct triangle {
    limn_vf3 a, b, c;
} triangle;

// Reads from an array of `count` triples of 32-bit values. The last has no fourth value to make it a quad.
LIMN_INLINE limn_vf3 gather_triples(const void *triples, uint32_t count, limn_vi index) {
    const bool all_same = simd_all_equal(index, limn_splat_int(index[0]));
    const uint32_t odd_one = all_same ? (uint32_t)index[0] : count - 1;
    const uint8_t *bytes = (const uint8_t *)triples + (size_t)odd_one * 3 * sizeof(int32_t);
    limn_vf rows[3];
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
        int32_t word;
        memcpy(&word, bytes + i * sizeof word, sizeof word);
        rows[i] = (limn_vf)limn_splat_int(word);
    }
    if (all_same) {
        return limn_make3(rows[0], rows[1], rows[2]);
    }
    const limn_vi last = index == (int32_t)odd_one;
    lane_ints safe;
    simd_spill(&safe, index & ~last);
    return limn_select3(last, limn_make3(rows[0], rows[1], rows[2]),
                        limn_xyz(simd_gather_quads(triples, safe.at, 3 * sizeof(int32_t))));
}

LIMN_INLINE triangle triangle_load(const limn_trace_mesh *mesh, limn_vi ids) {
    const limn_vf3 vertices = mesh->indices != NULL ? gather_triples(mesh->indices, mesh->triangle_count, ids)
                                                    : limn_make3((limn_vf)(ids * 3), (limn_vf)(ids * 3 + 1),
                                                                 (limn_vf)(ids * 3 + 2));
    return (triangle){gather_triples(mesh->positions, mesh->vertex_count, (limn_vi)vertices.x),
                      gather_triples(mesh->positions, mesh->vertex_count, (limn_vi)vertices.y),
                      gather_triples(mesh->positions, mesh->vertex_count, (limn_vi)vertices.z)};
}

LIMN_INLINE triangle triangle_select(limn_vi mask, triangle yes, triangle no) {
    return (triangle){limn_select3(mask, yes.a, no.a), limn_select3(mask, yes.b, no.b),
                      limn_select3(mask, yes.c, no.c)};
}

LIMN_INLINE lane_box triangle_tight_bounds(triangle t) {
    return (lane_box){min3(t.a, min3(t.b, t.c)), max3(t.a, max3(t.b, t.c))};
}

// With room for how far the shear's rounding can move a corner, and for the rounding of that room.
LIMN_INLINE lane_box triangle_bounds(triangle t) {
    const lane_box box = triangle_tight_bounds(t);
    const limn_vf room = largest(limn_sub3(box.high, box.low)) * (8 * ROUNDING) +
                         largest(max3(box.high, limn_negate3(box.low))) * (2 * ROUNDING);
    const limn_vf3 margin = {room, room, room};
    return (lane_box){limn_sub3(box.low, margin), limn_add3(box.high, margin)};
}

// a * b - c * d, rounded once: products of floats are exact as doubles.
LIMN_INLINE limn_vf difference_of_products(limn_vf a, limn_vf b, limn_vf c, limn_vf d) {
    limn_vf result;
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        result[lane] = (float)((double)a[lane] * b[lane] - (double)c[lane] * d[lane]);
    }
    return result;
}

// Not of unit length. It is exact enough even for a sliver, whose products all but cancel.
LIMN_INLINE limn_vf3 triangle_normal(triangle t) {
    const limn_vf3 u = limn_sub3(t.b, t.a);
    const limn_vf3 v = limn_sub3(t.c, t.a);
    return limn_make3(difference_of_products(u.y, v.z, u.z, v.y), difference_of_products(u.z, v.x, u.x, v.z),
                      difference_of_products(u.x, v.y, u.y, v.x));
}

// A ray with its axes renamed so that it runs mainly along z. Triangles must be renamed alike.
typedef struct triangle_ray {
    box_ray box;
    limn_vf3 direction;
    limn_vf shear_x, shear_y;
    limn_vf t_min;
} triangle_ray;

// Each corner's weight, times twice the area that the ray sees: positive from the front.
typedef struct edge_weights {
    limn_vf a, b, c;
} edge_weights;

LIMN_INLINE limn_vf3 shear_corner(const triangle_ray *ray, limn_vf3 corner) {
    const limn_vf3 p = limn_sub3(corner, ray->box.origin);
    return limn_make3(p.x - ray->shear_x * p.z, p.y - ray->shear_y * p.z, p.z);
}

// The lanes where the ray's line passes within all three edges. Rounding can make a weight zero, which
// counts as within, but cannot change its sign.
LIMN_INLINE uint32_t triangle_covers(const triangle_ray *ray, triangle t, edge_weights *weights) {
    const limn_vf3 a = shear_corner(ray, t.a);
    const limn_vf3 b = shear_corner(ray, t.b);
    const limn_vf3 c = shear_corner(ray, t.c);
    const edge_weights w = {c.x * b.y - c.y * b.x, a.x * c.y - a.y * c.x, b.x * a.y - b.y * a.x};
    *weights = w;
    return simd_less_equal_bits(limn_splat(0), limn_min(w.a, limn_min(w.b, w.c))) |
           simd_less_equal_bits(limn_max(w.a, limn_max(w.b, w.c)), limn_splat(0));
}

typedef struct triangle_hit {
    limn_vf t, u, v;
} triangle_hit;

// For lanes that triangle_covers gave: those that are hit after t_min. Unless `side` is 0, only the front
// (1) or the back (-1) counts.
LIMN_INLINE uint32_t triangle_hits(const triangle_ray *ray, triangle t, edge_weights weights, float side,
                                   triangle_hit *hit) {
    const limn_vf sum = weights.a + weights.b + weights.c;
    const limn_vf area = side != 0 ? sum * side : limn_abs(sum);
    hit->u = weights.b / sum;
    hit->v = weights.c / sum;

    const limn_vf3 normal = triangle_normal(t);
    limn_vf distance = limn_dot(normal, limn_sub3(t.a, ray->box.origin)) / limn_dot(normal, ray->direction);
    const uint32_t has_plane = simd_less_bits(limn_abs(distance), limn_splat(INFINITY));
    const limn_vf depth = t.a.z - ray->box.origin.z + hit->u * (t.b.z - t.a.z) + hit->v * (t.c.z - t.a.z);
    distance = simd_select_bits(has_plane, distance, depth * ray->box.inverse.z);

    // A hit is kept within the triangle's own box. Then no box around that one can seem to lie behind it,
    // and skipping boxes that do changes nothing.
    const interval own = box_clip(&ray->box, triangle_bounds(t), (interval){ray->t_min, limn_splat(FLT_MAX)});
    hit->t = limn_min(limn_max(distance, own.near), own.far);
    return interval_bits(own) & simd_less_bits(ray->t_min, hit->t) & simd_less_bits(limn_splat(0), area) &
           simd_less_bits(area, limn_splat(INFINITY));
}

#endif
