#include "shading/material.h"

bool map_holds_color(limn_map_slot slot) {
    return slot == LIMN_MAP_COLOR || slot == LIMN_MAP_SPECULAR || slot == LIMN_MAP_EMISSIVE ||
           slot == LIMN_MAP_SHEEN || slot == LIMN_MAP_LIGHT;
}

bool material_uses_uvs(const prepared_material *material, int32_t uv_set) {
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        const limn_map *map = &material->desc.maps[slot];
        if (map_is_set(map) && map->mapping == LIMN_MAPPING_UV && map->uv_set == uv_set) {
            return true;
        }
    }
    return false;
}

bool material_needs_attribute(const prepared_material *material, mesh_attribute attribute) {
    if (attribute >= MESH_UV0) {
        return material_uses_uvs(material, (int32_t)attribute - MESH_UV0) ||
               (attribute == MESH_UV0 && material->keeps_uvs);
    }
    if (attribute == MESH_NORMAL) {
        return !material->desc.flat;
    }
    return attribute != MESH_TANGENT || map_is_set(&material->desc.maps[LIMN_MAP_NORMAL]) ||
           map_is_set(&material->desc.maps[LIMN_MAP_CLEARCOAT_NORMAL]);
}

static void apply_filtering(limn_sampler *sampler, const limn_render_desc *settings) {
    if (settings->filter != LIMN_FILTERING_DEFAULT) {
        sampler->mag_filter =
            settings->filter == LIMN_FILTERING_NEAREST ? LIMN_FILTER_NEAREST : LIMN_FILTER_LINEAR;
        sampler->min_filter = sampler->mag_filter;
        sampler->mip_filter = settings->filter == LIMN_FILTERING_TRILINEAR ? LIMN_MIP_LINEAR : LIMN_MIP_NONE;
        sampler->anisotropy = 1;
    } else if (settings->anisotropy > 1 && sampler->mip_filter != LIMN_MIP_NONE) {
        sampler->min_filter = LIMN_FILTER_LINEAR;
        sampler->mip_filter = LIMN_MIP_LINEAR;
        sampler->anisotropy = settings->anisotropy;
    }
}

void material_apply_settings(prepared_material *material, const limn_material *original,
                             const limn_render_desc *settings) {
    material->desc = *original;
    material->keeps_uvs = settings->pass == LIMN_PASS_UV || settings->pass == LIMN_PASS_MIP ||
                          settings->shaders.surface != NULL;
    if (settings->culling != LIMN_SWITCH_DEFAULT) {
        material->desc.double_sided = settings->culling == LIMN_SWITCH_OFF;
    }
    material->has_maps = false;
    material->reads_position = false;
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        limn_map *map = &material->desc.maps[slot];
        apply_filtering(&map->sampler, settings);
        material->has_maps |= map_is_set(map);
        material->reads_position |=
            map_is_set(map) && (map->mapping != LIMN_MAPPING_UV || slot == LIMN_MAP_BUMP);
    }
}
