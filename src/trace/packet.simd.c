// Walks a hierarchy with a ray in each lane. Rays that head alike share the order of a box's sides and the
// names of the axes, and go together for as long as enough of them meet the same boxes.
#include "trace/search.h"

enum {
    FEW_RAYS = 2 // are faster one by one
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

LIMN_INLINE void keep_hits(search *state, uint32_t leaf, const triangle_ray *ray, axis_names axes,
                           candidates found) {
    const size_t count = bvh_leaf_count(leaf);
    const float *rows = state->mesh->corners + (size_t)bvh_leaf_first(leaf) * 9;
    const triangle t = {pick_corners(rows, count, axes, found.places),
                        pick_corners(rows + 3 * count, count, axes, found.places),
                        pick_corners(rows + 6 * count, count, axes, found.places)};
    const limn_vi ids =
        (limn_vi)simd_lookup8((const float *)state->mesh->tree.order + bvh_leaf_first(leaf), found.places);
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

LIMN_INLINE void visit_triangles(search *state, uint32_t leaf, uint32_t lanes, axis_names axes) {
    const ray_packet *rays = state->rays;
    const triangle_ray ray =
        triangle_ray_make((lane_ray){renamed(rays->origin, axes), renamed(rays->direction, axes)},
                          renamed(rays->inverse, axes), rays->t_min);
    const size_t count = bvh_leaf_count(leaf);
    __builtin_prefetch(state->mesh->tree.order + bvh_leaf_first(leaf));
    for (size_t i = 0; i < count;) {
        candidates found = {0};
        for (; i < count; i++) {
            const float *rows = state->mesh->corners + (size_t)bvh_leaf_first(leaf) * 9 + i;
            const triangle t = {splat_corner(rows, count, axes), splat_corner(rows + 3 * count, count, axes),
                                splat_corner(rows + 6 * count, count, axes)};
            edge_weights weights;
            const uint32_t covered = lanes & triangle_covers(&ray, t, &weights);
            if ((covered & found.lanes) != 0) {
                break; // a ray has room for only one
            }
            found = (candidates){found.lanes | covered,
                                 simd_select_int_bits(covered, limn_splat_int((int32_t)i), found.places),
                                 {simd_select_bits(covered, weights.a, found.weights.a),
                                  simd_select_bits(covered, weights.b, found.weights.b),
                                  simd_select_bits(covered, weights.c, found.weights.c)}};
        }
        if (found.lanes != 0) {
            keep_hits(state, leaf, &ray, axes, found);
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

static void walk_one_by_one(search *state, uint32_t lanes, uint32_t child) {
    while (lanes != 0) {
        KERNEL(walk_single)(state, take_lowest_bit(&lanes), child);
    }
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
            visit_triangles(state, child, lanes, heading_axes(heading));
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
