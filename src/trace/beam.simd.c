// Walks a hierarchy with a whole batch of rays that head alike, as eye rays and most shadow rays do. One test
// of the beam around them chooses among a node's children, or a leaf's triangles, for all its vectors.
#include "trace/packet.h"

enum {
    ENOUGH_FOR_A_BEAM = 24
};

// A child that the beam meets, and those rays that met its parent.
typedef struct beam_entry {
    const bvh_node *parent;
    int32_t slot;
    float near;
    uint64_t lanes;
} beam_entry;

// Grows each chosen lane's box around its value.
LIMN_INLINE lane_box box_include(lane_box box, limn_vf3 v, uint32_t lanes) {
    const limn_vi chosen = simd_bits_mask(lanes);
    return (lane_box){limn_select3(chosen, min3(box.low, v), box.low),
                      limn_select3(chosen, max3(box.high, v), box.high)};
}

// The corner of all lanes' boxes that lies furthest along `heading`.
LIMN_INLINE limn_vf3 foremost_corner(lane_box box, uint32_t heading) {
    return foremost(limn_make3((heading & 1) == 0 ? box.high.x : box.low.x,
                               (heading & 2) == 0 ? box.high.y : box.low.y,
                               (heading & 4) == 0 ? box.high.z : box.low.z),
                    ALL_LANES, heading);
}

// A ray that enters every box no later than any of `lanes`, and leaves it no sooner.
LIMN_INLINE box_ray beam_of(const search *states, uint64_t lanes, uint32_t heading) {
    lane_box origins = box_splat(bvh_box_empty());
    lane_box inverses = origins;
    FOR_VECTORS (v, lanes) {
        origins = box_include(origins, from_rows(states[v].rays->origin), lanes_in(lanes, v));
        inverses = box_include(inverses, from_rows(states[v].rays->inverse), lanes_in(lanes, v));
    }
    box_ray beam = box_ray_make(foremost_corner(origins, ~heading), foremost_corner(inverses, heading));
    beam.origin = foremost_corner(origins, heading);
    beam.inverse = foremost_corner(inverses, ~heading);
    return beam;
}

// As far as any ray still has to look.
LIMN_INLINE interval beam_reach(const search *states, uint64_t lanes) {
    limn_vf far = limn_splat(-1);
    FOR_VECTORS (v, lanes) {
        far = simd_select_bits(lanes_in(lanes, v), limn_max(far, states[v].hits.t), far);
    }
    return (interval){limn_splat(0), extreme(far, ALL_LANES, true)};
}

// The rays that meet an entry's box, and where.
LIMN_INLINE uint64_t clip_rays(const search *states, beam_entry entry, side_rows rows, limn_vf *near) {
    const limn_vf3 first = splat_sides(entry.parent, rows, 0, entry.slot);
    const limn_vf3 last = splat_sides(entry.parent, rows, 1, entry.slot);
    uint64_t met = 0;
    UNROLLED
    FOR_VECTORS (v, entry.lanes) {
        const box_ray ray = packet_box_ray(states[v].rays);
        const interval within =
            sides_clip(&ray, first, last, (interval){states[v].rays->t_min, states[v].hits.t});
        near[v] = within.near;
        met |= lanes_from(interval_bits(within), v);
    }
    return met & entry.lanes;
}

// A bit for each triangle of a leaf whose own box the beam meets. No ray can hit the others.
LIMN_INLINE uint32_t clip_triangles(const traced_mesh *mesh, uint32_t leaf, const box_ray *beam,
                                    interval reach) {
    uint32_t met = 0;
    for (size_t place = 0; place < bvh_leaf_count(leaf); place += ACROSS) {
        const lane_box box = triangle_bounds(leaf_triangles(mesh, leaf, place, (axis_names){0, 1, 2}));
        met |= interval_bits(box_clip(beam, box, reach)) << place;
    }
    return met & ((1U << bvh_leaf_count(leaf)) - 1);
}

// Pushes the children that the beam meets, the nearest last. Returns the stack's new top.
LIMN_INLINE beam_entry *push_children(const search *state, beam_entry *bottom, const bvh_node *node,
                                      uint64_t lanes, const box_ray *beam, side_rows rows, interval reach) {
    _Alignas(limn_vi) int32_t near[MAX_LANES];
    beam_entry *top = bottom;
    for (uint32_t slots = clip_children(node, beam, rows, reach, near); slots != 0; top++) {
        beam_entry entry = {node, take_lowest_bit(&slots), .lanes = lanes};
        memcpy(&entry.near, &near[entry.slot], sizeof entry.near);
        prefetch_child(state, node->children[entry.slot]);
        beam_entry *place = top;
        for (; place > bottom && place[-1].near < entry.near; place--) {
            *place = place[-1];
        }
        *place = entry;
    }
    return top;
}

// `leader` is any of the states that has a ray in the group.
static void walk_beam(search *states, const search *leader, uint64_t group, uint32_t heading) {
    const box_ray beam = beam_of(states, group, heading);
    const side_rows rows = heading_sides(heading);
    interval reach = beam_reach(states, group);
    beam_entry stack[BVH_STACK];
    beam_entry *top = push_children(leader, stack, leader->nodes, group, &beam, rows, reach);
    while (top > stack) {
        const beam_entry entry = *--top;
        limn_vf near[VECTORS];
        const uint64_t lanes = entry.near <= reach.far[0] ? clip_rays(states, entry, rows, near) : 0;
        if (lanes == 0) {
            continue;
        }
        const uint32_t child = entry.parent->children[entry.slot];
        if (!bvh_is_leaf(child) && __builtin_popcountll(lanes) > FEW_RAYS) {
            top = push_children(leader, top, &leader->nodes[child], lanes, &beam, rows, reach);
            continue;
        }
        if (!bvh_is_leaf(child)) {
            FOR_VECTORS (v, lanes) {
                walk_one_by_one(&states[v], lanes_in(lanes, v), child);
            }
        } else if (leader->mesh != NULL) {
            const uint32_t places = clip_triangles(leader->mesh, child, &beam, reach);
            FOR_VECTORS (v, places != 0 ? lanes : 0) {
                visit_triangles(&states[v], child, places, lanes_in(lanes, v), heading_axes(heading));
            }
        } else {
            KERNEL(visit_object_in_batch)(states, bvh_leaf_first(child), lanes, near);
        }
        reach = beam_reach(states, group);
    }
}

void KERNEL(walk_batch)(search *states, uint64_t lanes) {
    if (lanes == 0) {
        return;
    }
    const int32_t first = __builtin_ctzll(lanes);
    const search *leader = &states[first / LIMN_LANES];
    const int32_t relevant = leader->mesh != NULL ? -1 : HEADING_SIGNS;
    const int32_t heading = leader->rays->heading[first % LIMN_LANES] & relevant;
    uint64_t alike = 0;
    FOR_VECTORS (v, lanes) {
        alike |= lanes_from(limn_mask_bits((states[v].rays->heading & relevant) == heading), v);
    }
    if ((lanes & ~alike) == 0 && __builtin_popcountll(lanes) >= ENOUGH_FOR_A_BEAM) {
        walk_beam(states, leader, lanes, heading);
        return;
    }
    FOR_VECTORS (v, lanes) {
        KERNEL(walk_packets)(&states[v], lanes_in(lanes, v));
    }
}
