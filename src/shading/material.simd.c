// Reads a material's maps at a batch of points.
#include "shading/material.h"

#include "shading/maps.h"
#include "shading/optics.h"

#include <math.h>

static bool has_uv_transform(const limn_map *map) {
    const float(*m)[3] = map->uv_transform;
    const bool diagonal = m[0][1] == 0 && m[0][2] == 0 && m[1][0] == 0 && m[1][2] == 0 && m[0][0] == m[1][1];
    return !diagonal || (m[0][0] != 0 && m[0][0] != 1);
}

static void find_coordinates(const limn_map *map, const surface_batch *surface, map_coordinates *out) {
    static const limn_floats origin[3];
    const limn_lookup *uv = &surface->uv[map->uv_set];
    out->lookup = uv->coords != NULL && map->mapping == LIMN_MAPPING_UV
                      ? *uv
                      : (limn_lookup){.coords = origin, .ddx = origin, .ddy = origin};
    out->lookup.count = surface->count;
    if (map->mapping != LIMN_MAPPING_UV && surface->position_ddx != NULL) {
        KERNEL(mapping_project)(map->mapping, surface, out);
    }
    if (!has_uv_transform(map)) {
        return;
    }
    const limn_floats **pairs[3] = {&out->lookup.coords, &out->lookup.ddx, &out->lookup.ddy};
    for (int32_t pair = 0; pair < 3; pair++) {
        const limn_floats *in = *pairs[pair];
        LIMN_FOR_LANES (i, surface->count) {
            const limn_vf2 given = limn_load2(in, i);
            for (int32_t axis = 0; axis < 2; axis++) {
                const float *row = map->uv_transform[axis];
                limn_store(out->rows[pair][axis], i,
                           given.x * row[0] + given.y * row[1] + (pair == 0 ? row[2] : 0));
            }
        }
        for (int32_t i = 0; map_dimensions(map) == 3 && i < surface->count; i += LIMN_LANES) {
            const float(*m)[3] = map->uv_transform;
            limn_store(out->rows[pair][2], i,
                       limn_load(in[2], i) * sqrtf(m[0][0] * m[0][0] + m[1][0] * m[1][0]));
        }
        *pairs[pair] = out->rows[pair];
    }
}

void KERNEL(map_sample)(const prepared_material *material, limn_map_slot slot, const surface_batch *surface,
                        const limn_floats *shift, map_coordinates *coordinates, limn_floats *rgba) {
    const limn_map *map = &material->desc.maps[slot];
    limn_lookup *lookup = &coordinates->lookup;
    find_coordinates(map, surface, coordinates);
    if (shift != NULL) {
        for (int32_t axis = 0; axis < map_dimensions(map); axis++) {
            LIMN_FOR_LANES (i, surface->count) {
                const limn_vf2 per_pixel = {limn_load(lookup->ddx[axis], i), limn_load(lookup->ddy[axis], i)};
                limn_store(coordinates->rows[0][axis], i,
                           limn_load(lookup->coords[axis], i) + limn_dot2(per_pixel, limn_load2(shift, i)));
            }
        }
        lookup->coords = coordinates->rows[0];
    }
    if (map->pattern.type == LIMN_PATTERN_NONE) {
        limn_texture_sample(material->textures[slot], &map->sampler, lookup, rgba);
        return;
    }
    KERNEL(pattern_sample)(map, lookup, rgba);
    LIMN_FOR_LANES (i, surface->count) {
        limn_store(rgba[3], i, slot == LIMN_MAP_COLOR ? limn_splat(1.0F) : limn_load(rgba[0], i));
    }
}

void KERNEL(map_mip_level)(const limn_map *map, const surface_batch *surface, int32_t width, int32_t height,
                           float *levels) {
    map_coordinates found;
    find_coordinates(map, surface, &found);
    LIMN_FOR_LANES (i, surface->count) {
        limn_vf longest = limn_splat(0.0F);
        for (int32_t axis = 0; axis < 2; axis++) {
            const limn_floats *change = axis == 0 ? found.lookup.ddx : found.lookup.ddy;
            const limn_vf u = limn_load(change[0], i) * (float)width;
            const limn_vf v = limn_load(change[1], i) * (float)height;
            longest = limn_max(u * u + v * v, longest);
        }
        limn_store(levels, i, 0.5F * limn_log2(longest));
    }
}

// glTF packs several maps into one image, so the last lookup is kept for the next slot.
typedef struct map_reader {
    const prepared_material *material;
    const surface_batch *surface;
    limn_map_slot last; // LIMN_MAP_SLOTS for none
    map_coordinates coordinates;
    limn_floats texels[4];
    bool has_relief;
    const limn_floats *shift; // by parallax, or NULL
    limn_floats shift_rows[2];
} map_reader;

static void map_reader_init(map_reader *reader, const prepared_material *material,
                            const surface_batch *surface) {
    reader->material = material;
    reader->surface = surface;
    reader->last = LIMN_MAP_SLOTS;
    reader->has_relief = map_is_set(&material->desc.maps[LIMN_MAP_BUMP]) && surface->position_ddx != NULL;
    reader->shift = NULL;
    if (reader->has_relief && material->desc.parallax) {
        KERNEL(relief_shift)(material, surface, reader->shift_rows);
        reader->shift = reader->shift_rows;
    }
}

// Gives NULL for an empty slot.
static const limn_floats *map_read(map_reader *reader, limn_map_slot slot) {
    const prepared_material *material = reader->material;
    const limn_map *maps = material->desc.maps;
    if (!map_is_set(&maps[slot])) {
        return NULL;
    }
    const limn_map_slot last = reader->last;
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): a false "differs" only costs a lookup
    if (last == LIMN_MAP_SLOTS || memcmp(&maps[slot], &maps[last], sizeof *maps) != 0 ||
        material->textures[slot] != material->textures[last] ||
        (last == LIMN_MAP_COLOR && maps[slot].image == 0)) {
        KERNEL(map_sample)
        (material, slot, reader->surface, reader->shift, &reader->coordinates, reader->texels);
        reader->last = slot;
    }
    return reader->texels;
}

// out = factor, times a channel of the map if there is one, kept within 0 to 1
static void read_value(map_reader *reader, limn_map_slot slot, int32_t channel, float factor, float *out) {
    const limn_floats *texels = map_read(reader, slot);
    LIMN_FOR_LANES (i, reader->surface->count) {
        limn_store(
            out, i,
            limn_saturate(texels != NULL ? limn_load(texels[channel], i) * factor : limn_splat(factor)));
    }
}

static void read_rgb(map_reader *reader, limn_map_slot slot, limn_rgb factor, limn_floats *out) {
    const limn_floats *texels = map_read(reader, slot);
    const limn_vf3 scale = limn_splat_rgb(factor);
    LIMN_FOR_LANES (i, reader->surface->count) {
        limn_store3(out, i, texels != NULL ? limn_mul3(limn_load3(texels, i), scale) : scale);
    }
}

static void read_color(map_reader *reader, limn_floats *rgba) {
    const surface_batch *surface = reader->surface;
    const limn_vf4 factor = limn_splat_rgba(reader->material->desc.color);
    const limn_floats *texels = map_read(reader, LIMN_MAP_COLOR);
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf4 color = texels != NULL ? limn_mul4(limn_load4(texels, i), factor) : factor;
        limn_store4(rgba, i,
                    surface->color != NULL ? limn_mul4(color, limn_load4(surface->color, i)) : color);
    }
    texels = map_read(reader, LIMN_MAP_OPACITY);
    for (int32_t i = 0; texels != NULL && i < surface->count; i += LIMN_LANES) {
        limn_store(rgba[3], i, limn_load(rgba[3], i) * limn_load(texels[0], i));
    }
}

void KERNEL(material_color)(const prepared_material *material, const surface_batch *surface,
                            limn_floats *rgba) {
    map_reader reader;
    map_reader_init(&reader, material, surface);
    read_color(&reader, rgba);
}

// The directions on the surface in which the map's image runs to the right and upwards.
typedef struct tangent_frame {
    limn_vf3 right, up;
} tangent_frame;

LIMN_INLINE limn_vf3 across_normal(limn_vf3 direction, limn_vf3 normal) {
    return limn_normalize(limn_add_scaled3(direction, normal, -limn_dot(direction, normal)));
}

LIMN_INLINE tangent_frame frame_from_tangent(limn_vf4 tangent, limn_vf3 normal) {
    const limn_vf3 right = across_normal(limn_xyz(tangent), normal);
    const limn_vf handedness = limn_select(tangent.w < 0.0F, limn_splat(-1.0F), limn_splat(1.0F));
    return (tangent_frame){right, limn_scale3(limn_cross(normal, right), handedness)};
}

// Position and coordinates both change per pixel; inverting the one gives the position's change with u and v.
LIMN_INLINE tangent_frame frame_from_derivatives(const surface_batch *surface, const limn_lookup *uv,
                                                 int32_t i, limn_vf3 normal) {
    const limn_vf3 per_x = limn_load3(surface->position_ddx, i);
    const limn_vf3 per_y = limn_load3(surface->position_ddy, i);
    const limn_vf ux = limn_load(uv->ddx[0], i);
    const limn_vf vx = limn_load(uv->ddx[1], i);
    const limn_vf uy = limn_load(uv->ddy[0], i);
    const limn_vf vy = limn_load(uv->ddy[1], i);
    const limn_vf determinant = ux * vy - uy * vx;
    const limn_vf scale = limn_select(limn_abs(determinant) > 1e-30F, 1.0F / determinant, limn_splat(0.0F));
    const limn_vf3 per_u = limn_add_scaled3(limn_scale3(per_x, vy * scale), per_y, -vx * scale);
    const limn_vf3 per_v = limn_add_scaled3(limn_scale3(per_y, ux * scale), per_x, -uy * scale);
    const limn_vf handedness = -limn_dot(limn_cross(normal, per_u), per_v); // v runs down the image
    return frame_from_tangent(limn_make4(per_u, handedness), normal);
}

static void read_normal(map_reader *reader, limn_map_slot slot, float tilt, limn_floats *out) {
    const surface_batch *surface = reader->surface;
    const limn_floats *texels = map_read(reader, slot);
    LIMN_FOR_LANES (i, surface->count) {
        limn_vf3 normal = limn_normalize(limn_load3(surface->normal, i));
        if (texels != NULL) {
            const tangent_frame frame =
                surface->tangent != NULL && reader->material->desc.maps[slot].mapping == LIMN_MAPPING_UV
                    ? frame_from_tangent(limn_load4(surface->tangent, i), normal)
                    : frame_from_derivatives(surface, &reader->coordinates.lookup, i, normal);
            const limn_vf3 texel = limn_load3(texels, i);
            normal = limn_scale3(normal, texel.z * 2.0F - 1.0F);
            normal = limn_add_scaled3(normal, frame.right, (texel.x * 2.0F - 1.0F) * tilt);
            normal = limn_normalize(limn_add_scaled3(normal, frame.up, (texel.y * 2.0F - 1.0F) * tilt));
        }
        normal = limn_select3(limn_load_int(surface->front_facing, i), normal, limn_negate3(normal));
        // A broken normal (zero or NaN) is shaded as if it faced the viewer.
        limn_store3(out, i,
                    limn_select3(limn_dot(normal, normal) > 0.5F, normal, limn_load3(surface->to_viewer, i)));
    }
}

// KHR_materials_specular: leaves in `specular` what the part that is not metal reflects straight on.
static void read_adjusted_specular(map_reader *reader, shading_points *points) {
    const limn_material *desc = &reader->material->desc;
    const float plain = dielectric_reflectance(desc);
    read_rgb(reader, LIMN_MAP_SPECULAR, desc->specular, points->specular);
    read_value(reader, LIMN_MAP_SPECULAR_STRENGTH, 3, desc->specular_strength, points->specular_strength);
    LIMN_FOR_LANES (i, reader->surface->count) {
        for (int32_t channel = 0; channel < 3; channel++) {
            limn_store(points->specular[channel], i,
                       limn_saturate(limn_load(points->specular[channel], i) * plain) *
                           limn_load(points->specular_strength, i));
        }
        limn_store(points->dielectric, i, largest_of(limn_load3(points->specular, i)));
    }
}

static void read_glossiness(map_reader *reader, float *roughness) {
    const limn_floats *texels = map_read(reader, LIMN_MAP_GLOSSINESS);
    for (int32_t i = 0; texels != NULL && i < reader->surface->count; i += LIMN_LANES) {
        const limn_vf glossiness = (1.0F - limn_load(roughness, i)) * limn_load(texels[3], i);
        limn_store(roughness, i, limn_saturate(1.0F - glossiness));
    }
}

static void read_metallic_roughness(map_reader *reader, shading_points *points) {
    const limn_material *desc = &reader->material->desc;
    read_value(reader, LIMN_MAP_METALLIC, 2, desc->metallic, points->metallic);
    if (desc->adjusts_specular) {
        read_adjusted_specular(reader, points);
    }
    read_glossiness(reader, points->roughness);
    const float plain = dielectric_reflectance(desc);
    LIMN_FOR_LANES (i, reader->surface->count) {
        const limn_vf3 dielectric = desc->adjusts_specular ? limn_load3(points->specular, i)
                                                           : limn_splat_rgb((limn_rgb){plain, plain, plain});
        const limn_vf metallic = limn_load(points->metallic, i);
        const limn_vf transmission = limn_load(points->transmission, i);
        limn_store(points->matt, i, (1.0F - metallic) * (1.0F - transmission));
        limn_store(points->transmission, i, (1.0F - metallic) * transmission);
        limn_store3(points->specular, i, limn_mix3(dielectric, limn_load3(points->color, i), metallic));
    }
}

static void read_layers(map_reader *reader, shading_points *points) {
    const limn_material *desc = &reader->material->desc;
    if (material_has_sheen(desc)) {
        read_value(reader, LIMN_MAP_SHEEN, 0, desc->sheen.r, points->sheen[0]);
        read_value(reader, LIMN_MAP_SHEEN, 1, desc->sheen.g, points->sheen[1]);
        read_value(reader, LIMN_MAP_SHEEN, 2, desc->sheen.b, points->sheen[2]);
        read_value(reader, LIMN_MAP_SHEEN_ROUGHNESS, 3, desc->sheen_roughness, points->sheen_roughness);
    }
    if (material_has_coat(desc)) {
        read_value(reader, LIMN_MAP_CLEARCOAT, 0, desc->clearcoat, points->coat);
        read_value(reader, LIMN_MAP_CLEARCOAT_ROUGHNESS, 1, desc->clearcoat_roughness,
                   points->coat_roughness);
        read_normal(reader, LIMN_MAP_CLEARCOAT_NORMAL, desc->clearcoat_normal_scale, points->coat_normal);
    }
}

// Light that was worked out beforehand leaves the surface just as a glow does.
static void add_light_map(map_reader *reader, shading_points *points) {
    const limn_floats *texels = map_read(reader, LIMN_MAP_LIGHT);
    for (int32_t i = 0; texels != NULL && i < reader->surface->count; i += LIMN_LANES) {
        const limn_vf3 reflected = limn_mul3(limn_load3(texels, i), limn_load3(points->color, i));
        limn_store3(points->emissive, i,
                    limn_add_scaled3(limn_load3(points->emissive, i), reflected,
                                     limn_load(points->matt, i) * points->material->light_strength));
    }
}

void KERNEL(material_evaluate)(const prepared_material *material, const surface_batch *surface,
                               shading_points *points) {
    const limn_material *desc = &material->desc;
    map_reader reader;
    map_reader_init(&reader, material, surface);
    points->surface = surface;
    points->material = desc;
    points->corners = NULL;
    read_color(&reader, points->color);
    read_normal(&reader, LIMN_MAP_NORMAL, desc->normal_scale, points->normal);
    if (reader.has_relief) {
        KERNEL(relief_tilt)(material, surface, reader.shift, points->normal);
    }
    read_rgb(&reader, LIMN_MAP_EMISSIVE, desc->emissive, points->emissive);
    read_value(&reader, LIMN_MAP_TRANSMISSION, 0, desc->transmission, points->transmission);
    read_value(&reader, LIMN_MAP_ROUGHNESS, 1, desc->roughness, points->roughness);
    if (desc->type == LIMN_METALLIC_ROUGHNESS) {
        read_metallic_roughness(&reader, points);
        read_layers(&reader, points);
    } else {
        read_rgb(&reader, LIMN_MAP_SPECULAR, desc->specular, points->specular);
        LIMN_FOR_LANES (i, surface->count) {
            limn_store(points->matt, i, limn_splat(desc->diffuse));
        }
    }
    add_light_map(&reader, points);
    read_value(&reader, LIMN_MAP_OCCLUSION, 0, 1, points->occlusion);
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf occlusion = limn_load(points->occlusion, i);
        limn_store(points->occlusion, i, 1.0F + (occlusion - 1.0F) * desc->occlusion_strength);
    }
}
