// The depth, normal and id passes, for both engines.
#include "render/frame.h"

#include "base/simd.h"
#include "base/vector.h"

static void write_depths(const frame *current, const surface_batch *surface, bool as_bytes,
                         limn_floats *rgba) {
    const limn_mat4 *camera = &current->camera.transform;
    const limn_vf3 eye = limn_splat3(limn_vec3_sub(mat4_column(camera, 3), current->origin));
    const limn_vf3 backwards = limn_splat3(mat4_column(camera, 2));
    const double nearest = MAX(current->depths.nearest, 0);
    const float range = (float)MAX(current->depths.farthest - nearest, nearest * 1e-3);
    LIMN_FOR_LANES (i, surface->count) {
        limn_vf depth = limn_dot(limn_sub3(eye, limn_load3(surface->position, i)), backwards);
        if (as_bytes) { // stops short of black, which is the background
            depth = 1.0F - 0.9F * limn_saturate((depth - (float)nearest) / range);
        }
        limn_store3(rgba, i, limn_make3(depth, depth, depth));
    }
}

static void write_normals(const instance *placed, const surface_batch *surface, bool as_bytes,
                          limn_floats *rgba) {
    shading_points points;
    KERNEL(material_evaluate)(placed->material, surface, &points);
    for (int32_t axis = 0; axis < 3; axis++) {
        LIMN_FOR_LANES (i, surface->count) {
            const limn_vf component = limn_load(points.normal[axis], i);
            limn_store(rgba[axis], i, as_bytes ? component * 0.5F + 0.5F : component);
        }
    }
}

static void write_ids(const frame *current, const instance *placed, int32_t count, bool as_bytes,
                      limn_floats *rgba) {
    const limn_id id = (limn_id)(placed->node - current->prepared->scene->nodes.items) + 1;
    for (int32_t channel = 0; channel < 3; channel++) {
        const float value = as_bytes ? (float)(id >> 8 * channel & 0xFF) / 255 : (float)id;
        LIMN_FOR_LANES (i, count) {
            limn_store(rgba[channel], i, limn_splat(value));
        }
    }
}

void KERNEL(pass_values)(const frame *current, const instance *placed, const surface_batch *surface,
                         limn_floats *rgba) {
    const bool as_bytes = current->settings.format == LIMN_FORMAT_RGBA8;
    if (current->settings.pass == LIMN_PASS_DEPTH) {
        write_depths(current, surface, as_bytes, rgba);
    } else if (current->settings.pass == LIMN_PASS_NORMAL) {
        write_normals(placed, surface, as_bytes, rgba);
    } else {
        write_ids(current, placed, surface->count, as_bytes, rgba);
    }
}
