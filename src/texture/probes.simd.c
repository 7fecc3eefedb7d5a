// Reading the texels of the listed probes: the only code of the texture unit that knows their formats.
#include "texture/probes.h"

LIMN_INLINE limn_vf field_of(limn_vf word, int32_t shift, uint32_t mask) {
    return limn_to_float((limn_vi)((simd_uint)word >> shift & mask));
}

LIMN_INLINE limn_vf4 unpack_bytes(limn_vf rgba) {
    return (limn_vf4){field_of(rgba, 0, 0xFF), field_of(rgba, 8, 0xFF), field_of(rgba, 16, 0xFF),
                      field_of(rgba, 24, 0xFF)};
}

LIMN_INLINE limn_vf4 unpack_shorts(limn_vf rg, limn_vf ba) {
    return (limn_vf4){field_of(rg, 0, 0xFFFF), field_of(rg, 16, 0xFFFF), field_of(ba, 0, 0xFFFF),
                      field_of(ba, 16, 0xFFFF)};
}

// What a stored value is multiplied by to give the channel.
LIMN_INLINE float texel_scale(texel_type type) {
    return type == TEXEL_UNORM8 ? 1.0F / UINT8_MAX : type == TEXEL_UNORM16 ? 1.0F / UINT16_MAX : 1.0F;
}

typedef struct neighbours {
    limn_vf4 left, right;
} neighbours;

// A texel and the one to its right. One load a lane fetches both, unless they are four floats each.
LIMN_INLINE neighbours read_pair(const uint8_t *texels, texel_type type, const int32_t *texel) {
    const limn_vf4 words = simd_gather_quads(texels, texel, texel_size(type));
    switch (type) {
    case TEXEL_UNORM8:
        return (neighbours){unpack_bytes(words.x), unpack_bytes(words.y)};
    case TEXEL_UNORM16:
        return (neighbours){unpack_shorts(words.x, words.y), unpack_shorts(words.z, words.w)};
    case TEXEL_GREY:
        return (neighbours){{.x = words.x}, {.x = words.y}};
    default:
        return (neighbours){words, simd_gather_quads(texels + texel_size(type), texel, texel_size(type))};
    }
}

// 1 where the reference passes, else 0. Comparing before filtering softens a shadow's edge (Reeves et al.
// 1987).
LIMN_INLINE limn_vf shadow_test(const probe_list *list, int32_t i, limn_vf stored) {
    return simd_select_bits(compare_lanes(list->compare, limn_load(list->references, i), stored),
                            limn_splat(1.0F), limn_splat(0.0F));
}

LIMN_INLINE limn_vf4 blend_row(const probe_list *list, const uint8_t *texels, const probe *p, int32_t row,
                               texel_type type, bool shadow) {
    neighbours pair = read_pair(texels, type, p->rows[row].at);
    if (shadow) {
        pair.left.x = shadow_test(list, p->i, pair.left.x * texel_scale(type));
        pair.right.x = shadow_test(list, p->i, pair.right.x * texel_scale(type));
    }
    return limn_add4(limn_scale4(pair.left, p->weights[row][0]), limn_scale4(pair.right, p->weights[row][1]));
}

// Only the first 1, 3 or 4 channels are summed.
LIMN_INLINE void fetch_as(probe_list *list, texel_type type, int32_t channels, bool shadow) {
    const uint8_t *texels = list->texture->texels;
    const probe *end = list->probes + list->count;
    for (const probe *p = list->probes; p < end; p++) {
        const int32_t i = p->i;
        const limn_vf4 upper = blend_row(list, texels, p, 0, type, shadow);
        const limn_vf4 lower = blend_row(list, texels, p, 1, type, shadow);
        const limn_vf4 sum = limn_add4(limn_load4(list->sums, i), limn_add4(upper, lower));
        const limn_vf values[4] = {sum.x, sum.y, sum.z, sum.w};
        UNROLLED
        for (int32_t channel = 0; channel < channels; channel++) {
            limn_store(list->sums[channel], i, values[channel]);
        }
    }
}

// Constant arguments give each kind of texture its own loop.
void KERNEL(probes_fetch)(probe_list *list) {
    const texel_type type = list->texture->type;
    const bool opaque = list->texture->opaque;
    if (type == TEXEL_GREY) {
        list->shadow ? fetch_as(list, TEXEL_GREY, 1, true) : fetch_as(list, TEXEL_GREY, 1, false);
    } else if (list->shadow) {
        fetch_as(list, type, 1, true);
    } else if (type == TEXEL_FLOAT) {
        fetch_as(list, TEXEL_FLOAT, 4, false);
    } else if (type == TEXEL_UNORM8) {
        opaque ? fetch_as(list, TEXEL_UNORM8, 3, false) : fetch_as(list, TEXEL_UNORM8, 4, false);
    } else {
        opaque ? fetch_as(list, TEXEL_UNORM16, 3, false) : fetch_as(list, TEXEL_UNORM16, 4, false);
    }
    list->count = 0;
}

LIMN_INLINE limn_vf4 grey(limn_vf value, limn_vf alpha) {
    return (limn_vf4){value, value, value, alpha};
}

LIMN_INLINE void finish_as(const probe_list *list, int32_t count, bool one_channel, const limn_rgba *border,
                           limn_floats *rgba) {
    const bool shadow = list->shadow;
    const bool opaque = list->texture->opaque;
    const limn_vf scale = limn_splat(shadow ? 1.0F : texel_scale(list->texture->type));
    const limn_vf one = limn_splat(1.0F);
    LIMN_FOR_LANES (i, count) {
        limn_vf4 color = limn_scale4(limn_load4(list->sums, i), scale);
        const limn_vf inside = border != NULL ? limn_load(list->covered, i) : one;
        color.w = opaque ? inside : color.w;
        color = one_channel ? grey(color.x, inside) : color;
        if (border != NULL) {
            const limn_vf4 outside =
                shadow ? grey(shadow_test(list, i, limn_splat(border->r)), one) : limn_splat_rgba(*border);
            color = limn_add4(color, limn_scale4(outside, 1.0F - inside));
        }
        limn_store4(rgba, i, color);
    }
}

void KERNEL(probes_finish)(probe_list *list, int32_t count, const limn_rgba *border, limn_floats *rgba) {
    KERNEL(probes_fetch)(list);
    const bool one_channel = list->shadow || list->texture->type == TEXEL_GREY;
    one_channel || border != NULL ? finish_as(list, count, one_channel, border, rgba)
                                  : finish_as(list, count, false, NULL, rgba);
}
