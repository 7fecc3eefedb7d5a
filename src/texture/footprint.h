// How much of a texture a pixel covers, and so which levels to read and with how many probes.
#ifndef TEXTURE_FOOTPRINT_H
#define TEXTURE_FOOTPRINT_H

#include "texture/place.h"

typedef struct footprint {
    limn_vf lod;            // log2 of the width, in texels, that one probe must cover
    limn_vf probes;         // how many, spread along the line below
    limn_vf span_u, span_v; // from the first probe to the last
} footprint;

// The change of the coordinates per pixel, in texels.
typedef struct gradients {
    limn_vf ux, vx, uy, vy;
} gradients;

// The longer of a pixel's two sides sets the level, as in OpenGL.
LIMN_INLINE footprint isotropic_footprint(limn_vf x_squared, limn_vf y_squared) {
    return (footprint){.lod = 0.5F * limn_log2(limn_max(x_squared, y_squared)), .probes = limn_splat(1.0F)};
}

// A round pixel covers an ellipse. Its short axis sets the level, and probes line up along the long one
// (McCormack et al. 1999, "Feline").
LIMN_INLINE footprint anisotropic_footprint(gradients g, const limn_texture *texture, float most_probes) {
    // The squared axes are the eigenvalues of [uu uv; uv vv].
    const limn_vf uu = g.ux * g.ux + g.uy * g.uy;
    const limn_vf uv = g.ux * g.vx + g.uy * g.vy;
    const limn_vf vv = g.vx * g.vx + g.vy * g.vy;
    const limn_vf half_difference = 0.5F * (uu - vv);
    const limn_vf spread = limn_sqrt(half_difference * half_difference + uv * uv);
    const limn_vf major = limn_clamp(limn_sqrt(0.5F * (uu + vv) + spread), 1e-10F, 1e9F);
    const limn_vf minor = limn_max(limn_abs(g.ux * g.vy - g.uy * g.vx) / major, limn_splat(1.0F));

    // A footprint that is stretched by less than a quarter is not worth a second probe.
    const limn_vf probes = limn_clamp(limn_floor(major / minor + 0.75F), 1.0F, most_probes);
    const limn_vf width = limn_min(limn_max(minor, major / probes), major);

    const limn_vi mostly_u = half_difference >= 0.0F;
    const limn_vf along_u = limn_select(mostly_u, spread + half_difference, uv);
    const limn_vf along_v = limn_select(mostly_u, uv, spread - half_difference);
    const limn_vf length = limn_max(limn_sqrt(along_u * along_u + along_v * along_v), limn_splat(1e-10F));
    const limn_vf span = (major - width) / length;
    return (footprint){limn_log2(width), probes,
                       limn_clamp(along_u * span / (float)texture->level_width[0], -1e9F, 1e9F),
                       limn_clamp(along_v * span / (float)texture->level_height[0], -1e9F, 1e9F)};
}

LIMN_INLINE footprint footprint_of(const limn_texture *texture, texture_shape shape, int32_t anisotropy,
                                   const place *p) {
    const sloped u = sloped_scale(p->at[0], limn_splat((float)texture->level_width[0]));
    const sloped v = sloped_scale(p->at[1], limn_splat((float)texture->level_height[0]));
    if (anisotropy > 1) {
        return anisotropic_footprint((gradients){u.ddx, v.ddx, u.ddy, v.ddy}, texture,
                                     (float)MIN(anisotropy, LIMN_MAX_ANISOTROPY));
    }
    limn_vf x_squared = u.ddx * u.ddx + v.ddx * v.ddx;
    limn_vf y_squared = u.ddy * u.ddy + v.ddy * v.ddy;
    if (shape.axes == 3) {
        const sloped w = sloped_scale(p->at[2], limn_splat((float)texture->level_layers[0]));
        x_squared += w.ddx * w.ddx;
        y_squared += w.ddy * w.ddy;
    }
    return isotropic_footprint(x_squared, y_squared);
}

// Applies what the caller has to say about the level of detail.
LIMN_INLINE limn_vf adjust_lod(limn_vf lod, const limn_sampler *sampler, const limn_lookup *lookup,
                               int32_t i) {
    lod = lookup->lod != NULL ? limn_load(*lookup->lod, i) : lod;
    lod = lookup->bias != NULL ? lod + limn_load(*lookup->bias, i) : lod;
    return limn_clamp(lod + sampler->lod_bias, sampler->min_lod,
                      sampler->max_lod != 0 ? sampler->max_lod : (float)MAX_LEVELS);
}

// The level to sample. Its fraction is the weight of the next smaller one.
LIMN_INLINE limn_vf choose_level(const limn_texture *texture, limn_mip_filter filter, limn_vf lod) {
    const limn_vf level =
        limn_clamp(lod, 0.0F, filter == LIMN_MIP_NONE ? 0.0F : (float)(texture->levels - 1));
    return filter == LIMN_MIP_NEAREST ? -limn_floor(0.5F - level) : level;
}

#endif
