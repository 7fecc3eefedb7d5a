// The camera of one frame: one of the scene's own, or one placed so that it sees everything.
#ifndef RENDER_CAMERA_H
#define RENDER_CAMERA_H

#include "render/prepared.h"

typedef struct placed_camera {
    limn_camera_desc desc;
    limn_mat4 transform; // from the camera's space to the world's: a rotation and a translation only
    double skew; // of a perspective frustum: how far right of the axis its middle is, at a distance of 1
} placed_camera;

// The distances along the view direction between which a box lies.
typedef struct depth_range {
    double nearest, farthest;
} depth_range;

// Finds the node of the camera that the settings ask for. It is NULL when they ask for a view or a viewpoint.
bool camera_find(const limn_scene *scene, const limn_render_desc *settings, const scene_node **node,
                 limn_error *error);
placed_camera camera_from_node(const limn_scene *scene, const scene_node *node, int32_t image_height);
// Looks from one side, as close as the whole scene allows.
// With a `cylinder` it frames that instead. Both functions move the scene, and put it back.
placed_camera camera_framing(prepared_scene *prepared, const limn_render_desc *settings,
                             const limn_mat4 *cylinder);
// The transform of an upright cylinder that holds the scene throughout its motion.
limn_mat4 turntable_cylinder(prepared_scene *prepared, limn_axis up);
placed_camera camera_from_viewpoint(const prepared_scene *prepared, const limn_render_desc *settings);

limn_vec3 axis_direction(limn_axis axis);
// How much the camera sees from bottom to top, at a distance.
double camera_view_height(const limn_camera_desc *desc, double distance);
depth_range camera_depth_range(const placed_camera *camera, limn_box box);
// Into the camera's space, from the world's with its origin moved to `origin`.
limn_mat4 camera_from_world(const placed_camera *camera, limn_vec3 origin);
// From the camera's space to clip space.
limn_mat4 camera_projection(const placed_camera *camera, double aspect, const prepared_scene *prepared);

#endif
