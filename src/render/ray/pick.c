// One ray through a point of the picture.
#include "render/ray/engine.h"

#include "base/vector.h"

#include <math.h>

static const char *nearest_name(const limn_scene *scene, const scene_node *node) {
    while (node->desc.name[0] == '\0' && node->desc.parent != 0) {
        node = &scene->nodes.items[node->desc.parent - 1];
    }
    return node->desc.name;
}

limn_pick ray_engine_pick(const frame *current, const ray_scene *traced, double x, double y) {
    const limn_camera_desc *camera = &current->camera.desc;
    const limn_vec3 across = {(x - current->settings.width / 2.0) * current->pixel_size,
                              (current->settings.height / 2.0 - y) * current->pixel_size, 0};
    const bool parallel = camera->projection == LIMN_ORTHOGRAPHIC;
    const limn_vec3 origin = limn_mat4_point(&current->camera.transform, parallel ? across : (limn_vec3){0});
    const limn_vec3 direction = limn_mat4_direction(
        &current->camera.transform, parallel ? (limn_vec3){0, 0, -1} : (limn_vec3){across.x, across.y, -1});
    const limn_vec3 start = limn_vec3_sub(origin, traced->origin);
    limn_ray_batch ray = {.count = 1,
                          .cull = true,
                          .origin = {{(float)start.x}, {(float)start.y}, {(float)start.z}},
                          .direction = {{(float)direction.x}, {(float)direction.y}, {(float)direction.z}},
                          .t_min = {(float)camera->near},
                          .t_max = {camera->far > 0 ? (float)camera->far : INFINITY}};
    clip_region_narrow(&current->kept, &ray);
    limn_hit_batch hit;
    limn_trace_closest(traced->tracer, &ray, &hit);
    if (hit.object[0] == 0) {
        return (limn_pick){0};
    }
    const limn_scene *scene = current->prepared->scene;
    const scene_node *node = traced->objects[hit.object[0]].placed->node;
    return (limn_pick){(limn_id)(node - scene->nodes.items) + 1,
                       nearest_name(scene, node),
                       node->desc.material,
                       node->desc.mesh == 0,
                       hit.primitive[0],
                       limn_vec3_add(origin, limn_vec3_scale(direction, hit.t[0]))};
}
