#include "render/prepared.h"

#include "base/numbers.h"
#include "base/vector.h"

static bool prepare_textures(prepared_scene *prepared, prepared_material *material, limn_error *error) {
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        const limn_id image = material->desc.maps[slot].image;
        if (image == 0) {
            continue;
        }
        const limn_texture_desc desc = {.image = prepared->scene->images.items[image - 1].image,
                                        .data = !map_holds_color(slot)};
        image_textures *both = &prepared->textures[image - 1];
        limn_texture **texture = desc.data ? &both->data : &both->color;
        if (*texture == NULL) {
            *texture = limn_texture_create(prepared->context, &desc, error);
        }
        if (*texture == NULL) {
            return false;
        }
        material->textures[slot] = *texture;
    }
    return true;
}

static bool prepare_instance(prepared_scene *prepared, const scene_node *node, limn_error *error) {
    const limn_scene *scene = prepared->scene;
    const mesh *geometry = node->desc.mesh != 0 ? &scene->meshes.items[node->desc.mesh - 1].geometry : NULL;
    const bool unlit = mesh_has_marks(geometry) && geometry->attributes[MESH_NORMAL] == NULL;
    prepared_material *material =
        &prepared->materials[node->desc.material + (unlit ? scene->materials.count + 1 : 0)];
    const instance placed = {
        .node = node,
        .geometry = geometry,
        .material = material,
        .bounds = scene_node_bounds(scene, node),
    };
    if (geometry != NULL && mesh_index_count(geometry) == 0) {
        return true;
    }
    prepared->bounds = box_union(prepared->bounds, placed.bounds);
    prepared->triangles += geometry != NULL ? mesh_index_count(geometry) / mesh_corners(geometry) : 0;
    prepared->mark_instances += mesh_has_marks(geometry);
    prepared->has_planes |= node->desc.shape.type == LIMN_SHAPE_PLANE;
    prepared->widest_outline = MAX(prepared->widest_outline, material->desc.outline_width);
    prepared->has_creases |= material->desc.outline_width > 0 && material->desc.outline_crease > 0;
    prepared->physically_based |= material->desc.type == LIMN_METALLIC_ROUGHNESS;
    return prepare_textures(prepared, material, error) &&
           array_push(prepared->context, &prepared->instances, placed, error);
}

static bool prepare_materials(prepared_scene *prepared, limn_error *error) {
    const limn_scene *scene = prepared->scene;
    prepared->textures = memory_zeroed(prepared->context, scene->images.count, sizeof(image_textures), error);
    prepared->materials =
        memory_zeroed(prepared->context, scene->materials.count + 1, 2 * sizeof(prepared_material), error);
    if (prepared->textures == NULL || prepared->materials == NULL) {
        return false;
    }
    prepared_scene_apply_settings(prepared, &(limn_render_desc){0});
    return true;
}

// It needs its textures before there are any instances, but only once it is known to be within its limits.
static bool prepare_displacement(prepared_scene *prepared, limn_error *error) {
    const limn_scene *scene = prepared->scene;
    if (!displaced_scene_plan(&prepared->displaced, prepared->context, scene, prepared->materials, error)) {
        return false;
    }
    for (size_t id = 1; id <= scene->materials.count; id++) {
        prepared_material *material = &prepared->materials[id];
        if (material_displaces(&material->desc) && !prepare_textures(prepared, material, error)) {
            return false;
        }
    }
    return displaced_scene_make(&prepared->displaced, prepared->materials, error);
}

bool prepared_scene_init(prepared_scene *prepared, limn_context *context, const limn_scene *scene,
                         limn_error *error) {
    prepared->context = context;
    prepared->scene = scene;
    if (!prepare_materials(prepared, error) || !prepare_displacement(prepared, error) ||
        !posed_scene_init(&prepared->posed, context, &prepared->displaced.scene, error)) {
        return false;
    }
    scene = prepared->scene = &prepared->posed.still;
    prepared->bounded_pose = prepared->posed.pose_count;
    prepared->bounds = box_empty();
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const scene_node *node = &scene->nodes.items[i];
        prepared->has_lights |= node->desc.light != 0;
        if (node->desc.operation != LIMN_CSG_NONE) {
            prepared->first_operation = prepared->first_operation != NULL ? prepared->first_operation : node;
            prepared->bounds = box_union(prepared->bounds, scene_node_bounds(scene, node));
        }
        if ((node->desc.mesh != 0 || node->desc.shape.type != LIMN_SHAPE_NONE) &&
            !prepare_instance(prepared, node, error)) {
            return false;
        }
    }
    prepared->rest_bounds = prepared->bounds;
    return true;
}

bool prepared_scene_set_time(prepared_scene *prepared, const limn_render_desc *settings, limn_error *error) {
    posed_scene *posed = &prepared->posed;
    if (!posed_scene_select(posed, settings->animation, error)) {
        return false;
    }
    posed_scene_set_time(posed, settings->time > 0 ? settings->time : 0);
    if (prepared->bounded_pose == posed->pose_count) {
        return true;
    }
    prepared->bounded_pose = posed->pose_count;
    prepared->bounds = box_empty();
    for (size_t i = 0; i < prepared->instances.count; i++) {
        instance *placed = &prepared->instances.items[i];
        if (posed->moved[placed->node - posed->still.nodes.items]) {
            placed->bounds = scene_node_bounds(prepared->scene, placed->node);
        }
        prepared->bounds = box_union(prepared->bounds, placed->bounds);
    }
    for (const scene_node *node = prepared->first_operation;
         node != NULL && node < posed->still.nodes.items + posed->still.nodes.count; node++) {
        if (node->desc.operation != LIMN_CSG_NONE) {
            prepared->bounds = box_union(prepared->bounds, scene_node_bounds(prepared->scene, node));
        }
    }
    return true;
}

void prepared_scene_free(prepared_scene *prepared) {
    for (size_t i = 0; prepared->textures != NULL && i < prepared->scene->images.count; i++) {
        limn_texture_destroy(prepared->textures[i].color);
        limn_texture_destroy(prepared->textures[i].data);
    }
    memory_free(prepared->context, prepared->textures);
    memory_free(prepared->context, prepared->materials);
    memory_free(prepared->context, prepared->instances.items);
    posed_scene_free(&prepared->posed);
    displaced_scene_free(&prepared->displaced);
}

void prepared_scene_apply_settings(prepared_scene *prepared, const limn_render_desc *settings) {
    const size_t count = prepared->scene->materials.count + 1;
    for (size_t id = 0; id < count; id++) {
        const limn_material material = scene_material_or_plain(prepared->scene, (limn_id)id);
        material_apply_settings(&prepared->materials[id], &material, settings);
        prepared_material *unlit = &prepared->materials[count + id];
        material_apply_settings(unlit, &prepared->materials[id].desc, settings);
        unlit->desc.type = LIMN_UNLIT;
    }
}
