// Adaptive sampling: which pixels need more than their first samples.
#include "render/ray/lanes.h"

#include <math.h>

// Differences that call for more samples, in the square root of light, which is near to how the eye sees
// them.
static const float CONTRAST_WITHIN = 0.03F;
static const float CONTRAST_BETWEEN = 0.05F;

LIMN_INLINE limn_vi is_contrast(limn_vf a, limn_vf b, float limit) {
    const limn_vf zero = limn_splat(0.0F);
    return limn_abs(limn_sqrt(limn_max(a, zero)) - limn_sqrt(limn_max(b, zero))) > limit;
}

LIMN_INLINE limn_vi any_contrast(limn_vf4 a, limn_vf4 b, float limit) {
    return is_contrast(a.x, b.x, limit) | is_contrast(a.y, b.y, limit) | is_contrast(a.z, b.z, limit) |
           is_contrast(a.w, b.w, limit);
}

LIMN_INLINE limn_vf4 load_channels(const float (*rows)[RAY_TILE_PIXELS], int32_t i) {
    return (limn_vf4){limn_load(rows[0], i), limn_load(rows[1], i), limn_load(rows[2], i),
                      limn_load(rows[3], i)};
}

LIMN_INLINE limn_vi clamp_below(limn_vi value, int32_t end) {
    return simd_min_int(simd_max_int(value, limn_splat_int(0)), limn_splat_int(end - 1));
}

// Of the nearest pixels that the survey has.
LIMN_INLINE void find_places(const pixel_survey *survey, limn_vi x, limn_vi y, lane_ints *places) {
    const limn_rect area = survey->area;
    simd_spill(places, (limn_vi)((simd_uint)clamp_below(y - area.y, area.height) * (uint32_t)area.width +
                                 (simd_uint)clamp_below(x - area.x, area.width)));
}

void KERNEL(survey_record)(const pixel_survey *survey, const pixel_list *pixels) {
    LIMN_FOR_LANES (i, pixels->count) {
        lane_ints places;
        lane_ints uneven;
        quad sums[LIMN_LANES];
        find_places(survey, limn_load_int(pixels->x, i), limn_load_int(pixels->y, i), &places);
        simd_spill(&uneven, any_contrast(load_channels(pixels->darkest, i),
                                         load_channels(pixels->brightest, i), CONTRAST_WITHIN));
        simd_store_quads(sums, 1, load_channels(pixels->sum, i));
        for (int32_t lane = 0; lane < MIN(pixels->count - i, LIMN_LANES); lane++) {
            surveyed_pixel *pixel = &survey->pixels[(uint32_t)places.at[lane]];
            *(quad *)pixel->sum = sums[lane];
            pixel->uneven = uneven.at[lane];
        }
    }
}

typedef struct surveyed_lanes {
    limn_vf4 sum;
    limn_vi uneven;
} surveyed_lanes;

LIMN_INLINE surveyed_lanes load_surveyed(const pixel_survey *survey, limn_vi x, limn_vi y) {
    lane_ints places;
    find_places(survey, x, y, &places);
    const float *sums = survey->pixels->sum;
    return (surveyed_lanes){simd_gather_quads(sums, places.at, sizeof(surveyed_pixel)),
                            (limn_vi)simd_gather_quads(sums + 1, places.at, sizeof(surveyed_pixel)).w};
}

LIMN_INLINE void append_pixels(pixel_list *list, uint32_t lanes, limn_vi x, limn_vi y, limn_vf4 sum) {
    const simd_packing packing = simd_packing_of(lanes);
    const limn_vf channels[4] = {sum.x, sum.y, sum.z, sum.w};
    simd_pack(packing, list->x + list->count, x);
    simd_pack(packing, list->y + list->count, y);
    UNROLLED
    for (int32_t c = 0; c < 4; c++) {
        simd_pack(packing, (int32_t *)list->sum[c] + list->count, (limn_vi)channels[c]);
    }
    list->count += simd_count_bits(lanes);
}

void KERNEL(survey_divide)(const pixel_survey *survey, int32_t samples, pixel_list *pixels,
                           pixel_list *unsettled) {
    const float limit = CONTRAST_BETWEEN * sqrtf((float)samples);
    const int32_t count = pixels->count;
    pixels->count = unsettled->count = 0;
    LIMN_FOR_LANES (i, count) {
        const limn_vi x = limn_load_int(pixels->x, i);
        const limn_vi y = limn_load_int(pixels->y, i);
        const surveyed_lanes own = load_surveyed(survey, x, y);
        limn_vi needs = own.uneven;
        for (int32_t side = 0; side < 4; side++) {
            const int32_t step = side % 2 * 2 - 1;
            const surveyed_lanes neighbour =
                load_surveyed(survey, side < 2 ? x + step : x, side < 2 ? y : y + step);
            // An uneven neighbour shows noise that a pixel's own few samples happened to miss.
            needs |= neighbour.uneven | any_contrast(own.sum, neighbour.sum, limit);
        }
        const limn_vi listed = simd_lane_numbers() + i < count;
        append_pixels(pixels, limn_mask_bits(listed & ~needs), x, y, own.sum);
        append_pixels(unsettled, limn_mask_bits(listed & needs), x, y, own.sum);
    }
}
