#include "render/shape_meshes.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/tessellate.h"

#include <math.h>

static const double LARGEST_ERROR = 0.05; // pixels between a circle and its polygon

static double longest_axis(const limn_mat4 *transform, bool with_y) {
    const double x = limn_vec3_length(mat4_column(transform, 0));
    const double y = with_y ? limn_vec3_length(mat4_column(transform, 1)) : 0;
    const double z = limn_vec3_length(mat4_column(transform, 2));
    return MAX(MAX(x, y), z);
}

// A polygon with n sides falls short of its circle by about radius * (pi / n)^2 / 2. Only powers of two are
// used, so that shapes of much the same size share a mesh.
static int32_t segments_needed(const frame *current, const instance *placed) {
    const limn_shape *shape = &placed->node->desc.shape;
    const limn_camera_desc *camera = &current->camera.desc;
    const bool curved_in_y = shape->type == LIMN_SHAPE_SPHERE || shape->type == LIMN_SHAPE_TORUS;
    const double radius = longest_axis(&placed->node->world, curved_in_y) * (1 + shape->tube_radius);
    const double distance = MAX(camera_depth_range(&current->camera, placed->bounds).nearest, radius / 8);
    const double pixels = radius * current->settings.height / camera_view_height(camera, distance);
    int32_t segments = 8;
    while (segments < 512 && pixels * LIMN_PI * LIMN_PI / (2.0 * segments * segments) > LARGEST_ERROR) {
        segments *= 2;
    }
    return shape->type == LIMN_SHAPE_BOX || shape->type == LIMN_SHAPE_SQUARE ? 0 : segments;
}

// The rings are centred under the eye.
static bool plane_mesh(shape_meshes *meshes, const frame *current, mesh *geometry, limn_mat4 *transform,
                       limn_error *error) {
    limn_mat4 inverse;
    if (!limn_mat4_invert(*transform, &inverse)) {
        *geometry = (mesh){0};
        return true;
    }
    const limn_vec3 eye = limn_mat4_point(&inverse, mat4_column(&current->camera.transform, 3));
    const double view =
        camera_view_height(&current->camera.desc, fabs(eye.y) * longest_axis(transform, true));
    const double radius = MAX(view / longest_axis(transform, false), 1e-12);
    *transform = limn_mat4_multiply(*transform, limn_mat4_translation((limn_vec3){eye.x, 0, eye.z}));
    return plane_tessellate(current->prepared->context, &meshes->memory, eye.x, eye.z, radius, geometry,
                            error);
}

bool shape_mesh_for(shape_meshes *meshes, const frame *current, const instance *placed, const mesh **geometry,
                    limn_mat4 *transform, limn_error *error) {
    limn_context *context = current->prepared->context;
    const limn_shape *shape = &placed->node->desc.shape;
    const bool is_plane = shape->type == LIMN_SHAPE_PLANE;
    const int32_t segments = is_plane ? 0 : segments_needed(current, placed);
    const uint32_t key =
        shape->type * 37 + segments % 251 + (uint32_t)((shape->top_radius + shape->tube_radius) * 997);
    const cached_shape **slot = &meshes->cache[key % SHAPE_CACHE_SIZE];
    if (is_plane || *slot == NULL || (*slot)->segments != segments ||
        !shape_is_same(&(*slot)->shape, shape)) {
        cached_shape *made = arena_allocate(context, &meshes->memory, sizeof *made, error);
        if (made == NULL || !(is_plane ? plane_mesh(meshes, current, &made->geometry, transform, error)
                                       : shape_tessellate(context, &meshes->memory, shape, segments,
                                                          &made->geometry, error))) {
            return false;
        }
        made->shape = *shape;
        made->segments = segments;
        *slot = made;
    }
    *geometry = &(*slot)->geometry;
    return true;
}
