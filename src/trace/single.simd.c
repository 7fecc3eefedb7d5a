// Walks a hierarchy with one ray, and a node's children or a leaf's triangles across the lanes.
#include "trace/single.h"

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
    const axis_names axes = heading_axes(heading);
    const box_ray ray = lane_box_ray(rays, lane);
    interval range = {limn_splat(rays->t_min[lane]), limn_splat(state->hits.t[lane])};
    const triangle_ray sheared = sheared_ray(rays, lane, axes);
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
