// Hands shaded points to the caller's own surface shader, for both engines.
#include "render/frame.h"

#include "base/simd.h"

void KERNEL(run_surface_shader)(const frame *current, const shading_points *points, limn_floats *color) {
    const limn_scene_shaders *shaders = &current->settings.shaders;
    const surface_batch *surface = points->surface;
    if (shaders->surface == NULL) {
        return;
    }
    limn_surface_batch batch = {.count = ROUND_UP(surface->count, MAX_LANES)};
    LIMN_FOR_LANES (i, surface->count) {
        limn_store3(batch.position, i,
                    limn_add3(limn_load3(surface->position, i), limn_splat3(current->origin)));
        limn_store3(batch.normal, i, limn_load3(points->normal, i));
        limn_store3(batch.to_viewer, i, limn_load3(surface->to_viewer, i));
        limn_store4(batch.base_color, i, limn_load4(points->color, i));
        limn_store3(batch.color, i, limn_load3(color, i));
        for (int32_t axis = 0; axis < 2 && surface->uv[0].coords != NULL; axis++) {
            limn_store(batch.uv[axis], i, limn_load(surface->uv[0].coords[axis], i));
        }
    }
    // All of the batch's rows, as one array: the spare lanes become copies of the first point.
    float *values = (float *)((uint8_t *)&batch + offsetof(limn_surface_batch, position));
    for (size_t row = 0; row < (sizeof batch - offsetof(limn_surface_batch, position)) / sizeof(limn_floats);
         row++) {
        for (int32_t i = surface->count; i < batch.count; i++) {
            // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): it sees only the first row
            values[row * LIMN_BATCH + i] = values[row * LIMN_BATCH];
        }
    }
    shaders->surface(shaders->uniforms, &batch);
    memcpy(color, batch.color, sizeof batch.color);
}
