// An environment made ready for shading. Whatever it came from, it is now a cube, with copies that are
// blurred as rough surfaces would blur it (Karis 2013). At roughness 1 that blur is the cosine law, so the
// last copy also lights matt surfaces.
#ifndef SHADING_SKY_H
#define SHADING_SKY_H

#include "base/kernel.h"

#include <limn/scene.h>
#include <limn/texture.h>

enum {
    SKY_BLURS = 5, // at even steps of roughness
    SKY_FACES = 6,
};

// All zero is empty. In the cubes' space, y is up and z is ahead.
typedef struct sky {
    limn_environment source; // with the sun in the cubes' space
    limn_texture *cubes[1 + SKY_BLURS];
    limn_mat4 from_world;
} sky;

// Makes the cubes anew only if they would differ.
bool sky_update(sky *map, limn_context *context, const limn_scene *scene, const limn_environment *desc,
                limn_vec3 up, limn_error *error);
void sky_free(sky *map);

// What a surface shows of the sky in some directions of the world. A NULL `roughness` is 0.
KERNEL_DECLARE(void, sky_look,
               (const sky *map, int32_t count, const limn_floats *direction, const float *roughness,
                limn_floats *rgb));

// The light from one texel of a cube.
typedef struct sky_patch {
    limn_vec3 direction;
    limn_rgb light;
    float solid_angle; // times a constant
} sky_patch;

// What a cube is painted from: a panorama, else patches, else the formula of a dome.
typedef struct sky_paint {
    const limn_texture *panorama;
    const sky_patch *patches;
    int32_t patch_count;
    float roughness; // with which to blur the patches
    const limn_environment *dome;
} sky_paint;

// Directions have unit length.
KERNEL_DECLARE(void, sky_shade,
               (const sky_paint *paint, int32_t count, const limn_floats *direction, limn_floats *rgb));

#endif
