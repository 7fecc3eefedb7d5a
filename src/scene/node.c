// Adding a node: its place in the world, and in any solid that it is an operand of.
#include "scene/motion.h"

#include "geometry/shape.h"

#include <math.h>

// Geometry is drawn in floats, so a transform past their range is as useless as a NaN.
bool transform_is_usable(const limn_mat4 *transform) {
    bool usable = true;
    for (int32_t i = 0; i < 16; i++) {
        usable &= fabs(transform->m[i / 4][i % 4]) < 1e38;
    }
    return usable;
}

static bool check_transform(const limn_mat4 *transform, limn_error *error) {
    if (!transform_is_usable(transform)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the transform is not finite");
    }
    const double *last = transform->m[3];
    if (last[0] != 0 || last[1] != 0 || last[2] != 0 || last[3] != 1) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the transform's last row must be 0, 0, 0, 1");
    }
    return true;
}

static bool is_zero(const limn_mat4 *matrix) {
    bool zero = true;
    for (int32_t i = 0; i < 16; i++) {
        zero &= matrix->m[i / 4][i % 4] == 0;
    }
    return zero;
}

static bool check_contents(const limn_scene *scene, limn_node_desc *desc, limn_error *error) {
    if ((desc->mesh != 0) + (desc->shape.type != LIMN_SHAPE_NONE) + (desc->operation != LIMN_CSG_NONE) > 1) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a node has only one of mesh, shape and operation");
    }
    return check_range("node parent", desc->parent, 0, (int64_t)scene->nodes.count, error) &&
           check_range("node mesh", desc->mesh, 0, (int64_t)scene->meshes.count, error) &&
           check_range("node material", desc->material, 0, (int64_t)scene->materials.count, error) &&
           check_range("node camera", desc->camera, 0, (int64_t)scene->cameras.count, error) &&
           check_range("node light", desc->light, 0, (int64_t)scene->lights.count, error) &&
           check_range("node operation", desc->operation, 0, LIMN_CSG_DIFFERENCE, error) &&
           shape_normalize(&desc->shape, error);
}

// For a node whose parent is an operation or an operand.
static bool join_solid(scene_node *node, const scene_node *parent, limn_error *error) {
    limn_node_desc *desc = &node->desc;
    const bool is_shape = desc->shape.type != LIMN_SHAPE_NONE;
    if (desc->mesh != 0 || (is_shape && !shape_is_solid(&desc->shape))) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "CSG needs solid shapes: not a mesh, square, disc or open shape");
    }
    if (parent->desc.operation == LIMN_CSG_NONE) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a shape that is an operand of CSG cannot have children");
    }
    if (desc->camera != 0 || desc->light != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a camera or light cannot be an operand of CSG");
    }
    if (parent->operand_depth == MAX_CSG_DEPTH) {
        return fail(error, LIMN_ERROR_LIMIT, "CSG is nested more than %d deep", MAX_CSG_DEPTH);
    }
    node->operand_depth = parent->operand_depth + 1;
    if (!is_shape && desc->operation == LIMN_CSG_NONE) {
        desc->operation = LIMN_CSG_UNION;
    }
    return true;
}

static void append_operand(limn_scene *scene, scene_node *operation, limn_id operand) {
    if (operation->last_operand != 0) {
        scene->nodes.items[operation->last_operand - 1].next_operand = operand;
    } else {
        operation->first_operand = operand;
    }
    operation->last_operand = operand;
}

limn_id scene_add_node(limn_scene *scene, const limn_node_desc *desc, limn_error *error) {
    scene_node node = {.desc = *desc};
    if (!check_contents(scene, &node.desc, error)) {
        return 0;
    }
    if (pose_is_set(&node.desc.pose)) {
        node.desc.transform = pose_to_matrix(&node.desc.pose);
    } else if (is_zero(&node.desc.transform)) {
        node.desc.transform = limn_mat4_identity();
    }
    node.world = node.desc.transform;
    if (node.desc.parent != 0) {
        const scene_node *parent = &scene->nodes.items[node.desc.parent - 1];
        node.world = limn_mat4_multiply(parent->world, node.world);
        if ((parent->operand_depth > 0 || parent->desc.operation != LIMN_CSG_NONE) &&
            !join_solid(&node, parent, error)) {
            return 0;
        }
    }
    node.desc.name = scene_keep_name(scene, node.desc.name, error);
    if (node.desc.name == NULL || !check_transform(&node.world, error) ||
        !array_push(scene->context, &scene->nodes, node, error)) {
        return 0;
    }
    const limn_id id = (limn_id)scene->nodes.count;
    if (node.desc.mesh != 0) {
        scene->meshes.items[node.desc.mesh - 1].placements++;
    }
    if (node.desc.parent != 0) {
        scene_node *parent = &scene->nodes.items[node.desc.parent - 1];
        scene->nodes.items[id - 1].previous_sibling = parent->last_child;
        parent->last_child = id;
    }
    if (node.operand_depth > 0) {
        append_operand(scene, &scene->nodes.items[node.desc.parent - 1], id);
    }
    return id;
}

limn_id limn_scene_add_node(limn_scene *scene, const limn_node_desc *desc, limn_error *error) {
    limn_node_desc node = desc != NULL ? *desc : (limn_node_desc){0};
    limn_pose *pose = &node.pose;
    const bool is_scaled = limn_vec3_length(pose->scale) != 0;
    if (pose_is_set(pose) || is_scaled || limn_vec3_length(pose->translation) != 0) {
        pose->rotation.w = pose_is_set(pose) ? pose->rotation.w : 1;
        pose->scale = is_scaled ? pose->scale : (limn_vec3){1, 1, 1};
    }
    return scene_add_node(scene, &node, error);
}

limn_id scene_add_node_copy(limn_scene *scene, const limn_node_desc *desc, limn_error *error) {
    limn_node_desc nameless = *desc;
    nameless.name = NULL;
    const limn_id id = scene_add_node(scene, &nameless, error);
    if (id != 0 && desc->name != NULL) {
        scene->nodes.items[id - 1].desc.name = desc->name;
    }
    return id;
}

void scene_remove_subtree(limn_scene *scene, limn_id top) {
    const scene_node *node = &scene->nodes.items[top - 1];
    const limn_id previous = node->previous_sibling;
    if (node->desc.parent != 0) {
        scene->nodes.items[node->desc.parent - 1].last_child = previous;
    }
    if (node->operand_depth > 0) {
        scene_node *operation = &scene->nodes.items[node->desc.parent - 1];
        operation->last_operand = previous;
        *(previous != 0 ? &scene->nodes.items[previous - 1].next_operand : &operation->first_operand) = 0;
    }
    scene->nodes.count = top - 1;
}
