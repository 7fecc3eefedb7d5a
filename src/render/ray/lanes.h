// Lane operations that several steps of the ray engine share.
#ifndef RENDER_RAY_LANES_H
#define RENDER_RAY_LANES_H

#include "base/packing.h"
#include "render/ray/paths.h"
#include "shading/optics.h"

// A batch has one bit for each ray.
LIMN_INLINE uint64_t first_lanes(int32_t count) {
    return count < LIMN_BATCH ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
}

LIMN_INLINE uint32_t vector_bits(uint64_t lanes, int32_t i) {
    return (uint32_t)(lanes >> i) & ALL_LANES;
}

LIMN_INLINE uint64_t batch_bits(limn_vi mask, int32_t i) {
    return (uint64_t)limn_mask_bits(mask) << i;
}

LIMN_INLINE int32_t take_lowest_lane(uint64_t *lanes) {
    const int32_t lane = __builtin_ctzll(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

// What is left of light after a distance through an absorbing material (Beer and Lambert).
LIMN_INLINE limn_vf3 unabsorbed(limn_vf3 absorption, limn_vf distance) {
    const limn_vf3 halvings = limn_scale3(absorption, distance * -1.44269504F);
    return limn_make3(limn_exp2(halvings.x), limn_exp2(halvings.y), limn_exp2(halvings.z));
}

// Where a ray starts that leaves a hit in the given direction: clear of the rounding error, on that side.
LIMN_INLINE limn_vf3 leave_surface(const limn_contact_batch *contacts, int32_t i, limn_vf3 direction) {
    const limn_vf3 normal = limn_load3(contacts->normal, i);
    const limn_vf clearance = limn_load(contacts->clearance, i);
    return limn_add_scaled3(limn_load3(contacts->position, i), normal,
                            limn_select(limn_dot(direction, normal) < 0.0F, -clearance, clearance));
}

// From two numbers between 0 and 1, a direction that is as likely as its cosine to the normal says.
LIMN_INLINE limn_vf3 cosine_direction(limn_vf3 normal, limn_vf sine_squared, limn_vf turn) {
    return limn_add_scaled3(around_axis(normal, limn_sqrt(sine_squared), turn), normal,
                            limn_sqrt(1.0F - sine_squared));
}

// How much of a surface is there, by its alpha and the material's way of using it.
LIMN_INLINE limn_vf surface_presence(const frame *current, const limn_material *material, limn_vf alpha) {
    if (material_blends(material) && current->settings.pass == LIMN_PASS_COLOR) {
        return limn_saturate(alpha);
    }
    const float cutoff = frame_alpha_cutoff(current, material);
    return cutoff > 0 ? limn_select(alpha < cutoff, limn_splat(0.0F), limn_splat(1.0F)) : limn_splat(1.0F);
}

typedef double sample_sums __attribute__((vector_size(4 * sizeof(double)), aligned(16), may_alias));

LIMN_INLINE limn_vf to_fixed_point(limn_vf light) {
    return limn_floor(limn_clamp(light, 0, 65504) * 0x1p32F) * 0x1p-32F;
}

// Adds to the four sums of each chosen lane's sample.
LIMN_INLINE void add_to_samples(ray_worker *worker, const int32_t *slot, uint32_t bits, limn_vf4 light) {
    quad lanes[LIMN_LANES];
    simd_store_quads(lanes, 1,
                     (limn_vf4){to_fixed_point(light.x), to_fixed_point(light.y), to_fixed_point(light.z),
                                to_fixed_point(light.w)});
    while (bits != 0) {
        const int32_t lane = take_lowest_bit(&bits);
        *(sample_sums *)worker->light[slot[lane]] += __builtin_convertvector(lanes[lane], sample_sums);
    }
}

// Appends the chosen lanes of the vector at `i` of each row to the same row of another batch.
LIMN_INLINE void move_rows(void *to, const void *from, size_t size, int32_t count, int32_t i,
                           simd_packing packing) {
    for (size_t row = 0; row < size / sizeof(limn_floats); row++) {
        simd_pack(packing, (int32_t *)to + row * LIMN_BATCH + count,
                  limn_load_int((const int32_t *)from + row * LIMN_BATCH, i));
    }
}

// The target has room for a whole vector.
LIMN_INLINE void move_paths(const ray_scene *traced, path_batch *to, const path_batch *from, int32_t i,
                            uint32_t bits, bool with_hits) {
    const simd_packing packing = simd_packing_of(bits);
    const int32_t count = to->rays.count;
    const size_t ray_rows = offsetof(limn_ray_batch, origin);
    const size_t changes = offsetof(path_state, origin_change);
    move_rows((uint8_t *)&to->rays + ray_rows, (const uint8_t *)&from->rays + ray_rows,
              sizeof to->rays - ray_rows, count, i, packing);
    move_rows(&to->state, &from->state, traced->has_media ? changes : offsetof(path_state, media), count, i,
              packing);
    if (traced->has_textures) {
        move_rows((uint8_t *)&to->state + changes, (const uint8_t *)&from->state + changes,
                  sizeof to->state - changes, count, i, packing);
    }
    if (with_hits) {
        move_rows(&to->hits, &from->hits, sizeof to->hits, count, i, packing);
    }
    to->rays.count += simd_count_bits(bits);
}

// Those of `lanes` whose entry in `values` is `wanted`.
LIMN_INLINE uint64_t lanes_with(const int32_t *values, int32_t count, uint64_t lanes, int32_t wanted) {
    uint64_t equal = 0;
    LIMN_FOR_LANES (i, count) {
        equal |= batch_bits(limn_load_int(values, i) == wanted, i);
    }
    return equal & lanes;
}

// The rays that end on the background's colour, or its transparency, if they hit nothing.
LIMN_INLINE limn_vi sees_plain_background(const ray_worker *worker, const path_state *state, int32_t i) {
    return worker->current->lights.surroundings.shows_map
               ? limn_splat_int(0)
               : (limn_load_int(state->history, i) & HISTORY_REFLECTED) == 0;
}

#endif
