// The texture unit. Every filter is a weighted sum of bilinear probes: one for bilinear, two for trilinear,
// up to 2 x 16 for anisotropic. Nearest is a probe with all its weight on one texel.
#include "texture/texture.h"

#include "base/simd.h"

// What one pixel covers of the texture.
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
LIMN_INLINE footprint isotropic_footprint(gradients g) {
    const limn_vf longest_squared = limn_max(g.ux * g.ux + g.vx * g.vx, g.uy * g.uy + g.vy * g.vy);
    return (footprint){.lod = 0.5F * limn_log2(longest_squared), .probes = limn_splat(1.0F)};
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

LIMN_INLINE footprint footprint_of(const limn_texture *texture, const limn_sampler *sampler,
                                   const limn_lookup *lookup, int32_t i) {
    if (lookup->ddx == NULL || lookup->ddy == NULL) {
        return (footprint){.probes = limn_splat(1.0F)};
    }
    const float width = (float)texture->level_width[0];
    const float height = (float)texture->level_height[0];
    const gradients g = {limn_load(lookup->ddx[0], i) * width, limn_load(lookup->ddx[1], i) * height,
                         limn_load(lookup->ddy[0], i) * width, limn_load(lookup->ddy[1], i) * height};
    return sampler->anisotropy > 1
               ? anisotropic_footprint(g, texture, (float)MIN(sampler->anisotropy, LIMN_MAX_ANISOTROPY))
               : isotropic_footprint(g);
}

// Folds a coordinate into 0..1, or near it for a border. Whatever it is given, the result is in range.
LIMN_INLINE limn_vf wrap_coordinate(limn_vf t, limn_wrap wrap) {
    switch (wrap) {
    case LIMN_WRAP_REPEAT:
        return limn_saturate(limn_fract(t));
    case LIMN_WRAP_MIRROR:
        return limn_saturate(limn_abs(t - 2.0F * limn_floor(t * 0.5F + 0.5F)));
    case LIMN_WRAP_BORDER:
        return limn_clamp(t, -1.0F, 2.0F);
    default:
        return limn_saturate(t);
    }
}

// Two neighbouring texels along one axis, and their weights.
typedef struct texel_pair {
    limn_vi first;
    limn_vf weights[2];
} texel_pair;

// `linear` is a mask of the lanes that blend; the others take the texel that holds the coordinate.
LIMN_INLINE texel_pair pair_around(limn_vf wrapped, limn_vi size, limn_wrap wrap, limn_vi linear) {
    const limn_vf zero = limn_splat(0.0F);
    const limn_vf last = limn_to_float(size - 1);
    limn_vf x = wrapped * limn_to_float(size) - limn_select(linear, limn_splat(0.5F), zero);
    if (wrap != LIMN_WRAP_REPEAT && wrap != LIMN_WRAP_BORDER) {
        x = limn_min(limn_max(x, zero), last);
    }
    limn_vf first = limn_floor(x);
    limn_vf high = limn_select(linear, x - first, zero);
    limn_vf low = 1.0F - high;
    if (wrap == LIMN_WRAP_BORDER) { // texels outside lose their weight, which the border colour makes up
        low = limn_select(first == -1.0F, high, limn_select((first >= 0.0F) & (first <= last), low, zero));
        high = limn_select((first >= 0.0F) & (first < last), high, zero);
        first = limn_max(first, zero);
    }
    first = simd_select_bits(simd_less_bits(first, zero), last, limn_min(first, last));
    return (texel_pair){limn_to_int(first), {low, high}};
}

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

// The weighted sum of a texel and its right-hand neighbour. One load a lane fetches both.
LIMN_INLINE limn_vf4 blend_pair(const limn_texture *texture, texel_type type, const int32_t *texel,
                                limn_vf left_weight, limn_vf right_weight) {
    const limn_vf4 words = simd_gather_quads(texture->texels, texel, type);
    limn_vf4 left = words;
    limn_vf4 right;
    if (type == TEXEL_UNORM8) {
        left = unpack_bytes(words.x);
        right = unpack_bytes(words.y);
    } else if (type == TEXEL_UNORM16) {
        left = unpack_shorts(words.x, words.y);
        right = unpack_shorts(words.z, words.w);
    } else {
        right = simd_gather_quads(texture->texels + TEXEL_FLOAT, texel, type);
    }
    return simd_add4(simd_scale4(left, left_weight), simd_scale4(right, right_weight));
}

// Probes wait in a list, so that the texels of many are on their way from memory at once.
enum {
    MAX_WAITING = 16
};

typedef struct probe {
    lane_ints rows[2];     // the left texel of the upper and of the lower pair
    limn_vf weights[2][2]; // by row, then column
    int32_t i;             // where in the batch its sum goes
} probe;

typedef struct probe_list {
    const limn_texture *texture;
    limn_floats *sums;
    int32_t count;
    probe probes[MAX_WAITING];
} probe_list;

LIMN_INLINE void fetch_probes_as(const probe_list *list, texel_type type, bool opaque) {
    for (const probe *p = list->probes; p < list->probes + list->count; p++) {
        const limn_vf4 upper =
            blend_pair(list->texture, type, p->rows[0].at, p->weights[0][0], p->weights[0][1]);
        const limn_vf4 lower =
            blend_pair(list->texture, type, p->rows[1].at, p->weights[1][0], p->weights[1][1]);
        const limn_vf4 sum = simd_add4(limn_load4(list->sums, p->i), simd_add4(upper, lower));
        limn_store3(list->sums, p->i, limn_xyz(sum));
        if (!opaque) {
            limn_store(list->sums[3], p->i, sum.w);
        }
    }
}

// Constant arguments give each kind of texture its own loop.
static void fetch_probes(probe_list *list) {
    const limn_texture *texture = list->texture;
    if (texture->type == TEXEL_FLOAT) {
        fetch_probes_as(list, TEXEL_FLOAT, false);
    } else if (texture->type == TEXEL_UNORM8) {
        texture->opaque ? fetch_probes_as(list, TEXEL_UNORM8, true)
                        : fetch_probes_as(list, TEXEL_UNORM8, false);
    } else {
        texture->opaque ? fetch_probes_as(list, TEXEL_UNORM16, true)
                        : fetch_probes_as(list, TEXEL_UNORM16, false);
    }
    list->count = 0;
}

// Where and how one probe looks, at whichever level.
typedef struct probe_site {
    limn_vf u, v; // wrapped
    limn_vi linear;
    int32_t i;
} probe_site;

// Returns the share of the weight that fell on texels rather than on the border.
LIMN_INLINE limn_vf add_probe(probe_list *list, const limn_sampler *sampler, const probe_site *site,
                              limn_vi level, limn_vf weight) {
    if (list->count == MAX_WAITING) {
        fetch_probes(list);
    }
    const limn_texture *texture = list->texture;
    const limn_vi width = simd_lookup16(texture->level_width, level);
    const limn_vi height = simd_lookup16(texture->level_height, level);
    const texel_pair x = pair_around(site->u, width, sampler->wrap_u, site->linear);
    const texel_pair y = pair_around(site->v, height, sampler->wrap_v, site->linear);
    const limn_vi corner = simd_lookup16(texture->level_start, level) + y.first * (width + 1) + x.first;

    probe *added = &list->probes[list->count++];
    added->i = site->i;
    UNROLLED
    for (int32_t row = 0; row < 2; row++) {
        limn_store_int(added->rows[row].at, 0, corner + (width + 1) * row);
        added->weights[row][0] = y.weights[row] * weight * x.weights[0];
        added->weights[row][1] = y.weights[row] * weight * x.weights[1];
    }
    return weight * (x.weights[0] + x.weights[1]) * (y.weights[0] + y.weights[1]);
}

// The level to sample. Its fraction is the weight of the next smaller one.
LIMN_INLINE limn_vf choose_level(const limn_texture *texture, limn_mip_filter filter, limn_vf lod) {
    const limn_vf level =
        limn_clamp(lod, 0.0F, filter == LIMN_MIP_NONE ? 0.0F : (float)(texture->levels - 1));
    return filter == LIMN_MIP_NEAREST ? -limn_floor(0.5F - level) : level;
}

// Lists the probes of one vector of lookups. A lane that needs fewer than its neighbours gives the rest no
// weight, so its result does not depend on them. Returns the weight that fell on texels.
LIMN_INLINE limn_vf add_lookups(probe_list *list, const limn_sampler *sampler, const limn_lookup *lookup,
                                int32_t i) {
    const footprint area = footprint_of(list->texture, sampler, lookup, i);
    const limn_vf level = choose_level(list->texture, sampler->mip_filter, area.lod);
    const limn_vi finer = limn_to_int(level);
    const limn_vi coarser = simd_min_int(finer + 1, limn_splat_int(list->texture->levels - 1));
    const limn_vf blend = level - limn_to_float(finer);
    const bool two_levels = simd_less_bits(limn_splat(0.0F), blend) != 0;

    probe_site site = {.i = i};
    site.linear =
        limn_select_int(area.lod > 0.0F, limn_splat_int(-(sampler->min_filter == LIMN_FILTER_LINEAR)),
                        limn_splat_int(-(sampler->mag_filter == LIMN_FILTER_LINEAR)));
    limn_vf covered = limn_splat(0.0F);
    limn_vf number = limn_splat(0.0F);
    for (uint32_t live = ALL_LANES; live != 0; number += 1.0F, live = simd_less_bits(number, area.probes)) {
        limn_vf u = limn_load(lookup->coords[0], i);
        limn_vf v = limn_load(lookup->coords[1], i);
        limn_vf weight = limn_splat(1.0F);
        if (sampler->anisotropy > 1) {
            const limn_vf gaps = area.probes - 1.0F;
            const limn_vf along = (number - 0.5F * gaps) / limn_max(gaps, limn_splat(1.0F));
            u += along * area.span_u;
            v += along * area.span_v;
            weight = simd_select_bits(live, 1.0F / area.probes, limn_splat(0.0F));
        }
        site.u = wrap_coordinate(u, sampler->wrap_u);
        site.v = wrap_coordinate(v, sampler->wrap_v);
        covered += add_probe(list, sampler, &site, finer, weight * (1.0F - blend));
        if (two_levels) {
            covered += add_probe(list, sampler, &site, coarser, weight * blend);
        }
    }
    return covered;
}

void KERNEL(texture_sample)(const limn_texture *texture, const limn_sampler *sampler,
                            const limn_lookup *lookup, limn_floats *rgba) {
    // The sums are kept aside, since a caller may let the result overwrite its coordinates.
    limn_floats sums[4];
    limn_floats covered;
    probe_list list;
    list.texture = texture;
    list.sums = sums;
    list.count = 0;
    const int32_t count = MIN(lookup->count, LIMN_BATCH);
    LIMN_FOR_LANES (i, count) {
        limn_store4(sums, i, simd_splat_rgba((limn_rgba){0}));
        limn_store(covered, i, add_lookups(&list, sampler, lookup, i));
    }
    fetch_probes(&list);

    const bool bordered = sampler->wrap_u == LIMN_WRAP_BORDER || sampler->wrap_v == LIMN_WRAP_BORDER;
    const float largest = texture->type == TEXEL_FLOAT    ? 1
                          : texture->type == TEXEL_UNORM8 ? UINT8_MAX
                                                          : UINT16_MAX;
    LIMN_FOR_LANES (i, count) {
        limn_vf4 color = simd_scale4(limn_load4(sums, i), limn_splat(1 / largest));
        const limn_vf inside = bordered ? limn_load(covered, i) : limn_splat(1.0F);
        color.w = texture->opaque ? inside : color.w;
        if (bordered) {
            color = simd_add4(color, simd_scale4(simd_splat_rgba(sampler->border), 1.0F - inside));
        }
        limn_store4(rgba, i, color);
    }
}
