// Places a camera so that the scene just fills the picture.
#include "render/camera.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/shape.h"

static const double FIELD_OF_VIEW = 30 * LIMN_PI / 180; // across the picture's shorter side
static const double FILL = 0.9;                         // of the picture, leaving a margin

// Up to this many triangles, the framing follows each vertex; past it, each instance's box.
static const uint64_t MOST_EXACT_TRIANGLES = 1 << 21;

// Views are defined with Y up. This turns them for the other axes.
static limn_vec3 for_up_axis(limn_vec3 v, limn_axis up) {
    switch (up) {
    case LIMN_AXIS_X:
        return (limn_vec3){v.y, -v.x, v.z};
    case LIMN_AXIS_Z:
        return (limn_vec3){v.x, -v.z, v.y};
    default:
        return v;
    }
}

static limn_mat4 view_rotation(limn_view view, limn_axis up) {
    static const struct {
        limn_vec3 from, up;
    } views[] = {
        [LIMN_VIEW_DEFAULT] = {{0.55, 0.4, 1}, {0, 1, 0}}, [LIMN_VIEW_FRONT] = {{0, 0, 1}, {0, 1, 0}},
        [LIMN_VIEW_BACK] = {{0, 0, -1}, {0, 1, 0}},        [LIMN_VIEW_LEFT] = {{-1, 0, 0}, {0, 1, 0}},
        [LIMN_VIEW_RIGHT] = {{1, 0, 0}, {0, 1, 0}},        [LIMN_VIEW_TOP] = {{0, 1, 0}, {0, 0, -1}},
        [LIMN_VIEW_BOTTOM] = {{0, -1, 0}, {0, 0, 1}},      [LIMN_VIEW_ISO] = {{1, 1, 1}, {0, 1, 0}},
    };
    const limn_vec3 forwards = limn_vec3_scale(for_up_axis(views[view].from, up), -1);
    return limn_mat4_aim((limn_vec3){0}, forwards, for_up_axis(views[view].up, up));
}

// How far the scene reaches along each of three directions.
static limn_vec3 scene_reach(const prepared_scene *prepared, limn_vec3 a, limn_vec3 b, limn_vec3 c) {
    const limn_mat4 measure = limn_mat4_transpose(mat4_from_columns(a, b, c, (limn_vec3){0}));
    limn_box reach = box_empty();
    for (size_t i = 0; i < prepared->scene->nodes.count; i++) {
        const scene_node *node = &prepared->scene->nodes.items[i];
        const limn_mat4 transform = limn_mat4_multiply(measure, node->world);
        if (node->desc.mesh != 0) {
            const scene_mesh *placed = &prepared->scene->meshes.items[node->desc.mesh - 1];
            reach = box_union(reach, prepared->triangles <= MOST_EXACT_TRIANGLES
                                         ? mesh_bounds(&placed->geometry, &transform)
                                         : box_transformed(placed->bounds, &transform));
        } else if (node->operand_depth == 0) {
            reach =
                box_union(reach, node->desc.operation == LIMN_CSG_NONE
                                     ? shape_bounds(&node->desc.shape, &transform)
                                     : box_transformed(scene_node_bounds(prepared->scene, node), &measure));
        }
    }
    return reach.max;
}

typedef struct axis_fit {
    double centre;   // along the axis
    double distance; // along the view's backward direction
} axis_fit;

// Slides the two opposite sides of the view up to the scene. The eye is where they meet.
static axis_fit fit_axis(const prepared_scene *prepared, limn_vec3 axis, limn_vec3 backwards, double slope) {
    const limn_vec3 lean = limn_vec3_scale(backwards, slope);
    const limn_vec3 reach =
        scene_reach(prepared, limn_vec3_add(lean, axis), limn_vec3_sub(lean, axis), backwards);
    const double distance = (reach.x + reach.y) / (2 * slope);
    // A needle that points at the camera would otherwise touch it.
    const double clearance =
        0.05 * limn_vec3_length(limn_vec3_sub(prepared->bounds.max, prepared->bounds.min));
    return (axis_fit){(reach.x - reach.y) / 2, MAX(distance, reach.z + (clearance > 0 ? clearance : 1))};
}

// Parallel sides never meet: the picture's height follows from how far apart they end up.
static limn_vec3 fit_parallel(const prepared_scene *prepared, const limn_mat4 *turn, double aspect,
                              double *height) {
    const limn_vec3 axes[3] = {mat4_column(turn, 0), mat4_column(turn, 1), mat4_column(turn, 2)};
    const limn_vec3 high = scene_reach(prepared, axes[0], axes[1], axes[2]);
    const limn_vec3 low =
        scene_reach(prepared, limn_vec3_scale(axes[0], -1), limn_vec3_scale(axes[1], -1), axes[2]);
    const double needed = MAX((high.x + low.x) / aspect, high.y + low.y) / FILL;
    *height = needed > 0 ? needed : 1;
    return (limn_vec3){(high.x - low.x) / 2, (high.y - low.y) / 2, high.z + *height};
}

placed_camera camera_framing(const prepared_scene *prepared, const limn_render_desc *settings) {
    const limn_viewpoint *lens = &settings->viewpoint;
    const double aspect = (double)settings->width / settings->height;
    const double half_height = lens->fov_y != 0 ? limn_scalar_tan(lens->fov_y / 2)
                                                : limn_scalar_tan(FIELD_OF_VIEW / 2) / MIN(aspect, 1);
    const limn_mat4 turn = view_rotation(settings->view, settings->up);
    placed_camera camera = {.desc = {.name = "",
                                     .projection = lens->projection,
                                     .fov_y = 2 * limn_scalar_atan2(half_height, 1),
                                     .height = 3}};
    limn_vec3 eye = {0, 0, 5}; // for a scene of endless planes alone
    if (!box_is_empty(prepared->bounds) && lens->projection == LIMN_ORTHOGRAPHIC) {
        eye = fit_parallel(prepared, &turn, aspect, &camera.desc.height);
    } else if (!box_is_empty(prepared->bounds)) {
        const limn_vec3 backwards = mat4_column(&turn, 2);
        const axis_fit x = fit_axis(prepared, mat4_column(&turn, 0), backwards, half_height * aspect * FILL);
        const axis_fit y = fit_axis(prepared, mat4_column(&turn, 1), backwards, half_height * FILL);
        eye = (limn_vec3){x.centre, y.centre, MAX(x.distance, y.distance)};
    }
    camera.desc.height = lens->projection == LIMN_ORTHOGRAPHIC ? camera.desc.height : 0;
    camera.transform = limn_mat4_multiply(turn, limn_mat4_translation(eye));
    return camera;
}
