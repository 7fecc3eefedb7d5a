// Triangle set-up: what the rasterizer needs to know of each triangle, worked out for a vector of them.
#ifndef RASTER_EDGES_H
#define RASTER_EDGES_H

#include "base/choice.h"
#include "raster/block.h"
#include "raster/setup.h"

enum {
    TILE_CENTRE = TILE_SIZE / 2
};

// A sample is inside an edge where at_centre + per_column * column + per_row * row >= 0, counting pixels
// from the tile's centre.
typedef struct edge_lanes {
    lane_ints per_column, per_row;
    lane_ints at_centre[LIMN_MAX_RASTER_SAMPLES];
    lane_ints most_in_block; // that sum at its largest over all samples of the block at the tile's centre
} edge_lanes;

typedef struct triangle_lanes {
    edge_lanes edges[3];
    lane_ints left, top, right, bottom; // the bounding box, in blocks of the tile
    lane_ints x, y;                     // of the first vertex, in subpixels from the tile's centre
    _Alignas(limn_vf) float depth[LIMN_LANES], depth_per_x[LIMN_LANES], depth_per_y[LIMN_LANES];
    uint32_t clockwise; // a bit for each lane
} triangle_lanes;

// Products of coordinates need 50 bits, which a double holds exactly.
typedef double exact_lanes __attribute__((vector_size(8 * LIMN_LANES)));
// Adding zero takes the value out of memory, from where gcc 12 cannot convert it for AVX-512 at -O0.
#define EXACT(ints) __builtin_convertvector((ints) + limn_splat_int(0), exact_lanes)

// The edge runs clockwise, along (dx, dy), from the vertex at (x, y) from the tile's centre.
LIMN_INLINE void set_up_edge(edge_lanes *edge, const sample_pattern *pattern, int32_t samples, limn_vi x,
                             limn_vi y, limn_vi dx, limn_vi dy) {
    // The top-left rule: a sample exactly on an edge belongs to the triangle only if that is a left edge or a
    // level top edge. The neighbour sees the same edge reversed, so exactly one of the two gets the sample.
    const limn_vi bias = ~((dy < 0) | ((dy == 0) & (dx > 0))); // -1 turns ">= 0" into "> 0"

    // Samples lie whole pixels apart, so the edge function changes by multiples of PIXEL between them, and
    // dropping its low bits changes no sign. A value too large for 32 bits keeps its sign over the whole
    // tile.
    const limn_vi low =
        (limn_vi)((simd_uint)dy * (simd_uint)x - (simd_uint)dx * (simd_uint)y + (simd_uint)bias) &
        (PIXEL - 1);
    const exact_lanes high =
        (EXACT(dy) * EXACT(x) - EXACT(dx) * EXACT(y) + EXACT(bias - low)) * (1.0 / PIXEL);
    const limn_vf rough = __builtin_convertvector(high, limn_vf);
    const limn_vi at_corner =
        limn_select_int(limn_abs(rough) < 0x1p30F, __builtin_convertvector(high, limn_vi),
                        limn_to_int(limn_clamp(rough, -0x1p30F, 0x1p30F)));
    limn_vi most = limn_splat_int(INT32_MIN);
    for (int32_t s = 0; s < samples; s++) {
        // Sample positions are sixteenths of a pixel, which keeps this within 32 bits too.
        const limn_vi at_sample =
            at_corner + (((low >> 4) + dx * (pattern->y[s] >> 4) - dy * (pattern->x[s] >> 4)) >> 4);
        limn_store_int(edge->at_centre[s].at, 0, at_sample);
        most = simd_max_int(most, at_sample);
    }
    const limn_vi zero = limn_splat_int(0);
    limn_store_int(edge->per_column.at, 0, -dy);
    limn_store_int(edge->per_row.at, 0, dx);
    limn_store_int(edge->most_in_block.at, 0,
                   most + (simd_max_int(-dy, zero) + simd_max_int(dx, zero)) * (BLOCK_SIZE - 1));
}

// Polygon offset. A float's smallest step is 2^-23 of the power of two under it.
LIMN_INLINE void offset_depth(const limn_depth_state *state, const vertex_lanes v[3], triangle_lanes *out) {
    const limn_vf slope =
        limn_max(limn_abs(limn_load(out->depth_per_x, 0)), limn_abs(limn_load(out->depth_per_y, 0)));
    const limn_vf largest = limn_max(limn_max(v[0].depth, v[1].depth), v[2].depth);
    const limn_vf step = (limn_vf)((limn_vi)largest & 0x7F800000) * 0x1p-23F;
    limn_store(out->depth, 0,
               v[0].depth + (slope * (state->offset_slope * PIXEL) + step * state->offset_units));
}

// Returns the lanes whose triangle is to be drawn.
LIMN_INLINE uint32_t set_up_triangles(const tile_state *tile, const bin *source,
                                      const triangle_corners *corners, int32_t samples, triangle_lanes *out) {
    vertex_lanes v[3];
    UNROLLED
    for (int32_t i = 0; i < 3; i++) {
        v[i] = load_corner(source->vertices, source->draw->vertex_slots, corners, i);
        v[i].x -= tile->left * PIXEL;
        v[i].y -= tile->top * PIXEL;
    }
    const box_lanes box = sample_bounds(v, &tile->pass->samples, tile->scissor);
    limn_store_int(out->left.at, 0, box.left >> 2);
    limn_store_int(out->top.at, 0, box.top >> 2);
    limn_store_int(out->right.at, 0, box.right >> 2);
    limn_store_int(out->bottom.at, 0, box.bottom >> 2);

    const limn_vi x1 = v[1].x - v[0].x;
    const limn_vi y1 = v[1].y - v[0].y;
    const limn_vi x2 = v[2].x - v[0].x;
    const limn_vi y2 = v[2].y - v[0].y;
    const limn_vf area = __builtin_convertvector(EXACT(x1) * EXACT(y2) - EXACT(y1) * EXACT(x2), limn_vf);
    const limn_vf depth1 = (v[1].depth - v[0].depth) / area;
    const limn_vf depth2 = (v[2].depth - v[0].depth) / area;
    limn_store_int(out->x.at, 0, v[0].x - TILE_CENTRE * PIXEL);
    limn_store_int(out->y.at, 0, v[0].y - TILE_CENTRE * PIXEL);
    limn_store(out->depth, 0, v[0].depth);
    limn_store(out->depth_per_x, 0, depth1 * limn_to_float(y2) - depth2 * limn_to_float(y1));
    limn_store(out->depth_per_y, 0, depth2 * limn_to_float(x1) - depth1 * limn_to_float(x2));

    if (source->draw->offsets_depth) {
        offset_depth(&source->draw->desc.depth, v, out);
    }

    const limn_vi reversed = area < 0.0F;
    UNROLLED
    for (int32_t i = 0; i < 3; i++) {
        const limn_vi dx = v[(i + 1) % 3].x - v[i].x;
        const limn_vi dy = v[(i + 1) % 3].y - v[i].y;
        set_up_edge(&out->edges[i], &tile->pass->samples, samples, v[i].x - TILE_CENTRE * PIXEL,
                    v[i].y - TILE_CENTRE * PIXEL, limn_select_int(reversed, -dx, dx),
                    limn_select_int(reversed, -dy, dy));
    }
    out->clockwise = simd_less_bits(limn_splat(0.0F), area);
    __asm__("" : "+m"(*out)); // the rasterizer reads single lanes, which is cheapest from memory
    const limn_draw_desc *desc = &source->draw->desc;
    return (is_culled(desc, true) ? 0 : out->clockwise) |
           (is_culled(desc, false) ? 0 : limn_mask_bits(reversed));
}

#endif
