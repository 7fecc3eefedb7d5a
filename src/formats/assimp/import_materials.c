// Materials, and the images inside the model.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

// Where a slot's map may be found; the first that a material has counts.
static const enum aiTextureType MAP_SOURCES[LIMN_MAP_SLOTS][3] = {
    [LIMN_MAP_COLOR] = {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE},
    [LIMN_MAP_OPACITY] = {aiTextureType_OPACITY},
    [LIMN_MAP_METALLIC] = {aiTextureType_METALNESS},
    [LIMN_MAP_ROUGHNESS] = {aiTextureType_DIFFUSE_ROUGHNESS},
    [LIMN_MAP_SPECULAR] = {aiTextureType_SPECULAR},
    [LIMN_MAP_NORMAL] = {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT},
    [LIMN_MAP_OCCLUSION] = {aiTextureType_AMBIENT_OCCLUSION},
    [LIMN_MAP_EMISSIVE] = {aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE},
};

// Assimp's name for the texture of an MD2 model that names none.
static const char MADE_UP_IMAGE[] = "$texture_dummy";

typedef struct source {
    const assimp_functions *ai;
    const struct aiMaterial *material;
} source;

// A key is three arguments, as the AI_MATKEY_ macros spell it.
static float get_number(source from, const char *key, unsigned type, unsigned index, float fallback) {
    ai_real value = fallback;
    (void)from.ai->aiGetMaterialFloatArray(from.material, key, type, index, &value, &(unsigned){1});
    return value >= 0 && value < 1e30F ? value : fallback;
}

static int get_integer(source from, const char *key, unsigned type, unsigned index) {
    int value = 0;
    (void)from.ai->aiGetMaterialIntegerArray(from.material, key, type, index, &value, &(unsigned){1});
    return value;
}

static limn_rgb get_color(source from, const char *key, unsigned type, unsigned index, limn_rgb fallback) {
    ai_real c[3] = {fallback.r, fallback.g, fallback.b};
    (void)from.ai->aiGetMaterialFloatArray(from.material, key, type, index, c, &(unsigned){3});
    return (limn_rgb){CLAMP(c[0], 0, 1e30F), CLAMP(c[1], 0, 1e30F), CLAMP(c[2], 0, 1e30F)};
}

static struct aiString get_text(source from, const char *key, unsigned type, unsigned index) {
    struct aiString text = {0};
    (void)from.ai->aiGetMaterialString(from.material, key, type, index, &text);
    return text;
}

// An image is a file's bytes, or else BGRA pixels, which a header turns into a TGA file.
static void send_image(const struct aiTexture *image) {
    const uint32_t width = image->mWidth;
    const uint32_t height = image->mHeight;
    if (height == 0 || width > UINT16_MAX || height > UINT16_MAX) {
        child_send(image->pcData, height == 0 ? width : 0, 1);
        return;
    }
    const uint8_t header[18] = {
        [2] = 2, [12] = width & 255, (width >> 8) & 255, height & 255, (height >> 8) & 255, 32, 0x28};
    const size_t size = (size_t)width * height * 4;
    uint8_t *tga = child_allocate(sizeof header + size, 1);
    memcpy(tga, header, sizeof header);
    memcpy(tga + sizeof header, image->pcData, size);
    child_send(tga, sizeof header + size, 1);
    free(tga);
}

static const char *last_component(const char *path) {
    const char *last = path;
    for (const char *c = path; *c != '\0'; c++) {
        last = *c == '/' || *c == '\\' ? c + 1 : last;
    }
    return last;
}

// A material names an embedded image as "*3", or by the file that it once was.
static limn_id find_embedded(const struct aiScene *scene, const char *name) {
    if (name[0] == '*') {
        const unsigned long index = strtoul(name + 1, NULL, 10);
        return index < scene->mNumTextures ? (limn_id)index + 1 : 0;
    }
    limn_id similar = 0;
    for (uint32_t i = 0; i < scene->mNumTextures; i++) {
        const char *own = scene->mTextures[i]->mFilename.data;
        if (strcmp(own, name) == 0) {
            return i + 1;
        }
        similar = similar == 0 && strcmp(last_component(own), last_component(name)) == 0 ? i + 1 : similar;
    }
    return similar;
}

static limn_wrap wrap_of(int mode) {
    if (mode == aiTextureMapMode_Mirror) {
        return LIMN_WRAP_MIRROR;
    }
    return mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal ? LIMN_WRAP_CLAMP
                                                                            : LIMN_WRAP_REPEAT;
}

// Gives the image's name.
static struct aiString find_map(const struct aiScene *scene, source from, limn_map_slot slot, limn_map *map) {
    struct aiString name = {0};
    for (size_t i = 0; name.length == 0 && i < COUNT_OF(MAP_SOURCES[slot]); i++) {
        const enum aiTextureType type = MAP_SOURCES[slot][i];
        name = type != aiTextureType_NONE ? get_text(from, AI_MATKEY_TEXTURE(type, 0)) : name;
        if (strncmp(name.data, MADE_UP_IMAGE, strlen(MADE_UP_IMAGE)) == 0) {
            name = (struct aiString){0};
        }
        if (name.length > 0) {
            map->image = find_embedded(scene, name.data);
            map->uv_set = get_integer(from, AI_MATKEY_UVWSRC(type, 0)) == 1;
            map->sampler.wrap_u = wrap_of(get_integer(from, AI_MATKEY_MAPPINGMODE_U(type, 0)));
            map->sampler.wrap_v = wrap_of(get_integer(from, AI_MATKEY_MAPPINGMODE_V(type, 0)));
        }
    }
    return name;
}

static limn_material classic_material(source from) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    const limn_rgb specular = get_color(from, AI_MATKEY_COLOR_SPECULAR, (limn_rgb){0});
    const float shininess = get_number(from, AI_MATKEY_SHININESS, 0);
    // An exponent of 0 would spread the highlight evenly over everything.
    const float strength = shininess > 0 ? get_number(from, AI_MATKEY_SHININESS_STRENGTH, 1) : 0;
    material.specular = (limn_rgb){specular.r * strength, specular.g * strength, specular.b * strength};
    material.shininess = MAX(shininess, 1);
    return material;
}

static limn_material physical_material(source from) {
    limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    const float metallic = get_number(from, AI_MATKEY_METALLIC_FACTOR, 0);
    const float roughness = get_number(from, AI_MATKEY_ROUGHNESS_FACTOR, 0.5F);
    material.metallic =
        get_text(from, AI_MATKEY_TEXTURE(aiTextureType_METALNESS, 0)).length > 0 ? 1 : MIN(metallic, 1);
    material.roughness = get_text(from, AI_MATKEY_TEXTURE(aiTextureType_DIFFUSE_ROUGHNESS, 0)).length > 0
                             ? 1
                             : MIN(roughness, 1);
    return material;
}

static void send_material(const importer *model, uint32_t index, bool has_vertex_colors) {
    const source from = {&model->ai, model->scene->mMaterials[index]};
    const struct aiString name = get_text(from, AI_MATKEY_NAME);
    const bool is_physical = get_number(from, AI_MATKEY_METALLIC_FACTOR, -1) >= 0;
    limn_material material = is_physical ? physical_material(from) : classic_material(from);
    limn_rgb color = get_color(from, AI_MATKEY_COLOR_DIFFUSE, (limn_rgb){0.8F, 0.8F, 0.8F});
    color = is_physical ? get_color(from, AI_MATKEY_BASE_COLOR, color) : color;
    // The grey that Assimp makes up must not dim the colours that the file does have.
    if (has_vertex_colors && (name.length == 0 || strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0)) {
        color = (limn_rgb){1, 1, 1};
    }
    // Exporters disagree on which way transparency runs, and none means a surface to be invisible.
    const float opacity = get_number(from, AI_MATKEY_OPACITY, 1);
    material.color = (limn_rgba){color.r, color.g, color.b, opacity > 0 ? MIN(opacity, 1) : 1};
    material.emissive = get_color(from, AI_MATKEY_COLOR_EMISSIVE, (limn_rgb){0});
    struct aiString images[LIMN_MAP_SLOTS];
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        images[slot] = find_map(model->scene, from, slot, &material.maps[slot]);
    }
    child_send(&material, 1, sizeof material);
    child_send_text(name.data);
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        child_send_text(images[slot].data);
    }
}

void import_materials(const importer *model) {
    const struct aiScene *scene = model->scene;
    bool *has_vertex_colors = child_allocate(scene->mNumMaterials, sizeof(bool));
    for (uint32_t i = 0; i < scene->mNumMeshes; i++) {
        if (scene->mMeshes[i]->mMaterialIndex < scene->mNumMaterials) {
            has_vertex_colors[scene->mMeshes[i]->mMaterialIndex] |= import_colors(scene->mMeshes[i]) != NULL;
        }
    }
    child_begin(RECORD_MATERIALS);
    child_send(&(materials_record){scene->mNumTextures, scene->mNumMaterials}, 1, sizeof(materials_record));
    for (uint32_t i = 0; i < scene->mNumTextures; i++) {
        send_image(scene->mTextures[i]);
    }
    for (uint32_t i = 0; i < scene->mNumMaterials; i++) {
        send_material(model, i, has_vertex_colors[i]);
    }
    free(has_vertex_colors);
}

#endif
