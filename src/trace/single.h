// What the walks have in common that put one ray in every lane, and a leaf's triangles across them.
#ifndef TRACE_SINGLE_H
#define TRACE_SINGLE_H

#include "trace/search.h"

LIMN_INLINE limn_vf3 splat_lane(const limn_vf rows[3], axis_names axes, int32_t lane) {
    return limn_make3(limn_splat(rows[axes.x][lane]), limn_splat(rows[axes.y][lane]),
                      limn_splat(rows[axes.z][lane]));
}

LIMN_INLINE triangle_ray sheared_ray(const ray_packet *rays, int32_t lane, axis_names axes) {
    return triangle_ray_make(
        (lane_ray){splat_lane(rays->origin, axes, lane), splat_lane(rays->direction, axes, lane)},
        splat_lane(rays->inverse, axes, lane), limn_splat(rays->t_min[lane]));
}

LIMN_INLINE box_ray lane_box_ray(const ray_packet *rays, int32_t lane) {
    const axis_names plain = {0, 1, 2};
    return box_ray_make(splat_lane(rays->origin, plain, lane), splat_lane(rays->inverse, plain, lane));
}

LIMN_INLINE void keep_nearest(search *state, int32_t lane, uint32_t found, const triangle_hit *hit,
                              limn_vi ids) {
    packet_hits *best = &state->hits;
    while (found != 0) {
        const int32_t i = take_lowest_bit(&found);
        if (hit->t[i] < best->t[lane] || (hit->t[i] == best->t[lane] && ids[i] < best->primitive[lane])) {
            best->t[lane] = state->any ? -1 : hit->t[i];
            best->u[lane] = hit->u[i];
            best->v[lane] = hit->v[i];
            best->primitive[lane] = ids[i];
        }
    }
}

LIMN_INLINE void visit_triangles(search *state, int32_t lane, uint32_t leaf, const triangle_ray *ray,
                                 axis_names axes) {
    const size_t count = bvh_leaf_count(leaf);
    for (size_t i = 0; i < count; i += ACROSS) {
        const triangle t = leaf_triangles(state->mesh, leaf, i, axes);
        edge_weights weights;
        uint32_t covered = ((1U << (count - i)) - 1) & triangle_covers(ray, t, &weights);
        if (covered != 0) {
            triangle_hit hit;
            covered &= triangle_hits(ray, t, weights, state->side, &hit);
            keep_nearest(state, lane, covered, &hit,
                         (limn_vi)simd_load_up_to_8(leaf_ids(state->mesh, leaf) + i));
        }
    }
}

#endif
