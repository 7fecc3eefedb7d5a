// Questions about a finished scene.
#include "scene/scene.h"

#include "base/vector.h"
#include "geometry/shape.h"

#include <stdlib.h>
#include <string.h>

// Whether the transform takes axes to axes, and so a tight box to a tight box.
static bool keeps_axes(const limn_mat4 *transform) {
    bool keeps = true;
    for (int32_t row = 0; row < 3; row++) {
        const double *m = transform->m[row];
        keeps &= (m[0] != 0) + (m[1] != 0) + (m[2] != 0) <= 1;
    }
    return keeps;
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_CSG_DEPTH deep
static limn_box solid_bounds(const limn_scene *scene, const scene_node *node) {
    limn_box bounds = shape_bounds(&node->desc.shape, &node->world);
    for (limn_id id = node->first_operand; id != 0; id = scene->nodes.items[id - 1].next_operand) {
        const limn_box operand = solid_bounds(scene, &scene->nodes.items[id - 1]);
        if (node->desc.operation == LIMN_CSG_DIFFERENCE) {
            return operand;
        }
        const bool narrows =
            node->desc.operation == LIMN_CSG_INTERSECTION && !box_is_empty(bounds) && !box_is_empty(operand);
        bounds = narrows ? box_intersection(bounds, operand) : box_union(bounds, operand);
    }
    return bounds;
}

limn_box scene_node_bounds(const limn_scene *scene, const scene_node *node) {
    if (node->desc.mesh == 0) {
        return node->operand_depth == 0 ? solid_bounds(scene, node) : box_empty();
    }
    const scene_mesh *placed = &scene->meshes.items[node->desc.mesh - 1];
    // Many instances must cost their transforms, not their meshes, so they make do with a looser box.
    const bool is_common = placed->placements > 4 &&
                           (uint64_t)placed->placements * mesh_index_count(&placed->geometry) > 1 << 23;
    return is_common || placed->emitter != NULL || keeps_axes(&node->world)
               ? box_transformed(placed->bounds, &node->world)
               : mesh_bounds(&placed->geometry, &node->world);
}

limn_scene_info limn_scene_describe(const limn_scene *scene) {
    limn_scene_info info = {
        .nodes = (uint32_t)scene->nodes.count,
        .meshes = (uint32_t)scene->meshes.count,
        .materials = (uint32_t)scene->materials.count,
        .images = (uint32_t)scene->images.count,
        .animations = (uint32_t)scene->animations.count,
        .bounds = box_empty(),
    };
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const scene_node *node = &scene->nodes.items[i];
        info.shapes += node->desc.shape.type != LIMN_SHAPE_NONE;
        info.cameras += node->desc.camera != 0;
        info.lights += node->desc.light != 0;
        info.bounds = box_union(info.bounds, scene_node_bounds(scene, node));
        if (node->desc.mesh != 0) {
            const mesh *geometry = &scene->meshes.items[node->desc.mesh - 1].geometry;
            info.triangles += geometry->triangle_count;
            info.lines += geometry->line_count;
            info.points += geometry->point_count;
            info.vertices += geometry->vertex_count;
        }
    }
    return info;
}

uint32_t index_from_name(const char *name) {
    const size_t digits = strspn(name, "0123456789");
    return digits > 0 && digits < 10 && name[digits] == '\0' ? (uint32_t)strtoul(name, NULL, 10) : UINT32_MAX;
}

const scene_node *scene_camera_node(const limn_scene *scene, uint32_t index) {
    for (size_t i = 0; i < scene->nodes.count; i++) {
        if (scene->nodes.items[i].desc.camera != 0 && index-- == 0) {
            return &scene->nodes.items[i];
        }
    }
    return NULL;
}

const char *limn_scene_camera_name(const limn_scene *scene, uint32_t index) {
    const scene_node *node = scene_camera_node(scene, index);
    if (node == NULL) {
        return NULL;
    }
    const char *own = scene->cameras.items[node->desc.camera - 1].name;
    return own[0] != '\0' ? own : node->desc.name;
}
