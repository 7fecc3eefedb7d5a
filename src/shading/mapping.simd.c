// Texture coordinates from positions, for surfaces that have none or whose own do not suit.
#include "shading/maps.h"

#include "base/simd.h"
#include "base/vector.h"

// An object's origin and axes. The axes have length 1, so that scaling the object stretches no texture.
typedef struct object_frame {
    limn_vf3 origin, axes[3];
} object_frame;

static object_frame object_frame_at(const surface_batch *surface, int32_t i) {
    limn_floats columns[4][3];
    for (int32_t lane = 0; lane < (surface->placements != NULL ? LIMN_LANES : 1); lane++) {
        const limn_mat4 *world =
            surface->placements != NULL ? surface->placements[i + lane] : surface->placement;
        const double origin[3] = {surface->origin.x, surface->origin.y, surface->origin.z};
        for (int32_t column = 0; column < 4; column++) {
            for (int32_t row = 0; row < 3; row++) {
                const float value = (float)(world->m[row][column] - (column == 3 ? origin[row] : 0));
                if (lane == 0) {
                    limn_store(columns[column][row], 0, limn_splat(value));
                } else {
                    columns[column][row][lane] = value;
                }
            }
        }
    }
    return (object_frame){limn_load3(columns[3], 0),
                          {limn_normalize(limn_load3(columns[0], 0)),
                           limn_normalize(limn_load3(columns[1], 0)),
                           limn_normalize(limn_load3(columns[2], 0))}};
}

LIMN_INLINE limn_vf3 along_axes(const object_frame *object, limn_vf3 v) {
    return limn_make3(limn_dot(v, object->axes[0]), limn_dot(v, object->axes[1]),
                      limn_dot(v, object->axes[2]));
}

// Onto the side of a box that the normal is nearest to, upright as seen from outside.
LIMN_INLINE limn_vf3 project_on_box(limn_vf3 p, limn_vf3 normal) {
    const limn_vi on_x = limn_abs(normal.x) > limn_max(limn_abs(normal.y), limn_abs(normal.z));
    const limn_vi on_y = ~on_x & (limn_abs(normal.y) > limn_abs(normal.z));
    const limn_vf right =
        limn_select(on_x, -p.z * limn_sign(normal.x), limn_select(on_y, p.x, p.x * limn_sign(normal.z)));
    return limn_make3(right, limn_select(on_y, p.z * limn_sign(normal.y), -p.y), limn_splat(0.0F));
}

static limn_vf3 project(limn_mapping mapping, limn_vf3 p, limn_vf3 normal) {
    const float turns = (float)(0.5 / LIMN_PI);
    const limn_vf zero = limn_splat(0.0F);
    switch (mapping) {
    case LIMN_MAPPING_PLANAR:
        return limn_make3(p.x, p.z, zero);
    case LIMN_MAPPING_CYLINDRICAL:
        return limn_make3(0.5F + limn_atan2(p.x, p.z) * turns, -p.y, zero);
    case LIMN_MAPPING_SPHERICAL:
        return limn_make3(0.5F + limn_atan2(p.x, p.z) * turns,
                          limn_atan2(limn_sqrt(p.x * p.x + p.z * p.z), p.y) * (2 * turns), zero);
    case LIMN_MAPPING_BOX:
        return project_on_box(p, normal);
    default:
        return p;
    }
}

void KERNEL(mapping_project)(limn_mapping mapping, const surface_batch *surface, map_coordinates *out) {
    const bool goes_round = mapping == LIMN_MAPPING_CYLINDRICAL || mapping == LIMN_MAPPING_SPHERICAL;
    const limn_floats *steps[2] = {surface->position_ddx, surface->position_ddy};
    object_frame object = object_frame_at(surface, 0);
    LIMN_FOR_LANES (i, surface->count) {
        if (i > 0 && surface->placements != NULL) {
            object = object_frame_at(surface, i);
        }
        const limn_vf3 p = along_axes(&object, limn_sub3(limn_load3(surface->position, i), object.origin));
        const limn_vf3 normal = along_axes(&object, limn_load3(surface->normal, i));
        const limn_vf3 here = project(mapping, p, normal);
        limn_store3(out->rows[0], i, here);
        for (int32_t axis = 0; axis < 2; axis++) {
            const limn_vf3 step = along_axes(&object, limn_load3(steps[axis], i));
            limn_vf3 change = project(mapping, goes_round ? limn_add3(p, step) : step, normal);
            if (goes_round) { // the short way, or the seam would show as a line of blur
                change = limn_sub3(change, here);
                change.x -= limn_floor(change.x + 0.5F);
            }
            limn_store3(out->rows[1 + axis], i, change);
        }
    }
    out->lookup = (limn_lookup){
        .count = surface->count, .coords = out->rows[0], .ddx = out->rows[1], .ddy = out->rows[2]};
}
