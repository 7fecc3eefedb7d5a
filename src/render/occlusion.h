// Screen-space ambient occlusion: a picture of how open each point is, made from the camera's depths.
#ifndef RENDER_OCCLUSION_H
#define RENDER_OCCLUSION_H

#include "render/frame.h"

enum {
    OCCLUSION_BORDER = 16 // pixels of nothing around each plane, so that any pixel has neighbours to load
};

// All zero is empty, and stands for a frame without occlusion.
typedef struct occlusion_map {
    limn_image *depths; // R32F, for the rasterizer to draw into
    float *memory;
    int32_t width, height; // the frame's, or less for a very large one
    double pixel_size;     // as the frame has it, for that size
    // Planes of the whole view, each pointing at its first pixel.
    ptrdiff_t stride;
    float *distances; // along the view, in units of occlusion_distance; 0 where nothing is seen
    float *hidden;    // the share of ambient light that is lost
    float *scratch;
    limn_rect area; // where `hidden` is worked out: the frame's region and a little more
} occlusion_map;

// Makes the map fit the frame, which may be to empty it. It needs freeing also after a failure.
bool occlusion_map_provide(occlusion_map *map, const frame *current, limn_error *error);
// Fills the planes, once the depths have been drawn.
bool occlusion_map_compute(const occlusion_map *map, const frame *current, limn_error *error);
void occlusion_map_free(limn_context *context, occlusion_map *map);

// The stages of that. Each makes one row, and may read any row of the stage before.
typedef struct occlusion_job {
    const occlusion_map *map;
    const frame *current;
    limn_mat4 projection;
} occlusion_job;
KERNEL_DECLARE(void, occlusion_find_distances, (const occlusion_job *job, int32_t y));
KERNEL_DECLARE(void, occlusion_search_horizons, (const occlusion_job *job, int32_t y));
KERNEL_DECLARE(void, occlusion_blur_down, (const occlusion_job *job, int32_t y));

// Dims the points' ambient light by what the frame's map holds for them.
KERNEL_DECLARE(void, apply_occlusion_map, (const frame *current, shading_points *points));

#endif
