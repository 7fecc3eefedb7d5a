// Light from all around. The surroundings are formulas rather than an image, so they need no preparation, and
// blurring them for a rough surface is just a wider formula.
#include "shading/lighting.h"

#include "shading/optics.h"

// What a matt surface gathers: the sky's share of its hemisphere, and the ground's.
LIMN_INLINE limn_vf3 gathered_light(const environment *surroundings, limn_vf3 normal) {
    const limn_vf sky_share = 0.5F + 0.5F * limn_dot(normal, limn_splat3(surroundings->up));
    return limn_mix3(limn_splat_rgb(surroundings->matt.ground), limn_splat_rgb(surroundings->matt.sky),
                     sky_share);
}

// What a surface of some roughness shows in a direction. A softbox dims as it spreads.
LIMN_INLINE limn_vf3 mirrored_light(const environment *surroundings, limn_vf3 direction, limn_vf roughness) {
    const limn_vf blur = roughness * roughness;
    const limn_vf horizon = 0.06F + 1.4F * blur;
    const limn_vf height = limn_dot(direction, limn_splat3(surroundings->up));
    const limn_vf3 backdrop =
        limn_mix3(limn_splat_rgb(surroundings->backdrop.ground), limn_splat_rgb(surroundings->backdrop.sky),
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

// The share of the light through a surface that its boundary reflects instead.
LIMN_INLINE limn_vf turned_back(const limn_material *material, limn_vf cosine, limn_vf eta) {
    if (material->model == LIMN_CLASSIC && !material->fresnel) {
        return limn_select(refracted_cosine(cosine, eta) > 0.0F, limn_splat(0.0F), limn_splat(1.0F));
    }
    return fresnel_reflectance(cosine, eta);
}

void KERNEL(environment_scatter)(const environment *surroundings, const shading_points *points,
                                 const float *eta, scattering *out) {
    const limn_material *material = points->material;
    const limn_vf3 white = limn_splat_rgb((limn_rgb){1, 1, 1});
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 color = limn_load3(points->color, i);
        const limn_vf3 normal = limn_load3(points->normal, i);
        const limn_vf3 to_viewer = limn_load3(points->surface->to_viewer, i);
        const limn_vf cosine = limn_saturate(limn_abs(limn_dot(normal, to_viewer)));
        const limn_vf occlusion = limn_load(points->occlusion, i);
        const limn_vf transmission = limn_load(points->transmission, i);

        limn_vf3 matt = limn_splat_rgb(material->ambient);
        limn_vf3 mirror = limn_splat_rgb(material->reflection);
        limn_vf3 mirrored = limn_splat_rgb(surroundings->background);
        if (material->model != LIMN_CLASSIC) {
            const limn_vf roughness = limn_load(points->roughness, i);
            mirror = lobe_reflectance(limn_load3(points->specular, i), roughness, cosine);
            matt = limn_sub3(white, mirror);
            mirror = limn_scale3(mirror, 1.0F - transmission);
            mirrored = limn_scale3(
                mirrored_light(surroundings, limn_reflect(limn_negate3(to_viewer), normal), roughness),
                surroundings->metal_only ? occlusion * (limn_load(points->metallic, i) + transmission)
                                         : occlusion);
        }
        limn_vf passing = limn_splat(0.0F);
        if (material_transmits(material)) {
            const limn_vf ratio = eta != NULL ? limn_load(eta, i) : limn_splat(1 / material->ior);
            const limn_vf reflected = transmission * turned_back(material, cosine, ratio);
            mirror = limn_add_scaled3(mirror, white, reflected);
            passing = transmission - reflected;
        }
        const limn_vf3 gathered = limn_mul3(limn_mul3(color, matt), gathered_light(surroundings, normal));
        limn_store3(out->color, i,
                    limn_add_scaled3(limn_load3(points->emissive, i), gathered,
                                     limn_load(points->matt, i) * occlusion));
        limn_store3(out->mirror, i, mirror);
        limn_store3(out->mirrored, i, mirrored);
        limn_store3(out->through, i, limn_scale3(color, passing));
    }
}
