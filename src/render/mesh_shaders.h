// The stock shaders, which draw a scene's meshes through the rasterizer's public interface.
#ifndef RENDER_MESH_SHADERS_H
#define RENDER_MESH_SHADERS_H

#include "render/depth_maps.h"
#include "render/fragment_lists.h"

#include <limn/raster.h>

enum {
    NOT_INTERPOLATED = -1
};

// Each mesh attribute is the vertex attribute of the same number.
typedef struct mesh_uniforms {
    const frame *current;
    const instance *placed;
    limn_mat4 to_clip, to_world, normals_to_world; // world space here has the frame's origin
    bool mirrored;
    bool color_only; // the picture shows the material's colour as it is, so only its maps may need positions
    bool blends;     // the shader gives colour times alpha
    float alpha_cutoff;
    limn_rgba ink;                          // what mesh_ink_shader draws
    int32_t first_varying[MESH_ATTRIBUTES]; // or NOT_INTERPOLATED
    int32_t first_clip_distance;            // among the varyings
    fragment_lists *lists;                  // for fragment_lists_shader
} mesh_uniforms;

KERNEL_DECLARE(void, mesh_vertex_shader, (const void *uniforms, limn_vertex_batch *batch));
KERNEL_DECLARE(void, mesh_fragment_shader, (const void *uniforms, limn_fragment_batch *batch));

KERNEL_DECLARE(void, mesh_ink_shader, (const void *uniforms, limn_fragment_batch *batch));

// These read only `current`. The first attribute is a position in clip space.
KERNEL_DECLARE(void, ground_vertex_shader, (const void *uniforms, limn_vertex_batch *batch));
KERNEL_DECLARE(void, ground_fragment_shader, (const void *uniforms, limn_fragment_batch *batch));

#endif
