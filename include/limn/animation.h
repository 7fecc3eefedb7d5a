// Motion: keyframes on nodes, and meshes that follow joints or blend between shapes. The model is glTF's.
#ifndef LIMN_ANIMATION_H
#define LIMN_ANIMATION_H

#include <limn/scene.h>

// An animation is a named set of channels that play together.
LIMN_API limn_id limn_scene_add_animation(limn_scene *scene, const char *name, limn_error *error);

typedef struct limn_animation_info {
    const char *name; // NULL if there is no such animation
    double duration;  // the time of its last key, in seconds
} limn_animation_info;

// Ids run from 1 to limn_scene_info.animations.
LIMN_API limn_animation_info limn_scene_animation(const limn_scene *scene, limn_id animation);

// Each replaces that part of the node's pose, in its parent's space.
typedef enum limn_property {
    LIMN_PROPERTY_TRANSLATION, // x, y, z
    LIMN_PROPERTY_ROTATION,    // a quaternion x, y, z, w; linear keys turn the short way, at an even speed
    LIMN_PROPERTY_SCALE,       // x, y, z
    LIMN_PROPERTY_WEIGHTS,     // one for each morph target of the node's mesh
    LIMN_PROPERTY_ANGLES,      // a rotation about X, then Y, then Z; keys may be many turns apart
    LIMN_PROPERTY_TARGET, // a point that the node turns its -Z to, with +Y up, as a camera on a path does
} limn_property;

typedef enum limn_interpolation {
    LIMN_INTERPOLATION_LINEAR,
    LIMN_INTERPOLATION_STEP,
    LIMN_INTERPOLATION_CUBIC,  // three values a key: the slope into it per second, its own, the slope out
    LIMN_INTERPOLATION_SMOOTH, // cubic, with slopes from the neighbouring keys; closed if it ends as it began
} limn_interpolation;

// Before its first key and after its last, a channel holds that key's value.
typedef struct limn_channel_desc {
    limn_id animation, node;
    limn_property property;
    limn_interpolation interpolation;
    uint32_t key_count;
    const double *times; // seconds, never falling
    const double *values;
} limn_channel_desc;

LIMN_API bool limn_scene_add_channel(limn_scene *scene, const limn_channel_desc *desc, limn_error *error);

// What is added to each vertex at full weight, as x, y, z. Any may be NULL.
typedef struct limn_morph_target {
    const float *positions, *normals, *tangents;
} limn_morph_target;

enum {
    LIMN_MAX_INFLUENCES = 32
};

// How a mesh can change its shape. Morph targets apply first, then joints.
typedef struct limn_rig_desc {
    const limn_morph_target *targets;
    uint32_t target_count;
    const double *target_weights; // at rest; default 0

    int32_t influences;         // joints for each vertex; 0 for none
    const uint32_t *joints;     // places in the skin's list
    const float *joint_weights; // each vertex's are scaled to add up to 1; all zero follows its first joint
} limn_rig_desc;

LIMN_API bool limn_scene_rig_mesh(limn_scene *scene, limn_id mesh, const limn_rig_desc *desc,
                                  limn_error *error);

// Gives a node other weights at rest than its mesh has: one for each target.
LIMN_API bool limn_scene_set_weights(limn_scene *scene, limn_id node, const double *weights,
                                     limn_error *error);

typedef struct limn_skin_desc {
    uint32_t joint_count;
    const limn_id *joints;          // nodes
    const limn_mat4 *inverse_binds; // from the mesh's space to each joint's; default: identity
} limn_skin_desc;

// The node's mesh then goes where its joints take it, whatever the node's own transform.
LIMN_API bool limn_scene_set_skin(limn_scene *scene, limn_id node, const limn_skin_desc *desc,
                                  limn_error *error);

enum {
    LIMN_MAX_PARTICLES = 1000000 // in a scene, where an emitter counts once for each node that places it
};

// A particle of age t is at its birthplace + velocity * t + gravity * t * t / 2, in its node's space.
// Pairs hold the values at birth and at death.
typedef struct limn_emitter_desc {
    uint32_t count; // alive at once; required
    uint32_t seed;
    double lifetime; // in seconds; default 1
    bool burst;      // all are born at time 0, once; default: a steady stream that repeats every lifetime
    double source_radius; // of the ball around the origin in which they are born
    limn_vec3 velocity, gravity;
    double spread;   // the radius of a ball from which a random velocity is added
    double sizes[2]; // the side of the square; default, if both are zero: 0.1
    // These multiply the material's colour, whose alpha_mode decides what alpha does.
    limn_rgba colors[2];   // default, if both are all zero: white
    int32_t columns, rows; // of an atlas whose cells a particle shows in reading order as it ages; default 1
} limn_emitter_desc;

// Gives a mesh for nodes to place: a square for each particle, which faces the camera.
LIMN_API limn_id limn_scene_add_emitter(limn_scene *scene, const limn_emitter_desc *desc, limn_error *error);

#endif
