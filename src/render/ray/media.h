// The solids that a ray is inside of, such as ice in water in glass: a short list of materials, innermost
// first.
#ifndef RENDER_RAY_MEDIA_H
#define RENDER_RAY_MEDIA_H

#include "render/ray/lanes.h"

typedef struct media_lanes {
    limn_vi at[NESTED_MEDIA];
} media_lanes;

LIMN_INLINE media_lanes media_load(const path_state *state, int32_t i) {
    media_lanes media;
    UNROLLED
    for (int32_t level = 0; level < NESTED_MEDIA; level++) {
        media.at[level] = limn_load_int(state->media[level], i);
    }
    return media;
}

// The list on the other side of a solid's surface. Going in adds the material at the front. Coming out
// removes it from wherever it is, since solids may overlap. `known` receives the lanes that are consistent: a
// ray can also come out of something that it never entered, as when the camera is inside.
LIMN_INLINE media_lanes media_across(media_lanes media, int32_t material, limn_vi entering, limn_vi *known) {
    media_lanes across;
    limn_vi found = limn_splat_int(0);
    UNROLLED
    for (int32_t level = 0; level < NESTED_MEDIA; level++) {
        const limn_vi outer =
            level + 1 < NESTED_MEDIA ? media.at[(level + 1) % NESTED_MEDIA] : limn_splat_int(0);
        const limn_vi inner =
            level > 0 ? media.at[(level + NESTED_MEDIA - 1) % NESTED_MEDIA] : limn_splat_int(material);
        found |= media.at[level] == material;
        across.at[level] = limn_select_int(entering, inner, limn_select_int(found, outer, media.at[level]));
    }
    *known = entering | found;
    return across;
}

// Material 0 stands for air.
LIMN_INLINE limn_vf medium_ior(const prepared_material *materials, limn_vi material) {
    lane_ints ids;
    simd_spill(&ids, material);
    return limn_select(material != 0, simd_gather_quads(&materials->desc.ior, ids.at, sizeof *materials).x,
                       limn_splat(1.0F));
}

#endif
