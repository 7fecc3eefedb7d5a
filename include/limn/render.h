// Draws a scene into an image.
#ifndef LIMN_RENDER_H
#define LIMN_RENDER_H

#include <limn/scene.h>

LIMN_API limn_image *limn_render(limn_context *context, const limn_scene *scene, const limn_render_desc *desc,
                                 limn_error *error);

// For many frames of one scene: keeps what does not depend on the camera, such as mip chains.
// The scene must stay alive and unchanged for as long as the renderer.
typedef struct limn_renderer limn_renderer;

LIMN_API limn_renderer *limn_renderer_create(limn_context *context, const limn_scene *scene,
                                             limn_error *error);
LIMN_API void limn_renderer_destroy(limn_renderer *renderer);

// The image belongs to the renderer, and lasts until its next frame.
LIMN_API const limn_image *limn_renderer_draw(limn_renderer *renderer, const limn_render_desc *desc,
                                              limn_error *error);

// All zero for the rasterizer.
typedef struct limn_ray_counts {
    uint64_t eye, eye_hits, reflected, refracted, shadow;
} limn_ray_counts;

typedef struct limn_render_stats {
    double prepare_ms; // all the work so far that later frames reuse
    double render_ms;  // the last frame, without that work
    bool visible;      // whether anything but background is in the last frame
    limn_ray_counts rays;
} limn_render_stats;

LIMN_API limn_render_stats limn_renderer_stats(const limn_renderer *renderer);

#endif
