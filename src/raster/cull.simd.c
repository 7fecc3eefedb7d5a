// Stage 4, culling: drops the triangles that face the wrong way, are off screen or fall between the samples.
#include "raster/geometry.h"

#include "raster/setup.h"

// The lanes whose triangle surely faces the wrong way. Rounding can make the two products equal but never
// reverses their order, so a doubtful sliver is kept for the rasterizer's exact test.
LIMN_INLINE uint32_t facing_away(const limn_draw_desc *desc, const vertex_lanes v[3]) {
    const limn_vf ascending = limn_to_float(v[1].x - v[0].x) * limn_to_float(v[2].y - v[0].y);
    const limn_vf descending = limn_to_float(v[1].y - v[0].y) * limn_to_float(v[2].x - v[0].x);
    return (is_culled(desc, true) ? simd_less_bits(descending, ascending) : 0) |
           (is_culled(desc, false) ? simd_less_bits(ascending, descending) : 0);
}

LIMN_INLINE limn_vi tile_of(limn_vi x, limn_vi y) {
    return (limn_vi)((simd_uint)(y >> TILE_BITS) << 16) | x >> TILE_BITS;
}

void KERNEL(cull_triangles)(geometry_state *state, triangle_list *triangles) {
    const draw_call *draw = state->draw;
    const int32_t total = triangles->count;
    for (int32_t i = 0; total > 0 && i < LIMN_LANES; i++) {
        triangles->corners[total + i] = triangles->corners[0];
    }
    int32_t count = 0;
    LIMN_FOR_LANES (i, total) {
        vertex_lanes v[3];
        UNROLLED
        for (int32_t corner = 0; corner < 3; corner++) {
            v[corner] = load_corner(state->vertices, draw->vertex_slots, triangles->corners + i, corner);
        }
        const box_lanes box = sample_bounds(v, &state->pass->samples, draw->scissor);
        const limn_vi number = simd_lane_numbers() + i;
        // Each difference is negative for a triangle that must go.
        const uint32_t empty =
            limn_mask_bits((box.right - box.left) | (box.bottom - box.top) | (total - 1 - number));
        const uint32_t kept = ~(empty | facing_away(&draw->desc, v)) & ALL_LANES;

        simd_compress(state->survivors + count, kept, number);
        simd_compress(state->first_tile + count, kept, tile_of(box.left, box.top));
        simd_compress(state->last_tile + count, kept, tile_of(box.right, box.bottom));
        count += simd_count_bits(kept);
    }
    state->survivor_count = count;
}
