#include "shading/sky.h"

#include "base/simd.h"

static void shade_panorama(const limn_texture *panorama, int32_t count, const limn_floats *direction,
                           limn_floats *rgb) {
    limn_floats uv[2] = {0};
    limn_floats rgba[4] = {0};
    LIMN_FOR_LANES (i, count) {
        const limn_vf3 d = limn_load3(direction, i);
        limn_store(uv[0], i, 0.5F + limn_atan2(d.x, d.z) * (float)(0.5 / LIMN_PI));
        limn_store(uv[1], i, limn_atan2(limn_sqrt(d.x * d.x + d.z * d.z), d.y) * (float)(1 / LIMN_PI));
    }
    limn_texture_sample(panorama, &(limn_sampler){.wrap_v = LIMN_WRAP_CLAMP},
                        &(limn_lookup){.count = count, .coords = uv}, rgba);
    memcpy(rgb, rgba, 3 * sizeof *rgba);
}

LIMN_INLINE limn_vf3 dome_light(const limn_environment *dome, limn_vf3 direction) {
    const limn_vf3 end =
        limn_select3(direction.y > 0.0F, limn_splat_rgb(dome->zenith), limn_splat_rgb(dome->ground));
    const limn_vf low = 1.0F - limn_abs(direction.y);
    const limn_vf3 gradient = limn_mix3(end, limn_splat_rgb(dome->horizon), (low * low) * (low * low));
    if (limn_vec3_length(dome->sun) == 0) {
        return gradient;
    }
    const limn_vf away = 1.0F - limn_dot(direction, limn_splat3(dome->sun));
    const limn_vf disc = 12.0F * limn_exp(-8000.0F * away); // a hard edge would show the texels
    const limn_vf halo = limn_exp(-300.0F * away) + 0.4F * limn_exp(-12.0F * away);
    return limn_add_scaled3(gradient, limn_splat_rgb(dome->sun_color), disc + halo);
}

// The mean of all patches, weighted by GGX's lobe for a viewer straight above the surface.
LIMN_INLINE limn_vf3 blurred_light(const sky_paint *paint, limn_vf3 direction) {
    const float alpha = paint->roughness * paint->roughness;
    const float narrowing = 0.5F * (1 - alpha * alpha);
    limn_vf4 sum = limn_splat_rgba((limn_rgba){0});
    for (const sky_patch *patch = paint->patches; patch < paint->patches + paint->patch_count; patch++) {
        const limn_vf cosine = limn_saturate(limn_dot(direction, limn_splat3(patch->direction)));
        const limn_vf spread = 1.0F - narrowing * (1.0F + cosine);
        const limn_vf weight = cosine * patch->solid_angle / (spread * spread);
        sum = limn_add4(sum, limn_make4(limn_scale3(limn_splat_rgb(patch->light), weight), weight));
    }
    return limn_scale3(limn_xyz(sum), 1.0F / sum.w);
}

void KERNEL(sky_shade)(const sky_paint *paint, int32_t count, const limn_floats *direction,
                       limn_floats *rgb) {
    if (paint->panorama != NULL) {
        shade_panorama(paint->panorama, count, direction, rgb);
        return;
    }
    LIMN_FOR_LANES (i, count) {
        const limn_vf3 d = limn_load3(direction, i);
        limn_store3(rgb, i, paint->patches != NULL ? blurred_light(paint, d) : dome_light(paint->dome, d));
    }
}

// Adds one cube's share. `place` is the roughness, counted in cubes.
static void add_cube(const sky *map, int32_t cube, const limn_lookup *lookup, const float *place,
                     limn_floats *rgb) {
    limn_floats share;
    bool needed = false;
    LIMN_FOR_LANES (i, lookup->count) {
        const limn_vf near = limn_saturate(1.0F - limn_abs(limn_load(place, i) - (float)cube));
        limn_store(share, i, near * map->source.intensity);
        needed |= limn_any((near > 0.0F) & (simd_lane_numbers() + i < lookup->count));
    }
    if (needed) {
        limn_floats rgba[4] = {0};
        limn_texture_sample(map->cubes[cube], NULL, lookup, rgba);
        LIMN_FOR_LANES (i, lookup->count) {
            limn_store3(rgb, i,
                        limn_add_scaled3(limn_load3(rgb, i), limn_load3(rgba, i), limn_load(share, i)));
        }
    }
}

void KERNEL(sky_look)(const sky *map, int32_t count, const limn_floats *direction, const float *roughness,
                      limn_floats *rgb) {
    const float size = (float)limn_texture_size(map->cubes[0], 0).width;
    limn_floats coords[3] = {0};
    limn_floats lod = {0};
    limn_floats place;
    LIMN_FOR_LANES (i, count) {
        const limn_vf rough = roughness != NULL ? limn_saturate(limn_load(roughness, i)) : limn_splat(0.0F);
        limn_store3(coords, i, limn_transform_direction(&map->from_world, limn_load3(direction, i)));
        const limn_vf steps = rough * (float)SKY_BLURS;
        // Short of the first blurred cube, the sharp one's mip levels stand in for the lobe.
        limn_store(place, i, limn_min(steps, steps * steps * steps));
        limn_store(lod, i, limn_log2(limn_max(rough * rough * size, limn_splat(1.0F))));
    }
    memset(rgb, 0, 3 * sizeof *rgb);
    for (int32_t cube = 0; cube <= SKY_BLURS; cube++) {
        add_cube(map, cube, &(limn_lookup){.count = count, .coords = coords, .lod = cube == 0 ? &lod : NULL},
                 place, rgb);
    }
}
