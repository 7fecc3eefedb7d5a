// Direct light: what arrives from one light source, and how much of that the surface sends to the viewer.
#include "shading/lighting.h"

#include "shading/optics.h"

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

// The cosines between the normal, the directions to the light and to the viewer, and the one halfway between.
typedef struct angles {
    limn_vf normal_light, normal_view, normal_half, view_half;
    limn_vf mirrored_view;     // of the light's mirror image and the viewer
    limn_vf half_sine_squared; // of the normal and the halfway direction: 1 - cosine^2 is too coarse near 0
} angles;

LIMN_INLINE angles angles_between(limn_vf3 normal, limn_vf3 to_light, limn_vf3 to_viewer) {
    const limn_vf3 halfway = limn_normalize(limn_add3(to_light, to_viewer));
    const limn_vf3 sine = limn_cross(normal, halfway);
    return (angles){limn_saturate(limn_dot(normal, to_light)),
                    limn_saturate(limn_abs(limn_dot(normal, to_viewer))),
                    limn_saturate(limn_dot(normal, halfway)),
                    limn_saturate(limn_dot(to_viewer, halfway)),
                    limn_dot(limn_reflect(limn_negate3(to_light), normal), to_viewer),
                    limn_dot(sine, sine)};
}

// Both models return their reflectance times pi times the cosine at the light, so white matt gives 1 at most.

// Appendix B of the glTF 2.0 specification: a Lambertian base under a GGX microfacet lobe.
LIMN_INLINE limn_vf3 reflect_metallic_roughness(const shading_points *points, int32_t i, angles a) {
    // A perfect mirror would show a point light nowhere, so it is given a trace of roughness.
    const limn_vf roughness = limn_max(limn_load(points->roughness, i), limn_splat(0.03F));
    const limn_vf alpha2 = (roughness * roughness) * (roughness * roughness);
    const limn_vf spread = a.half_sine_squared + a.normal_half * a.normal_half * alpha2;
    const limn_vf masking =
        a.normal_view + limn_sqrt(alpha2 + (1.0F - alpha2) * a.normal_view * a.normal_view);
    const limn_vf shadowing =
        a.normal_light + limn_sqrt(alpha2 + (1.0F - alpha2) * a.normal_light * a.normal_light);
    const limn_vf lobe =
        limn_select(a.normal_half > 0.0F, alpha2 / (spread * spread * masking * shadowing), limn_splat(0.0F));

    const limn_vf grazing = 1.0F - a.view_half;
    const limn_vf schlick = (grazing * grazing) * (grazing * grazing) * grazing;
    const limn_vf3 fresnel =
        limn_mix3(limn_load3(points->specular, i), limn_splat3((limn_vec3){1, 1, 1}), schlick);
    const limn_vf entering =
        limn_load(points->matt, i) * (1.0F - dielectric_reflectance(points->material)) * (1.0F - schlick);
    const limn_vf3 reflected =
        limn_add_scaled3(limn_scale3(limn_load3(points->color, i), entering), fresnel, lobe);
    return limn_scale3(reflected, a.normal_light);
}

// Lambert's cosine law, and Phong's highlight (1975) or Blinn's (1977) wherever the light is in front.
LIMN_INLINE limn_vf3 reflect_classic(const shading_points *points, int32_t i, angles a) {
    const limn_material *material = points->material;
    const limn_vf3 matt =
        limn_scale3(limn_load3(points->color, i), a.normal_light * limn_load(points->matt, i));
    if (is_black(material->specular)) {
        return matt;
    }
    const limn_vf cosine =
        material->highlight == LIMN_HIGHLIGHT_PHONG ? limn_saturate(a.mirrored_view) : a.normal_half;
    const limn_vf highlight = limn_pow(cosine, limn_splat(material->shininess));
    return limn_add_scaled3(matt, limn_load3(points->specular, i),
                            limn_select(a.normal_light > 0.0F, highlight, limn_splat(0.0F)));
}

void KERNEL(light_reflect)(const prepared_light *light, const shading_points *points, const limn_floats *spot,
                           light_sample *out) {
    const surface_batch *surface = points->surface;
    const limn_vf3 intensity = limn_splat_rgb(light->desc.intensity);
    LIMN_FOR_LANES (i, surface->count) {
        const arrival arriving = light_arrival(light, limn_load3(surface->position, i), spot, i);
        const angles a = angles_between(limn_load3(points->normal, i), arriving.direction,
                                        limn_load3(surface->to_viewer, i));
        const limn_vf3 reflected = points->material->model == LIMN_CLASSIC
                                       ? reflect_classic(points, i, a)
                                       : reflect_metallic_roughness(points, i, a);
        limn_store3(out->direction, i, arriving.direction);
        limn_store(out->distance, i, arriving.distance);
        limn_store3(out->color, i,
                    limn_scale3(limn_mul3(reflected, intensity), arriving.strength * (float)(1 / LIMN_PI)));
    }
}
