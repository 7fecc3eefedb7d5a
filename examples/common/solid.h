// Shaders for an object of one colour under one lamp, for the examples whose subject is something else.
#ifndef COMMON_SOLID_H
#define COMMON_SOLID_H

#include <limn/lanes.h>
#include <limn/limn.h>

// The varyings, both in world space.
enum {
    SOLID_POSITION = 0,
    SOLID_NORMAL = 3,
    SOLID_VARYINGS = 6,
};

// The uniforms. An example's own can start with these, and still use the shaders.
typedef struct solid {
    limn_mat4 model, camera; // from the object's space to the world's, and on to clip space
    limn_vec3 eye, lamp;
    limn_rgb color, lamp_color, ambient;
} solid;

void solid_vertex(const void *uniforms, limn_vertex_batch *batch);
void solid_fragment(const void *uniforms, limn_fragment_batch *batch);

#define SOLID_PROGRAM                                                                                        \
    ((limn_program){.vertex = solid_vertex, .fragment = solid_fragment, .varying_count = SOLID_VARYINGS})

// A white object at the origin, in daylight from the left.
solid solid_seen_from(limn_vec3 eye, limn_vec3 target, double degrees, limn_rect viewport);

// How much of a lamp's light the surface sends to the eye, by Blinn and Phong's model.
limn_vf3 solid_reflectance(limn_vf3 color, limn_vf3 normal, limn_vf3 to_lamp, limn_vf3 to_eye);

// The colour of a vector of fragments, given the light that reaches them from the lamp.
limn_vf3 solid_shade(const solid *object, const limn_fragment_batch *batch, int32_t i, limn_vf3 light);

#endif
