// A library for --shader, with both of the functions that limn looks for.
#include <limn/limn.h>

limn_surface_shader limn_surface;
limn_deform_shader limn_deform;

void limn_surface(const void *uniforms, limn_surface_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        batch->color[1][i] = (float)limn_scalar_cos(batch->position[1][i]);
    }
}

void limn_deform(const void *uniforms, int32_t count, limn_floats *position, limn_floats *normal) {
    (void)uniforms;
    (void)normal;
    for (int32_t i = 0; i < count; i++) {
        position[0][i] += 0.25F;
    }
}
