// Places a camera so that the scene just fills the picture, wherever its motion or a turntable takes it.
#include "render/camera.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/shape.h"

#include <math.h>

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

// The box around the scene as it stands, after a transform.
static limn_box measure_pose(const prepared_scene *prepared, const limn_mat4 *measure) {
    limn_box reach = box_empty();
    for (size_t i = 0; i < prepared->scene->nodes.count; i++) {
        const scene_node *node = &prepared->scene->nodes.items[i];
        const limn_mat4 transform = limn_mat4_multiply(*measure, node->world);
        if (node->desc.mesh != 0) {
            const scene_mesh *placed = &prepared->scene->meshes.items[node->desc.mesh - 1];
            reach = box_union(reach, prepared->triangles <= MOST_EXACT_TRIANGLES && placed->emitter == NULL
                                         ? mesh_bounds(&placed->geometry, &transform)
                                         : box_transformed(placed->bounds, &transform));
        } else if (node->operand_depth == 0) {
            reach =
                box_union(reach, node->desc.operation == LIMN_CSG_NONE
                                     ? shape_bounds(&node->desc.shape, &transform)
                                     : box_transformed(scene_node_bounds(prepared->scene, node), measure));
        }
    }
    return reach;
}

static limn_mat4 measure_along(limn_vec3 a, limn_vec3 b, limn_vec3 c) {
    return limn_mat4_transpose(mat4_from_columns(a, b, c, (limn_vec3){0}));
}

// The same for two transforms, over moments spread through the motion: as many as the scene's size allows.
static void measure_motion(prepared_scene *prepared, const limn_mat4 measures[2], limn_box boxes[2]) {
    posed_scene *posed = &prepared->posed;
    const double time = posed->time;
    const int64_t steps =
        posed->duration > 0
            ? (int64_t)CLAMP(4e6 / (double)(prepared->triangles + 20 * posed->still.nodes.count + 1), 8, 240)
            : 0;
    boxes[0] = boxes[1] = box_empty();
    for (int64_t step = 0; step <= steps; step++) {
        posed_scene_set_time(posed, steps > 0 ? posed->duration * (double)step / (double)steps : time);
        boxes[0] = box_union(boxes[0], measure_pose(prepared, &measures[0]));
        boxes[1] = box_union(boxes[1], measure_pose(prepared, &measures[1]));
    }
    posed_scene_set_time(posed, time);
}

// The scene lies within an octagonal prism, and the cylinder is around that.
limn_mat4 turntable_cylinder(prepared_scene *prepared, limn_axis up) {
    const limn_vec3 x = for_up_axis((limn_vec3){1, 0, 0}, up);
    const limn_vec3 y = for_up_axis((limn_vec3){0, 1, 0}, up);
    const limn_vec3 z = for_up_axis((limn_vec3){0, 0, 1}, up);
    const limn_mat4 measures[2] = {measure_along(x, y, z),
                                   measure_along(limn_vec3_add(x, z), y, limn_vec3_sub(x, z))};
    limn_box boxes[2];
    measure_motion(prepared, measures, boxes);
    if (box_is_empty(boxes[0])) {
        return mat4_from_columns(x, y, z, (limn_vec3){0});
    }
    const limn_vec3 centre = box_centre(boxes[0]);
    const limn_vec3 half = limn_vec3_sub(boxes[0].max, centre);
    const double diagonal =
        fmax(fmax(boxes[1].max.x - (centre.x + centre.z), centre.x + centre.z - boxes[1].min.x),
             fmax(boxes[1].max.z - (centre.x - centre.z), centre.x - centre.z - boxes[1].min.z));
    const double longer = fmax(half.x, half.z);
    const double shorter = CLAMP(diagonal - longer, 0, fmin(half.x, half.z));
    const double radius = sqrt(longer * longer + shorter * shorter);
    const limn_mat4 axes = mat4_from_columns(x, y, z, (limn_vec3){0});
    return limn_mat4_multiply(axes,
                              limn_mat4_multiply(limn_mat4_translation(centre),
                                                 limn_mat4_scaling((limn_vec3){radius, half.y, radius})));
}

typedef struct axis_fit {
    double centre;   // along the axis
    double distance; // along the view's backward direction
} axis_fit;

// Slides the two opposite sides of the view up to the scene. The eye is where they meet.
static axis_fit fit_axis(limn_box reach, double slope, double size) {
    const double distance = slope > 0 ? (reach.max.x + reach.max.y) / (2 * slope) : reach.max.z + size;
    // A needle that points at the camera would otherwise touch it.
    return (axis_fit){(reach.max.x - reach.max.y) / 2,
                      MAX(distance, reach.max.z + (size > 0 ? 0.05 * size : 1))};
}

placed_camera camera_framing(prepared_scene *prepared, const limn_render_desc *settings,
                             const limn_mat4 *cylinder) {
    const limn_viewpoint *lens = &settings->viewpoint;
    const bool parallel = lens->projection == LIMN_ORTHOGRAPHIC;
    const double aspect = (double)settings->width / settings->height;
    const double half_height =
        lens->fov != 0 ? limn_scalar_tan(lens->fov / 2) : limn_scalar_tan(FIELD_OF_VIEW / 2) / MIN(aspect, 1);
    const limn_mat4 turn = view_rotation(settings->view, settings->up);
    const limn_vec3 backwards = mat4_column(&turn, 2);

    // How far the scene reaches across each of the view's four sides, and towards the eye.
    const double slopes[2] = {parallel ? 0 : half_height * aspect * FILL, parallel ? 0 : half_height * FILL};
    limn_mat4 measures[2];
    limn_box reach[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        const limn_vec3 lean = limn_vec3_scale(backwards, slopes[axis]);
        measures[axis] = measure_along(limn_vec3_add(lean, mat4_column(&turn, axis)),
                                       limn_vec3_sub(lean, mat4_column(&turn, axis)), backwards);
        if (cylinder != NULL) {
            const limn_mat4 transform = limn_mat4_multiply(measures[axis], *cylinder);
            reach[axis] = shape_bounds(&(limn_shape){.type = LIMN_SHAPE_CYLINDER}, &transform);
        }
    }
    if (cylinder == NULL) {
        measure_motion(prepared, measures, reach);
    }

    placed_camera camera = {.desc = {.name = "",
                                     .projection = lens->projection,
                                     .fov = 2 * limn_scalar_atan2(half_height, 1),
                                     .height = parallel ? 3 : 0}};
    limn_vec3 eye = {0, 0, 5}; // for a scene of endless planes alone
    if (!box_is_empty(reach[0])) {
        const limn_vec3 extent = {reach[0].max.x - reach[0].min.x, reach[1].max.x - reach[1].min.x,
                                  reach[0].max.z - reach[0].min.z};
        const axis_fit x = fit_axis(reach[0], slopes[0], limn_vec3_length(extent));
        const axis_fit y = fit_axis(reach[1], slopes[1], limn_vec3_length(extent));
        const double needed = MAX(extent.x / aspect, extent.y) / FILL;
        eye = (limn_vec3){x.centre, y.centre, MAX(x.distance, y.distance)};
        camera.desc.height = parallel && needed > 0 ? needed : camera.desc.height;
    }
    camera.transform = limn_mat4_multiply(turn, limn_mat4_translation(eye));
    return camera;
}
