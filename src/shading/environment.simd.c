// Light from all around. The surroundings are formulas rather than an image, so they need no preparation, and
// blurring them for a rough surface is just a wider formula.
#include "shading/lighting.h"

#include "base/simd.h"

// What a matt surface gathers: the sky's share of its hemisphere, and the ground's.
LIMN_INLINE limn_vf3 gathered_light(const environment *surroundings, limn_vf3 normal) {
    const limn_vf sky_share = 0.5F + 0.5F * limn_dot(normal, limn_splat3(surroundings->up));
    return limn_mix3(limn_splat_rgb(surroundings->ground), limn_splat_rgb(surroundings->sky), sky_share);
}

// What a surface of some roughness shows in a direction. A softbox dims as it spreads.
LIMN_INLINE limn_vf3 mirrored_light(const environment *surroundings, limn_vf3 direction, limn_vf roughness) {
    const limn_vf blur = roughness * roughness;
    const limn_vf horizon = 0.06F + 1.4F * blur;
    const limn_vf height = limn_dot(direction, limn_splat3(surroundings->up));
    const limn_vf3 backdrop =
        limn_mix3(limn_splat_rgb(surroundings->ground), limn_splat_rgb(surroundings->sky),
                  limn_smoothstep(-horizon, horizon, height));
    const float size = 0.1F; // one minus the cosine of a softbox's angular radius
    const limn_vf edge = 0.02F + 1.2F * blur;
    limn_vf glow = limn_splat(0.0F);
    for (int32_t i = 0; i < SOFTBOXES; i++) {
        const limn_vf off_centre = 1.0F - limn_dot(direction, limn_splat3(surroundings->softboxes[i]));
        glow += limn_smoothstep(size + edge, limn_max(size - edge, limn_splat(0.0F)), off_centre);
    }
    glow *= surroundings->softbox_brightness * size / (size + 0.5F * edge);
    return limn_add3(backdrop, limn_make3(glow, glow, glow));
}

// The share of even surroundings that a GGX lobe reflects is specular * scale + bias. This is the fit by
// Karis (2014, "Physically Based Shading on Mobile").
LIMN_INLINE limn_vf3 lobe_reflectance(limn_vf3 specular, limn_vf roughness, limn_vf normal_view) {
    const limn_vf smoothness = 1.0F - roughness;
    const limn_vf grazing = limn_min(smoothness * smoothness, limn_exp2(-9.28F * normal_view)) * smoothness +
                            (0.0425F - 0.0275F * roughness);
    const limn_vf scale = 1.04F - 0.572F * roughness - 1.04F * grazing;
    const limn_vf bias = limn_max(0.022F * roughness - 0.04F + 1.04F * grazing, limn_splat(0.0F));
    return limn_add_scaled3(limn_make3(bias, bias, bias), specular, scale);
}

LIMN_INLINE limn_vf3 reflect_metallic_roughness(const environment *surroundings, const shading_points *points,
                                                int32_t i, limn_vf3 diffuse) {
    const limn_vf3 normal = limn_load3(points->normal, i);
    const limn_vf3 to_viewer = limn_load3(points->surface->to_viewer, i);
    const limn_vf roughness = limn_load(points->roughness, i);
    const limn_vf3 share = lobe_reflectance(limn_load3(points->specular, i), roughness,
                                            limn_saturate(limn_abs(limn_dot(normal, to_viewer))));
    const limn_vf3 mirrored =
        mirrored_light(surroundings, limn_reflect(limn_negate3(to_viewer), normal), roughness);
    const limn_vf3 base = limn_scale3(diffuse, 1.0F - limn_load(points->metallic, i));
    return limn_add3(base, limn_mul3(limn_sub3(mirrored, base), share));
}

void KERNEL(environment_reflect)(const environment *surroundings, const shading_points *points,
                                 limn_floats *rgb) {
    const limn_material *material = points->material;
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 diffuse = limn_mul3(limn_load3(points->color, i),
                                           gathered_light(surroundings, limn_load3(points->normal, i)));
        const limn_vf3 reflected = material->model == LIMN_CLASSIC
                                       ? limn_mul3(diffuse, limn_splat_rgb(material->ambient))
                                       : reflect_metallic_roughness(surroundings, points, i, diffuse);
        limn_vf share = limn_load(points->occlusion, i);
        if (surroundings->metal_only) {
            share *= material->model == LIMN_CLASSIC ? limn_splat(0.0F) : limn_load(points->metallic, i);
        }
        limn_store3(rgb, i, limn_add_scaled3(limn_load3(points->emissive, i), reflected, share));
    }
}
