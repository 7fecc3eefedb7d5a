// What the walks with a ray in each lane have in common.
#ifndef TRACE_PACKET_H
#define TRACE_PACKET_H

#include "trace/search.h"

enum {
    FEW_RAYS = 2 // are faster one by one
};

LIMN_INLINE limn_vf3 renamed(const limn_vf rows[3], axis_names axes) {
    return limn_make3(rows[axes.x], rows[axes.y], rows[axes.z]);
}

LIMN_INLINE limn_vf3 splat_corner(const float *rows, size_t count, axis_names axes) {
    return limn_make3(limn_splat(rows[axes.x * count]), limn_splat(rows[axes.y * count]),
                      limn_splat(rows[axes.z * count]));
}

LIMN_INLINE limn_vf3 pick_corners(const float *rows, size_t count, axis_names axes, limn_vi places) {
    return limn_make3(simd_lookup8(rows + axes.x * count, places),
                      simd_lookup8(rows + axes.y * count, places),
                      simd_lookup8(rows + axes.z * count, places));
}

// Rays that pass within some triangle of a leaf. The costly part of the test is done for all of them at once.
typedef struct candidates {
    uint32_t lanes;
    limn_vi places; // in the leaf
    edge_weights weights;
} candidates;

LIMN_INLINE void keep_candidates(search *state, uint32_t leaf, const triangle_ray *ray, axis_names axes,
                                 candidates found) {
    const size_t count = bvh_leaf_count(leaf);
    const float *rows = leaf_rows(state->mesh, leaf);
    const triangle t = {pick_corners(rows, count, axes, found.places),
                        pick_corners(rows + 3 * count, count, axes, found.places),
                        pick_corners(rows + 6 * count, count, axes, found.places)};
    const limn_vi ids = (limn_vi)simd_lookup8(leaf_ids(state->mesh, leaf), found.places);
    triangle_hit hit;
    packet_hits *best = &state->hits;
    uint32_t lanes = found.lanes & triangle_hits(ray, t, found.weights, state->side, &hit);
    lanes &= simd_less_bits(hit.t, best->t) |
             (simd_equal_bits(hit.t, best->t) & limn_mask_bits(ids < best->primitive));
    best->t = simd_select_bits(lanes, state->any ? limn_splat(-1) : hit.t, best->t);
    best->u = simd_select_bits(lanes, hit.u, best->u);
    best->v = simd_select_bits(lanes, hit.v, best->v);
    best->primitive = simd_select_int_bits(lanes, ids, best->primitive);
}

// Tries the rays in `lanes` on those triangles of a leaf that have a bit in `places`.
LIMN_INLINE void visit_triangles(search *state, uint32_t leaf, uint32_t places, uint32_t lanes,
                                 axis_names axes) {
    const ray_packet *rays = state->rays;
    const triangle_ray ray =
        triangle_ray_make((lane_ray){renamed(rays->origin, axes), renamed(rays->direction, axes)},
                          renamed(rays->inverse, axes), rays->t_min);
    const size_t count = bvh_leaf_count(leaf);
    while (places != 0) {
        candidates found = {0};
        for (; places != 0; places &= places - 1) {
            const int32_t i = __builtin_ctz(places);
            const float *rows = leaf_rows(state->mesh, leaf) + i;
            const triangle t = {splat_corner(rows, count, axes), splat_corner(rows + 3 * count, count, axes),
                                splat_corner(rows + 6 * count, count, axes)};
            edge_weights weights;
            const uint32_t covered = lanes & triangle_covers(&ray, t, &weights);
            if ((covered & found.lanes) != 0) {
                break; // a ray has room for only one
            }
            found = (candidates){found.lanes | covered,
                                 simd_select_int_bits(covered, limn_splat_int(i), found.places),
                                 {simd_select_bits(covered, weights.a, found.weights.a),
                                  simd_select_bits(covered, weights.b, found.weights.b),
                                  simd_select_bits(covered, weights.c, found.weights.c)}};
        }
        if (found.lanes != 0) {
            keep_candidates(state, leaf, &ray, axes, found);
        }
    }
}

LIMN_INLINE limn_vf3 splat_sides(const bvh_node *node, side_rows rows, size_t last, int32_t slot) {
    return limn_make3(limn_splat(node->sides[rows.x ^ last][slot]),
                      limn_splat(node->sides[rows.y ^ last][slot]),
                      limn_splat(node->sides[rows.z ^ last][slot]));
}

// The least value of the rays in `group`, or with `greatest` the greatest, in every lane.
LIMN_INLINE limn_vf extreme(limn_vf values, uint32_t group, bool greatest) {
    const limn_vi flip = limn_splat_int(greatest ? INT32_MIN : 0);
    return (limn_vf)((limn_vi)simd_least(
                         simd_select_bits(group, (limn_vf)((limn_vi)values ^ flip), limn_splat(INFINITY))) ^
                     flip);
}

// On each axis, the value that lies furthest along `heading`.
LIMN_INLINE limn_vf3 foremost(limn_vf3 v, uint32_t group, uint32_t heading) {
    return limn_make3(extreme(v.x, group, (heading & 1) == 0), extreme(v.y, group, (heading & 2) == 0),
                      extreme(v.z, group, (heading & 4) == 0));
}

static inline void walk_one_by_one(search *state, uint32_t lanes, uint32_t child) {
    while (lanes != 0) {
        KERNEL(walk_single)(state, take_lowest_bit(&lanes), child);
    }
}

#endif
