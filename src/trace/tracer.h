// What a tracer holds. The first level is a group of objects; below it, each mesh has a hierarchy over its
// triangles, and each operation a group of operands.
#ifndef TRACE_TRACER_H
#define TRACE_TRACER_H

#include "trace/bvh.h"

#include <limn/trace.h>

enum {
    MAX_NESTING = 64,
    ID_ROW = 9,
    LEAF_ROWS = 10,
};

typedef struct traced_mesh {
    limn_trace_mesh source;
    float *own_positions; // of a mesh that was moved to world space
    bvh tree;
    // A leaf of n triangles has rows of n values, from LEAF_ROWS * first on: the first corners' x, their y,
    // ... and last their ids, which makes the tree's `order` needless.
    float *corners;
} traced_mesh;

static inline float *leaf_rows(const traced_mesh *traced, uint32_t leaf) {
    return traced->corners + (size_t)bvh_leaf_first(leaf) * LEAF_ROWS;
}

static inline float *leaf_ids(const traced_mesh *traced, uint32_t leaf) {
    return leaf_rows(traced, leaf) + (size_t)ID_ROW * bvh_leaf_count(leaf);
}

typedef enum object_kind {
    OBJECT_HIDDEN,
    OBJECT_MESH, // in world space as it is
    OBJECT_INSTANCE,
    OBJECT_BALL, // a sphere that is round in world space too
    OBJECT_ROD,  // a cylinder or cone
    OBJECT_SHAPE,
    OBJECT_UNION,
    OBJECT_INTERSECTION,
    OBJECT_DIFFERENCE,
} object_kind;

// A ball or mesh needs only the first cache line until it is hit.
typedef struct placed_object {
    // Rows of the inverse of the linear part, each followed by a coordinate of the object's position. That is
    // subtracted first, so rounding depends on a ray's distance from the object and not from the origin.
    _Alignas(CACHE_LINE) float to_local[3][4];
    uint32_t index; // of its mesh, or of its group of operands
    uint32_t layers;
    uint8_t kind; // object_kind
    bool open, one_sided;
    // These three are read as a quad.
    float radius;       // of a ball, a cone's top or a torus's tube
    int32_t shape;      // limn_shape_type
    int32_t inside_out; // 1 if it is subtracted, or was mirrored into world space
    float to_world[3][4];
} placed_object;

// Members are objects, by their index from 0.
typedef struct object_group {
    const bvh_box *listed; // items that are tried one by one: the endless, and those too few for a tree
    uint32_t listed_count;
    bvh tree; // of the rest, if any. A leaf's `first` is its one object
} object_group;

struct limn_tracer {
    limn_context *context;
    placed_object *objects;
    traced_mesh *meshes;
    object_group *groups; // the first is the world
    bvh_box *members;     // of all groups
    uint32_t mesh_count, group_count;
    bool has_balls;
};

static inline bool object_is_operation(const placed_object *object) {
    return object->kind >= OBJECT_UNION;
}

// The steps of making one, in order.
bool tracer_check(const limn_tracer_desc *desc, limn_error *error);
bool tracer_place_objects(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error);
bool tracer_build_meshes(limn_tracer *tracer, limn_error *error);
bool tracer_build_groups(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error);

// With the default filled in.
limn_mat4 object_transform(const limn_trace_object *object);

// How many nodes and primitives each ray must test to find the hit that limn_trace_closest gave it. Slow.
void trace_cost(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                limn_ints cost);

// Exactly one of `hits` and `blocked` is given.
KERNEL_DECLARE(void, trace_batch,
               (const limn_tracer *tracer, const limn_ray_batch *rays, limn_hit_batch *hits,
                int32_t *blocked));
KERNEL_DECLARE(void, trace_contacts,
               (const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                bool only_positions, limn_contact_batch *contacts));

#endif
