// The passes that show data, for both engines.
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

// Blue at 0, through cyan, green and yellow, to red at 1.
LIMN_INLINE limn_vf3 heat_color(limn_vf heat) {
    const limn_vf t = 4.0F * limn_saturate(heat);
    return limn_make3(limn_saturate(t - 2.0F), limn_saturate(limn_min(t + 0.2F, 4.0F - t)),
                      limn_saturate(2.0F - t));
}

void KERNEL(pass_counts)(const void *uniforms, int32_t count, limn_floats *rgba) {
    const frame *current = uniforms;
    const float doublings = current->settings.pass == LIMN_PASS_OVERDRAW ? 4 : 7;
    LIMN_FOR_LANES (i, count) {
        const limn_vf value = limn_load(rgba[0], i);
        const limn_vf3 shown = current->settings.format == LIMN_FORMAT_RGBA8
                                   ? heat_color(limn_log2(value) / doublings)
                                   : limn_make3(value, value, value);
        const limn_vf present = limn_saturate(value);
        limn_store4(rgba, i,
                    limn_make4(limn_scale3(shown, present),
                               limn_max(present, limn_splat(current->finish.background.a))));
    }
}

static void write_uvs(const surface_batch *surface, bool as_bytes, limn_floats *rgba) {
    const limn_floats *coords = surface->uv[0].coords;
    for (int32_t c = 0; c < 3; c++) {
        LIMN_FOR_LANES (i, surface->count) {
            const limn_vf value = coords != NULL && c < 2 ? limn_load(coords[c], i) : limn_splat(0.0F);
            limn_store(rgba[c], i, as_bytes ? limn_fract(value) : value);
        }
    }
}

static void write_mip_levels(const frame *current, const instance *placed, const surface_batch *surface,
                             bool as_bytes, limn_floats *rgba) {
    const limn_map *map = &placed->material->desc.maps[LIMN_MAP_COLOR];
    const limn_image_desc *image =
        map->image != 0 ? limn_image_describe(current->prepared->scene->images.items[map->image - 1].image)
                        : &(limn_image_desc){.width = 1024, .height = 1024};
    limn_floats levels;
    KERNEL(map_mip_level)(map, surface, image->width, image->height, levels);
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf level = limn_max(limn_load(levels, i), limn_splat(0.0F));
        limn_store3(rgba, i,
                    as_bytes ? heat_color(limn_floor(level + 0.5F) / 8.0F) : limn_make3(level, level, level));
    }
}

void KERNEL(pass_values)(const frame *current, const instance *placed, const surface_batch *surface,
                         limn_floats *rgba) {
    const bool as_bytes = current->settings.format == LIMN_FORMAT_RGBA8;
    if (current->settings.pass == LIMN_PASS_DEPTH) {
        write_depths(current, surface, as_bytes, rgba);
    } else if (current->settings.pass == LIMN_PASS_NORMAL) {
        write_normals(placed, surface, as_bytes, rgba);
    } else if (current->settings.pass == LIMN_PASS_UV) {
        write_uvs(surface, as_bytes, rgba);
    } else if (current->settings.pass == LIMN_PASS_MIP) {
        write_mip_levels(current, placed, surface, as_bytes, rgba);
    } else {
        write_ids(current, placed, surface->count, as_bytes, rgba);
    }
}
