// Direct light: what arrives from one light source, and how much of that the surface sends to the viewer.
#include "shading/lighting.h"

#include "shading/lobes.h"

#include <math.h>

typedef struct arrival {
    limn_vf3 direction;
    limn_vf distance;
    limn_vf strength; // the share of the light's intensity
} arrival;

// From a light's centre to a point chosen evenly on it. A bulb looks like a disc from any side.
LIMN_INLINE limn_vf3 spot_on_light(const prepared_light *light, limn_vf3 towards, const limn_floats *spot,
                                   int32_t i) {
    const limn_vf a = limn_load(spot[0], i);
    const limn_vf b = limn_load(spot[1], i);
    if (light->desc.type == LIMN_LIGHT_AREA) {
        return limn_add_scaled3(limn_scale3(limn_splat3(light->sides[0]), a - 0.5F),
                                limn_splat3(light->sides[1]), b - 0.5F);
    }
    return around_axis(limn_normalize(towards), limn_sqrt(a) * light->radius, b);
}

// The falloffs are those that KHR_lights_punctual recommends.
LIMN_INLINE arrival light_arrival(const prepared_light *light, limn_vf3 position, const limn_floats *spot,
                                  int32_t i) {
    const bool directional = light->desc.type == LIMN_LIGHT_DIRECTIONAL;
    limn_vf3 offset =
        directional ? limn_splat3(light->backwards) : limn_sub3(limn_splat3(light->position), position);
    if (spot != NULL) {
        offset = limn_add3(offset, spot_on_light(light, offset, spot, i));
    }
    if (directional) {
        return (arrival){spot != NULL ? limn_normalize(offset) : offset, limn_splat(INFINITY),
                         limn_splat(1.0F)};
    }
    const limn_vf distance = limn_max(limn_length(offset), limn_splat(1e-15F));
    const limn_vf inverse_distance = 1.0F / distance;
    arrival result = {limn_scale3(offset, inverse_distance), distance,
                      light->desc.no_falloff ? limn_splat(1.0F) : inverse_distance * inverse_distance};
    if (light->desc.type == LIMN_LIGHT_AREA) {
        result.strength *= limn_saturate(limn_dot(result.direction, limn_splat3(light->backwards)));
    }
    if (light->desc.range > 0) {
        const limn_vf reach = distance / light->desc.range;
        result.strength *= limn_saturate(1.0F - (reach * reach) * (reach * reach));
    }
    if (light->desc.type == LIMN_LIGHT_SPOT) {
        const limn_vf cosine = limn_dot(result.direction, limn_splat3(light->backwards));
        const limn_vf inside = limn_saturate(cosine * light->cone_scale + light->cone_offset);
        result.strength *= inside * inside;
    }
    return result;
}

// These return their reflectance times pi times the cosine at the light, so white matt gives 1 at most.

// Appendix B of the glTF 2.0 specification: a Lambertian base under a GGX microfacet lobe.
LIMN_INLINE limn_vf3 reflect_metallic_roughness(const shading_points *points, int32_t i, angles a) {
    const limn_vf schlick = schlick_weight(a.view_half);
    const limn_vf matt = limn_load(points->matt, i);
    limn_vf edge = limn_splat(1.0F);
    limn_vf entering = matt * (1.0F - dielectric_reflectance(points->material)) * (1.0F - schlick);
    if (points->material->adjusts_specular) {
        const limn_vf strength = limn_load(points->specular_strength, i);
        edge = limn_mix(strength, edge, limn_load(points->metallic, i));
        entering = matt * (1.0F - limn_mix(limn_load(points->dielectric, i), strength, schlick));
    }
    const limn_vf3 fresnel =
        limn_mix3(limn_load3(points->specular, i), limn_make3(edge, edge, edge), schlick);
    const limn_vf3 reflected = limn_add_scaled3(limn_scale3(limn_load3(points->color, i), entering), fresnel,
                                                ggx_lobe(limn_load(points->roughness, i), a));
    return limn_scale3(reflected, a.normal_light);
}

// KHR_materials_sheen: what the fibres reflect does not reach the surface under them.
LIMN_INLINE limn_vf3 reflect_sheen(const shading_points *points, int32_t i, angles a, limn_vf3 under) {
    const limn_vf3 color = limn_load3(points->sheen, i);
    const limn_vf roughness = limn_load(points->sheen_roughness, i);
    const limn_vf caught =
        largest_of(color) * sheen_albedo(roughness, limn_min(a.normal_view, a.normal_light));
    return limn_add_scaled3(limn_scale3(under, 1.0F - caught), color,
                            sheen_lobe(roughness, a) * a.normal_light);
}

// KHR_materials_clearcoat: a white lobe with a normal of its own, mixed in by its reflectance.
LIMN_INLINE limn_vf3 reflect_coat(const shading_points *points, int32_t i, limn_vf3 to_light,
                                  limn_vf3 under) {
    const angles a = angles_between(limn_load3(points->coat_normal, i), to_light,
                                    limn_load3(points->surface->to_viewer, i));
    const limn_vf lobe = ggx_lobe(limn_load(points->coat_roughness, i), a) * a.normal_light;
    return limn_mix3(under, limn_make3(lobe, lobe, lobe),
                     limn_load(points->coat, i) * coat_reflectance(a.normal_view));
}

// Lambert's cosine law, and Phong's highlight (1975) or Blinn's (1977) wherever the light is in front.
LIMN_INLINE limn_vf3 reflect_classic(const shading_points *points, int32_t i, angles a) {
    const limn_material *material = points->material;
    const float bands = (float)material->toon_bands;
    const limn_vf tone = bands > 0 ? limn_ceil(a.normal_light * bands) / bands : a.normal_light;
    const limn_vf3 matt = limn_scale3(limn_load3(points->color, i), tone * limn_load(points->matt, i));
    if (is_black(material->specular)) {
        return matt;
    }
    const limn_vf cosine =
        material->highlight == LIMN_HIGHLIGHT_PHONG ? limn_saturate(a.mirrored_view) : a.normal_half;
    const limn_vf soft = limn_pow(cosine, limn_splat(material->shininess));
    const limn_vf highlight = bands > 0 ? limn_step(limn_splat(0.5F), soft) : soft;
    return limn_add_scaled3(matt, limn_load3(points->specular, i),
                            limn_select(a.normal_light > 0.0F, highlight, limn_splat(0.0F)));
}

static void reflect_at(const prepared_light *light, const shading_points *points, const limn_floats *spot,
                       light_sample *out) {
    const surface_batch *surface = points->surface;
    const limn_vf3 intensity = limn_splat_rgb(light->desc.intensity);
    const bool has_sheen = material_has_sheen(points->material);
    const bool has_coat = material_has_coat(points->material);
    LIMN_FOR_LANES (i, surface->count) {
        const arrival arriving = light_arrival(light, limn_load3(surface->position, i), spot, i);
        const angles a = angles_between(limn_load3(points->normal, i), arriving.direction,
                                        limn_load3(surface->to_viewer, i));
        limn_vf3 reflected = points->material->type == LIMN_CLASSIC
                                 ? reflect_classic(points, i, a)
                                 : reflect_metallic_roughness(points, i, a);
        if (has_sheen) {
            reflected = reflect_sheen(points, i, a, reflected);
        }
        if (has_coat) {
            reflected = reflect_coat(points, i, arriving.direction, reflected);
        }
        limn_store3(out->direction, i, arriving.direction);
        limn_store(out->distance, i, arriving.distance);
        limn_store3(out->color, i,
                    limn_scale3(limn_mul3(reflected, intensity), arriving.strength * (float)(1 / LIMN_PI)));
    }
}

void KERNEL(light_reflect)(const prepared_light *light, const shading_points *points, const limn_floats *spot,
                           light_sample *out) {
    reflect_at(light, points, spot, out);
    // Gouraud (1971). The direction stays the point's own, so that its shadow does too.
    for (int32_t corner = 0; points->corners != NULL && corner < 3; corner++) {
        light_sample there;
        reflect_at(light, &points->corners->points[corner], spot, &there);
        LIMN_FOR_LANES (i, points->surface->count) {
            const limn_vf3 sum = corner > 0 ? limn_load3(out->color, i) : limn_splat3((limn_vec3){0});
            limn_store3(out->color, i,
                        limn_add_scaled3(sum, limn_load3(there.color, i),
                                         limn_load(points->corners->weights[corner], i)));
        }
    }
}
