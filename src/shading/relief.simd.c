// What a map of heights does to a surface that stays flat. Both effects work in steps of a pixel, which
// positions and every kind of coordinates have in common, so neither needs tangents.
#include "shading/maps.h"

#include "base/simd.h"

enum {
    PARALLAX_LAYERS = 12
};

// The change of the pixel's x and y per unit of movement in the plane that has this normal.
typedef struct pixel_gradients {
    limn_vf3 x, y;
} pixel_gradients;

LIMN_INLINE pixel_gradients gradients_at(const surface_batch *surface, int32_t i, limn_vf3 normal) {
    const limn_vf3 per_x = limn_load3(surface->position_ddx, i);
    const limn_vf3 towards_x = limn_cross(limn_load3(surface->position_ddy, i), normal);
    const limn_vf area = limn_dot(per_x, towards_x);
    const limn_vf scale = limn_select(limn_abs(area) > 1e-30F, 1.0F / area, limn_splat(0.0F));
    return (pixel_gradients){limn_scale3(towards_x, scale), limn_scale3(limn_cross(normal, per_x), scale)};
}

// Blinn's bump mapping (1978), as the gradient of the height along the surface (Mikkelsen 2010).
void KERNEL(relief_tilt)(const prepared_material *material, const surface_batch *surface,
                         const limn_floats *shift, limn_floats *normals) {
    map_coordinates coordinates;
    limn_floats heights[4][4]; // half a pixel to the left, the right, above and below
    for (int32_t side = 0; side < 4; side++) {
        limn_floats beside[2];
        for (int32_t axis = 0; axis < 2; axis++) {
            const float step = axis == side / 2 ? (float)(side % 2) - 0.5F : 0;
            LIMN_FOR_LANES (i, surface->count) {
                limn_store(beside[axis], i,
                           shift != NULL ? limn_load(shift[axis], i) + step : limn_splat(step));
            }
        }
        KERNEL(map_sample)(material, LIMN_MAP_BUMP, surface, beside, &coordinates, heights[side]);
    }
    const float height = material->desc.bump_height;
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf3 normal = limn_load3(normals, i);
        const pixel_gradients pixel = gradients_at(surface, i, normal);
        const limn_vf fall_x = (limn_load(heights[0][0], i) - limn_load(heights[1][0], i)) * height;
        const limn_vf fall_y = (limn_load(heights[2][0], i) - limn_load(heights[3][0], i)) * height;
        const limn_vf3 tilted =
            limn_normalize(limn_add_scaled3(limn_add_scaled3(normal, pixel.x, fall_x), pixel.y, fall_y));
        limn_store3(normals, i, limn_select3(limn_dot(tilted, tilted) > 0.5F, tilted, normal));
    }
}

// How many pixels' worth of surface the line of sight crosses on its way to the bottom of the relief.
static void find_reach(const surface_batch *surface, float depth, limn_floats *reach) {
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf3 normal = limn_normalize(limn_load3(surface->normal, i));
        const limn_vf3 to_viewer = limn_load3(surface->to_viewer, i);
        const pixel_gradients pixel = gradients_at(surface, i, normal);
        const limn_vf length = -depth / limn_max(limn_abs(limn_dot(normal, to_viewer)), limn_splat(0.1F));
        limn_store2(reach, i,
                    limn_make2(limn_dot(to_viewer, pixel.x) * length, limn_dot(to_viewer, pixel.y) * length));
    }
}

// Parallax occlusion mapping: descends in layers, and interpolates between the two around the first crossing.
void KERNEL(relief_shift)(const prepared_material *material, const surface_batch *surface,
                          limn_floats *shift) {
    map_coordinates coordinates;
    limn_floats reach[2];
    limn_floats heights[4];
    limn_floats clearance; // above the relief, at the layer before; 0 once it has been met
    limn_floats met;       // the depth at which it was
    find_reach(surface, material->desc.bump_height, reach);
    for (int32_t layer = 0; layer <= PARALLAX_LAYERS; layer++) {
        const float depth = (float)layer / PARALLAX_LAYERS;
        LIMN_FOR_LANES (i, surface->count) {
            limn_store2(shift, i, limn_scale2(limn_load2(reach, i), limn_splat(depth)));
        }
        KERNEL(map_sample)(material, LIMN_MAP_BUMP, surface, shift, &coordinates, heights);
        LIMN_FOR_LANES (i, surface->count) {
            const limn_vf now = 1.0F - depth - limn_saturate(limn_load(heights[0], i));
            const limn_vf before = layer > 0 ? limn_load(clearance, i) : now;
            const limn_vi crosses = (before > 0.0F) & (now <= 0.0F);
            limn_store(met, i,
                       limn_select(crosses, depth + now / ((before - now) * (float)PARALLAX_LAYERS),
                                   layer > 0 ? limn_load(met, i) : limn_splat(0.0F)));
            limn_store(clearance, i, limn_select(before > 0.0F, now, limn_splat(0.0F)));
        }
    }
    LIMN_FOR_LANES (i, surface->count) {
        limn_store2(shift, i, limn_scale2(limn_load2(reach, i), limn_load(met, i)));
    }
}
