// A probe is a weighted sum of 2x2 texels in one layer. Probes wait in a list, so that the texels of many are
// on their way from memory at once.
#ifndef TEXTURE_PROBES_H
#define TEXTURE_PROBES_H

#include "texture/texture.h"
#include "texture/wrap.h"

enum {
    MAX_WAITING = 16
};

typedef struct probe {
    lane_ints rows[2];     // the left texel of the upper and of the lower pair
    limn_vf weights[2][2]; // by row, then column
    int32_t i;             // where in the batch its sum goes
} probe;

typedef struct probe_list {
    limn_floats sums[4];    // kept aside, since a caller may let the result overwrite its coordinates
    limn_floats covered;    // the weight that fell on texels rather than on the border
    limn_floats references; // if shadow
    const limn_texture *texture;
    int32_t texel_bits; // log2 of their size
    bool shadow;
    limn_compare_op compare;
    int32_t count;
    probe probes[MAX_WAITING];
} probe_list;

// Adds the waiting probes to the sums, and empties the list.
void KERNEL(probes_fetch)(probe_list *list);
// Turns the sums into colours. Without a border, all of the weight must have fallen on texels.
void KERNEL(probes_finish)(probe_list *list, int32_t count, const limn_rgba *border, limn_floats *rgba);

LIMN_INLINE void probes_begin(probe_list *list, const limn_texture *texture) {
    list->texture = texture;
    list->texel_bits = __builtin_ctzl(texel_size(texture->type));
    list->shadow = false;
    list->count = 0;
}

// Comes before a vector's first probe. A loop over the batch would become a memset, which is slow to start.
LIMN_INLINE void probes_clear_sums(probe_list *list, int32_t i) {
    limn_store4(list->sums, i, limn_splat_rgba((limn_rgba){0}));
}

// The texels of a level, for each lane.
typedef struct level_grid {
    limn_vi width, height, start, pitch, layer_pitch;
} level_grid;

LIMN_INLINE level_grid level_grid_of(const limn_texture *texture, texture_shape shape, limn_vi level) {
    const limn_vi width = simd_lookup16(texture->level_width, level);
    const limn_vi height = simd_lookup16(texture->level_height, level);
    const limn_vi pitch = width + shape_padding(shape);
    return (level_grid){width, height, simd_lookup16(texture->level_start, level), pitch,
                        pitch * (height + shape_padding(shape))};
}

// Neighbouring lanes share cache lines, so asking for a few of them now brings most of the rest in time.
LIMN_INLINE void probe_prefetch(const probe_list *list, probe *added) {
    const uint8_t *texels = list->texture->texels;
    __asm__("" : "+m"(added->rows)); // as in simd_spill
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane += 3) {
        __builtin_prefetch(texels + ((size_t)(uint32_t)added->rows[lane % 2].at[lane] << list->texel_bits));
    }
}

// Returns the share of the weight that fell on texels rather than on the border.
LIMN_INLINE limn_vf probes_add(probe_list *list, int32_t i, const level_grid *grid, limn_vi layer,
                               texel_pair x, texel_pair y, limn_vf weight) {
    const limn_vi corner = grid->start + layer * grid->layer_pitch + y.first * grid->pitch + x.first;
    probe *added = &list->probes[list->count++];
    added->i = i;
    UNROLLED
    for (int32_t row = 0; row < 2; row++) {
        limn_store_int(added->rows[row].at, 0, corner + grid->pitch * row);
        added->weights[row][0] = y.weights[row] * weight * x.weights[0];
        added->weights[row][1] = y.weights[row] * weight * x.weights[1];
    }
    probe_prefetch(list, added);
    return weight * (x.weights[0] + x.weights[1]) * (y.weights[0] + y.weights[1]);
}

// Only three texels meet at a cube's corner. Where the last probe reaches for a fourth, they share its
// weight.
LIMN_INLINE void probes_share_corner(probe_list *list, limn_vi x, limn_vi y, limn_vi size) {
    const limn_vi columns_outside[2] = {x < 0, x + 1 == size};
    const limn_vi rows_outside[2] = {y < 0, y + 1 == size};
    limn_vf(*weights)[2] = list->probes[list->count - 1].weights;
    const limn_vf zero = limn_splat(0.0F);
    limn_vf share = zero;
    UNROLLED
    for (int32_t n = 0; n < 4; n++) {
        share = limn_select(rows_outside[n / 2] & columns_outside[n % 2], weights[n / 2][n % 2], share);
    }
    UNROLLED
    for (int32_t n = 0; n < 4; n++) {
        weights[n / 2][n % 2] = limn_select(rows_outside[n / 2] & columns_outside[n % 2], zero,
                                            weights[n / 2][n % 2] + share * (1.0F / 3));
    }
}

LIMN_INLINE void probes_make_room(probe_list *list, int32_t needed) {
    if (list->count + needed > MAX_WAITING) {
        KERNEL(probes_fetch)(list);
    }
}

#endif
