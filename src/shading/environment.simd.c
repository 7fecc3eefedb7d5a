// Light from all around. Without a map the surroundings are formulas, which need no preparation, and
// blurring them for a rough surface is just a wider formula.
#include "shading/lighting.h"

#include "shading/lobes.h"

// What a matt surface gathers: the sky's share of its hemisphere, the ground's, and what the map adds.
LIMN_INLINE limn_vf3 gathered_light(const environment *surroundings, limn_vf3 normal,
                                    const limn_floats *mapped, int32_t i) {
    const limn_vf sky_share = 0.5F + 0.5F * limn_dot(normal, limn_splat3(surroundings->up));
    const limn_vf3 light = limn_mix3(limn_splat_rgb(surroundings->matt.ground),
                                     limn_splat_rgb(surroundings->matt.sky), sky_share);
    return surroundings->map != NULL ? limn_add3(light, limn_load3(mapped, i)) : light;
}

static void gather_from_map(const sky *map, const shading_points *points, limn_floats *light) {
    limn_floats roughest;
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store(roughest, i, limn_splat(1.0F));
    }
    KERNEL(sky_look)(map, points->surface->count, points->normal, roughest, light);
}

static void mirror_map(const sky *map, const shading_points *points, const limn_floats *normal,
                       const float *roughness, limn_floats *seen) {
    limn_floats direction[3];
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store3(
            direction, i,
            limn_reflect(limn_negate3(limn_load3(points->surface->to_viewer, i)), limn_load3(normal, i)));
    }
    KERNEL(sky_look)(map, points->surface->count, direction, roughness, seen);
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store3(seen, i, limn_scale3(limn_load3(seen, i), limn_load(points->occlusion, i)));
    }
}

// Stands in for a refracted ray: light bends once, and then meets nothing but the map.
static void refract_map(const sky *map, const shading_points *points, scattering *out) {
    limn_floats direction[3];
    limn_floats seen[3];
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store3(direction, i,
                    refract_or_graze(limn_negate3(limn_load3(points->surface->to_viewer, i)),
                                     limn_load3(points->normal, i), limn_splat(1 / points->material->ior)));
    }
    KERNEL(sky_look)(map, points->surface->count, direction, map_roughness(points), seen);
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store3(out->color, i,
                    limn_add3(limn_load3(out->color, i),
                              limn_mul3(limn_load3(out->through, i), limn_load3(seen, i))));
    }
    memset(out->through, 0, sizeof out->through);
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

// How much of the surroundings a surface gets to mirror. Whatever reflects as strongly as metal counts as
// metal.
LIMN_INLINE limn_vf exposure(const environment *surroundings, const shading_points *points, int32_t i) {
    const limn_vf occlusion = limn_load(points->occlusion, i);
    if (!surroundings->metal_only) {
        return occlusion;
    }
    limn_vf share = limn_load(points->metallic, i) + limn_load(points->transmission, i);
    if (points->material->adjusts_specular) {
        share = limn_max(
            share, limn_smoothstep(limn_splat(0.08F), limn_splat(0.5F), limn_load(points->dielectric, i)));
    }
    return occlusion * share;
}

LIMN_INLINE limn_vf3 seen_in_mirror(const environment *surroundings, const shading_points *points, int32_t i,
                                    limn_vf3 normal, limn_vf roughness) {
    const limn_vf3 direction = limn_reflect(limn_negate3(limn_load3(points->surface->to_viewer, i)), normal);
    return limn_scale3(mirrored_light(surroundings, direction, roughness), exposure(surroundings, points, i));
}

// What a metallic-roughness surface mirrors, and what that leaves for its matt part.
typedef struct light_split {
    limn_vf3 mirror, matt;
} light_split;

LIMN_INLINE light_split split_light(const shading_points *points, int32_t i, limn_vf cosine) {
    const limn_vf3 white = limn_splat_rgb((limn_rgb){1, 1, 1});
    const limn_vf3 specular = limn_load3(points->specular, i);
    const limn_vf roughness = limn_load(points->roughness, i);
    if (!points->material->adjusts_specular) {
        const limn_vf3 mirror = ggx_albedo(specular, white.x, roughness, cosine);
        return (light_split){mirror, limn_sub3(white, mirror)};
    }
    // All channels lose as much as the strongest, or a tinted highlight would give the rest the opposite
    // tint.
    const limn_vf metallic = limn_load(points->metallic, i);
    const limn_vf edge = limn_mix(limn_load(points->specular_strength, i), white.x, metallic);
    const limn_vf3 untinted = limn_mix3(limn_scale3(white, limn_load(points->dielectric, i)),
                                        limn_load3(points->color, i), metallic);
    return (light_split){ggx_albedo(specular, edge, roughness, cosine),
                         limn_sub3(white, ggx_albedo(untinted, edge, roughness, cosine))};
}

// The share of the light through a surface that its boundary reflects instead.
LIMN_INLINE limn_vf turned_back(const shading_points *points, int32_t i, limn_vf cosine, limn_vf eta) {
    const limn_material *material = points->material;
    if (material->type == LIMN_CLASSIC && !material->fresnel) {
        return limn_select(refracted_cosine(cosine, eta) > 0.0F, limn_splat(0.0F), limn_splat(1.0F));
    }
    const limn_vf plain = fresnel_reflectance(cosine, eta);
    if (!material_adjusts_specular(material)) {
        return plain;
    }
    // Fresnel's curve, stretched between the material's own ends. Total reflection stays total.
    const limn_vf straight_on = fresnel_reflectance(limn_splat(1.0F), eta);
    const limn_vf adjusted =
        limn_mix(limn_load(points->dielectric, i), limn_load(points->specular_strength, i),
                 limn_saturate((plain - straight_on) / (1.0F - straight_on)));
    return limn_select(plain < 1.0F, adjusted, plain);
}

static void scatter_base(const environment *surroundings, const limn_floats *mapped,
                         const shading_points *points, const float *eta, scattering *out) {
    const limn_material *material = points->material;
    const limn_vf3 white = limn_splat_rgb((limn_rgb){1, 1, 1});
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 color = limn_load3(points->color, i);
        const limn_vf3 normal = limn_load3(points->normal, i);
        const limn_vf cosine = view_cosine(normal, limn_load3(points->surface->to_viewer, i));
        const limn_vf transmission = limn_load(points->transmission, i);

        light_split split = {limn_splat_rgb(material->reflection), limn_splat_rgb(material->ambient)};
        limn_vf3 seen = limn_splat_rgb(surroundings->background);
        if (material->type != LIMN_CLASSIC) {
            split = split_light(points, i, cosine);
            split.mirror = limn_scale3(split.mirror, 1.0F - transmission);
            seen = seen_in_mirror(surroundings, points, i, normal, limn_load(points->roughness, i));
        }
        limn_vf passing = limn_splat(0.0F);
        if (material_transmits(material)) {
            const limn_vf ratio = eta != NULL ? limn_load(eta, i) : limn_splat(1 / material->ior);
            const limn_vf reflected = transmission * turned_back(points, i, cosine, ratio);
            split.mirror = limn_add_scaled3(split.mirror, white, reflected);
            passing = transmission - reflected;
        }
        const limn_vf3 gathered =
            limn_mul3(limn_mul3(color, split.matt), gathered_light(surroundings, normal, mapped, i));
        limn_store3(out->color, i,
                    limn_add_scaled3(limn_load3(points->emissive, i), gathered,
                                     limn_load(points->matt, i) * limn_load(points->occlusion, i)));
        limn_store3(out->mirror.share, i, split.mirror);
        limn_store3(out->mirror.seen, i, seen);
        limn_store3(out->through, i, limn_scale3(color, passing));
    }
}

LIMN_INLINE void dim(scattering *out, int32_t i, limn_vf left) {
    limn_store3(out->color, i, limn_scale3(limn_load3(out->color, i), left));
    limn_store3(out->mirror.share, i, limn_scale3(limn_load3(out->mirror.share, i), left));
    limn_store3(out->through, i, limn_scale3(limn_load3(out->through, i), left));
}

// Fibres spread light so widely that they gather it as a matt surface does. They do not dim a glow.
static void scatter_sheen(const environment *surroundings, const limn_floats *mapped,
                          const shading_points *points, scattering *out) {
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 normal = limn_load3(points->normal, i);
        const limn_vf cosine = view_cosine(normal, limn_load3(points->surface->to_viewer, i));
        const limn_vf3 share = limn_scale3(limn_load3(points->sheen, i),
                                           sheen_albedo(limn_load(points->sheen_roughness, i), cosine));
        const limn_vf caught = largest_of(share);
        dim(out, i, 1.0F - caught);
        const limn_vf3 under =
            limn_add_scaled3(limn_load3(out->color, i), limn_load3(points->emissive, i), caught);
        limn_store3(out->color, i,
                    limn_add_scaled3(under, limn_mul3(share, gathered_light(surroundings, normal, mapped, i)),
                                     limn_load(points->occlusion, i)));
    }
}

// A coat lies over everything, a glow too.
static void scatter_coat(const environment *surroundings, const shading_points *points, scattering *out) {
    const limn_vf3 white = limn_splat_rgb((limn_rgb){1, 1, 1});
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 normal = limn_load3(points->coat_normal, i);
        const limn_vf cosine = view_cosine(normal, limn_load3(points->surface->to_viewer, i));
        const limn_vf roughness = limn_load(points->coat_roughness, i);
        const limn_vf share = limn_load(points->coat, i) * coat_reflectance(cosine);
        dim(out, i, 1.0F - share);
        limn_store3(out->coat.share, i, limn_scale3(ggx_albedo(white, white.x, roughness, cosine), share));
        limn_store3(out->coat.seen, i, seen_in_mirror(surroundings, points, i, normal, roughness));
    }
}

void KERNEL(environment_scatter)(const environment *surroundings, const shading_points *points,
                                 const float *eta, scattering *out) {
    const sky *map = surroundings->map;
    limn_floats mapped[3];
    if (map != NULL) {
        gather_from_map(map, points, mapped);
    }
    scatter_base(surroundings, mapped, points, eta, out);
    if (material_has_sheen(points->material)) {
        scatter_sheen(surroundings, mapped, points, out);
    }
    if (material_has_coat(points->material)) {
        scatter_coat(surroundings, points, out);
    }
    if (map == NULL) {
        return;
    }
    mirror_map(map, points, points->normal, map_roughness(points), out->mirror.seen);
    if (material_has_coat(points->material)) {
        mirror_map(map, points, points->coat_normal, points->coat_roughness, out->coat.seen);
    }
    if (eta == NULL && map->source.refract && material_is_medium(points->material)) {
        refract_map(map, points, out);
    }
}
