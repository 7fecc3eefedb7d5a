// Walks a hierarchy with one ray, and a node's children or a leaf's triangles across the lanes.
#include "trace/search.h"

// A child that is yet to be visited, under the bits of the t where the ray enters it. That is not negative,
// so these integers sort by distance.
typedef uint64_t pending;

LIMN_INLINE pending pending_child(const bvh_node *node, const int32_t *near, int32_t slot) {
    return (pending)near[slot] << 32 | node->children[slot];
}

LIMN_INLINE float pending_near(pending entry) {
    const uint32_t bits = (uint32_t)(entry >> 32);
    float near;
    memcpy(&near, &bits, sizeof near);
    return near;
}

LIMN_INLINE limn_vf3 splat_lane(const limn_vf rows[3], axis_names axes, int32_t lane) {
    return limn_make3(limn_splat(rows[axes.x][lane]), limn_splat(rows[axes.y][lane]),
                      limn_splat(rows[axes.z][lane]));
}

LIMN_INLINE limn_vf3 load_corners(const float *rows, size_t count, axis_names axes) {
    return limn_make3(simd_load_up_to_8(rows + axes.x * count), simd_load_up_to_8(rows + axes.y * count),
                      simd_load_up_to_8(rows + axes.z * count));
}

LIMN_INLINE void keep_nearest(search *state, int32_t lane, uint32_t found, const triangle_hit *hit,
                              const uint32_t *ids) {
    packet_hits *best = &state->hits;
    while (found != 0) {
        const int32_t i = take_lowest_bit(&found);
        if (hit->t[i] < best->t[lane] ||
            (hit->t[i] == best->t[lane] && (int32_t)ids[i] < best->primitive[lane])) {
            best->t[lane] = state->any ? -1 : hit->t[i];
            best->u[lane] = hit->u[i];
            best->v[lane] = hit->v[i];
            best->primitive[lane] = (int32_t)ids[i];
        }
    }
}

LIMN_INLINE void visit_triangles(search *state, int32_t lane, uint32_t leaf, const triangle_ray *ray,
                                 axis_names axes) {
    const size_t first = bvh_leaf_first(leaf);
    const size_t count = bvh_leaf_count(leaf);
    __builtin_prefetch(state->mesh->tree.order + first);
    for (size_t i = 0; i < count; i += ACROSS) {
        const float *rows = state->mesh->corners + first * 9 + i;
        const triangle t = {load_corners(rows, count, axes), load_corners(rows + 3 * count, count, axes),
                            load_corners(rows + 6 * count, count, axes)};
        edge_weights weights;
        uint32_t covered = ((1U << (count - i)) - 1) & triangle_covers(ray, t, &weights);
        if (covered != 0) {
            triangle_hit hit;
            covered &= triangle_hits(ray, t, weights, state->side, &hit);
            keep_nearest(state, lane, covered, &hit, state->mesh->tree.order + first + i);
        }
    }
}

// Of two or more children, returns the nearest, and pushes the others so that the nearer come off first.
LIMN_INLINE pending choose_child(const search *state, const bvh_node *node, const int32_t *near, uint32_t met,
                                 pending **top, bool sorted) {
    pending nearest = pending_child(node, near, take_lowest_bit(&met));
    pending *const bottom = *top;
    do {
        const pending other = pending_child(node, near, take_lowest_bit(&met));
        pending later = MAX(nearest, other);
        nearest = MIN(nearest, other);
        prefetch_child(state, (uint32_t)later);
        for (pending *place = bottom; sorted && place < *top; place++) {
            const pending held = *place;
            *place = MAX(held, later);
            later = MIN(held, later);
        }
        *(*top)++ = later;
    } while (met != 0);
    return nearest;
}

LIMN_INLINE void walk(search *state, int32_t lane, uint32_t start, bool in_mesh, bool any) {
    const ray_packet *rays = state->rays;
    const uint32_t heading = rays->heading[lane];
    const side_rows rows = heading_sides(heading);
    const axis_names plain = {0, 1, 2};
    const axis_names axes = heading_axes(heading);
    const box_ray ray =
        box_ray_make(splat_lane(rays->origin, plain, lane), splat_lane(rays->inverse, plain, lane));
    interval range = {limn_splat(rays->t_min[lane]), limn_splat(state->hits.t[lane])};
    const triangle_ray sheared = triangle_ray_make(
        (lane_ray){splat_lane(rays->origin, axes, lane), splat_lane(rays->direction, axes, lane)},
        splat_lane(rays->inverse, axes, lane), range.near);
    const bvh_node *nodes = state->nodes;
    pending stack[BVH_STACK];
    pending *top = stack;
    uint32_t child = start;
    float entry = 0;
    for (;;) {
        if (!bvh_is_leaf(child)) {
            const bvh_node *node = &nodes[child];
            _Alignas(limn_vi) int32_t near[MAX_LANES];
            __builtin_prefetch(node->children);
            const uint32_t met = clip_children(node, &ray, rows, range, near);
            if (met != 0 && (met & (met - 1)) == 0) {
                child = node->children[__builtin_ctz(met)];
                entry = pending_near(pending_child(node, near, __builtin_ctz(met)));
                continue;
            }
            if (met != 0) {
                const pending next = choose_child(state, node, near, met, &top, !any);
                child = (uint32_t)next;
                entry = pending_near(next);
                continue;
            }
        } else {
            if (in_mesh) {
                visit_triangles(state, lane, child, &sheared, axes);
            } else {
                KERNEL(visit_object)(state, bvh_leaf_first(child), 1U << lane, limn_splat(entry));
            }
            range.far = limn_splat(state->hits.t[lane]);
            if (any && range.far[0] < 0) {
                return;
            }
        }
        do {
            if (top == stack) {
                return;
            }
            child = (uint32_t) * --top;
            entry = pending_near(*top);
        } while (!any && entry > range.far[0]);
    }
}

// Each kind of walk gets its own copy of the loop.
void KERNEL(walk_single)(search *state, int32_t lane, uint32_t child) {
    if (state->mesh != NULL) {
        state->any ? walk(state, lane, child, true, true) : walk(state, lane, child, true, false);
    } else {
        state->any ? walk(state, lane, child, false, true) : walk(state, lane, child, false, false);
    }
}
