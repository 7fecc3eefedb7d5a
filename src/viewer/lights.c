// Handles for the lights. A light with a position slides at its own depth. A directional one has none, so its
// handle lies on a ball in the middle of the window: the centre is from the viewer, the rim from behind.
#include "viewer/viewer.h"

#include <math.h>

static const double HANDLE_GRIP = 12; // pixels
static const double BALL_SIZE = 0.45; // its radius, in heights of the window

// Pixels for each unit of the camera's space, at a depth.
static double pixels_per_unit(const viewer *v, double depth) {
    return v->plan.projection.m[1][1] * v->size.height / 2 /
           (v->plan.camera.projection == LIMN_PERSPECTIVE ? depth : 1);
}

static limn_vec3 in_camera_space(const viewer *v, limn_placed_light light) {
    limn_mat4 to_camera = limn_mat4_identity();
    (void)limn_mat4_invert(v->plan.camera_to_world, &to_camera);
    return (light.type == LIMN_LIGHT_DIRECTIONAL ? limn_mat4_direction : limn_mat4_point)(&to_camera,
                                                                                          light.position);
}

bool light_handle_place(const viewer *v, uint32_t light, window_point *place) {
    const limn_placed_light placed = limn_renderer_light(v->file->renderer, light);
    const limn_vec3 seen = in_camera_space(v, placed);
    double scale = pixels_per_unit(v, -seen.z);
    if (placed.type == LIMN_LIGHT_DIRECTIONAL) {
        scale = atan2(hypot(seen.x, seen.y), seen.z) / LIMN_PI * BALL_SIZE * v->size.height /
                fmax(hypot(seen.x, seen.y), 1e-9);
    }
    // One that is out of view waits at the edge, where it can still be taken.
    const double margin = HANDLE_GRIP * v->size.scale;
    *place =
        (window_point){fmin(fmax(v->size.width / 2.0 + seen.x * scale, margin), v->size.width - margin),
                       fmin(fmax(v->size.height / 2.0 - seen.y * scale, margin), v->size.height - margin)};
    return scale >= 0 && isfinite(scale);
}

uint32_t light_handle_at(const viewer *v, window_point point) {
    for (uint32_t light = 1; light <= v->plan.light_count && light <= MOST_LIGHT_HANDLES; light++) {
        window_point place;
        if (light_handle_place(v, light, &place) &&
            hypot(place.x - point.x, place.y - point.y) < HANDLE_GRIP * v->size.scale) {
            return light;
        }
    }
    return 0;
}

static limn_vec3 dragged_position(const viewer *v, limn_placed_light light, window_point to) {
    const double x = to.x - v->size.width / 2.0;
    const double y = v->size.height / 2.0 - to.y;
    if (light.type == LIMN_LIGHT_DIRECTIONAL) {
        const double reach = fmax(hypot(x, y), 1e-9);
        const double angle = fmin(reach / (BALL_SIZE * v->size.height), 0.999) * LIMN_PI;
        return limn_mat4_direction(&v->plan.camera_to_world,
                                   (limn_vec3){x / reach * sin(angle), y / reach * sin(angle), cos(angle)});
    }
    const double z = in_camera_space(v, light).z;
    return limn_mat4_point(&v->plan.camera_to_world,
                           (limn_vec3){x / pixels_per_unit(v, -z), y / pixels_per_unit(v, -z), z});
}

void light_handle_drag(viewer *v, uint32_t light, window_point to) {
    limn_light_move *moves = v->options.frame.moved_lights;
    int32_t i = 0;
    while (i < LIMN_MAX_MOVED_LIGHTS && moves[i].light != 0 && moves[i].light != light) {
        i++;
    }
    if (i == LIMN_MAX_MOVED_LIGHTS) {
        viewer_notify(v, "At most %d lights can be moved", LIMN_MAX_MOVED_LIGHTS);
        return;
    }
    moves[i] =
        (limn_light_move){light, dragged_position(v, limn_renderer_light(v->file->renderer, light), to)};
    viewer_notify(v, "Light %u: %.5g,%.5g,%.5g", light, moves[i].position.x, moves[i].position.y,
                  moves[i].position.z);
    v->view_changed = true;
    v->last_motion = now_seconds();
}
