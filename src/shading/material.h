// The first step of shading, shared by both engines: from where a surface was hit to what it is made of
// there.
#ifndef SHADING_MATERIAL_H
#define SHADING_MATERIAL_H

#include "base/kernel.h"
#include "geometry/mesh.h"

#include <limn/material.h>
#include <limn/settings.h>

// A material with its maps turned into textures.
typedef struct prepared_material {
    limn_material desc;
    const limn_texture *textures[LIMN_MAP_SLOTS]; // NULL for an empty slot
    bool keeps_uvs;                               // the frame reads the first set, even if no map does
    bool has_maps;
    bool reads_position; // some map needs positions and their derivatives: it is projected, or has heights
} prepared_material;

// A batch of points on surfaces with one material. Each pointer is to consecutive rows, and may be NULL where
// the comment says "optional". Positions and directions are in world space, around an origin that the engine
// chooses; derivatives are per pixel.
typedef struct surface_batch {
    int32_t count;
    const limn_floats *position;
    const limn_floats *position_ddx, *position_ddy; // needed for a normal map without tangents
    const limn_floats *to_viewer;                   // unit length
    const limn_floats *normal;                      // of the front side, of any length
    const limn_floats *tangent;                     // optional; the fourth row is the handedness
    const limn_floats *color;                       // optional vertex colour
    limn_lookup uv[LIMN_UV_SETS];                   // optional; with both derivatives
    const int32_t *front_facing;
    // For a material that reads positions: where the points' node is in the world, or else each point's.
    const limn_mat4 *placement, *const *placements;
    limn_vec3 origin; // the one that the engine chose
} surface_batch;

typedef struct triangle_corners triangle_corners;

// The material's values at each point, with all maps applied.
typedef struct shading_points {
    const surface_batch *surface;
    const limn_material *material;
    const triangle_corners *corners; // optional: lights are worked out there instead
    limn_floats color[4];
    limn_floats normal[3]; // unit length, on the side that is seen
    limn_floats emissive[3];
    limn_floats specular[3]; // classic: the highlight's colour; else the reflectance straight on
    limn_floats metallic, roughness, occlusion;
    limn_floats matt, transmission; // the shares of the colour that scatter evenly, and that pass through

    // The rest is set only for a material that has the feature.
    limn_floats dielectric;        // the strongest channel of what its non-metal part reflects straight on
    limn_floats specular_strength; // what that part reflects at a grazing angle
    limn_floats sheen[3], sheen_roughness;
    limn_floats coat, coat_roughness, coat_normal[3];
} shading_points;

// For Gouraud shading: each point's material, moved to the three corners of its triangle.
struct triangle_corners {
    shading_points points[3];
    surface_batch surfaces[3];
    limn_floats position[3][3], to_viewer[3][3];
    limn_floats weights[3];
};

static inline bool is_black(limn_rgb color) {
    return color.r == 0 && color.g == 0 && color.b == 0;
}

// What a surface that is not metal reflects straight on: 0.04 for an index of 1.5.
static inline float dielectric_reflectance(const limn_material *material) {
    const float ratio = (material->ior - 1) / (material->ior + 1);
    return ratio * ratio;
}

static inline bool material_adjusts_specular(const limn_material *material) {
    return material->adjusts_specular && material->type == LIMN_METALLIC_ROUGHNESS;
}

static inline bool material_has_sheen(const limn_material *material) {
    return !is_black(material->sheen) && material->type == LIMN_METALLIC_ROUGHNESS;
}

static inline bool material_has_coat(const limn_material *material) {
    return material->clearcoat > 0 && material->type == LIMN_METALLIC_ROUGHNESS;
}

// Whether light can pass through it, other than by alpha.
static inline bool material_transmits(const limn_material *material) {
    return material->transmission > 0 && material->type != LIMN_UNLIT;
}

// Whether it bounds a solid that light travels in.
static inline bool material_is_medium(const limn_material *material) {
    return material_transmits(material) && !material->thin;
}

static inline bool map_is_set(const limn_map *map) {
    return map->image != 0 || map->pattern.type != LIMN_PATTERN_NONE;
}

// Whether a slot's image holds sRGB colour, as opposed to plain numbers.
bool map_holds_color(limn_map_slot slot);
// Whether any map reads this set of UVs.
bool material_uses_uvs(const prepared_material *material, int32_t uv_set);
// Whether shading it in full reads this attribute.
bool material_needs_attribute(const prepared_material *material, mesh_attribute attribute);
// Starts again from `original`, and applies a frame's filtering and culling.
void material_apply_settings(prepared_material *material, const limn_material *original,
                             const limn_render_desc *settings);

// The trilinear level at which a map of this size would be read.
KERNEL_DECLARE(void, map_mip_level,
               (const limn_map *map, const surface_batch *surface, int32_t width, int32_t height,
                float *levels));
// The colour and alpha alone, which is all that a cut-out test needs.
KERNEL_DECLARE(void, material_color,
               (const prepared_material *material, const surface_batch *surface, limn_floats *rgba));
KERNEL_DECLARE(void, material_evaluate,
               (const prepared_material *material, const surface_batch *surface, shading_points *points));

#endif
