#include "shading/material.h"

bool map_holds_color(limn_map_slot slot) {
    return slot == LIMN_MAP_COLOR || slot == LIMN_MAP_SPECULAR || slot == LIMN_MAP_EMISSIVE;
}

bool material_uses_uvs(const prepared_material *material, int32_t uv_set) {
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        if (material->textures[slot] != NULL && material->desc.maps[slot].uv_set == uv_set) {
            return true;
        }
    }
    return false;
}

bool material_needs_attribute(const prepared_material *material, mesh_attribute attribute) {
    if (attribute >= MESH_UV0) {
        return material_uses_uvs(material, (int32_t)attribute - MESH_UV0);
    }
    return attribute != MESH_TANGENT || material->textures[LIMN_MAP_NORMAL] != NULL;
}

void material_set_anisotropy(prepared_material *material, const limn_material *original, int32_t anisotropy) {
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        limn_sampler *sampler = &material->desc.maps[slot].sampler;
        *sampler = original->maps[slot].sampler;
        if (anisotropy > 1 && sampler->mip_filter != LIMN_MIP_NONE) {
            sampler->min_filter = LIMN_FILTER_LINEAR;
            sampler->mip_filter = LIMN_MIP_LINEAR;
            sampler->anisotropy = anisotropy;
        }
    }
}
