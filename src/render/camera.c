#include "render/camera.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool fail_unknown_camera(const limn_scene *scene, const char *wanted, limn_error *error) {
    char known[400] = "";
    for (uint32_t i = 0; limn_scene_camera_name(scene, i) != NULL && strlen(known) + 1 < sizeof known; i++) {
        const char *name = limn_scene_camera_name(scene, i);
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%u '%s'", i > 0 ? ", " : "its cameras are ", i,
                       name);
    }
    return fail(error, LIMN_ERROR_ARGUMENT, "the scene has no camera '%s'; %s", wanted,
                known[0] ? known : "it has none");
}

bool camera_find(const limn_scene *scene, const limn_render_desc *settings, const scene_node **node,
                 limn_error *error) {
    const char *wanted = settings->camera;
    if (wanted == NULL) {
        *node = settings->view == LIMN_VIEW_DEFAULT && !viewpoint_is_set(&settings->viewpoint)
                    ? scene_camera_node(scene, 0)
                    : NULL;
        return true;
    }
    if (settings->view != LIMN_VIEW_DEFAULT || viewpoint_is_set(&settings->viewpoint)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a camera cannot go with a view or a viewpoint");
    }
    for (size_t i = 0; i < scene->nodes.count; i++) {
        *node = &scene->nodes.items[i];
        const limn_node_desc *desc = &(*node)->desc;
        if (desc->camera != 0 && (strcmp(scene->cameras.items[desc->camera - 1].name, wanted) == 0 ||
                                  strcmp(desc->name, wanted) == 0)) {
            return true;
        }
    }
    *node = scene_camera_node(scene, index_from_name(wanted));
    return *node != NULL || fail_unknown_camera(scene, wanted, error);
}

placed_camera camera_from_node(const limn_scene *scene, const scene_node *node, int32_t image_height) {
    limn_camera_desc desc = scene->cameras.items[node->desc.camera - 1];
    if (desc.fov_between_centers && image_height > 1) {
        desc.fov = 2 * limn_scalar_atan2(limn_scalar_tan(desc.fov / 2) * image_height, image_height - 1);
    }
    const limn_vec3 forwards = limn_vec3_scale(mat4_column(&node->world, 2), -1);
    const limn_mat4 turn = limn_mat4_aim((limn_vec3){0}, forwards, mat4_column(&node->world, 1));
    return (placed_camera){
        desc, .transform = limn_mat4_multiply(limn_mat4_translation(mat4_column(&node->world, 3)), turn)};
}

limn_vec3 axis_direction(limn_axis axis) {
    return (limn_vec3){axis == LIMN_AXIS_X, axis == LIMN_AXIS_Y, axis == LIMN_AXIS_Z};
}

double camera_view_height(const limn_camera_desc *desc, double distance) {
    return desc->projection == LIMN_ORTHOGRAPHIC ? desc->height
                                                 : 2 * distance * limn_scalar_tan(desc->fov / 2);
}

depth_range camera_depth_range(const placed_camera *camera, limn_box box) {
    if (box_is_empty(box)) {
        return (depth_range){1, 2};
    }
    const limn_vec3 eye = mat4_column(&camera->transform, 3);
    const limn_vec3 backwards = mat4_column(&camera->transform, 2);
    depth_range range = {INFINITY, -INFINITY};
    for (int32_t corner = 0; corner < 8; corner++) {
        const double depth = limn_vec3_dot(limn_vec3_sub(eye, box_corner(box, corner)), backwards);
        range = (depth_range){MIN(range.nearest, depth), MAX(range.farthest, depth)};
    }
    return range;
}

limn_mat4 camera_from_world(const placed_camera *camera, limn_vec3 origin) {
    const limn_mat4 *m = &camera->transform;
    const limn_mat4 turn =
        mat4_from_columns(mat4_column(m, 0), mat4_column(m, 1), mat4_column(m, 2), (limn_vec3){0});
    return limn_mat4_multiply(limn_mat4_transpose(turn),
                              limn_mat4_translation(limn_vec3_sub(origin, mat4_column(m, 3))));
}

// Orthographic depth is spread evenly, so its range is narrowed to what is there.
static limn_mat4 orthographic_projection(const limn_camera_desc *desc, double aspect, depth_range scene) {
    const double margin = 0.01 * (scene.farthest - scene.nearest + desc->height);
    const double near = MAX(scene.nearest - margin, desc->near);
    const double far = desc->far > 0 ? MIN(scene.farthest + margin, desc->far) : scene.farthest + margin;
    return near < far ? limn_mat4_orthographic(desc->height * aspect, desc->height, near, far)
                      : limn_mat4_orthographic(desc->height * aspect, desc->height, desc->near,
                                               desc->far > 0 ? desc->far : desc->near + margin);
}

limn_mat4 camera_projection(const placed_camera *camera, double aspect, const prepared_scene *prepared) {
    const limn_camera_desc *desc = &camera->desc;
    depth_range scene = camera_depth_range(camera, prepared->bounds);
    if (prepared->has_planes) { // they run from beside the eye to the horizon
        scene = (depth_range){0, 10 * MAX(scene.farthest, 0) + 100 * desc->height};
    }
    if (desc->projection == LIMN_ORTHOGRAPHIC) {
        return orthographic_projection(desc, aspect, scene);
    }
    // Reversed depth makes a very close near plane free. Closer than this, floats could not place it.
    const double needed = MAX(scene.nearest / 2, MAX(scene.farthest * 1e-7, 1e-18));
    const double near = desc->near > 0 ? desc->near : desc->far > 0 ? MIN(needed, desc->far / 2) : needed;
    const double half_width = aspect * camera_view_height(desc, 1) / 2;
    return limn_mat4_multiply(limn_mat4_translation((limn_vec3){-camera->skew / half_width, 0, 0}),
                              limn_mat4_perspective(desc->fov, aspect, near, desc->far));
}

placed_camera camera_from_viewpoint(const prepared_scene *prepared, const limn_render_desc *settings) {
    const limn_viewpoint *from = &settings->viewpoint;
    const limn_vec3 up = limn_vec3_length(from->up) != 0 ? from->up : axis_direction(settings->up);
    placed_camera camera = {.desc = {.name = "", .fov = from->fov != 0 ? from->fov : 40 * LIMN_PI / 180},
                            .transform = limn_mat4_aim(from->position, from->target, up)};
    if (from->projection == LIMN_ORTHOGRAPHIC) { // stepping back then changes nothing but what is cut away
        camera.desc.height =
            camera_view_height(&camera.desc, limn_vec3_length(limn_vec3_sub(from->position, from->target)));
        camera.desc.projection = LIMN_ORTHOGRAPHIC;
        const double back = MAX(-camera_depth_range(&camera, prepared->bounds).nearest * 1.01, 0);
        camera.transform =
            limn_mat4_multiply(camera.transform, limn_mat4_translation((limn_vec3){0, 0, back}));
    }
    return camera;
}
