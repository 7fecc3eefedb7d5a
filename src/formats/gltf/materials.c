// Materials, with their textures, samplers and images.
#include "formats/gltf/reader.h"

#include "base/numbers.h"
#include "formats/images.h"
#include "scene/scene.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// Samplers are written in OpenGL's constants.
enum {
    GL_NEAREST = 9728,
    GL_LINEAR = 9729,
    GL_NEAREST_MIPMAP_NEAREST = 9984,
    GL_LINEAR_MIPMAP_NEAREST = 9985,
    GL_NEAREST_MIPMAP_LINEAR = 9986,
    GL_CLAMP_TO_EDGE = 33071,
    GL_MIRRORED_REPEAT = 33648,
};

static limn_wrap get_wrap(json_reader *json, const json_t *sampler, const char *key) {
    const uint64_t code = json_get_size(json, sampler, key, 0);
    return code == GL_CLAMP_TO_EDGE ? LIMN_WRAP_CLAMP
                                    : (code == GL_MIRRORED_REPEAT ? LIMN_WRAP_MIRROR : LIMN_WRAP_REPEAT);
}

static limn_sampler read_sampler(json_reader *json, const json_t *source) {
    limn_sampler sampler = {0};
    const uint64_t min = json_get_size(json, source, "minFilter", 0);
    if (json_get_size(json, source, "magFilter", 0) == GL_NEAREST) {
        sampler.mag_filter = LIMN_FILTER_NEAREST;
    }
    if (min == GL_NEAREST || min == GL_NEAREST_MIPMAP_NEAREST || min == GL_NEAREST_MIPMAP_LINEAR) {
        sampler.min_filter = LIMN_FILTER_NEAREST;
    }
    if (min == GL_NEAREST || min == GL_LINEAR) {
        sampler.mip_filter = LIMN_MIP_NONE;
    } else if (min == GL_NEAREST_MIPMAP_NEAREST || min == GL_LINEAR_MIPMAP_NEAREST) {
        sampler.mip_filter = LIMN_MIP_NEAREST;
    }
    sampler.wrap_u = get_wrap(json, source, "wrapS");
    sampler.wrap_v = get_wrap(json, source, "wrapT");
    return sampler;
}

static void read_uv_transform(json_reader *json, const json_t *transform, limn_map *map) {
    double offset[2] = {0, 0};
    double scale[2] = {1, 1};
    json_get_numbers(json, transform, "offset", offset, 2);
    json_get_numbers(json, transform, "scale", scale, 2);
    map_set_uv_transform(map, scale, json_get_number(json, transform, "rotation", 0), offset);
}

// Gives 0 on failure.
static limn_id request_image(gltf_reader *gltf, int64_t index) {
    const json_t *image = gltf_item(gltf, GLTF_IMAGES, index);
    const char *uri = json_get_string(gltf->json, image, "uri", NULL);
    bytes encoded;
    if (gltf->json->failed || (uri == NULL && !gltf_read_view(gltf, image, &encoded))) {
        return 0;
    }
    if (uri != NULL && !gltf_read_uri(gltf, uri, &encoded)) {
        return gltf_tolerate(gltf, image, "drawing without this texture") ? IMAGE_MISSING : 0;
    }
    const bool named = uri != NULL && strncmp(uri, "data:", 5) != 0;
    char label[400];
    (void)snprintf(label, sizeof label, "images[%" PRId64 "]%s%s", index, named ? ": " : "",
                   named ? uri : "");
    const size_t known_images = gltf->file->images.count;
    const limn_id ticket = images_request(gltf->file, encoded, label);
    // Views that differ by a byte could have one small image decoded without end.
    gltf->image_size += uri == NULL && ticket > known_images ? encoded.size : 0;
    if (gltf->image_size > gltf->input_size) {
        return json_fail(gltf->json, image, "bufferView", "overlaps those of other images");
    }
    return ticket;
}

// Leaves a ticket in the map's `image`.
static bool read_map(gltf_reader *gltf, const json_t *owner, const char *key, limn_map *map) {
    json_reader *json = gltf->json;
    const json_t *info = json_get_object(json, owner, key);
    if (info == NULL || !json_require(json, info, "index")) {
        return !json->failed;
    }
    const json_t *texture = gltf_get_item(gltf, info, "index", GLTF_TEXTURES);
    const json_t *transform = gltf_get_extension(gltf, info, "KHR_texture_transform");
    const int64_t image = gltf_get_index(gltf, texture, "source", GLTF_IMAGES);
    const uint64_t uv_set =
        json_get_size(json, transform, "texCoord", json_get_size(json, info, "texCoord", 0));
    map->sampler = read_sampler(json, gltf_get_item(gltf, texture, "sampler", GLTF_SAMPLERS));
    if (transform != NULL) {
        read_uv_transform(json, transform, map);
    }
    if (json->failed) {
        return false;
    }
    if (image < 0 || uv_set >= LIMN_UV_SETS) {
        gltf_warn(gltf, info, "%s; drawing without this texture",
                  image < 0 ? "the texture has no source" : "only TEXCOORD_0 and TEXCOORD_1 are read");
        map->image = IMAGE_MISSING;
        return true;
    }
    limn_id *ticket = &gltf->image_tickets[image];
    *ticket = *ticket != 0 ? *ticket : request_image(gltf, image);
    map->image = *ticket;
    map->uv_set = (int32_t)uv_set;
    return *ticket != 0;
}

static float get_fraction(json_reader *json, const json_t *object, const char *key, double fallback) {
    const double value = json_get_number(json, object, key, fallback);
    return (float)CLAMP(value, 0, 1);
}

static limn_rgba get_color(json_reader *json, const json_t *object, const char *key) {
    double c[4] = {1, 1, 1, 1};
    json_get_numbers(json, object, key, c, 4);
    return (limn_rgba){(float)MAX(c[0], 0), (float)MAX(c[1], 0), (float)MAX(c[2], 0),
                       (float)CLAMP(c[3], 0, 1)};
}

static bool read_metallic_roughness(gltf_reader *gltf, const json_t *source, limn_material *material) {
    material->color = get_color(gltf->json, source, "baseColorFactor");
    material->metallic = get_fraction(gltf->json, source, "metallicFactor", 1);
    material->roughness = get_fraction(gltf->json, source, "roughnessFactor", 1);
    const bool ok = read_map(gltf, source, "baseColorTexture", &material->maps[LIMN_MAP_COLOR]) &&
                    read_map(gltf, source, "metallicRoughnessTexture", &material->maps[LIMN_MAP_METALLIC]);
    material->maps[LIMN_MAP_ROUGHNESS] = material->maps[LIMN_MAP_METALLIC];
    return ok;
}

// This model is a non-metal whose reflectance straight on is given outright, rather than as a multiple of
// what the index of refraction gives.
static bool read_specular_glossiness(gltf_reader *gltf, const json_t *source, limn_material *material) {
    const double plain_reflectance = 0.04;
    material->color = get_color(gltf->json, source, "diffuseFactor");
    material->roughness = 1 - get_fraction(gltf->json, source, "glossinessFactor", 1);
    material->adjusts_specular = true;
    material->specular = gltf_get_rgb(gltf, source, "specularFactor", 1, 1 / plain_reflectance);
    const bool ok = read_map(gltf, source, "diffuseTexture", &material->maps[LIMN_MAP_COLOR]) &&
                    read_map(gltf, source, "specularGlossinessTexture", &material->maps[LIMN_MAP_SPECULAR]);
    material->maps[LIMN_MAP_GLOSSINESS] = material->maps[LIMN_MAP_SPECULAR];
    return ok;
}

static bool read_specular(gltf_reader *gltf, const json_t *source, limn_material *material) {
    const json_t *specular = gltf_get_extension(gltf, source, "KHR_materials_specular");
    const json_t *ior = gltf_get_extension(gltf, source, "KHR_materials_ior");
    // An index of 0 stands for a reflectance of 1, which is 25 times that of the index that is kept.
    const bool total = json_get_number(gltf->json, ior, "ior", 1) == 0;
    if (specular == NULL && !total) {
        return true;
    }
    material->adjusts_specular = true;
    material->specular = gltf_get_rgb(gltf, specular, "specularColorFactor", 1, total ? 25 : 1);
    material->specular_strength = get_fraction(gltf->json, specular, "specularFactor", 1);
    return read_map(gltf, specular, "specularColorTexture", &material->maps[LIMN_MAP_SPECULAR]) &&
           read_map(gltf, specular, "specularTexture", &material->maps[LIMN_MAP_SPECULAR_STRENGTH]);
}

static bool read_layers(gltf_reader *gltf, const json_t *source, limn_material *material) {
    json_reader *json = gltf->json;
    const json_t *sheen = gltf_get_extension(gltf, source, "KHR_materials_sheen");
    const json_t *coat = gltf_get_extension(gltf, source, "KHR_materials_clearcoat");
    limn_map *maps = material->maps;
    material->sheen = gltf_get_rgb(gltf, sheen, "sheenColorFactor", 0, 1);
    material->sheen_roughness = get_fraction(json, sheen, "sheenRoughnessFactor", 0);
    material->clearcoat = get_fraction(json, coat, "clearcoatFactor", 0);
    material->clearcoat_roughness = get_fraction(json, coat, "clearcoatRoughnessFactor", 0);
    material->clearcoat_normal_scale =
        (float)json_get_number(json, json_get_object(json, coat, "clearcoatNormalTexture"), "scale", 1);
    return read_map(gltf, sheen, "sheenColorTexture", &maps[LIMN_MAP_SHEEN]) &&
           read_map(gltf, sheen, "sheenRoughnessTexture", &maps[LIMN_MAP_SHEEN_ROUGHNESS]) &&
           read_map(gltf, coat, "clearcoatTexture", &maps[LIMN_MAP_CLEARCOAT]) &&
           read_map(gltf, coat, "clearcoatRoughnessTexture", &maps[LIMN_MAP_CLEARCOAT_ROUGHNESS]) &&
           read_map(gltf, coat, "clearcoatNormalTexture", &maps[LIMN_MAP_CLEARCOAT_NORMAL]);
}

static bool read_details(gltf_reader *gltf, const json_t *source, limn_material *material) {
    json_reader *json = gltf->json;
    const json_t *strength = gltf_get_extension(gltf, source, "KHR_materials_emissive_strength");
    material->emissive = gltf_get_rgb(gltf, source, "emissiveFactor", 0,
                                      json_get_number(json, strength, "emissiveStrength", 1));
    material->normal_scale =
        (float)json_get_number(json, json_get_object(json, source, "normalTexture"), "scale", 1);
    material->occlusion_strength =
        get_fraction(json, json_get_object(json, source, "occlusionTexture"), "strength", 1);
    return read_map(gltf, source, "normalTexture", &material->maps[LIMN_MAP_NORMAL]) &&
           read_map(gltf, source, "occlusionTexture", &material->maps[LIMN_MAP_OCCLUSION]) &&
           read_map(gltf, source, "emissiveTexture", &material->maps[LIMN_MAP_EMISSIVE]);
}

// The coefficient at which light falls to `remaining` over `distance`.
static float absorption_for(double remaining, double distance) {
    const double ln_2 = 0.6931471805599453;
    return (float)(-limn_scalar_log2(CLAMP(remaining, 1e-9, 1)) * ln_2 / MAX(distance, 1e-20));
}

// Rays measure a volume's thickness themselves, so the file's only says whether there is one.
static bool read_glass(gltf_reader *gltf, const json_t *source, limn_material *material) {
    json_reader *json = gltf->json;
    const json_t *transmission = gltf_get_extension(gltf, source, "KHR_materials_transmission");
    const json_t *volume = gltf_get_extension(gltf, source, "KHR_materials_volume");
    const double factor = json_get_number(json, transmission, "transmissionFactor", 0);
    const double ior = json_get_number(json, gltf_get_extension(gltf, source, "KHR_materials_ior"), "ior", 0);
    const double distance = json_get_number(json, volume, "attenuationDistance", 0);
    const limn_rgb left = gltf_get_rgb(gltf, volume, "attenuationColor", 1, 1);
    material->transmission = (float)CLAMP(factor, 0, 1);
    material->ior = ior >= 1 ? (float)ior : material->ior;
    material->thin = json_get_number(json, volume, "thicknessFactor", 0) <= 0;
    if (!material->thin && distance > 0) {
        material->absorption = (limn_rgb){absorption_for(left.r, distance), absorption_for(left.g, distance),
                                          absorption_for(left.b, distance)};
    }
    // Light leaves a volume through the back of its boundary, whatever doubleSided says.
    material->double_sided |= !material->thin && material->transmission > 0;
    return read_map(gltf, transmission, "transmissionTexture", &material->maps[LIMN_MAP_TRANSMISSION]);
}

// A NULL source gives glTF's default material.
static bool read_material(gltf_reader *gltf, const json_t *source, limn_material *material) {
    static const char *const alpha_modes[] = {"OPAQUE", "MASK", "BLEND", NULL};
    json_reader *json = gltf->json;
    const bool unlit = gltf_get_extension(gltf, source, "KHR_materials_unlit") != NULL;
    const json_t *glossy = gltf_get_extension(gltf, source, "KHR_materials_pbrSpecularGlossiness");
    const json_t *metallic = json_get_object(json, source, "pbrMetallicRoughness");
    *material = limn_material_default(unlit ? LIMN_UNLIT : LIMN_METALLIC_ROUGHNESS);
    material->name = json_get_string(json, source, "name", NULL);
    material->alpha_mode = (limn_alpha_mode)json_get_choice(json, source, "alphaMode", alpha_modes);
    material->alpha_cutoff = (float)json_get_number(json, source, "alphaCutoff", 0.5);
    material->double_sided = json_get_bool(json, source, "doubleSided", false);
    if (unlit) {
        return glossy != NULL && !json_has(metallic, "baseColorTexture")
                   ? read_specular_glossiness(gltf, glossy, material)
                   : read_metallic_roughness(gltf, metallic, material);
    }
    // Beside specular-glossiness, the core model is only a fallback, and an index of refraction is forbidden.
    const bool ok = glossy != NULL
                        ? read_specular_glossiness(gltf, glossy, material)
                        : read_metallic_roughness(gltf, metallic, material) &&
                              read_specular(gltf, source, material) && read_glass(gltf, source, material);
    return ok && read_details(gltf, source, material) && read_layers(gltf, source, material);
}

// With those of its maps that have been decoded.
static limn_id add_material(gltf_reader *gltf, size_t index) {
    const limn_id id = images_add_material(gltf->file, gltf->textured[index], NULL);
    return id != 0 ? id : json_blame(gltf->json, gltf_item(gltf, GLTF_MATERIALS, (int64_t)index), NULL);
}

bool gltf_read_materials(gltf_reader *gltf) {
    const size_t count = gltf_count(gltf, GLTF_MATERIALS);
    if (!gltf_spend(gltf, gltf->lists[GLTF_MATERIALS], count * sizeof(limn_material))) {
        return false;
    }
    gltf->textured = model_allocate(gltf->file, count, sizeof *gltf->textured);
    bool ok = gltf->textured != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        ok = read_material(gltf, gltf_item(gltf, GLTF_MATERIALS, (int64_t)i), &gltf->textured[i]) &&
             (gltf->materials[i] = add_material(gltf, i)) != 0;
    }
    return ok && images_claim_all(gltf->file);
}

bool gltf_add_textures(gltf_reader *gltf) {
    limn_scene *scene = gltf->file->scene;
    bool ok = images_decode(gltf->file);
    for (size_t i = 0; ok && i < gltf_count(gltf, GLTF_MATERIALS); i++) {
        ok = add_material(gltf, i) != 0;
        if (ok) {
            scene->materials.items[gltf->materials[i] - 1] = scene->materials.items[--scene->materials.count];
        }
    }
    return ok;
}

limn_id gltf_material(gltf_reader *gltf, int64_t index) {
    limn_material material;
    if (index < 0 && gltf->default_material == 0 && read_material(gltf, NULL, &material)) {
        gltf->default_material = limn_scene_add_material(gltf->file->scene, &material, gltf->file->error);
    }
    return index < 0 ? gltf->default_material : gltf->materials[index];
}
