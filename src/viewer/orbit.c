#include "viewer/orbit.h"

#include "cli/render_values.h"

#include <math.h>
#include <stdlib.h>

limn_vec3 matrix_axis(const limn_mat4 *matrix, int32_t column) {
    return (limn_vec3){matrix->m[0][column], matrix->m[1][column], matrix->m[2][column]};
}

limn_vec3 up_direction(limn_axis axis) {
    return (limn_vec3){axis == LIMN_AXIS_X, axis == LIMN_AXIS_Y, axis == LIMN_AXIS_Z};
}

static double half_height(const orbit *camera) {
    return camera->distance * tan(radians_from_degrees(camera->fov_degrees) / 2);
}

limn_vec3 orbit_eye(const orbit *camera) {
    return limn_vec3_add(camera->pivot, limn_vec3_scale(matrix_axis(&camera->turn, 2), camera->distance));
}

// Also puts the axes square again, after the rounding of many turns.
static void look_along(orbit *camera, limn_vec3 backwards, limn_vec3 up) {
    camera->turn = limn_mat4_aim((limn_vec3){0}, limn_vec3_scale(backwards, -1), up);
}

orbit orbit_from_frame(const limn_frame_info *frame) {
    const limn_vec3 eye = matrix_axis(&frame->camera_to_world, 3);
    const limn_vec3 backwards = matrix_axis(&frame->camera_to_world, 2);
    const limn_viewpoint *given = &frame->settings.viewpoint;
    const bool bounded = frame->bounds.min.x <= frame->bounds.max.x;
    const limn_vec3 middle =
        bounded ? limn_vec3_scale(limn_vec3_add(frame->bounds.min, frame->bounds.max), 0.5) : (limn_vec3){0};
    const double size = bounded ? limn_vec3_length(limn_vec3_sub(frame->bounds.max, frame->bounds.min)) : 0;
    const bool has_target = limn_vec3_length(limn_vec3_sub(given->position, given->target)) != 0;
    const double depth = limn_vec3_dot(limn_vec3_sub(eye, has_target ? given->target : middle), backwards);

    orbit camera = {.fov_degrees = frame->camera.fov / radians_from_degrees(1),
                    .projection = frame->camera.projection};
    camera.distance = has_target || depth > size / 100 ? depth : size > 0 ? size / 4 : 1;
    camera.pivot = limn_vec3_sub(eye, limn_vec3_scale(backwards, camera.distance));
    look_along(&camera, backwards, matrix_axis(&frame->camera_to_world, 1));
    if (camera.projection == LIMN_ORTHOGRAPHIC) {
        camera.distance *= frame->camera.height / 2 / half_height(&camera);
    }
    return camera;
}

double round_to_decimals(double value, int32_t decimals) {
    char text[700];
    (void)snprintf(text, sizeof text, "%.*f", decimals < 0 ? 0 : decimals > 300 ? 300 : decimals, value);
    return strtod(text, NULL) + 0.0; // never -0
}

static limn_vec3 round_vector(limn_vec3 v, int32_t decimals) {
    return (limn_vec3){round_to_decimals(v.x, decimals), round_to_decimals(v.y, decimals),
                       round_to_decimals(v.z, decimals)};
}

limn_viewpoint orbit_viewpoint(const orbit *camera) {
    const int32_t decimals = 5 - (int32_t)floor(log10(half_height(camera)));
    return (limn_viewpoint){round_vector(orbit_eye(camera), decimals), round_vector(camera->pivot, decimals),
                            round_vector(matrix_axis(&camera->turn, 1), 5),
                            radians_from_degrees(fmax(round_to_decimals(camera->fov_degrees, 4), 0.0001)),
                            camera->projection};
}

static void rotate(orbit *camera, limn_vec3 axis, double angle) {
    const limn_mat4 turned = limn_mat4_multiply(limn_mat4_rotation(axis, angle), camera->turn);
    look_along(camera, matrix_axis(&turned, 2), matrix_axis(&turned, 1));
}

void orbit_turntable(orbit *camera, view_point from, view_point to, limn_vec3 up) {
    const double speed = LIMN_PI / 2; // a drag over the window's height turns halfway round
    const limn_vec3 backwards = matrix_axis(&camera->turn, 2);
    const limn_vec3 level = limn_vec3_cross(up, backwards);
    if (limn_vec3_length(level) > 1e-6) { // takes out any roll that the arcball left
        look_along(camera, backwards, up);
    }
    const double elevation = asin(fmin(fmax(limn_vec3_dot(backwards, up), -1), 1));
    const double wanted = fmin(fmax(elevation - (to.y - from.y) * speed, -LIMN_PI / 2), LIMN_PI / 2);
    rotate(camera, matrix_axis(&camera->turn, 0), elevation - wanted);
    rotate(camera, up, (from.x - to.x) * speed);
}

// Shoemake's ball (1992), which past its rim runs out into a smooth skirt.
static limn_vec3 on_ball(view_point p) {
    const double squared = p.x * p.x + p.y * p.y;
    return limn_vec3_normalize(
        (limn_vec3){p.x, p.y, squared <= 0.5 ? sqrt(1 - squared) : 0.5 / sqrt(squared)});
}

void orbit_arcball(orbit *camera, view_point from, view_point to) {
    const limn_vec3 axis = limn_vec3_cross(on_ball(to), on_ball(from));
    if (limn_vec3_length(axis) > 0) {
        rotate(camera, limn_mat4_direction(&camera->turn, axis),
               2 * atan2(limn_vec3_length(axis), limn_vec3_dot(on_ball(to), on_ball(from))));
    }
}

void orbit_fly(orbit *camera, limn_vec3 step) {
    camera->pivot = limn_vec3_add(camera->pivot, limn_mat4_direction(&camera->turn, step));
}

void orbit_pan(orbit *camera, view_point from, view_point to) {
    orbit_fly(camera, limn_vec3_scale((limn_vec3){from.x - to.x, from.y - to.y, 0}, half_height(camera)));
}

void orbit_zoom(orbit *camera, double factor, view_point towards) {
    const double closest = fmax(limn_vec3_length(camera->pivot) * 1e-10, 1e-15); // doubles could not place it
    factor = fmin(fmax(camera->distance * factor, closest), 1e15) / camera->distance;
    orbit_fly(camera,
              limn_vec3_scale((limn_vec3){towards.x, towards.y, 0}, half_height(camera) * (1 - factor)));
    camera->distance *= factor;
}

void orbit_frame(orbit *camera, limn_box box, double aspect) {
    const limn_vec3 half = limn_vec3_scale(limn_vec3_sub(box.max, box.min), 0.5);
    const limn_mat4 to_camera = limn_mat4_transpose(camera->turn);
    const double slope = 0.95 * tan(radians_from_degrees(camera->fov_degrees) / 2); // leaves a margin
    double distance = 0;
    for (int32_t i = 0; i < 8; i++) {
        const limn_vec3 corner =
            limn_mat4_direction(&to_camera, (limn_vec3){i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y,
                                                        i & 4 ? half.z : -half.z});
        const double ahead = camera->projection == LIMN_PERSPECTIVE ? corner.z : 0;
        distance = fmax(distance, ahead + fmax(fabs(corner.x) / aspect, fabs(corner.y)) / slope);
    }
    if (half.x >= 0 && distance > 0 && isfinite(distance)) {
        camera->pivot = limn_vec3_add(box.min, half);
        camera->distance = distance;
    }
}

void orbit_set_pivot(orbit *camera, limn_vec3 pivot) {
    const limn_vec3 backwards = limn_vec3_sub(orbit_eye(camera), pivot);
    if (camera->projection == LIMN_PERSPECTIVE && limn_vec3_length(backwards) > 0) {
        camera->distance = limn_vec3_length(backwards);
        look_along(camera, backwards, matrix_axis(&camera->turn, 1));
    }
    camera->pivot = pivot;
}
