// Placing nodes again that the scene already has.
#include "scene/motion.h"

void instance_restyle(const limn_instance_desc *instance, limn_node_desc *node) {
    if (instance->material != 0 && (node->mesh != 0 || node->shape.type != LIMN_SHAPE_NONE)) {
        node->material = instance->material;
    }
    node->camera = instance->no_cameras ? 0 : node->camera;
    node->light = instance->no_lights ? 0 : node->light;
}

limn_id instance_add_top(limn_scene *scene, const limn_instance_desc *instance, limn_node_desc top,
                         limn_error *error) {
    top.name = instance->name;
    top.parent = instance->parent;
    top.transform = instance->transform;
    top.pose = (limn_pose){0};
    instance_restyle(instance, &top);
    return check_range("instance material", instance->material, 0, (int64_t)scene->materials.count, error)
               ? limn_scene_add_node(scene, &top, error)
               : 0;
}

typedef struct pending_copy {
    limn_id original, parent;
} pending_copy;

typedef ARRAY(pending_copy) pending_copies;

// Last to first, so that they come off the stack in order. An instance may lie inside its own original, so
// the nodes from `top` on are passed over.
static bool push_children(const limn_scene *scene, limn_id original, limn_id copy, limn_id top,
                          pending_copies *stack, limn_error *error) {
    const scene_node *nodes = scene->nodes.items;
    for (limn_id id = nodes[original - 1].last_child; id != 0; id = nodes[id - 1].previous_sibling) {
        if (id < top && !array_push(scene->context, stack, ((pending_copy){id, copy}), error)) {
            return false;
        }
    }
    return true;
}

static bool copy_descendants(limn_scene *scene, limn_id original, limn_id top,
                             const limn_instance_desc *instance, limn_error *error) {
    pending_copies stack = {0};
    bool ok = motion_copy(scene, original, top, instance->animation, error) &&
              push_children(scene, original, top, top, &stack, error);
    while (ok && stack.count > 0) {
        const pending_copy next = stack.items[--stack.count];
        limn_node_desc desc = scene->nodes.items[next.original - 1].desc;
        desc.parent = next.parent;
        instance_restyle(instance, &desc);
        const limn_id copy = scene_add_node_copy(scene, &desc, error);
        ok = copy != 0 && motion_copy(scene, next.original, copy, instance->animation, error) &&
             push_children(scene, next.original, copy, top, &stack, error);
    }
    memory_free(scene->context, stack.items);
    return ok && motion_rebind(scene, top, error);
}

limn_id limn_scene_add_instance(limn_scene *scene, limn_id node, const limn_instance_desc *desc,
                                limn_error *error) {
    const limn_instance_desc instance = desc != NULL ? *desc : (limn_instance_desc){0};
    if (!check_range("node", node, 1, (int64_t)scene->nodes.count, error)) {
        return 0;
    }
    const limn_id top = instance_add_top(scene, &instance, scene->nodes.items[node - 1].desc, error);
    if (top != 0 && !copy_descendants(scene, node, top, &instance, error)) {
        scene_remove_subtree(scene, top);
        return 0;
    }
    return top;
}
