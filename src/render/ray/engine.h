// Whitted's ray tracer (1980), turned inside out for SIMD. Instead of recursing one ray at a time, each
// thread keeps a stack of batches of rays, and takes a tile of pixels through these steps:
//
//   eye_rays   a ray for each sample, with its differentials
//   paths      trace a batch; misses take the background; hits wait with others of their material
//   surface    from a batch of hits to the surface points that src/shading takes
//   shade      each light's share, behind its shadow ray (shadows)
//   bounce     push the reflected and refracted rays, each with the weight that it has in its sample
//   pixels     average the samples
//
// Samples add up in fixed point, so the order in which all this happens cannot change a pixel.
#ifndef RENDER_RAY_ENGINE_H
#define RENDER_RAY_ENGINE_H

#include "render/ray/ray_scene.h"

bool ray_engine_draw(const frame *current, const ray_scene *traced, limn_render_stats *stats,
                     limn_error *error);

limn_pick ray_engine_pick(const frame *current, const ray_scene *traced, double x, double y);

#endif
