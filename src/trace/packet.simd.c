// Walks a hierarchy with a ray in each lane. Rays that head alike share the order of a box's sides and the
// names of the axes, and go together for as long as enough of them meet the same boxes.
#include "trace/search.h"

enum {
    FEW_RAYS = LIMN_LANES == 16 ? 3 : 2 // are faster one by one
};

// The children that are yet to be visited, with where each ray enters them: infinity if it does not.
typedef struct packet_stack {
    limn_vf near[BVH_STACK];
    uint32_t children[BVH_STACK];
} packet_stack;

LIMN_INLINE limn_vf3 renamed(const limn_vf rows[3], axis_names axes) {
    return limn_make3(rows[axes.x], rows[axes.y], rows[axes.z]);
}

LIMN_INLINE limn_vf3 splat_corner(const float *rows, size_t count, axis_names axes) {
    return limn_make3(limn_splat(rows[axes.x * count]), limn_splat(rows[axes.y * count]),
                      limn_splat(rows[axes.z * count]));
}

LIMN_INLINE void keep_hits(search *state, uint32_t lanes, triangle_hit hit, int32_t id) {
    packet_hits *best = &state->hits;
    lanes &= simd_less_bits(hit.t, best->t) |
             (simd_equal_bits(hit.t, best->t) & limn_mask_bits(id < best->primitive));
    best->t = simd_select_bits(lanes, state->any ? limn_splat(-1) : hit.t, best->t);
    best->u = simd_select_bits(lanes, hit.u, best->u);
    best->v = simd_select_bits(lanes, hit.v, best->v);
    best->primitive = simd_select_int_bits(lanes, limn_splat_int(id), best->primitive);
}

LIMN_INLINE void visit_triangles(search *state, uint32_t leaf, uint32_t lanes, axis_names axes) {
    const ray_packet *rays = state->rays;
    const triangle_ray ray =
        triangle_ray_make((lane_ray){renamed(rays->origin, axes), renamed(rays->direction, axes)},
                          renamed(rays->inverse, axes), rays->t_min);
    const size_t first = bvh_leaf_first(leaf);
    const size_t count = bvh_leaf_count(leaf);
    for (size_t i = 0; i < count; i++) {
        const float *rows = state->mesh->corners + first * 9 + i;
        const triangle t = {splat_corner(rows, count, axes), splat_corner(rows + 3 * count, count, axes),
                            splat_corner(rows + 6 * count, count, axes)};
        edge_weights weights;
        uint32_t covered = lanes & triangle_covers(&ray, t, &weights);
        if (covered != 0) {
            triangle_hit hit;
            covered &= triangle_hits(&ray, t, weights, state->side, &hit);
            keep_hits(state, covered, hit, (int32_t)state->mesh->tree.order[first + i]);
        }
    }
}

LIMN_INLINE limn_vf3 splat_sides(const bvh_node *node, side_rows rows, size_t last, int32_t slot) {
    return limn_make3(limn_splat(node->sides[rows.x ^ last][slot]),
                      limn_splat(node->sides[rows.y ^ last][slot]),
                      limn_splat(node->sides[rows.z ^ last][slot]));
}

// Pushes the children that some ray meets, the nearest last. Returns the stack's new height.
LIMN_INLINE size_t push_children(packet_stack *stack, size_t height, const bvh_node *node, const box_ray *ray,
                                 side_rows rows, interval range, bool sorted) {
    limn_vf near[BVH_WIDTH];
    uint32_t lanes[BVH_WIDTH];
    uint32_t met = 0;
    UNROLLED
    for (int32_t slot = 0; slot < BVH_WIDTH; slot++) {
        const interval within =
            sides_clip(ray, splat_sides(node, rows, 0, slot), splat_sides(node, rows, 1, slot), range);
        lanes[slot] = interval_bits(within);
        near[slot] = simd_select_bits(lanes[slot], within.near, limn_splat(INFINITY));
        met |= (uint32_t)(lanes[slot] != 0) << slot;
    }
    float keys[BVH_WIDTH];
    for (size_t count = 0; met != 0; count++) {
        const int32_t slot = take_lowest_bit(&met);
        const float key = near[slot][__builtin_ctz(lanes[slot])];
        size_t place = count;
        for (; sorted && place > 0 && keys[place - 1] < key; place--) {
            keys[place] = keys[place - 1];
            stack->near[height + place] = stack->near[height + place - 1];
            stack->children[height + place] = stack->children[height + place - 1];
        }
        keys[place] = key;
        stack->near[height + place] = near[slot];
        stack->children[height + place] = node->children[slot];
        if (met == 0) {
            return height + count + 1;
        }
    }
    return height;
}

static void walk_one_by_one(search *state, uint32_t lanes, uint32_t child) {
    while (lanes != 0) {
        KERNEL(walk_single)(state, take_lowest_bit(&lanes), child);
    }
}

static void walk_together(search *state, uint32_t group, uint32_t heading) {
    const box_ray ray = packet_box_ray(state->rays);
    const side_rows rows = heading_sides(heading);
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
            visit_triangles(state, child, lanes, heading_axes(heading));
        } else if (bvh_is_leaf(child)) {
            KERNEL(visit_object)(state, bvh_leaf_first(child), lanes, near);
        } else if (simd_count_bits(lanes) <= FEW_RAYS) {
            walk_one_by_one(state, lanes, child);
        } else {
            height = push_children(&stack, height, &state->nodes[child], &ray, rows,
                                   (interval){near, state->hits.t}, !state->any);
        }
    }
}

void KERNEL(walk_packets)(search *state, uint32_t lanes) {
    const limn_vi headings = state->rays->heading & (state->mesh != NULL ? -1 : HEADING_SIGNS);
    while (simd_count_bits(lanes) > FEW_RAYS) {
        const int32_t heading = headings[__builtin_ctz(lanes)];
        const uint32_t group = lanes & limn_mask_bits(headings == heading);
        if (simd_count_bits(group) > FEW_RAYS) {
            walk_together(state, group, heading);
        } else {
            walk_one_by_one(state, group, 0);
        }
        lanes &= ~group;
    }
    walk_one_by_one(state, lanes, 0);
}
