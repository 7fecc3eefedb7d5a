// The draw call that shows one instance through the stock shaders.
#ifndef RENDER_RASTER_MESH_DRAW_H
#define RENDER_RASTER_MESH_DRAW_H

#include "render/mesh_shaders.h"
#include "render/raster/view.h"

typedef struct mesh_draw {
    const raster_view *view;
    const mesh *geometry;
    mesh_uniforms uniforms;
    limn_draw_desc desc;
} mesh_draw;

// Whether the instance is drawn over what lies behind it, after all that is opaque.
bool instance_is_blended(const frame *current, const instance *placed);

// Sets up all but the varyings. The caller may then change what it likes.
bool mesh_draw_begin(mesh_draw *draw, const raster_view *view, const instance *placed, limn_error *error);
// Feeds the fragment shader just the attributes that the material needs and the mesh has.
void mesh_draw_connect(mesh_draw *draw);
bool mesh_draw_submit(const mesh_draw *draw, limn_error *error);

// The passes that show triangles rather than surfaces: overdraw, wireframe and hidden line.
bool pass_is_diagram(limn_render_pass pass);
bool mesh_draw_diagram(mesh_draw *draw, limn_error *error);

#endif
