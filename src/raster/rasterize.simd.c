// Stage 6, rasterization and the depth test. Three edge functions decide which samples a triangle covers, a
// block at a time; what passes the depth test goes to the visibility buffer, or to the queue if order
// matters.
#include "raster/edges.h"

#include "raster/depth_stencil.h"

// The state that the inner loops branch on. Common values are passed as constants, and so get their own loop.
typedef struct raster_mode {
    int32_t samples;
    limn_compare_op compare;
    bool writes_depth;
    bool deferred; // into the visibility buffer
    bool queued;   // straight to the fragment queue
    bool stencils;
    bool clamps_depth; // which a polygon offset may have pushed outside 0 to 1
    bool keeps_planes; // for fragments to work out their depth from
} raster_mode;

// One triangle in every lane, and the part of its edge functions that is the same along a row of blocks.
typedef struct block_stepper {
    const triangle_lanes *setup;
    int32_t lane;
    limn_vi per_column[3], at_centre[3]; // at_centre is the first sample's
    limn_vf depth, depth_per_x, depth_per_y;
    limn_vi vertex_x, vertex_y; // from the tile's centre
    limn_vi id;
    const limn_stencil_face *face;
    float *depths; // the tile's own pointers, where the compiler can see that no store changes them
    int32_t *visible;

    limn_vi rows[BLOCK_VECTORS]; // of the pixels, from the tile's centre
    limn_vi at_row[3][BLOCK_VECTORS];
} block_stepper;

LIMN_INLINE void step_to_row(block_stepper *triangle, int32_t row) {
    UNROLLED
    for (int32_t v = 0; v < BLOCK_VECTORS; v++) {
        triangle->rows[v] = ((simd_lane_numbers() + v * LIMN_LANES) >> 2) + (row * BLOCK_SIZE - TILE_CENTRE);
        UNROLLED
        for (int32_t e = 0; e < 3; e++) {
            triangle->at_row[e][v] = triangle->rows[v] * triangle->setup->edges[e].per_row.at[triangle->lane];
        }
    }
}

// Tests and writes one sample of each of a block's pixels. Returns the pixels that are covered and pass.
LIMN_INLINE uint32_t rasterize_sample(tile_state *tile, raster_mode mode, const block_stepper *triangle,
                                      int32_t column, int32_t row, int32_t sample) {
    const int32_t block = row * TILE_BLOCK_COLUMNS + column;
    const limn_vi columns = (simd_lane_numbers() & (BLOCK_SIZE - 1)) + (column * BLOCK_SIZE - TILE_CENTRE);
    limn_vi at_column[3];
    UNROLLED
    for (int32_t e = 0; e < 3; e++) {
        const int32_t at_centre = triangle->setup->edges[e].at_centre[sample].at[triangle->lane];
        at_column[e] = columns * triangle->per_column[e] +
                       (mode.samples > 1 ? limn_splat_int(at_centre) : triangle->at_centre[e]);
    }
    const sample_pattern *pattern = &tile->pass->samples;
    const limn_vi dx =
        columns * PIXEL + ((mode.samples > 1 ? pattern->x[sample] : PIXEL / 2) - triangle->vertex_x);
    const limn_vi dy = (mode.samples > 1 ? pattern->y[sample] : PIXEL / 2) - triangle->vertex_y;
    const uint32_t allowed = tile->scissor_masks[block];

    uint32_t passed = 0;
    UNROLLED
    for (int32_t v = 0; v < BLOCK_VECTORS; v++) {
        const size_t place = sample_index(block, sample, mode.samples) + (size_t)v * LIMN_LANES;
        const limn_vi signs = (triangle->at_row[0][v] + at_column[0]) |
                              (triangle->at_row[1][v] + at_column[1]) |
                              (triangle->at_row[2][v] + at_column[2]);
        const limn_vf on_plane = depth_at(triangle->depth, triangle->depth_per_x, triangle->depth_per_y, dx,
                                          triangle->rows[v] * PIXEL + dy);
        const limn_vf depth = mode.clamps_depth ? limn_saturate(on_plane) : on_plane;
        const simd_choice covered = simd_not_negative(simd_choose(allowed >> v * LIMN_LANES), signs);
        const limn_vf stored = limn_load(triangle->depths + place, 0);
        simd_choice drawn = simd_less(covered, stored, depth);
        if (mode.compare != LIMN_COMPARE_GREATER || mode.stencils) {
            const uint32_t bits = simd_chosen(covered) & compare_lanes(mode.compare, depth, stored);
            drawn = simd_choose(mode.stencils ? stencil_test(triangle->face, simd_chosen(covered), bits,
                                                             (limn_vf *)(tile->stencil + place))
                                              : bits);
        }
        if (mode.writes_depth) {
            simd_store_chosen(triangle->depths + place, drawn, depth);
        }
        if (mode.deferred) {
            simd_store_chosen(triangle->visible + place, drawn, (limn_vf)triangle->id);
        }
        passed |= simd_chosen(drawn) << v * LIMN_LANES;
    }
    return passed;
}

// Returns the number of samples that passed.
LIMN_INLINE int32_t rasterize_block(tile_state *tile, raster_mode mode, const block_stepper *triangle,
                                    int32_t column, int32_t row) {
    limn_vi ids[BLOCK_VECTORS];
    limn_vi coverage[BLOCK_VECTORS] = {0};
    uint32_t pixels = 0;
    int32_t count = 0;
    for (int32_t sample = 0; sample < mode.samples; sample++) {
        const uint32_t passed = rasterize_sample(tile, mode, triangle, column, row, sample);
        pixels |= passed;
        count += simd_count_bits(passed);
        UNROLLED
        for (int32_t v = 0; v < BLOCK_VECTORS; v++) {
            ids[v] = triangle->id;
            coverage[v] |= simd_bits_mask(passed >> v * LIMN_LANES) & 1 << sample;
        }
    }
    if (mode.queued && pixels != 0) {
        if (pixels == WHOLE_BLOCK) { // in step with the queue's vectors, it merges much faster
            queue_pad(&tile->queue);
        }
        queue_block(tile, row * TILE_BLOCK_COLUMNS + column, pixels, ids, coverage);
    }
    return count;
}

// The blocks of one row that no edge has wholly outside.
LIMN_INLINE uint32_t blocks_in_reach(const triangle_lanes *setup, int32_t lane, int32_t row) {
    uint32_t outside = 0;
    LIMN_FOR_LANES (i, TILE_BLOCK_COLUMNS) {
        const limn_vi x = (simd_lane_numbers() + i) * BLOCK_SIZE - TILE_CENTRE;
        limn_vi signs = limn_splat_int(0);
        UNROLLED
        for (int32_t e = 0; e < 3; e++) {
            const edge_lanes *edge = &setup->edges[e];
            signs |=
                x * edge->per_column.at[lane] +
                (edge->most_in_block.at[lane] + edge->per_row.at[lane] * (row * BLOCK_SIZE - TILE_CENTRE));
        }
        outside |= limn_mask_bits(signs) << i;
    }
    return ~outside;
}

// Returns the number of samples that passed. `touched` receives the blocks that were visited.
LIMN_INLINE int32_t rasterize_triangle(tile_state *tile, raster_mode mode, const triangle_lanes *setup,
                                       int32_t lane, const limn_stencil_state *stencil, uint16_t *touched) {
    block_stepper triangle = {
        .setup = setup,
        .lane = lane,
        .depth = limn_splat(setup->depth[lane]),
        .depth_per_x = limn_splat(setup->depth_per_x[lane]),
        .depth_per_y = limn_splat(setup->depth_per_y[lane]),
        .vertex_x = limn_splat_int(setup->x.at[lane]),
        .vertex_y = limn_splat_int(setup->y.at[lane]),
        .id = limn_splat_int(tile->triangle_count),
        .depths = tile->depth,
        .visible = tile->visible,
    };
    UNROLLED
    for (int32_t e = 0; e < 3; e++) {
        triangle.per_column[e] = limn_splat_int(setup->edges[e].per_column.at[lane]);
        triangle.at_centre[e] = limn_splat_int(setup->edges[e].at_centre[0].at[lane]);
    }
    if (mode.stencils) {
        triangle.face =
            tile->triangles[tile->triangle_count].front_facing != 0 ? &stencil->front : &stencil->back;
    }
    const int32_t left = setup->left.at[lane];
    const int32_t right = setup->right.at[lane];
    const uint32_t box_columns = (2U << right) - (1U << left);
    int32_t count = 0;
    for (int32_t row = setup->top.at[lane]; row <= setup->bottom.at[lane]; row++) {
        uint32_t columns = right - left > 1 ? box_columns & blocks_in_reach(setup, lane, row) : box_columns;
        if (mode.deferred) {
            touched[row] |= (uint16_t)columns;
        }
        step_to_row(&triangle, row);
        while (columns != 0) {
            count += rasterize_block(tile, mode, &triangle, take_lowest_bit(&columns), row);
        }
    }
    return count;
}

// Makes sure that the tile's lists have room for one more vector of triangles. Returns where a deferred
// draw notes the blocks that it touches.
LIMN_INLINE uint16_t *make_room(tile_state *tile, const draw_call *draw, bool deferred) {
    if (tile->triangle_count + LIMN_LANES > TILE_TRIANGLES || tile->draw_count == TILE_DRAWS) {
        KERNEL(shade_waiting)(tile);
    }
    if (!deferred) {
        return NULL;
    }
    if (tile->draw_count == 0 || tile->draws[tile->draw_count - 1].draw != draw) {
        tile->draws[tile->draw_count++] =
            (waiting_draw){.draw = draw, .first_triangle = tile->triangle_count};
    }
    return tile->draws[tile->draw_count - 1].blocks;
}

// Writes the triangle to the end of the tile's list. It stays there only if some sample shows it.
LIMN_INLINE void list_triangle(tile_state *tile, const bin *source, triangle_corners corners,
                               bool clockwise) {
    const size_t slots = source->draw->vertex_slots;
    const screen_vertex *second = &source->vertices[corners.vertex[1] * slots];
    const screen_vertex *third = &source->vertices[corners.vertex[2] * slots];
    tile->triangles[tile->triangle_count] =
        (tile_triangle){{&source->vertices[corners.vertex[0] * slots], clockwise ? second : third,
                         clockwise ? third : second},
                        -(clockwise == source->draw->desc.front_is_clockwise)};
}

LIMN_INLINE void rasterize_all(tile_state *tile, const bin *source, raster_mode mode) {
    triangle_lanes setup;
    triangle_corners padded[LIMN_LANES];
    uint64_t samples_passed = 0;
    for (uint32_t first = 0; first < source->count; first += LIMN_LANES) {
        const triangle_corners *corners = source->triangles + first;
        const uint32_t count = MIN(source->count - first, LIMN_LANES);
        if (count < LIMN_LANES) {
            for (uint32_t lane = 0; lane < LIMN_LANES; lane++) {
                padded[lane] = corners[MIN(lane, count - 1)];
            }
            corners = padded;
        }
        uint16_t *touched = make_room(tile, source->draw, mode.deferred);
        uint32_t lanes = set_up_triangles(tile, source, corners, mode.samples, &setup) & ((1U << count) - 1);
        while (lanes != 0) {
            const int32_t lane = take_lowest_bit(&lanes);
            list_triangle(tile, source, corners[lane], (setup.clockwise >> lane & 1) != 0);
            if (mode.keeps_planes) {
                tile->planes[tile->triangle_count] =
                    (depth_plane){setup.depth[lane], setup.depth_per_x[lane], setup.depth_per_y[lane], 0};
            }
            const int32_t passed =
                rasterize_triangle(tile, mode, &setup, lane, &source->draw->desc.stencil, touched);
            samples_passed += passed;
            tile->triangle_count += (mode.deferred || mode.queued) && passed > 0;
        }
    }
    count_passed_samples(source->draw, source->draw->tests_late ? 0 : samples_passed);
}

static raster_mode mode_of(const tile_state *tile, const draw_call *draw) {
    const limn_draw_desc *desc = &draw->desc;
    raster_mode mode = {
        .samples = tile->pass->samples.count,
        .compare = desc->depth.compare,
        .writes_depth = !desc->depth.read_only && !draw->tests_late,
        .deferred = draw->shaded && !draw->ordered,
        .queued = draw->ordered,
        .stencils = desc->stencil.enabled && !draw->tests_late,
        .clamps_depth = draw->offsets_depth,
        .keeps_planes = draw->tests_late || desc->program.reads_position,
    };
    // Where the real tests come after shading, testing depth here too saves shading. That is safe unless a
    // failure here could have passed there, or would have changed the stencil.
    if (draw->tests_late &&
        (mode.compare == LIMN_COMPARE_NOT_EQUAL || desc->program.writes_depth || desc->stencil.enabled)) {
        mode.compare = LIMN_COMPARE_ALWAYS;
    }
    return mode;
}

void KERNEL(rasterize_bin)(tile_state *tile, const bin *triangles) {
    raster_mode mode = mode_of(tile, triangles->draw);
    const bool usual = mode.deferred && mode.writes_depth && mode.compare == LIMN_COMPARE_GREATER &&
                       !mode.stencils && !mode.clamps_depth && !mode.keeps_planes;
    if (mode.queued) {
        tile->queue.draw = triangles->draw;
        mode.deferred = false;
        rasterize_all(tile, triangles, mode);
    } else if (usual && mode.samples == 1) {
        rasterize_all(tile, triangles, (raster_mode){.samples = 1, .writes_depth = true, .deferred = true});
    } else if (usual && mode.samples == 4) {
        rasterize_all(tile, triangles, (raster_mode){.samples = 4, .writes_depth = true, .deferred = true});
    } else {
        rasterize_all(tile, triangles, mode);
    }
}
