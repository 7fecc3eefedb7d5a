// The environment as the rasterizer's background.
#ifndef RENDER_BACKDROP_H
#define RENDER_BACKDROP_H

#include "render/frame.h"

// Draws nothing if the frame shows no environment. Comes before all else in the pass.
bool backdrop_draw(const frame *current, limn_pass *pass, const limn_mat4 *to_clip, limn_error *error);

KERNEL_DECLARE(void, backdrop_vertex_shader, (const void *uniforms, limn_vertex_batch *batch));
KERNEL_DECLARE(void, backdrop_fragment_shader, (const void *uniforms, limn_fragment_batch *batch));

typedef struct backdrop_uniforms {
    const sky *map;
    limn_vec3 x_row, y_row, w_row; // of the matrix to clip space
} backdrop_uniforms;

#endif
