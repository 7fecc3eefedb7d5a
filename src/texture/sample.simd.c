// The texture unit. Every filter is a weighted sum of bilinear probes: one for bilinear, two for trilinear,
// twice that in a volume, and up to 2 x 16 for anisotropic. Nearest is a probe with all its weight on one
// texel.
#include "texture/footprint.h"
#include "texture/probes.h"

// All that is the same for a whole batch.
typedef struct request {
    texture_shape shape;
    const limn_sampler *sampler;
    const limn_lookup *lookup;
    limn_wrap wraps[3]; // these two are the sampler's, as far as they apply to the shape
    int32_t anisotropy;
    bool adjusts_lod, offsets;
} request;

// One vector of lookups, once it is known how much of the texture each covers.
typedef struct sized_lookups {
    limn_vf at[3];
    limn_vi layer;
    footprint area;
} sized_lookups;

// Where and how one probe looks, at whichever level.
typedef struct probe_site {
    limn_vf at[3];
    limn_vi layer, linear;
    int32_t i;
} probe_site;

// An offset depends on the level's size. Without one, a site is wrapped once for both levels.
LIMN_INLINE texel_pair pair_along(const request *r, const probe_site *site, int32_t axis, limn_vi size) {
    const limn_wrap wrap = r->wraps[axis];
    limn_vf t = site->at[axis];
    if (r->offsets) {
        t = wrap_coordinate(t + (float)r->lookup->offset[axis] / limn_to_float(size), wrap);
    }
    return r->shape.cube ? pair_on_face(t, size, site->linear) : pair_around(t, size, wrap, site->linear);
}

// This and the next two return the weight that fell on texels rather than on the border.
LIMN_INLINE limn_vf add_level(probe_list *list, const request *r, const probe_site *site, limn_vi level,
                              limn_vf weight) {
    const level_grid grid = level_grid_of(list->texture, r->shape, level);
    const texel_pair x = pair_along(r, site, 0, grid.width);
    const texel_pair y = pair_along(r, site, 1, grid.height);
    if (r->shape.axes < 3) {
        const limn_vf covered = probes_add(list, site->i, &grid, site->layer, x, y, weight);
        if (r->shape.cube) {
            probes_share_corner(list, x.first, y.first, grid.width);
        }
        return covered;
    }
    const limn_vi layers = simd_lookup16(list->texture->level_layers, level);
    const texel_pair z = pair_along(r, site, 2, layers);
    const limn_vi second = (z.first + 1) & (z.first + 1 < layers);
    const limn_vf covered = probes_add(list, site->i, &grid, z.first, x, y, weight * z.weights[0]);
    return covered + probes_add(list, site->i, &grid, second, x, y, weight * z.weights[1]);
}

// A lane that needs fewer probes than its neighbours gives the rest no weight, so its result does not depend
// on them.
LIMN_INLINE limn_vf add_footprint(probe_list *list, const request *r, const sized_lookups *sized, int32_t i) {
    const footprint *area = &sized->area;
    const limn_sampler *sampler = r->sampler;
    const limn_vf level = choose_level(list->texture, sampler->mip_filter, area->lod);
    const limn_vi finer = limn_to_int(level);
    const limn_vi coarser = simd_min_int(finer + 1, limn_splat_int(list->texture->levels - 1));
    const limn_vf blend = level - limn_to_float(finer);
    const bool two_levels = simd_less_bits(limn_splat(0.0F), blend) != 0;

    probe_site site = {.layer = r->shape.array || r->shape.cube ? sized->layer : limn_splat_int(0), .i = i};
    site.linear =
        limn_select_int(area->lod > 0.0F, limn_splat_int(-(sampler->min_filter == LIMN_FILTER_LINEAR)),
                        limn_splat_int(-(sampler->mag_filter == LIMN_FILTER_LINEAR)));
    limn_vf covered = limn_splat(0.0F);
    limn_vf number = limn_splat(0.0F);
    for (uint32_t live = ALL_LANES; live != 0;
         number += 1.0F, live = r->anisotropy > 1 ? simd_less_bits(number, area->probes) : 0) {
        probes_make_room(list, r->shape.axes == 3 ? 4 : 2);
        limn_vf at[3] = {sized->at[0], sized->at[1], sized->at[2]};
        limn_vf weight = limn_splat(1.0F);
        if (r->anisotropy > 1) {
            const limn_vf gaps = area->probes - 1.0F;
            const limn_vf along = (number - 0.5F * gaps) / limn_max(gaps, limn_splat(1.0F));
            at[0] += along * area->span_u;
            at[1] += along * area->span_v;
            weight = simd_select_bits(live, 1.0F / area->probes, limn_splat(0.0F));
        }
        UNROLLED
        for (int32_t axis = 0; axis < 3; axis++) {
            site.at[axis] = r->offsets ? at[axis] : wrap_coordinate(at[axis], r->wraps[axis]);
        }
        covered += add_level(list, r, &site, finer, weight * (1.0F - blend));
        if (two_levels) {
            covered += add_level(list, r, &site, coarser, weight * blend);
        }
    }
    return covered;
}

LIMN_INLINE sized_lookups size_lookups(probe_list *list, const request *r, int32_t i) {
    const place p = place_of(list->texture, r->shape, r->lookup, i);
    if (r->lookup->shadow) {
        limn_store(list->references, i, p.reference);
    }
    footprint area = lookup_has_slopes(r->lookup) ? footprint_of(list->texture, r->shape, r->anisotropy, &p)
                                                  : (footprint){.probes = limn_splat(1.0F)};
    if (r->adjusts_lod) {
        area.lod = adjust_lod(area.lod, r->sampler, r->lookup, i);
    }
    return (sized_lookups){{p.at[0].value, p.at[1].value, p.at[2].value}, p.layer, area};
}

LIMN_INLINE void sample_batch(const limn_texture *texture, const request *r, limn_floats *rgba) {
    const limn_sampler *sampler = r->sampler;
    const int32_t count = MIN(r->lookup->count, LIMN_BATCH);
    const bool bordered =
        r->wraps[0] == LIMN_WRAP_BORDER || r->wraps[1] == LIMN_WRAP_BORDER || r->wraps[2] == LIMN_WRAP_BORDER;
    probe_list list;
    probes_begin(&list, texture);
    list.shadow = r->lookup->shadow;
    list.compare = sampler->compare;
    // Each step is one long chain of operations. In a short loop of its own, the processor can overlap
    // several.
    sized_lookups sized[LIMN_BATCH / LIMN_LANES];
    LIMN_FOR_LANES (i, count) {
        sized[i / LIMN_LANES] = size_lookups(&list, r, i);
    }
    LIMN_FOR_LANES (i, count) {
        probes_clear_sums(&list, i);
        const limn_vf covered = add_footprint(&list, r, &sized[i / LIMN_LANES], i);
        if (bordered) {
            limn_store(list.covered, i, covered);
        }
    }
    KERNEL(probes_finish)(&list, count, bordered ? &sampler->border : NULL, rgba);
}

LIMN_INLINE bool has_offsets(const limn_lookup *lookup) {
    return (lookup->offset[0] | lookup->offset[1] | lookup->offset[2]) != 0;
}

LIMN_INLINE bool adjusts_lod(const limn_sampler *sampler, const limn_lookup *lookup) {
    return lookup->lod != NULL || lookup->bias != NULL || sampler->lod_bias != 0 || sampler->min_lod != 0 ||
           sampler->max_lod != 0;
}

LIMN_INLINE void sample_any(const limn_texture *texture, const limn_sampler *sampler,
                            const limn_lookup *lookup, limn_floats *rgba) {
    const int32_t wrapped_axes = texture->shape.cube ? 0 : texture->shape.axes;
    const request r = {.shape = texture->shape,
                       .sampler = sampler,
                       .lookup = lookup,
                       .wraps = {wrapped_axes > 0 ? sampler->wrap_u : LIMN_WRAP_CLAMP,
                                 wrapped_axes > 1 ? sampler->wrap_v : LIMN_WRAP_CLAMP,
                                 wrapped_axes > 2 ? sampler->wrap_w : LIMN_WRAP_CLAMP},
                       .anisotropy = wrapped_axes == 2 ? sampler->anisotropy : 1,
                       .adjusts_lod = adjusts_lod(sampler, lookup),
                       .offsets = wrapped_axes > 0 && has_offsets(lookup)};
    sample_batch(texture, &r, rgba);
}

LIMN_INLINE void sample_flat(const limn_texture *texture, const limn_sampler *sampler,
                             const limn_lookup *lookup, limn_floats *rgba) {
    const limn_lookup bare = {
        .count = lookup->count, .coords = lookup->coords, .ddx = lookup->ddx, .ddy = lookup->ddy};
    const request r = {.shape = {.axes = 2},
                       .sampler = sampler,
                       .lookup = &bare,
                       .wraps = {sampler->wrap_u, sampler->wrap_v, LIMN_WRAP_CLAMP},
                       .anisotropy = sampler->anisotropy};
    sample_batch(texture, &r, rgba);
}

// Each branch compiles the same code. Constants let the compiler drop what does not apply, so the usual
// lookups pay nothing for the others.
void KERNEL(texture_sample)(const limn_texture *texture, const limn_sampler *sampler,
                            const limn_lookup *lookup, limn_floats *rgba) {
    static const limn_sampler trilinear = {0};
    const texture_shape shape = texture->shape;
    if (shape.axes != 2 || shape.cube || shape.array || lookup->shadow || lookup->projective ||
        has_offsets(lookup) || adjusts_lod(sampler, lookup)) {
        sample_any(texture, sampler, lookup, rgba);
    } else if (sampler->mag_filter == LIMN_FILTER_LINEAR && sampler->min_filter == LIMN_FILTER_LINEAR &&
               sampler->mip_filter == LIMN_MIP_LINEAR && sampler->wrap_u == LIMN_WRAP_REPEAT &&
               sampler->wrap_v == LIMN_WRAP_REPEAT && sampler->anisotropy <= 1) {
        sample_flat(texture, &trilinear, lookup, rgba);
    } else {
        sample_flat(texture, sampler, lookup, rgba);
    }
}

LIMN_INLINE limn_vi row_or_zero(const limn_ints *row, int32_t i) {
    return row != NULL ? limn_load_int(*row, i) : limn_splat_int(0);
}

LIMN_INLINE limn_vi is_within(limn_vi index, limn_vi count) {
    return (index >= 0) & (index < count);
}

// A texel outside the texture is a probe of no weight, on a border of no colour.
void KERNEL(texture_fetch)(const limn_texture *texture, const limn_fetch *fetch, limn_floats *rgba) {
    const int32_t count = MIN(fetch->count, LIMN_BATCH);
    const limn_vf one = limn_splat(1.0F);
    probe_list list;
    probes_begin(&list, texture);
    LIMN_FOR_LANES (i, count) {
        const limn_vi x = row_or_zero(fetch->x, i);
        const limn_vi y = row_or_zero(fetch->y, i);
        const limn_vi layer = row_or_zero(fetch->layer, i);
        const limn_vi has_level = is_within(row_or_zero(fetch->level, i), limn_splat_int(texture->levels));
        const limn_vi level = row_or_zero(fetch->level, i) & has_level;
        const level_grid grid = level_grid_of(texture, texture->shape, level);
        const limn_vi inside = has_level & is_within(x, grid.width) & is_within(y, grid.height) &
                               is_within(layer, simd_lookup16(texture->level_layers, level));
        const texel_pair column = {x & inside, {one}};
        const texel_pair row = {y & inside, {one}};
        const limn_vf weight = limn_select(inside, one, limn_splat(0.0F));
        probes_clear_sums(&list, i);
        probes_make_room(&list, 1);
        limn_store(list.covered, i, probes_add(&list, i, &grid, layer & inside, column, row, weight));
    }
    KERNEL(probes_finish)(&list, count, &(limn_rgba){0}, rgba);
}
