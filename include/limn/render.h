// Draws a scene into an image.
#ifndef LIMN_RENDER_H
#define LIMN_RENDER_H

#include <limn/raster.h>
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
    double prepare_ms;      // all the work so far that later frames reuse
    double render_ms;       // the last frame, without that work
    bool visible;           // whether anything but background is in the last frame
    limn_pass_stats raster; // all zero for the ray engine
    limn_ray_counts rays;
} limn_render_stats;

LIMN_API limn_render_stats limn_renderer_stats(const limn_renderer *renderer);

// What a frame's settings come to.
typedef struct limn_frame_info {
    limn_render_desc settings; // with the scene's own and the defaults filled in
    limn_camera_desc camera;
    limn_mat4 camera_to_world;
    limn_mat4 projection; // from the camera's space to clip space, as limn/raster.h has it
    limn_box bounds;      // of the scene
    double duration;      // of the animations that play, in seconds
    uint32_t light_count; // without ambient ones
} limn_frame_info;

// Draws nothing.
LIMN_API bool limn_renderer_plan(limn_renderer *renderer, const limn_render_desc *desc, limn_frame_info *info,
                                 limn_error *error);

typedef struct limn_placed_light {
    limn_light_type type;
    limn_vec3 position; // for a directional light, the direction towards it
} limn_placed_light;

// A light of the last frame drawn or planned, from 1 to light_count: the studio's first, then the scene's.
LIMN_API limn_placed_light limn_renderer_light(const limn_renderer *renderer, uint32_t light);

typedef struct limn_pick {
    limn_id node;     // 0 if nothing is there, which leaves the rest zero
    const char *name; // the node's, else that of its nearest ancestor with one, else ""
    limn_id material;
    bool on_shape;
    uint32_t primitive; // a mesh's triangle from 0, or a shape's face
    limn_vec3 position;
} limn_pick;

// What the frame shows at a point, in pixels from its top left corner. Alpha is not looked at. The first call
// builds what the ray engine needs.
LIMN_API bool limn_renderer_pick(limn_renderer *renderer, const limn_render_desc *desc, double x, double y,
                                 limn_pick *pick, limn_error *error);

#endif
