// What the rasterizer has instead of shadow rays: pictures of depth, taken before the frame is drawn. Those
// from the lights give shadows, and one from the camera gives ambient occlusion.
#ifndef RENDER_DEPTH_MAPS_H
#define RENDER_DEPTH_MAPS_H

#include "render/frame.h"

// World space here has the frame's origin. Greater depth is nearer, and 0 is nothing at all.
typedef struct depth_map {
    limn_mat4 to_clip;
    double texel_size; // in the world, where clip space has a w of 1
    int32_t width, height;
    size_t light;      // whose shadows it holds
    limn_image *image; // R32F
    const float *depths;
} depth_map;

// All zero is empty.
typedef struct depth_maps {
    ARRAY(depth_map) shadows; // by light, and of one light the finest first
    depth_map view;           // without an image if there is no occlusion
    limn_mat4 view_to_world;
} depth_maps;

// Chooses the maps that a frame needs, and gives them images to be drawn into. `to_clip` is the camera's.
// `maps` needs freeing also after a failure.
bool depth_maps_place(depth_maps *maps, const frame *current, const limn_mat4 *to_clip, limn_error *error);
void depth_maps_free(limn_context *context, depth_maps *maps);

// A map holds all or nothing, so what lets most light through is left out, as are lines and points.
bool instance_blocks_light(const instance *placed);

// Dims a light's sample where its maps show something in the way.
KERNEL_DECLARE(void, apply_shadow_maps,
               (const depth_maps *maps, size_t light, const surface_batch *surface, light_sample *sample));
// Dims the points' ambient light by what the camera sees within `reach` of them.
KERNEL_DECLARE(void, apply_view_occlusion, (const depth_maps *maps, float reach, shading_points *points));

#endif
