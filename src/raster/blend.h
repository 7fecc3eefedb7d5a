// The blend equation.
#ifndef RASTER_BLEND_H
#define RASTER_BLEND_H

#include "base/simd.h"

#include <limn/raster.h>

typedef struct blend_inputs {
    limn_vf4 src, dst, src1, constant;
} blend_inputs;

LIMN_INLINE limn_vf4 all_four(limn_vf v) {
    return (limn_vf4){v, v, v, v};
}

// All factors but the last come in pairs: a value, then one minus that value.
LIMN_INLINE limn_vf4 blend_factor(limn_blend_factor factor, const blend_inputs *in) {
    limn_vf4 value = all_four(limn_splat(0.0F));
    switch (factor & ~1U) {
    case LIMN_FACTOR_SRC_COLOR:
        value = in->src;
        break;
    case LIMN_FACTOR_SRC_ALPHA:
        value = all_four(in->src.w);
        break;
    case LIMN_FACTOR_DST_COLOR:
        value = in->dst;
        break;
    case LIMN_FACTOR_DST_ALPHA:
        value = all_four(in->dst.w);
        break;
    case LIMN_FACTOR_CONSTANT_COLOR:
        value = in->constant;
        break;
    case LIMN_FACTOR_CONSTANT_ALPHA:
        value = all_four(in->constant.w);
        break;
    case LIMN_FACTOR_SRC1_COLOR:
        value = in->src1;
        break;
    case LIMN_FACTOR_SRC1_ALPHA:
        value = all_four(in->src1.w);
        break;
    case LIMN_FACTOR_SRC_ALPHA_SATURATE:
        value = limn_make4(limn_xyz(all_four(limn_min(in->src.w, 1.0F - in->dst.w))), limn_splat(1.0F));
        break;
    default:
        break;
    }
    return (factor & 1U) != 0 ? (limn_vf4){1.0F - value.x, 1.0F - value.y, 1.0F - value.z, 1.0F - value.w}
                              : value;
}

LIMN_INLINE limn_vf4 apply_rule(limn_blend_rule rule, const blend_inputs *in) {
    const limn_vf4 a = in->src;
    const limn_vf4 b = in->dst;
    if (rule.equation == LIMN_EQUATION_MIN) {
        return (limn_vf4){limn_min(a.x, b.x), limn_min(a.y, b.y), limn_min(a.z, b.z), limn_min(a.w, b.w)};
    }
    if (rule.equation == LIMN_EQUATION_MAX) {
        return (limn_vf4){limn_max(a.x, b.x), limn_max(a.y, b.y), limn_max(a.z, b.z), limn_max(a.w, b.w)};
    }
    const limn_vf4 src = limn_mul4(a, blend_factor(rule.src, in));
    const limn_vf4 dst = limn_mul4(b, blend_factor(rule.dst, in));
    if (rule.equation == LIMN_EQUATION_ADD) {
        return limn_add4(src, dst);
    }
    const limn_vf sign = limn_splat(rule.equation == LIMN_EQUATION_SUBTRACT ? 1.0F : -1.0F);
    return limn_add4(limn_scale4(src, sign), limn_scale4(dst, -sign));
}

// What a sample holds after a fragment has reached it. With `clamp`, all inputs are first brought within 0
// to 1.
LIMN_INLINE limn_vf4 merged_color(const limn_draw_desc *desc, bool clamp, blend_inputs in) {
    const limn_blend_state *state = &desc->blend;
    limn_vf4 out = in.src;
    if (state->enabled) {
        const blend_inputs used = clamp ? (blend_inputs){limn_saturate4(in.src), limn_saturate4(in.dst),
                                                         limn_saturate4(in.src1), limn_saturate4(in.constant)}
                                        : in;
        out = limn_make4(limn_xyz(apply_rule(state->color, &used)), apply_rule(state->alpha, &used).w);
    }
    const uint32_t kept = desc->masked_channels;
    if (kept == 0) {
        return out;
    }
    return (limn_vf4){kept & LIMN_RED ? in.dst.x : out.x, kept & LIMN_GREEN ? in.dst.y : out.y,
                      kept & LIMN_BLUE ? in.dst.z : out.z, kept & LIMN_ALPHA ? in.dst.w : out.w};
}

#endif
