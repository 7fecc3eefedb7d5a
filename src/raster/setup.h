// What both halves of the pipeline ask of a vector of triangles.
#ifndef RASTER_SETUP_H
#define RASTER_SETUP_H

#include "base/simd.h"
#include "raster/pipeline.h"

// One screen_vertex a lane.
typedef struct vertex_lanes {
    limn_vi x, y;
    limn_vf depth, inverse_w;
} vertex_lanes;

// One pixel_box a lane.
typedef struct box_lanes {
    limn_vi left, top, right, bottom;
} box_lanes;

LIMN_INLINE vertex_lanes vertex_lanes_from(limn_vf4 words) {
    return (vertex_lanes){(limn_vi)words.x, (limn_vi)words.y, words.z, words.w};
}

// Reads one corner of each of LIMN_LANES triangles.
LIMN_INLINE vertex_lanes load_corner(const screen_vertex *vertices, size_t slots,
                                     const triangle_corners *triangles, int32_t corner) {
    const quad *sources[LIMN_LANES];
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        sources[lane] = (const quad *)&vertices[triangles[lane].vertex[corner] * slots];
    }
    return vertex_lanes_from(simd_load_quads(sources));
}

// The pixels within `limit` that have a sample in the triangle's bounding box.
LIMN_INLINE box_lanes sample_bounds(const vertex_lanes v[3], const sample_pattern *samples, pixel_box limit) {
    const int32_t round_up = PIXEL - 1 - (PIXEL / 2 + samples->reach);
    const int32_t round_down = PIXEL / 2 - samples->reach;
    const limn_vi left = simd_min_int(simd_min_int(v[0].x, v[1].x), v[2].x) + round_up;
    const limn_vi top = simd_min_int(simd_min_int(v[0].y, v[1].y), v[2].y) + round_up;
    const limn_vi right = simd_max_int(simd_max_int(v[0].x, v[1].x), v[2].x) - round_down;
    const limn_vi bottom = simd_max_int(simd_max_int(v[0].y, v[1].y), v[2].y) - round_down;
    return (box_lanes){simd_max_int(left >> SUBPIXEL_BITS, limn_splat_int(limit.left)),
                       simd_max_int(top >> SUBPIXEL_BITS, limn_splat_int(limit.top)),
                       simd_min_int(right >> SUBPIXEL_BITS, limn_splat_int(limit.right)),
                       simd_min_int(bottom >> SUBPIXEL_BITS, limn_splat_int(limit.bottom))};
}

#endif
