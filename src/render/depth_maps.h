// What the rasterizer has instead of shadow rays: pictures of depth, taken before the frame is drawn. Those
// from the lights give shadows, and one from the camera gives ambient occlusion.
#ifndef RENDER_DEPTH_MAPS_H
#define RENDER_DEPTH_MAPS_H

#include "render/occlusion.h"
#include "render/shadow_maps.h"

// A renderer keeps them from frame to frame. All zero is empty.
typedef struct depth_maps {
    shadow_maps shadows;
    occlusion_map occlusion;
} depth_maps;

static inline void depth_maps_free(limn_context *context, depth_maps *maps) {
    shadow_maps_free(context, &maps->shadows);
    occlusion_map_free(context, &maps->occlusion);
}

#endif
