// The least work that a walk can do: every node and primitive whose box a ray enters before its hit. The real
// walks do a little more, by an amount that depends on the other rays in the batch.
#include "trace/tracer.h"

typedef struct segment {
    double origin[3], direction[3];
    double start, end;
} segment;

static bool enters(const segment *ray, bvh_box box) {
    double start = ray->start;
    double end = ray->end;
    for (int32_t axis = 0; axis < 3; axis++) {
        const double to_low = (box.low[axis] - ray->origin[axis]) / ray->direction[axis];
        const double to_high = (box.high[axis] - ray->origin[axis]) / ray->direction[axis];
        start = MAX(MIN(to_low, to_high), start);
        end = MIN(MAX(to_low, to_high), end);
    }
    return start <= end * (1 + 1e-6);
}

static segment in_own_space(const placed_object *object, const segment *ray) {
    segment local = {.start = ray->start, .end = ray->end};
    for (int32_t i = 0; i < 9; i++) {
        local.origin[i / 3] +=
            object->to_local[i / 3][i % 3] * (ray->origin[i % 3] - object->to_local[i % 3][3]);
        local.direction[i / 3] += object->to_local[i / 3][i % 3] * ray->direction[i % 3];
    }
    return local;
}

// NOLINTBEGIN(misc-no-recursion): trees and operations have a greatest depth
static int32_t object_cost(const limn_tracer *tracer, uint32_t index, const segment *ray);

static int32_t node_cost(const limn_tracer *tracer, const bvh *tree, uint32_t index, bool of_objects,
                         const segment *ray) {
    const bvh_node *node = &tree->nodes[index];
    int32_t cost = 1;
    for (int32_t slot = 0; slot < node->count; slot++) {
        const uint32_t child = node->children[slot];
        if (!enters(ray, bvh_child_box(node, slot))) {
            continue;
        }
        if (!bvh_is_leaf(child)) {
            cost += node_cost(tracer, tree, child, of_objects, ray);
        } else {
            cost +=
                of_objects ? object_cost(tracer, bvh_leaf_first(child), ray) : (int32_t)bvh_leaf_count(child);
        }
    }
    return cost;
}

static int32_t group_cost(const limn_tracer *tracer, const object_group *group, const segment *ray) {
    int32_t cost = group->tree.node_count > 0 ? node_cost(tracer, &group->tree, 0, true, ray) : 0;
    for (uint32_t i = 0; i < group->listed_count; i++) {
        cost += enters(ray, group->listed[i]) ? object_cost(tracer, bvh_item_id(&group->listed[i]), ray) : 0;
    }
    return cost;
}

static int32_t object_cost(const limn_tracer *tracer, uint32_t index, const segment *ray) {
    const placed_object *object = &tracer->objects[index];
    if (object_is_operation(object)) {
        return 1 + group_cost(tracer, &tracer->groups[object->index], ray);
    }
    if (object->kind != OBJECT_MESH && object->kind != OBJECT_INSTANCE) {
        return 1;
    }
    const bvh *tree = &tracer->meshes[object->index].tree;
    const segment local = object->kind == OBJECT_INSTANCE ? in_own_space(object, ray) : *ray;
    return tree->node_count > 0 ? node_cost(tracer, tree, 0, false, &local) : 0;
}
// NOLINTEND(misc-no-recursion)

void trace_cost(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                limn_ints cost) {
    for (int32_t i = 0; i < MIN(rays->count, LIMN_BATCH); i++) {
        const segment ray = {{rays->origin[0][i], rays->origin[1][i], rays->origin[2][i]},
                             {rays->direction[0][i], rays->direction[1][i], rays->direction[2][i]},
                             rays->t_min[i],
                             hits->object[i] != 0 ? hits->t[i] : rays->t_max[i]};
        cost[i] = group_cost(tracer, &tracer->groups[0], &ray);
    }
}
