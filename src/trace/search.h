// A search takes one vector of rays through one hierarchy: the world's, or a mesh's.
// Sets of rays are passed as `lanes`, a bit for each.
#ifndef TRACE_SEARCH_H
#define TRACE_SEARCH_H

#include "trace/triangle.h"

enum {
    NOTHING = INT32_MAX, // as the object or primitive of no hit, it loses every tie
    HEADING_SIGNS = 7,
    HEADING_AXIS_SHIFT = 3,
    ACROSS = MIN(LIMN_LANES, BVH_WIDTH), // children or triangles that fit in a vector
};

typedef struct ray_packet {
    limn_vf origin[3], direction[3], inverse[3];
    limn_vf t_min;
    limn_vi heading; // a bit for each axis that the ray runs down; above those, the axis it mainly follows
} ray_packet;

// The best hits so far. A hit counts if it is no further than `t`, which is negative once any will do.
typedef struct packet_hits {
    limn_vf t, u, v;
    limn_vi object, primitive;
} packet_hits;

typedef struct search {
    packet_hits hits;
    const ray_packet *rays;
    const bvh_node *nodes;
    const void *items; // that the leaves refer to
    size_t item_size;
    bool any; // the first hit found will do

    // In a mesh:
    const traced_mesh *mesh;
    float side; // see triangle_hits

    // In the world:
    const limn_tracer *tracer;
    uint32_t layers;
    bool cull;
    limn_vf3 unit_direction; // only if there are balls
    limn_vf inverse_length;
} search;

// A batch has a search for each of its vectors, in an array. Walks the hierarchy with all of them.
void KERNEL(walk_batch)(search *states, uint64_t lanes);

// Walks the hierarchy with a set of rays, and from `child` down with one.
void KERNEL(walk_packets)(search *state, uint32_t lanes);
void KERNEL(walk_single)(search *state, int32_t lane, uint32_t child);
// Walks it with several rays, each on its own way.
void KERNEL(walk_by_turns)(search *state, uint32_t lanes);

// Tries rays that meet an object's box, which they enter at `near`.
void KERNEL(visit_object)(search *world, uint32_t index, uint32_t lanes, limn_vf near);
void KERNEL(visit_object_in_batch)(search *worlds, uint32_t index, uint64_t lanes, const limn_vf *near);

// Returns the rays that hit an operation's solid, and fills in their t, object and primitive.
uint32_t KERNEL(csg_hits)(const search *world, uint32_t index, uint32_t lanes, packet_hits *found);

// One vector's share of a batch's rays, and the reverse.
LIMN_INLINE uint32_t lanes_in(uint64_t lanes, int32_t vector) {
    return (uint32_t)(lanes >> vector * LIMN_LANES) & ALL_LANES;
}

LIMN_INLINE uint64_t lanes_from(uint32_t lanes, int32_t vector) {
    return (uint64_t)lanes << vector * LIMN_LANES;
}

// Repeats what follows for each vector that has any of `lanes`.
#define FOR_VECTORS(vector, lanes)                                                                           \
    for (int32_t vector = 0; (vector) < VECTORS; (vector)++)                                                 \
        if (lanes_in(lanes, vector) != 0)

LIMN_INLINE limn_vf3 from_rows(const limn_vf rows[3]) {
    return limn_make3(rows[0], rows[1], rows[2]);
}

LIMN_INLINE lane_ray packet_ray(const ray_packet *rays) {
    return (lane_ray){from_rows(rays->origin), from_rows(rays->direction)};
}

LIMN_INLINE box_ray packet_box_ray(const ray_packet *rays) {
    return box_ray_make(from_rows(rays->origin), from_rows(rays->inverse));
}

// The rows of a node's sides that a heading meets first. Those it meets last differ in the lowest bit.
typedef struct side_rows {
    size_t x, y, z;
} side_rows;

LIMN_INLINE side_rows heading_sides(uint32_t heading) {
    return (side_rows){heading & 1, 2 + (heading >> 1 & 1), 4 + (heading >> 2 & 1)};
}

LIMN_INLINE limn_vf3 load_sides(const bvh_node *node, side_rows rows, size_t last, int32_t slot) {
    return limn_make3(simd_load_up_to_8(&node->sides[rows.x ^ last][slot]),
                      simd_load_up_to_8(&node->sides[rows.y ^ last][slot]),
                      simd_load_up_to_8(&node->sides[rows.z ^ last][slot]));
}

// A bit for each child that the ray meets.
LIMN_INLINE uint32_t clip_children(const bvh_node *node, const box_ray *ray, side_rows rows, interval range,
                                   int32_t *near) {
    uint32_t met = 0;
    UNROLLED
    for (int32_t slot = 0; slot < BVH_WIDTH; slot += ACROSS) {
        const interval within =
            sides_clip(ray, load_sides(node, rows, 0, slot), load_sides(node, rows, 1, slot), range);
        limn_store_int(near, slot, (limn_vi)within.near);
        met |= interval_bits(within) << slot;
    }
    return met & ((1U << BVH_WIDTH) - 1);
}

// Asks for all of a child's memory at once, instead of waiting for each part in turn.
LIMN_INLINE void prefetch_child(const search *state, uint32_t child) {
    // A branch here could not be predicted.
    const uint8_t *const arrays[2] = {(const uint8_t *)state->nodes, state->items};
    const size_t offsets[2] = {child * sizeof(bvh_node), bvh_leaf_first(child) * state->item_size};
    const uint8_t *start = arrays[bvh_is_leaf(child)] + offsets[bvh_is_leaf(child)];
    UNROLLED
    for (size_t offset = 0; offset <= sizeof(bvh_node); offset += CACHE_LINE) {
        __builtin_prefetch(start + offset);
    }
}

// The axes that a triangle_ray calls x, y and z. Swapping the first two keeps a triangle's winding.
typedef struct axis_names {
    size_t x, y, z;
} axis_names;

LIMN_INLINE axis_names heading_axes(uint32_t heading) {
    static const uint8_t following[5] = {0, 1, 2, 0, 1};
    const uint32_t z = heading >> HEADING_AXIS_SHIFT;
    const uint32_t down = heading >> z & 1;
    return (axis_names){following[z + 1 + down], following[z + 2 - down], z};
}

LIMN_INLINE limn_vf3 load_corners(const float *rows, size_t count, axis_names axes) {
    return limn_make3(simd_load_up_to_8(rows + axes.x * count), simd_load_up_to_8(rows + axes.y * count),
                      simd_load_up_to_8(rows + axes.z * count));
}

// A leaf's triangles across the lanes, from the one at `place` on.
LIMN_INLINE triangle leaf_triangles(const traced_mesh *mesh, uint32_t leaf, size_t place, axis_names axes) {
    const size_t count = bvh_leaf_count(leaf);
    const float *rows = leaf_rows(mesh, leaf) + place;
    return (triangle){load_corners(rows, count, axes), load_corners(rows + 3 * count, count, axes),
                      load_corners(rows + 6 * count, count, axes)};
}

LIMN_INLINE triangle_ray triangle_ray_make(lane_ray renamed, limn_vf3 inverse, limn_vf t_min) {
    return (triangle_ray){box_ray_make(renamed.origin, inverse), renamed.direction,
                          renamed.direction.x * inverse.z, renamed.direction.y * inverse.z, t_min};
}

#endif
