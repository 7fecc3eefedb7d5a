// Bounds the objects, and gathers them into the world's group and those of the operations.
#include "base/vector.h"
#include "geometry/shape.h"
#include "trace/tracer.h"

#include <math.h>

enum {
    FEW_MEMBERS = 4
};

static const limn_box ENDLESS = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};

static double largest_coordinate(limn_vec3 v) {
    return MAX(fabs(v.x), MAX(fabs(v.y), fabs(v.z)));
}

// Around the root's children, which is tighter than around the root once a mesh is turned.
static limn_box instance_bounds(const traced_mesh *traced, const limn_mat4 *transform) {
    bvh_box all = bvh_box_empty();
    quad columns[4];
    for (int32_t i = 0; i < 4; i++) {
        columns[i] = (quad){(float)transform->m[0][i], (float)transform->m[1][i], (float)transform->m[2][i]};
    }
    for (int32_t slot = 0; slot < traced->tree.nodes->count; slot++) {
        const bvh_box local = bvh_child_box(traced->tree.nodes, slot);
        bvh_box moved = {columns[3], columns[3]};
        for (int32_t axis = 0; axis < 3; axis++) {
            const quad one = columns[axis] * local.low[axis];
            const quad other = columns[axis] * local.high[axis];
            const quad rounding = quad_max(quad_max(one, -one), quad_max(other, -other)) * 0x1p-21F;
            moved.low += quad_min(one, other) - rounding;
            moved.high += quad_max(one, other) + rounding;
        }
        all = bvh_box_union(moved, all);
    }
    return (limn_box){{all.low[0], all.low[1], all.low[2]}, {all.high[0], all.high[1], all.high[2]}};
}

// Of a mesh or shape, with room for the rounding of rays on their way into its space.
static limn_box object_bounds(const limn_tracer *tracer, const placed_object *object,
                              const limn_trace_object *source) {
    if (object->kind == OBJECT_HIDDEN || object->shape == LIMN_SHAPE_PLANE) {
        return object->kind == OBJECT_HIDDEN ? box_empty() : ENDLESS;
    }
    const limn_mat4 transform = object->kind == OBJECT_MESH ? limn_mat4_identity() : object_transform(source);
    limn_shape shape = source->shape;
    (void)shape_normalize(&shape, NULL);
    const limn_box box = source->mesh != 0 ? instance_bounds(&tracer->meshes[object->index], &transform)
                                           : shape_bounds(&shape, &transform);
    if (box_is_empty(box)) {
        return box;
    }
    const double room = 0x1p-19 * largest_coordinate(limn_vec3_sub(box.max, box.min)) +
                        0x1p-21 * MAX(largest_coordinate(box.min), largest_coordinate(box.max));
    const limn_vec3 margin = {room, room, room};
    return room < 0x1p-21 * BVH_MAX_COORDINATE
               ? (limn_box){limn_vec3_sub(box.min, margin), limn_vec3_add(box.max, margin)}
               : ENDLESS;
}

// The objects of each group, in order: those of group g are from starts[g] up to starts[g + 1].
typedef struct roster {
    uint32_t *starts, *objects;
    limn_box *bounds; // by object
} roster;

static uint32_t group_of(const limn_tracer *tracer, const limn_trace_object *source) {
    return source->operand_of != 0 ? tracer->objects[source->operand_of - 1].index : 0;
}

static void roster_fill(const roster *list, const limn_tracer *tracer, const limn_tracer_desc *desc) {
    for (uint32_t i = 0; i < desc->object_count; i++) {
        list->starts[group_of(tracer, &desc->objects[i])]++;
    }
    for (uint32_t group = 0; group < tracer->group_count; group++) {
        list->starts[group + 1] += list->starts[group];
    }
    for (uint32_t i = desc->object_count; i-- > 0;) {
        list->objects[--list->starts[group_of(tracer, &desc->objects[i])]] = i;
    }
}

static limn_box operation_bounds(const roster *list, const placed_object *operation) {
    const uint32_t first = list->starts[operation->index];
    limn_box box = box_empty();
    for (uint32_t i = first; i < list->starts[operation->index + 1]; i++) {
        const limn_box operand = list->bounds[list->objects[i]];
        if (i == first || operation->kind == OBJECT_UNION) {
            box = box_union(box, operand);
        } else if (operation->kind == OBJECT_INTERSECTION) {
            box = box_intersection(box, operand);
        }
    }
    return box;
}

// What is subtracted shows its inside, unless it is subtracted from something that itself is.
static void mark_subtracted(limn_tracer *tracer, const limn_tracer_desc *desc, const roster *list) {
    for (uint32_t i = 0; i < desc->object_count; i++) {
        if (desc->objects[i].operand_of != 0) {
            const placed_object *operation = &tracer->objects[desc->objects[i].operand_of - 1];
            const bool subtracted =
                operation->kind == OBJECT_DIFFERENCE && list->objects[list->starts[operation->index]] != i;
            tracer->objects[i].inside_out = operation->inside_out != subtracted;
        }
    }
}

static bool build_member_tree(limn_context *context, bvh *tree, bvh_box *items, uint32_t count,
                              limn_error *error) {
    if (!bvh_build(context, items, count, 1, tree, error)) {
        return false;
    }
    for (bvh_node *node = tree->nodes; node < tree->nodes + tree->node_count; node++) {
        for (int32_t slot = 0; slot < node->count; slot++) {
            if (bvh_is_leaf(node->children[slot])) {
                node->children[slot] = bvh_leaf(tree->order[bvh_leaf_first(node->children[slot])], 1);
            }
        }
    }
    return true;
}

// The first `required` members are listed whatever they are. Of the others, the empty ones are left out.
static bool build_group(limn_tracer *tracer, const roster *list, uint32_t index, uint32_t required,
                        limn_error *error) {
    const uint32_t first = list->starts[index];
    const uint32_t count = list->starts[index + 1] - first;
    bvh_box *items = tracer->members + first;
    uint32_t listed = 0;
    uint32_t in_tree = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t object = list->objects[first + i];
        const limn_box box = list->bounds[object];
        const bvh_box rounded = {{(float)box.min.x, (float)box.min.y, (float)box.min.z},
                                 {(float)box.max.x, (float)box.max.y, (float)box.max.z}};
        if (i < required || box.max.x == INFINITY || (count <= FEW_MEMBERS && !box_is_empty(box))) {
            items[listed++] = bvh_item(rounded, object);
        } else if (!box_is_empty(box)) {
            items[count - ++in_tree] = bvh_item(rounded, object);
        }
    }
    object_group *group = &tracer->groups[index];
    *group = (object_group){.listed = items, .listed_count = listed};
    return in_tree == 0 ||
           build_member_tree(tracer->context, &group->tree, items + count - in_tree, in_tree, error);
}

// Operands come after their operation, so going backwards finds their bounds ready.
static bool build_all(limn_tracer *tracer, const limn_tracer_desc *desc, const roster *list,
                      limn_error *error) {
    roster_fill(list, tracer, desc);
    mark_subtracted(tracer, desc, list);
    for (uint32_t i = desc->object_count; i-- > 0;) {
        const placed_object *object = &tracer->objects[i];
        if (!object_is_operation(object)) {
            list->bounds[i] = object_bounds(tracer, object, &desc->objects[i]);
            continue;
        }
        list->bounds[i] = operation_bounds(list, object);
        const uint32_t required =
            object->kind == OBJECT_INTERSECTION ? UINT32_MAX : object->kind == OBJECT_DIFFERENCE;
        if (!build_group(tracer, list, object->index, required, error)) {
            return false;
        }
    }
    return build_group(tracer, list, 0, 0, error);
}

bool tracer_build_groups(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error) {
    limn_context *context = tracer->context;
    const roster list = {memory_zeroed(context, tracer->group_count + 1, sizeof(uint32_t), error),
                         memory_allocate(context, desc->object_count, sizeof(uint32_t), error),
                         memory_allocate(context, desc->object_count, sizeof(limn_box), error)};
    tracer->members = memory_allocate(context, desc->object_count, sizeof *tracer->members, error);
    const bool ok = list.starts != NULL && list.objects != NULL && list.bounds != NULL &&
                    tracer->members != NULL && build_all(tracer, desc, &list, error);
    memory_free(context, list.starts);
    memory_free(context, list.objects);
    memory_free(context, list.bounds);
    return ok;
}
