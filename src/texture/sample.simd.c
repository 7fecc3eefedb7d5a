// The texture unit. Every filter is a weighted sum of bilinear probes: one for bilinear, two for trilinear,
// twice that in a volume, and up to 2 x 16 for anisotropic. Nearest is a probe with all its weight on one
// texel.
#include "texture/footprint.h"
#include "texture/probes.h"

// All that is the same for a whole batch.
typedef struct request {
    texture_shape shape;
    limn_sampler sampler;
    limn_lookup lookup;
    bool adjusts_lod, offsets;
} request;

// Where and how one probe looks, at whichever level.
typedef struct probe_site {
    limn_vf at[3];
    limn_vi layer, linear;
    int32_t i;
} probe_site;

LIMN_INLINE limn_wrap wrap_of(const limn_sampler *sampler, int32_t axis) {
    return axis == 0 ? sampler->wrap_u : axis == 1 ? sampler->wrap_v : sampler->wrap_w;
}

// An offset depends on the level's size. Without one, a site is wrapped once for both levels.
LIMN_INLINE texel_pair pair_along(const request *r, const probe_site *site, int32_t axis, limn_vi size) {
    const limn_wrap wrap = wrap_of(&r->sampler, axis);
    limn_vf t = site->at[axis];
    if (r->offsets) {
        t = wrap_coordinate(t + (float)r->lookup.offset[axis] / limn_to_float(size), wrap);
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
        return probes_add(list, site->i, &grid, site->layer, x, y, weight);
    }
    const limn_vi layers = simd_lookup16(list->texture->level_layers, level);
    const texel_pair z = pair_along(r, site, 2, layers);
    const limn_vi second = (z.first + 1) & (z.first + 1 < layers);
    const limn_vf covered = probes_add(list, site->i, &grid, z.first, x, y, weight * z.weights[0]);
    return covered + probes_add(list, site->i, &grid, second, x, y, weight * z.weights[1]);
}

// A lane that needs fewer probes than its neighbours gives the rest no weight, so its result does not depend
// on them.
LIMN_INLINE limn_vf add_footprint(probe_list *list, const request *r, const place *p, const footprint *area,
                                  int32_t i) {
    const limn_sampler *sampler = &r->sampler;
    const limn_vf level = choose_level(list->texture, sampler->mip_filter, area->lod);
    const limn_vi finer = limn_to_int(level);
    const limn_vi coarser = simd_min_int(finer + 1, limn_splat_int(list->texture->levels - 1));
    const limn_vf blend = level - limn_to_float(finer);
    const bool two_levels = simd_less_bits(limn_splat(0.0F), blend) != 0;

    probe_site site = {.layer = p->layer, .i = i};
    site.linear =
        limn_select_int(area->lod > 0.0F, limn_splat_int(-(sampler->min_filter == LIMN_FILTER_LINEAR)),
                        limn_splat_int(-(sampler->mag_filter == LIMN_FILTER_LINEAR)));
    limn_vf covered = limn_splat(0.0F);
    limn_vf number = limn_splat(0.0F);
    for (uint32_t live = ALL_LANES; live != 0; number += 1.0F, live = simd_less_bits(number, area->probes)) {
        probes_make_room(list, r->shape.axes == 3 ? 4 : 2);
        limn_vf at[3] = {p->at[0].value, p->at[1].value, p->at[2].value};
        limn_vf weight = limn_splat(1.0F);
        if (sampler->anisotropy > 1) {
            const limn_vf gaps = area->probes - 1.0F;
            const limn_vf along = (number - 0.5F * gaps) / limn_max(gaps, limn_splat(1.0F));
            at[0] += along * area->span_u;
            at[1] += along * area->span_v;
            weight = simd_select_bits(live, 1.0F / area->probes, limn_splat(0.0F));
        }
        UNROLLED
        for (int32_t axis = 0; axis < 3; axis++) {
            site.at[axis] = r->offsets ? at[axis] : wrap_coordinate(at[axis], wrap_of(sampler, axis));
        }
        covered += add_level(list, r, &site, finer, weight * (1.0F - blend));
        if (two_levels) {
            covered += add_level(list, r, &site, coarser, weight * blend);
        }
    }
    return covered;
}

LIMN_INLINE limn_vf add_lookups(probe_list *list, const request *r, int32_t i) {
    const place p = place_of(list->texture, r->shape, &r->lookup, i);
    if (r->lookup.shadow) {
        limn_store(list->references, i, p.reference);
    }
    footprint area = lookup_has_slopes(&r->lookup)
                         ? footprint_of(list->texture, r->shape, r->sampler.anisotropy, &p)
                         : (footprint){.probes = limn_splat(1.0F)};
    if (r->adjusts_lod) {
        area.lod = adjust_lod(area.lod, &r->sampler, &r->lookup, i);
    }
    return add_footprint(list, r, &p, &area, i);
}

LIMN_INLINE void sample_batch(const limn_texture *texture, const request *r, limn_floats *rgba) {
    const limn_sampler *sampler = &r->sampler;
    const int32_t count = MIN(r->lookup.count, LIMN_BATCH);
    const bool bordered = sampler->wrap_u == LIMN_WRAP_BORDER || sampler->wrap_v == LIMN_WRAP_BORDER ||
                          sampler->wrap_w == LIMN_WRAP_BORDER;
    probe_list list;
    probes_begin(&list, texture, count);
    list.shadow = r->lookup.shadow;
    list.compare = sampler->compare;
    LIMN_FOR_LANES (i, count) {
        const limn_vf covered = add_lookups(&list, r, i);
        if (bordered) {
            limn_store(list.covered, i, covered);
        }
    }
    const limn_rgba border = sampler->border;
    KERNEL(probes_finish)(&list, count, bordered ? &border : NULL, rgba);
}

// Leaves out what does not apply to the shape.
LIMN_INLINE request request_for(texture_shape shape, const limn_sampler *sampler, const limn_lookup *lookup) {
    request r = {.shape = shape, .sampler = *sampler, .lookup = *lookup};
    const int32_t wrapped_axes = shape.cube ? 0 : shape.axes;
    r.sampler.wrap_u = wrapped_axes > 0 ? sampler->wrap_u : LIMN_WRAP_CLAMP;
    r.sampler.wrap_v = wrapped_axes > 1 ? sampler->wrap_v : LIMN_WRAP_CLAMP;
    r.sampler.wrap_w = wrapped_axes > 2 ? sampler->wrap_w : LIMN_WRAP_CLAMP;
    r.sampler.anisotropy = wrapped_axes == 2 ? sampler->anisotropy : 1;
    r.offsets = (wrapped_axes > 0 && lookup->offset[0] != 0) ||
                (wrapped_axes > 1 && lookup->offset[1] != 0) || (wrapped_axes > 2 && lookup->offset[2] != 0);
    r.adjusts_lod = lookup->lod != NULL || lookup->bias != NULL || sampler->lod_bias != 0 ||
                    sampler->min_lod != 0 || sampler->max_lod != 0;
    return r;
}

// One source gives three loops. The compiler drops what a condition rules out, so the usual lookups pay
// nothing for the others.
void KERNEL(texture_sample)(const limn_texture *texture, const limn_sampler *sampler,
                            const limn_lookup *lookup, limn_floats *rgba) {
    const request any = request_for(texture->shape, sampler, lookup);
    if (any.shape.axes != 2 || any.shape.cube || any.shape.array || any.offsets || any.adjusts_lod ||
        lookup->shadow || lookup->projective) {
        sample_batch(texture, &any, rgba);
        return;
    }
    request flat = {
        .shape = {.axes = 2},
        .lookup = {.count = lookup->count, .coords = lookup->coords, .ddx = lookup->ddx, .ddy = lookup->ddy}};
    if (sampler->mag_filter == LIMN_FILTER_LINEAR && sampler->min_filter == LIMN_FILTER_LINEAR &&
        sampler->mip_filter == LIMN_MIP_LINEAR && sampler->wrap_u == LIMN_WRAP_REPEAT &&
        sampler->wrap_v == LIMN_WRAP_REPEAT && sampler->anisotropy <= 1) {
        sample_batch(texture, &flat, rgba);
        return;
    }
    flat.sampler = any.sampler;
    sample_batch(texture, &flat, rgba);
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
    probes_begin(&list, texture, count);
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
        probes_make_room(&list, 1);
        limn_store(list.covered, i, probes_add(&list, i, &grid, layer & inside, column, row, weight));
    }
    KERNEL(probes_finish)(&list, count, &(limn_rgba){0}, rgba);
}
