#include "scene/scene.h"

#include <float.h>
#include <math.h>
#include <string.h>

limn_material limn_material_default(limn_material_type type) {
    return (limn_material){
        .type = type,
        .color = {1, 1, 1, 1},
        .roughness = type == LIMN_CLASSIC ? 0 : 0.5F,
        .ambient = {1, 1, 1},
        .shininess = 32,
        .diffuse = 1,
        .fresnel = true,
        .ior = 1.5F,
        .specular_strength = 1,
        .sheen_roughness = 0.5F,
        .clearcoat_normal_scale = 1,
        .normal_scale = 1,
        .occlusion_strength = 1,
        .alpha_cutoff = 0.5F,
        .double_sided = true,
        .bump_height = 0.02F,
        .light_strength = 1,
        .outline_crease = (float)(LIMN_PI / 3),
        .displacement_height = 0.1F,
    };
}

void map_set_uv_transform(limn_map *map, const double scale[2], double angle, const double offset[2]) {
    const double sine = limn_scalar_sin(angle);
    const double cosine = limn_scalar_cos(angle);
    const double scale_u = scale[0] != 0 ? scale[0] : FLT_MIN; // since all zero would mean identity
    const float rows[2][3] = {{(float)(cosine * scale_u), (float)(sine * scale[1]), (float)offset[0]},
                              {(float)(-sine * scale_u), (float)(cosine * scale[1]), (float)offset[1]}};
    memcpy(map->uv_transform, rows, sizeof rows);
}

static float channel_sum(limn_rgb color) {
    return color.r + color.g + color.b;
}

static bool check_pattern(const limn_pattern *pattern, limn_id image, limn_error *error) {
    if (pattern->type != LIMN_PATTERN_NONE && image != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "it has both an image and a pattern");
    }
    if (!isfinite(channel_sum(pattern->colors[0]) + channel_sum(pattern->colors[1]) + pattern->distortion)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the pattern's colors and distortion must be finite");
    }
    if (isnan(pattern->mortar) || pattern->mortar < 0 || pattern->mortar > 0.5F) {
        return fail(error, LIMN_ERROR_ARGUMENT, "pattern.mortar must be from 0 to 0.5");
    }
    return check_range("pattern.type", pattern->type, 0, LIMN_PATTERN_CLOUDS, error) &&
           check_range("pattern.octaves", pattern->octaves, 0, LIMN_MAX_OCTAVES, error);
}

static bool check_map(const limn_scene *scene, const limn_map *map, limn_error *error) {
    const limn_sampler *sampler = &map->sampler;
    return check_range("image", map->image, 0, (int64_t)scene->images.count, error) &&
           check_pattern(&map->pattern, map->image, error) &&
           check_range("mapping", map->mapping, 0, LIMN_MAPPING_SOLID, error) &&
           check_range("uv_set", map->uv_set, 0, LIMN_UV_SETS - 1, error) &&
           check_range("sampler.mag_filter", sampler->mag_filter, 0, LIMN_FILTER_NEAREST, error) &&
           check_range("sampler.min_filter", sampler->min_filter, 0, LIMN_FILTER_NEAREST, error) &&
           check_range("sampler.mip_filter", sampler->mip_filter, 0, LIMN_MIP_NONE, error) &&
           check_range("sampler.wrap_u", sampler->wrap_u, 0, LIMN_WRAP_BORDER, error) &&
           check_range("sampler.wrap_v", sampler->wrap_v, 0, LIMN_WRAP_BORDER, error) &&
           check_range("sampler.anisotropy", sampler->anisotropy, 0, LIMN_MAX_ANISOTROPY, error);
}

static bool check_material(const limn_scene *scene, const limn_material *material, limn_error *error) {
    // A sum is finite only if each of its terms is.
    const struct {
        const char *name;
        float sum;
    } fields[] = {
        {"color", material->color.r + material->color.g + material->color.b + material->color.a},
        {"emissive", channel_sum(material->emissive)},
        {"metallic", material->metallic},
        {"roughness", material->roughness},
        {"ambient", channel_sum(material->ambient)},
        {"specular", channel_sum(material->specular)},
        {"shininess", material->shininess},
        {"diffuse", material->diffuse},
        {"reflection", channel_sum(material->reflection)},
        {"transmission", material->transmission},
        {"ior", material->ior},
        {"absorption", channel_sum(material->absorption)},
        {"specular_strength", material->specular_strength},
        {"sheen", channel_sum(material->sheen)},
        {"sheen_roughness", material->sheen_roughness},
        {"clearcoat", material->clearcoat},
        {"clearcoat_roughness", material->clearcoat_roughness},
        {"clearcoat_normal_scale", material->clearcoat_normal_scale},
        {"normal_scale", material->normal_scale},
        {"occlusion_strength", material->occlusion_strength},
        {"alpha_cutoff", material->alpha_cutoff},
        {"bump_height", material->bump_height},
        {"light_strength", material->light_strength},
        {"outline_width", material->outline_width},
        {"outline_color", channel_sum(material->outline_color)},
        {"outline_crease", material->outline_crease},
        {"displacement_height", material->displacement_height},
        {"displacement_edge", material->displacement_edge},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!isfinite(fields[i].sum)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "the material's %s is not finite", fields[i].name);
        }
    }
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        if (!check_map(scene, &material->maps[slot], error)) {
            return fail_within(error, "material maps[%d]", (int)slot);
        }
    }
    if (material->ior <= 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the material's ior must be positive");
    }
    if (material->outline_width < 0 || material->outline_width > LIMN_MAX_OUTLINE_WIDTH) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the material's outline_width must be from 0 to %d",
                    LIMN_MAX_OUTLINE_WIDTH);
    }
    if (material->outline_crease < 0 || material->displacement_edge < 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "the material's outline_crease and displacement_edge must not be negative");
    }
    return check_range("material highlight", material->highlight, 0, LIMN_HIGHLIGHT_PHONG, error) &&
           check_range("material toon_bands", material->toon_bands, 0, INT32_MAX, error) &&
           check_range("material type", material->type, 0, LIMN_UNLIT, error) &&
           check_range("material alpha_mode", material->alpha_mode, 0, LIMN_ALPHA_ADD, error);
}

limn_material scene_material_or_plain(const limn_scene *scene, limn_id id) {
    if (id != 0) {
        return scene->materials.items[id - 1];
    }
    limn_material plain = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    plain.color = (limn_rgba){0.7F, 0.7F, 0.7F, 1};
    return plain;
}

limn_id limn_scene_add_material(limn_scene *scene, const limn_material *material, limn_error *error) {
    if (!check_given("material", material, error)) {
        return 0;
    }
    limn_material copy = *material;
    copy.name = scene_keep_name(scene, copy.name, error);
    const bool added = copy.name != NULL && check_material(scene, &copy, error) &&
                       array_push(scene->context, &scene->materials, copy, error);
    return added ? (limn_id)scene->materials.count : 0;
}

const limn_material *limn_scene_material(const limn_scene *scene, limn_id material) {
    return material >= 1 && material <= scene->materials.count ? &scene->materials.items[material - 1] : NULL;
}
