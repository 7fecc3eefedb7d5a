// Walks a hierarchy with rays that have nothing in common. Alone, a ray mostly waits: for memory, and
// after branches that could not be predicted. So they take one step each in turn, and a step has no branch.
#include "trace/single.h"

#include "base/packing.h"

// The child at the top of a ray's stack is its next. A 0 at the very bottom ends the walk.
typedef struct walker {
    side_rows rows;
    axis_names axes;
    size_t top;
    int32_t children[BVH_STACK + MAX_LANES];
    float near[BVH_STACK + MAX_LANES];
} walker;

LIMN_INLINE limn_vi permuted(limn_vi v, limn_vi order) {
    lane_ints moved;
    simd_pack((simd_packing){order}, moved.at, v);
    return limn_load_int(moved.at, 0);
}

// Sorts the first ACROSS lanes, greatest first, by Batcher's bitonic network.
LIMN_INLINE limn_vi sorted(limn_vi keys) {
    static const int32_t partners[] = {1, 3, 1, 7, 2, 1};
    UNROLLED
    for (int32_t stage = 0; stage < (ACROSS == 8 ? 6 : 3); stage++) {
        const limn_vi partner = simd_lane_numbers() ^ partners[stage];
        const limn_vi others = permuted(keys, partner);
        keys = simd_select_int_bits(limn_mask_bits(simd_lane_numbers() < partner), simd_max_int(keys, others),
                                    simd_min_int(keys, others));
    }
    return keys;
}

// Replaces the node at the top by those of its children that the ray meets, the nearest last.
LIMN_INLINE void step_node(const search *state, int32_t lane, walker *ray) {
    const box_ray boxes = lane_box_ray(state->rays, lane);
    const interval range = {limn_splat(state->rays->t_min[lane]), limn_splat(state->hits.t[lane])};
    size_t top = ray->top;
    const bvh_node *node = &state->nodes[ray->children[top]];
    UNROLLED
    for (int32_t slot = 0; slot < BVH_WIDTH; slot += ACROSS) {
        const interval within = sides_clip(&boxes, load_sides(node, ray->rows, 0, slot),
                                           load_sides(node, ray->rows, 1, slot), range);
        const uint32_t met = interval_bits(within) & ((1U << ACROSS) - 1);
        // A key is where the ray enters a child, rounded down to make room for the child's number.
        const limn_vi keys = sorted(simd_select_int_bits(
            met, ((limn_vi)within.near & -ACROSS) | simd_lane_numbers(), limn_splat_int(-1)));
        const limn_vf children = simd_lookup8((const float *)node->children + slot, keys & (ACROSS - 1));
        const limn_vi near = permuted((limn_vi)within.near, keys & (ACROSS - 1));
        memcpy(ray->children + top, &children, ACROSS * sizeof(int32_t));
        memcpy(ray->near + top, &near, ACROSS * sizeof(float));
        top += simd_count_bits(met);
    }
    ray->top = top - 1;
}

// What lies behind a new hit is dropped at once, so that no step need check.
LIMN_INLINE void drop_beyond(walker *ray, float t) {
    size_t kept = 0;
    for (size_t i = 1; i <= ray->top; i++) {
        ray->children[kept + 1] = ray->children[i];
        ray->near[kept + 1] = ray->near[i];
        kept += ray->near[i] <= t;
    }
    ray->top = kept;
}

LIMN_INLINE void step_leaves(search *state, uint32_t lanes, walker *walkers) {
    const limn_vf before = state->hits.t;
    for (uint32_t left = lanes; left != 0;) {
        const int32_t lane = take_lowest_bit(&left);
        walker *ray = &walkers[lane];
        const uint32_t leaf = ray->children[ray->top];
        if (state->mesh != NULL) {
            const triangle_ray sheared = sheared_ray(state->rays, lane, ray->axes);
            visit_triangles(state, lane, leaf, &sheared, ray->axes);
        } else {
            KERNEL(visit_object)(state, bvh_leaf_first(leaf), 1U << lane, limn_splat(ray->near[ray->top]));
        }
        ray->top--;
    }
    for (uint32_t nearer = simd_less_bits(state->hits.t, before); nearer != 0;) {
        const int32_t lane = take_lowest_bit(&nearer);
        drop_beyond(&walkers[lane], state->hits.t[lane]);
    }
}

void KERNEL(walk_by_turns)(search *state, uint32_t lanes) {
    walker walkers[LIMN_LANES];
    for (uint32_t left = lanes; left != 0;) {
        const int32_t lane = take_lowest_bit(&left);
        walker *ray = &walkers[lane];
        ray->rows = heading_sides(state->rays->heading[lane]);
        ray->axes = heading_axes(state->rays->heading[lane]);
        ray->top = 1;
        ray->children[0] = ray->children[1] = 0;
    }
    uint32_t at_nodes = lanes;
    uint32_t at_leaves = 0;
    while ((at_nodes | at_leaves) != 0) {
        for (uint32_t left = at_nodes; left != 0;) {
            const int32_t lane = take_lowest_bit(&left);
            step_node(state, lane, &walkers[lane]);
        }
        step_leaves(state, at_leaves, walkers);
        uint32_t moved = at_nodes | at_leaves;
        at_nodes = at_leaves = 0;
        while (moved != 0) {
            const int32_t lane = take_lowest_bit(&moved);
            const int32_t next = walkers[lane].children[walkers[lane].top];
            prefetch_child(state, next);
            at_nodes |= (uint32_t)(next > 0) << lane;
            at_leaves |= (uint32_t)bvh_is_leaf(next) << lane;
        }
    }
}
