#include "render/backdrop.h"

#include "base/simd.h"

// A point of the frame looks along the line where the plane of its row meets that of its column.
void KERNEL(backdrop_vertex_shader)(const void *uniforms, limn_vertex_batch *batch) {
    const backdrop_uniforms *u = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf2 at = limn_load2(batch->attributes[0], i);
        const limn_vf3 column = limn_add_scaled3(limn_splat3(u->x_row), limn_splat3(u->w_row), -at.x);
        const limn_vf3 row = limn_add_scaled3(limn_splat3(u->y_row), limn_splat3(u->w_row), -at.y);
        limn_store4(batch->position, i, (limn_vf4){at.x, at.y, limn_splat(0.5F), limn_splat(1.0F)});
        limn_store3(batch->varyings, i, limn_cross(row, column));
    }
}

void KERNEL(backdrop_fragment_shader)(const void *uniforms, limn_fragment_batch *batch) {
    const backdrop_uniforms *u = uniforms;
    KERNEL(sky_look)(u->map, batch->count, batch->varyings, NULL, batch->color);
    LIMN_FOR_LANES (i, batch->count) {
        limn_store(batch->color[3], i, limn_splat(1.0F));
    }
}
