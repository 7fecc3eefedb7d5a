// Where a map is read for a batch of points, and what a pattern is there.
#ifndef SHADING_MAPS_H
#define SHADING_MAPS_H

#include "shading/material.h"

// A map's coordinates. The lookup points at the rows here wherever they differ from the surface's own.
typedef struct map_coordinates {
    limn_lookup lookup;
    limn_floats rows[3][3]; // the coordinates, then their two derivatives; only a solid has a third of each
} map_coordinates;

static inline int32_t map_dimensions(const limn_map *map) {
    return map->mapping == LIMN_MAPPING_SOLID ? 3 : 2;
}

// Makes coordinates from positions. The surface must have the derivatives of those.
KERNEL_DECLARE(void, mapping_project,
               (limn_mapping mapping, const surface_batch *surface, map_coordinates *out));
// Writes the pattern's mean colour over each pixel to three rows.
KERNEL_DECLARE(void, pattern_sample, (const limn_map *map, const limn_lookup *lookup, limn_floats *rgb));
// Reads a slot that is set. `shift` is optional: two rows, of how many pixels in x and y to look aside.
KERNEL_DECLARE(void, map_sample,
               (const prepared_material *material, limn_map_slot slot, const surface_batch *surface,
                const limn_floats *shift, map_coordinates *coordinates, limn_floats *rgba));

// These need a bump map, and the derivatives of the position.
// Finds the shift to where the line of sight meets the relief.
KERNEL_DECLARE(void, relief_shift,
               (const prepared_material *material, const surface_batch *surface, limn_floats *shift));
// Tilts unit normals by the relief's slope.
KERNEL_DECLARE(void, relief_tilt,
               (const prepared_material *material, const surface_batch *surface, const limn_floats *shift,
                limn_floats *normals));

#endif
