// Draws the depth maps that a frame needs, before the frame itself.
#ifndef RENDER_RASTER_DEPTH_PASS_H
#define RENDER_RASTER_DEPTH_PASS_H

#include "render/depth_maps.h"
#include "render/raster/view.h"

bool depth_maps_draw(const raster_view *camera, limn_error *error);

#endif
