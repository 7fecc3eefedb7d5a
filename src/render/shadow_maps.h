// Pictures of depth from the lights: what lies behind the nearest surface that a light sees is in shadow.
#ifndef RENDER_SHADOW_MAPS_H
#define RENDER_SHADOW_MAPS_H

#include "render/frame.h"

// Greater depth is nearer, and 0 is nothing at all.
typedef struct shadow_map {
    limn_mat4 from_anchor, from_origin; // to clip space, from the world around that point
    limn_mat4 for_planes;               // takes their four coefficients where from_origin takes points
    double texel_size;                  // in the world, where clip space has a w of 1
    int32_t width, height;
    int32_t fade;      // texels along its sides, over which the light's next map takes over
    size_t light;      // whose shadows it holds
    bool lasts;        // nothing in it depends on the camera
    bool is_drawn;     // for this frame, or for an earlier one that had the same
    limn_image *image; // R32F
    const float *depths;
} shadow_map;

// All zero is empty.
typedef struct shadow_maps {
    ARRAY(shadow_map) list; // by light, and of one light the finest first
    limn_vec3 anchor;       // amid the casters. The frame's origin will not do: it moves with the camera
    // What else the maps were drawn with.
    uint64_t pose;
    limn_filtering filter;
    int32_t anisotropy;
} shadow_maps;

// Chooses the maps that a frame needs, and gives them images to be drawn into.
bool shadow_maps_place(shadow_maps *maps, const frame *current, limn_error *error);
void shadow_maps_free(limn_context *context, shadow_maps *maps);

// A map holds all or nothing, so what lets most light through is left out, as are lines and points.
bool instance_blocks_light(const instance *placed);

// Dims a light's sample where its maps show something in the way.
KERNEL_DECLARE(void, apply_shadow_maps,
               (const frame *current, size_t light, const surface_batch *surface, light_sample *sample));

#endif
