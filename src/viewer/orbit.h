// A camera that the user moves: an eye at some distance from a pivot.
#ifndef VIEWER_ORBIT_H
#define VIEWER_ORBIT_H

#include <limn/limn.h>

typedef struct orbit {
    limn_vec3 pivot;
    limn_mat4 turn; // its columns point right, up, and from the pivot to the eye
    double distance;
    double fov_degrees;
    limn_projection projection;
} orbit;

// A point of the picture from its centre, in halves of its height, with y up.
typedef struct view_point {
    double x, y;
} view_point;

// Takes over the camera of a frame. The pivot goes on its axis, as deep as the scene's middle.
orbit orbit_from_frame(const limn_frame_info *frame);
// Rounded, far below what shows, so that it is short to write down.
limn_viewpoint orbit_viewpoint(const orbit *camera);

limn_vec3 orbit_eye(const orbit *camera);
limn_vec3 matrix_axis(const limn_mat4 *matrix, int32_t column);
limn_vec3 up_direction(limn_axis axis);
// The nearest number with so many decimals, as reading it from text would give it.
double round_to_decimals(double value, int32_t decimals);

// Each follows a drag of the pointer.
void orbit_turntable(orbit *camera, view_point from, view_point to, limn_vec3 up);
void orbit_arcball(orbit *camera, view_point from, view_point to);
void orbit_pan(orbit *camera, view_point from, view_point to);

// Multiplies the distance. What is under `towards` stays there.
void orbit_zoom(orbit *camera, double factor, view_point towards);
// Moves eye and pivot, by a step in the camera's own space.
void orbit_fly(orbit *camera, limn_vec3 step);
// Keeps the direction, and comes as near as leaves all of a box in view. `aspect` is width over height.
void orbit_frame(orbit *camera, limn_box box, double aspect);
// Turns to a point, which becomes the pivot.
void orbit_set_pivot(orbit *camera, limn_vec3 pivot);

#endif
