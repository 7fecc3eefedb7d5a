// One look at the scene through the rasterizer: the camera's, or a light's.
#ifndef RENDER_RASTER_VIEW_H
#define RENDER_RASTER_VIEW_H

#include "render/shape_meshes.h"

typedef struct raster_view {
    const frame *current;
    limn_mat4 to_clip;               // from the world, with the frame's origin
    limn_rect viewport;              // all zero for the whole target
    double left, right, bottom, top; // what lies beyond these, after the division by w, misses the target
    shape_meshes *shapes;
    limn_pass *pass;
} raster_view;

// An instance's triangles, lines or points, and where they go.
typedef struct placed_mesh {
    const mesh *geometry;
    limn_mat4 to_world, to_clip; // the world again has the frame's origin
    bool mirrored;
} placed_mesh;

// For a target that holds `area` of the frame.
raster_view view_from_camera(const frame *current, limn_rect area, shape_meshes *shapes);
// For a target that holds all of clip space.
raster_view view_from_matrix(const frame *current, const limn_mat4 *to_clip, shape_meshes *shapes);

// Frustum culling: false if the instance's box lies wholly to one side of the target, or behind the eye.
bool view_may_show(const raster_view *view, const instance *placed);

// Starts a draw call for an instance: all but its program, its uniforms and attributes other than the
// position.
bool view_place(const raster_view *view, const instance *placed, placed_mesh *out, limn_draw_desc *draw,
                limn_error *error);

// Draws what the pass has been given or, if `ok` is false, drops it.
bool view_end_pass(const raster_view *view, bool ok, limn_error *error);

#endif
