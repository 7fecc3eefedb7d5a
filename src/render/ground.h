// A level ground under the scene, of which only the shadows show. It hides nothing, so both engines treat it
// as part of the background: each finds how much of every light arrives, and darkens the background to suit.
#ifndef RENDER_GROUND_H
#define RENDER_GROUND_H

#include "render/frame.h"

// Points of the ground, lit as if it were white and matt.
typedef struct ground_batch {
    surface_batch surface;
    shading_points points; // an engine may lower their occlusion
    prepared_material white;
    limn_floats position[3], up[3];
    limn_ints met; // 0 where the ray misses the ground
    limn_floats ambient;
    limn_floats direct, lost; // the light of the lamps so far, and the part that did not arrive
    limn_floats clear;        // the share of a shadow that shows through the fog
} ground_batch;

// Finds where rays come down on the ground. Returns whether any does.
KERNEL_DECLARE(bool, ground_meet,
               (const frame *current, int32_t count, const limn_floats *origin, const limn_floats *direction,
                ground_batch *ground));
// `arriving` is the share of each channel that nothing blocks.
KERNEL_DECLARE(void, ground_add_light,
               (ground_batch * ground, const prepared_light *light, const limn_floats *arriving));
// The share of all the light that each point has lost.
KERNEL_DECLARE(void, ground_darkness, (const ground_batch *ground, float *darkness));

#endif
