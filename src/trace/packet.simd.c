// Walks a hierarchy with a ray in each lane. Rays that head alike share the order of a box's sides and the
// names of the axes, and go together for as long as enough of them meet the same boxes.
#include "trace/packet.h"

enum {
    SMALL_GROUP = MIN(5, LIMN_LANES / 2), // is faster by turns with the other rays
    ENOUGH_FOR_TURNS = 4,
};

// The children that are yet to be visited, with where each ray enters them: infinity if it does not.
typedef struct packet_stack {
    limn_vf near[BVH_STACK];
    uint32_t children[BVH_STACK];
} packet_stack;

// A ray that enters every box no later than any of the group, and leaves it no sooner.
LIMN_INLINE box_ray bundle_of(const box_ray *ray, uint32_t group, uint32_t heading) {
    return (box_ray){foremost(ray->origin, group, heading), foremost(ray->inverse, group, ~heading),
                     foremost(ray->origin, group, ~heading), foremost(ray->far_inverse, group, heading)};
}

// Pushes those children in `slots` that some ray meets, the nearest last. Returns the stack's new height.
LIMN_INLINE size_t push_children(const search *state, packet_stack *stack, size_t bottom,
                                 const bvh_node *node, uint32_t slots, const box_ray *ray, side_rows rows,
                                 interval range) {
    float keys[BVH_WIDTH];
    limn_vf *near = stack->near + bottom;
    uint32_t *children = stack->children + bottom;
    size_t count = 0;
    while (slots != 0) {
        const int32_t slot = take_lowest_bit(&slots);
        prefetch_child(state, node->children[slot]);
        const interval within =
            sides_clip(ray, splat_sides(node, rows, 0, slot), splat_sides(node, rows, 1, slot), range);
        const uint32_t lanes = interval_bits(within);
        near[count] = simd_select_bits(lanes, within.near, limn_splat(INFINITY));
        keys[count] = near[count][__builtin_ctz(lanes | 1U << (LIMN_LANES - 1))];
        children[count] = node->children[slot];
        count += lanes != 0;
    }
    for (size_t i = 1; !state->any && i < count; i++) {
        const float key = keys[i];
        const limn_vf moved = near[i];
        const uint32_t child = children[i];
        size_t place = i;
        for (; place > 0 && keys[place - 1] < key; place--) {
            keys[place] = keys[place - 1];
            near[place] = near[place - 1];
            children[place] = children[place - 1];
        }
        keys[place] = key;
        near[place] = moved;
        children[place] = child;
    }
    return bottom + count;
}

static void walk_together(search *state, uint32_t group, uint32_t heading) {
    const box_ray ray = packet_box_ray(state->rays);
    const side_rows rows = heading_sides(heading);
    // One test of the bundle rules out most children, but a tree without a full node is not worth making it.
    const bool bundled = state->nodes->count == BVH_WIDTH;
    const box_ray bundle = bundled ? bundle_of(&ray, group, heading) : ray;
    const interval reach = {limn_splat(0), extreme(state->hits.t, group, true)};
    packet_stack stack;
    stack.near[0] = simd_select_bits(group, state->rays->t_min, limn_splat(INFINITY));
    stack.children[0] = 0;
    for (size_t height = 1; height > 0;) {
        const limn_vf near = stack.near[--height];
        const uint32_t child = stack.children[height];
        const uint32_t lanes = simd_less_equal_bits(near, state->hits.t);
        if (lanes == 0) {
            continue;
        }
        if (bvh_is_leaf(child) && state->mesh != NULL) {
            visit_triangles(state, child, (1U << bvh_leaf_count(child)) - 1, lanes, heading_axes(heading));
        } else if (bvh_is_leaf(child)) {
            KERNEL(visit_object)(state, bvh_leaf_first(child), lanes, near);
        } else if (simd_count_bits(lanes) <= FEW_RAYS) {
            walk_one_by_one(state, lanes, child);
        } else {
            const bvh_node *node = &state->nodes[child];
            _Alignas(limn_vi) int32_t unused[MAX_LANES];
            const uint32_t slots =
                bundled ? clip_children(node, &bundle, rows, reach, unused) : (1U << node->count) - 1;
            height = push_children(state, &stack, height, node, slots, &ray, rows,
                                   (interval){near, state->hits.t});
        }
    }
}

void KERNEL(walk_packets)(search *state, uint32_t lanes) {
    const limn_vi headings = state->rays->heading & (state->mesh != NULL ? -1 : HEADING_SIGNS);
    const uint32_t all = lanes;
    uint32_t apart = 0;
    while (simd_count_bits(lanes) > FEW_RAYS) {
        const int32_t heading = headings[__builtin_ctz(lanes)];
        const uint32_t group = lanes & limn_mask_bits(headings == heading);
        if (simd_count_bits(group) > (group != all ? SMALL_GROUP : FEW_RAYS)) {
            walk_together(state, group, heading);
        } else {
            apart |= group;
        }
        lanes &= ~group;
    }
    apart |= lanes;
    if (simd_count_bits(apart) >= ENOUGH_FOR_TURNS) {
        KERNEL(walk_by_turns)(state, apart);
    } else {
        walk_one_by_one(state, apart, 0);
    }
}
