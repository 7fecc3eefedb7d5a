// What a scene stores about motion. All of it lives in the scene's arena and never changes, so copies of a
// node share it.
#ifndef SCENE_MOTION_H
#define SCENE_MOTION_H

#include "scene/scene.h"

#include <limn/animation.h>

struct scene_channel {
    limn_channel_desc desc;
    uint32_t width;            // numbers in one value
    const scene_channel *next; // of the same node, added earlier
};

struct mesh_rig {
    limn_rig_desc desc; // with weights at rest, and joint weights that add up to 1
    uint32_t joints_needed;
};

struct scene_skin {
    uint32_t joint_count;
    limn_id *joints;
    const limn_mat4 *inverse_binds;
};

// Writes `width` numbers.
void channel_evaluate(const scene_channel *keys, double time, double *out);

// Gives a copy of a node the original's motion, or with a name only that of the animations called so.
bool motion_copy(limn_scene *scene, limn_id original, limn_id copy, const char *animation, limn_error *error);
// Once all the copies from `top` on exist: points their skins at the copies of their joints.
bool motion_rebind(limn_scene *scene, limn_id top, limn_error *error);

// Splits an affine transform that has no shear.
limn_pose pose_from_matrix(const limn_mat4 *matrix);
limn_mat4 pose_to_matrix(const limn_pose *pose);
bool pose_is_set(const limn_pose *pose);

#endif
