// Particles have no state: each follows from its emitter, its number and the time.
#ifndef SCENE_PARTICLES_H
#define SCENE_PARTICLES_H

#include "scene/scene.h"

#include <limn/animation.h>

enum {
    MAX_ATLAS_SIDE = 256 // cells
};

typedef struct particle_depth {
    double depth;
    uint32_t number;
} particle_depth;

bool particles_check_count(uint64_t count, limn_error *error);

// Holds the squares whichever way they face.
limn_box particles_bounds(const scene_emitter *emitter, double time);

// Writes a posed emitter's vertices and their order. `depths` has room for each particle.
void particles_face(scene_mesh *own, double time, const limn_mat4 *world, const limn_mat4 *camera,
                    particle_depth *depths);

#endif
