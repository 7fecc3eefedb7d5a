// Building a scene: each addition is checked, given its defaults and stored.
#include "scene/scene.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

// Appends to one of the scene's arrays, and gives the new id or 0.
#define APPEND(scene, array, item, error)                                                                    \
    (array_push((scene)->context, &(scene)->array, item, error) ? (limn_id)(scene)->array.count : 0)

limn_scene *limn_scene_create(limn_context *context, limn_error *error) {
    limn_scene *scene = memory_zeroed(context, 1, sizeof *scene, error);
    if (scene != NULL) {
        scene->context = context;
    }
    return scene;
}

void limn_scene_destroy(limn_scene *scene) {
    if (scene == NULL) {
        return;
    }
    limn_context *context = scene->context;
    for (size_t i = 0; i < scene->images.count; i++) {
        limn_image_destroy(scene->images.items[i].image);
    }
    for (size_t i = 0; i < scene->meshes.count; i++) {
        mesh_free(context, &scene->meshes.items[i].geometry);
    }
    memory_free(context, scene->images.items);
    memory_free(context, scene->materials.items);
    memory_free(context, scene->meshes.items);
    memory_free(context, scene->cameras.items);
    memory_free(context, scene->lights.items);
    memory_free(context, scene->nodes.items);
    memory_free(context, scene->animations.items);
    arena_free(context, &scene->names);
    memory_free(context, scene);
}

const char *scene_keep_name(limn_scene *scene, const char *name, limn_error *error) {
    return name == NULL || name[0] == '\0' ? ""
                                           : arena_copy_string(scene->context, &scene->names, name, error);
}

limn_id limn_scene_add_image(limn_scene *scene, limn_image *image, limn_error *error) {
    if (!check_given("image", image, error)) {
        return 0;
    }
    const limn_id id = APPEND(scene, images, (scene_image){image}, error);
    if (id == 0) {
        limn_image_destroy(image);
    }
    return id;
}

limn_id scene_adopt_mesh(limn_scene *scene, mesh *geometry, limn_error *error) {
    const scene_mesh entry = {.geometry = *geometry, .bounds = mesh_own_bounds(geometry)};
    const limn_id id = APPEND(scene, meshes, entry, error);
    if (id == 0) {
        mesh_free(scene->context, geometry);
    }
    *geometry = (mesh){0};
    return id;
}

static const char *element_name(const mesh *geometry) {
    static const char *const names[] = {"point", "line", "triangle"};
    return names[mesh_corners(geometry) - 1];
}

static bool copy_mesh(limn_context *context, const limn_mesh_desc *desc, mesh *copy, limn_error *error) {
    const float *const sources[MESH_ATTRIBUTES] = {desc->positions, desc->normals, desc->tangents,
                                                   desc->colors,    desc->uvs[0],  desc->uvs[1]};
    if (!mesh_copy_attributes(context, sources, copy, error)) {
        return false;
    }
    copy->indices = memory_allocate(context, mesh_index_count(copy), sizeof(uint32_t), error);
    for (uint32_t i = 0; copy->indices != NULL && i < mesh_index_count(copy); i++) {
        copy->indices[i] = desc->indices != NULL ? desc->indices[i] : i;
        if (copy->indices[i] >= desc->vertex_count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "mesh %s %u uses vertex %u, but vertex_count is %u",
                        element_name(copy), i / mesh_corners(copy), copy->indices[i], desc->vertex_count);
        }
    }
    return copy->indices != NULL;
}

bool scene_copy_mesh(const limn_scene *scene, const limn_mesh_desc *desc, mesh *copy, limn_error *error) {
    *copy = (mesh){.vertex_count = desc->vertex_count,
                   .triangle_count = desc->triangle_count,
                   .line_count = desc->line_count,
                   .point_count = desc->point_count};
    if (!check_given("mesh positions", desc->positions, error)) {
        return false;
    }
    if ((desc->triangle_count > 0) + (desc->line_count > 0) + (desc->point_count > 0) > 1) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a mesh has triangles, lines or points, but only one of them");
    }
    if (!check_range("mesh triangle_count", desc->triangle_count, 0, MESH_MAX_TRIANGLES, error) ||
        !check_range("mesh line_count", desc->line_count, 0, MESH_MAX_TRIANGLES, error) ||
        !check_range("mesh point_count", desc->point_count, 0, MESH_MAX_TRIANGLES, error) ||
        !copy_mesh(scene->context, desc, copy, error)) {
        mesh_free(scene->context, copy);
        return false;
    }
    const char *element = element_name(copy);
    const uint32_t dropped = mesh_drop_non_finite(copy);
    if (dropped > 0) {
        context_warn(scene->context, "mesh %zu: left out %u %ss whose positions are not finite",
                     scene->meshes.count + 1, dropped, element);
    }
    return true;
}

limn_id limn_scene_add_mesh(limn_scene *scene, const limn_mesh_desc *desc, limn_error *error) {
    limn_mesh_desc filled = desc != NULL ? *desc : (limn_mesh_desc){0};
    if (filled.indices == NULL && filled.triangle_count == 0 && filled.line_count == 0 &&
        filled.point_count == 0) {
        filled.triangle_count = filled.vertex_count / 3;
    }
    mesh copy;
    return scene_copy_mesh(scene, &filled, &copy, error) ? scene_adopt_mesh(scene, &copy, error) : 0;
}

static bool check_camera(const limn_camera_desc *camera, limn_error *error) {
    if (!(camera->fov > 0 && camera->fov < LIMN_PI)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "the field of view must be between 0 and 180 degrees (pi radians)");
    }
    if (camera->projection == LIMN_ORTHOGRAPHIC && !(camera->height > 0 && isfinite(camera->height))) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an orthographic camera needs a positive height");
    }
    if (!(camera->aspect >= 0 && isfinite(camera->aspect))) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the camera's aspect must be positive");
    }
    if (!(camera->near >= 0 && isfinite(camera->near + camera->far)) ||
        (camera->far != 0 && camera->far <= camera->near)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the camera needs 0 <= near < far, but has %g and %g",
                    camera->near, camera->far);
    }
    if (!(camera->aperture >= 0 && isfinite(camera->aperture + camera->focus_distance)) ||
        (camera->aperture > 0 && camera->focus_distance <= 0)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "depth of field needs a positive aperture and focus distance");
    }
    return check_range("camera projection", camera->projection, LIMN_PERSPECTIVE, LIMN_ORTHOGRAPHIC, error);
}

limn_id limn_scene_add_camera(limn_scene *scene, const limn_camera_desc *desc, limn_error *error) {
    limn_camera_desc camera = desc != NULL ? *desc : (limn_camera_desc){0};
    camera.fov = camera.fov != 0 ? camera.fov : 40 * LIMN_PI / 180;
    camera.name = scene_keep_name(scene, camera.name, error);
    return camera.name != NULL && check_camera(&camera, error) ? APPEND(scene, cameras, camera, error) : 0;
}

static bool check_light(const limn_light_desc *light, limn_error *error) {
    if (!isfinite(light->intensity.r + light->intensity.g + light->intensity.b)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the light's intensity is not finite");
    }
    if (!(light->range >= 0)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the light's range must be positive");
    }
    if (!(light->inner_angle >= 0 && light->inner_angle <= light->outer_angle &&
          light->outer_angle <= (float)LIMN_PI)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a spot light needs 0 <= inner angle <= outer angle <= 180 degrees (pi radians)");
    }
    if (!(light->radius >= 0 && light->width > 0 && light->height > 0 &&
          isfinite(light->radius + light->width + light->height))) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the light's radius, width and height must be positive");
    }
    return check_range("light type", light->type, LIMN_LIGHT_POINT, LIMN_LIGHT_AMBIENT, error);
}

limn_id limn_scene_add_light(limn_scene *scene, const limn_light_desc *desc, limn_error *error) {
    limn_light_desc light = desc != NULL ? *desc : (limn_light_desc){0};
    light.outer_angle = light.outer_angle != 0 ? light.outer_angle : (float)(LIMN_PI / 4);
    light.width = light.width != 0 ? light.width : 1;
    light.height = light.height != 0 ? light.height : 1;
    return check_light(&light, error) ? APPEND(scene, lights, light, error) : 0;
}
