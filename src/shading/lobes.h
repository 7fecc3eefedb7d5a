// The shapes in which a surface spreads the light that it reflects: a highlight, and the sheen of fibres.
// A lobe is a reflectance times pi; its albedo is the share of even surroundings that it reflects.
#ifndef SHADING_LOBES_H
#define SHADING_LOBES_H

#include "shading/optics.h"

// The cosines between the normal, the directions to the light and to the viewer, and the one halfway between.
typedef struct angles {
    limn_vf normal_light, normal_view, normal_half, view_half;
    limn_vf mirrored_view;     // of the light's mirror image and the viewer
    limn_vf half_sine_squared; // of the normal and the halfway direction: 1 - cosine^2 is too coarse near 0
} angles;

LIMN_INLINE limn_vf view_cosine(limn_vf3 normal, limn_vf3 to_viewer) {
    return limn_saturate(limn_abs(limn_dot(normal, to_viewer)));
}

LIMN_INLINE angles angles_between(limn_vf3 normal, limn_vf3 to_light, limn_vf3 to_viewer) {
    const limn_vf3 halfway = limn_normalize(limn_add3(to_light, to_viewer));
    const limn_vf3 sine = limn_cross(normal, halfway);
    return (angles){limn_saturate(limn_dot(normal, to_light)),
                    view_cosine(normal, to_viewer),
                    limn_saturate(limn_dot(normal, halfway)),
                    limn_saturate(limn_dot(to_viewer, halfway)),
                    limn_dot(limn_reflect(limn_negate3(to_light), normal), to_viewer),
                    limn_dot(sine, sine)};
}

// How far a reflectance has risen from its value straight on to that at a grazing angle (Schlick 1994).
LIMN_INLINE limn_vf schlick_weight(limn_vf cosine) {
    const limn_vf grazing = 1.0F - cosine;
    return (grazing * grazing) * (grazing * grazing) * grazing;
}

// A clear coat has an index of refraction of 1.5.
LIMN_INLINE limn_vf coat_reflectance(limn_vf normal_view) {
    return 0.04F + 0.96F * schlick_weight(normal_view);
}

// Perfectly mirroring microfacets, as in appendix B of the glTF 2.0 specification.
LIMN_INLINE limn_vf ggx_lobe(limn_vf roughness, angles a) {
    // A perfect mirror would show a point light nowhere, so it is given a trace of roughness.
    roughness = limn_max(roughness, limn_splat(0.03F));
    const limn_vf alpha2 = (roughness * roughness) * (roughness * roughness);
    const limn_vf spread = a.half_sine_squared + a.normal_half * a.normal_half * alpha2;
    const limn_vf masking =
        a.normal_view + limn_sqrt(alpha2 + (1.0F - alpha2) * a.normal_view * a.normal_view);
    const limn_vf shadowing =
        a.normal_light + limn_sqrt(alpha2 + (1.0F - alpha2) * a.normal_light * a.normal_light);
    return limn_select(a.normal_half > 0.0F, alpha2 / (spread * spread * masking * shadowing),
                       limn_splat(0.0F));
}

// For facets that reflect `specular` straight on and `edge` at a grazing angle. This is the fit by Karis
// (2014, "Physically Based Shading on Mobile").
LIMN_INLINE limn_vf3 ggx_albedo(limn_vf3 specular, limn_vf edge, limn_vf roughness, limn_vf normal_view) {
    const limn_vf smoothness = 1.0F - roughness;
    const limn_vf grazing = limn_min(smoothness * smoothness, limn_exp2(-9.28F * normal_view)) * smoothness +
                            (0.0425F - 0.0275F * roughness);
    const limn_vf scale = 1.04F - 0.572F * roughness - 1.04F * grazing;
    const limn_vf bias = limn_max(0.022F * roughness - 0.04F + 1.04F * grazing, limn_splat(0.0F)) * edge;
    return limn_add_scaled3(limn_make3(bias, bias, bias), specular, scale);
}

LIMN_INLINE limn_vf exponential(limn_vf power) {
    return limn_exp2(power * 1.442695F);
}

// Smoother fibres than these would shine only on an outline thinner than a pixel.
LIMN_INLINE limn_vf fibre_roughness(limn_vf roughness) {
    return limn_max(roughness, limn_splat(0.07F));
}

// The curve that Estevez and Kulla fitted to the logarithm of how much fibres hide one another.
LIMN_INLINE limn_vf fibre_curve(limn_vf x, limn_vf alpha) {
    const limn_vf t = (1.0F - alpha) * (1.0F - alpha);
    const limn_vf power = limn_pow(x, 0.19823F - 0.03022F * t);
    return (21.5473F + 3.7772F * t) / (1.0F + (3.82987F - 0.50552F * t) * power) +
           (0.70367F * t - 1.9776F) * x - (4.32054F + 0.53913F * t);
}

// The second half of the curve is the first, turned about its end.
LIMN_INLINE limn_vf fibre_hiding(limn_vf cosine, limn_vf alpha, limn_vf middle) {
    const limn_vf curve = fibre_curve(limn_min(cosine, 1.0F - cosine), alpha);
    return exponential(limn_select(cosine < 0.5F, curve, 2.0F * middle - curve));
}

// Estevez and Kulla (2017, "Production Friendly Microfacet Sheen BRDF"), as KHR_materials_sheen asks.
LIMN_INLINE limn_vf sheen_lobe(limn_vf roughness, angles a) {
    const limn_vf alpha = fibre_roughness(roughness) * fibre_roughness(roughness);
    const limn_vf distribution =
        (1.0F + 0.5F / alpha) * limn_pow(limn_saturate(a.half_sine_squared), 0.5F / alpha);
    const limn_vf middle = fibre_curve(limn_splat(0.5F), alpha);
    const limn_vf hiding =
        1.0F + fibre_hiding(a.normal_view, alpha, middle) + fibre_hiding(a.normal_light, alpha, middle);
    return distribution / limn_max(4.0F * hiding * a.normal_view * a.normal_light, limn_splat(1.0F));
}

// A fit to the lobe's integral.
LIMN_INLINE limn_vf sheen_albedo(limn_vf roughness, limn_vf cosine) {
    const limn_vf r = fibre_roughness(roughness);
    return limn_saturate((0.25F + 0.135F / r + 0.41F * r) * exponential(-(0.35F + 1.2F / r) * cosine));
}

#endif
