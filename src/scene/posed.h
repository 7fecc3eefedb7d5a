// A scene at one moment. It is itself a scene that stands still, so nothing that draws needs to know of time.
#ifndef SCENE_POSED_H
#define SCENE_POSED_H

#include "scene/motion.h"
#include "scene/particles.h"

// All zero is empty.
typedef struct posed_scene {
    // Shares all with the source, but for its own nodes and list of meshes if anything can move. That list
    // ends with a mesh for each node that deforms.
    limn_scene still;
    const limn_scene *source;
    limn_context *context;
    bool moves;
    arena memory;
    bool *playing; // for each animation
    bool *moved;   // for each node: whether the last pose changed it
    double *weights;
    limn_mat4 *joint_matrices;

    double longest_life;    // of any particle; 0 without emitters
    particle_depth *depths; // room to sort the largest emitter
    limn_mat4 faced_camera; // what the particles were last turned to, and in which pose
    uint64_t faced_pose;

    bool is_posed;
    double time, duration;                // of the animations that play
    uint64_t pose_count, selection_count; // each goes up with every change, so that others can tell
} posed_scene;

// Needs freeing also after a failure.
bool posed_scene_init(posed_scene *posed, limn_context *context, const limn_scene *source, limn_error *error);
void posed_scene_free(posed_scene *posed);

// Chooses what plays, as limn_render_desc.animation says.
bool posed_scene_select(posed_scene *posed, const char *animation, limn_error *error);
void posed_scene_set_time(posed_scene *posed, double time);
// Gives particles their squares, which setting the time leaves out: the camera may depend on the pose.
void posed_scene_face(posed_scene *posed, const limn_mat4 *camera);

// Writes a rigged mesh's vertices to `out`. `joints` is NULL without a skin.
void mesh_deform(limn_context *context, const scene_mesh *rest, const double *weights,
                 const limn_mat4 *joints, mesh *out);

#endif
