// Stage 8, fragment processing: interpolate the varyings at each fragment, and run the fragment shader.
//
// A varying is linear in space, not on the screen. Its value is the mean of the three vertices' values,
// weighted by the screen's barycentric coordinates divided by each vertex's w (Heckbert and Moreton 1991).
// Derivatives come from that formula too, so fragments need no 2 x 2 quads and no helper pixels.
#include "raster/block.h"
#include "raster/setup.h"

// The triangles of one vector of fragments.
typedef struct fragment_triangles {
    const screen_vertex *vertex[3][LIMN_LANES];
    bool single; // all lanes have the same one, which is common and cheaper to read: only the first is set
} fragment_triangles;

// The weights of the second and third vertex.
typedef struct weights {
    limn_vf second, third;
} weights;

// All that interpolating a varying takes.
typedef struct fragment_weights {
    weights centre, centroid, per_x, per_y;
} fragment_weights;

// Each vertex's edge function, which is zero along the opposite edge, with its change per subpixel.
typedef struct edge_values {
    limn_vf at_centre[3], per_x[3], per_y[3];
    limn_vf inverse_w[3];
} edge_values;

LIMN_INLINE limn_vf4 load_slot(const fragment_triangles *triangles, bool single, int32_t corner,
                               int32_t slot) {
    if (single) {
        return simd_splat_quad((const quad *)&triangles->vertex[corner][0][slot]);
    }
    const quad *sources[LIMN_LANES];
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        sources[lane] = (const quad *)&triangles->vertex[corner][lane][slot];
    }
    return simd_load_quads(sources);
}

LIMN_INLINE edge_values edges_at(const tile_state *tile, const fragment_triangles *triangles, bool single,
                                 limn_vi pixel) {
    const limn_vi centre_x = pixel_column(pixel) * PIXEL + (tile->left * PIXEL + PIXEL / 2);
    const limn_vi centre_y = pixel_row(pixel) * PIXEL + (tile->top * PIXEL + PIXEL / 2);
    edge_values edges;
    limn_vf x[3];
    limn_vf y[3];
    UNROLLED
    for (int32_t i = 0; i < 3; i++) {
        const vertex_lanes vertex = vertex_lanes_from(load_slot(triangles, single, i, 0));
        x[i] = limn_to_float(vertex.x - centre_x);
        y[i] = limn_to_float(vertex.y - centre_y);
        edges.inverse_w[i] = vertex.inverse_w;
    }
    UNROLLED
    for (int32_t i = 0; i < 3; i++) {
        const int32_t from = (i + 1) % 3;
        const int32_t to = (i + 2) % 3;
        edges.at_centre[i] = x[from] * y[to] - y[from] * x[to];
        edges.per_x[i] = y[from] - y[to];
        edges.per_y[i] = x[to] - x[from];
    }
    return edges;
}

// `normalize` receives the factor that makes the three weights add up to 1.
LIMN_INLINE weights perspective_weights(const limn_vf edge[3], const limn_vf inverse_w[3],
                                        limn_vf *normalize) {
    const limn_vf second = edge[1] * inverse_w[1];
    const limn_vf third = edge[2] * inverse_w[2];
    const limn_vf sum = edge[0] * inverse_w[0] + second + third;
    *normalize = simd_select_bits(simd_equal_bits(sum, limn_splat(0.0F)), sum, 1.0F / sum);
    return (weights){second * *normalize, third * *normalize};
}

// The change of the weights per pixel, by the quotient rule.
LIMN_INLINE weights weight_derivatives(weights at, const limn_vf edge_change[3], const limn_vf inverse_w[3],
                                       limn_vf normalize) {
    const limn_vf second = edge_change[1] * inverse_w[1];
    const limn_vf third = edge_change[2] * inverse_w[2];
    const limn_vf sum = edge_change[0] * inverse_w[0] + second + third;
    const limn_vf scale = normalize * (float)PIXEL;
    return (weights){(second - at.second * sum) * scale, (third - at.third * sum) * scale};
}

LIMN_INLINE uint32_t lanes_inside(const limn_vf edge[3]) {
    return simd_less_equal_bits(limn_splat(0.0F), limn_min(limn_min(edge[0], edge[1]), edge[2]));
}

// Outside the triangle, varyings would be extrapolated. There, move to the first sample that is inside.
LIMN_INLINE weights centroid_weights(const sample_pattern *samples, const edge_values *edges,
                                     weights centre) {
    uint32_t outside = ALL_LANES & ~lanes_inside(edges->at_centre);
    if (outside == 0) {
        return centre;
    }
    limn_vf chosen[3] = {edges->at_centre[0], edges->at_centre[1], edges->at_centre[2]};
    for (int32_t s = 0; s < samples->count; s++) {
        const int32_t dx = samples->x[s] - PIXEL / 2;
        const int32_t dy = samples->y[s] - PIXEL / 2;
        limn_vf at_sample[3];
        UNROLLED
        for (int32_t i = 0; i < 3; i++) {
            at_sample[i] = edges->at_centre[i] + (edges->per_x[i] * (float)dx + edges->per_y[i] * (float)dy);
        }
        const uint32_t found = outside & lanes_inside(at_sample);
        UNROLLED
        for (int32_t i = 0; i < 3; i++) {
            chosen[i] = simd_select_bits(found, at_sample[i], chosen[i]);
        }
        outside &= ~found;
    }
    limn_vf normalize;
    return perspective_weights(chosen, edges->inverse_w, &normalize);
}

LIMN_INLINE limn_vf component_of(limn_vf4 v, int32_t component) {
    const limn_vf components[4] = {v.x, v.y, v.z, v.w};
    return components[component];
}

LIMN_INLINE void find_triangles(tile_state *tile, int32_t i, bool single, fragment_triangles *triangles) {
    triangles->single = single;
    for (int32_t lane = 0; lane < (single ? 1 : LIMN_LANES); lane++) {
        const tile_triangle *triangle = &tile->triangles[(uint32_t)tile->queue.triangle[i + lane]];
        UNROLLED
        for (int32_t corner = 0; corner < 3; corner++) {
            triangles->vertex[corner][lane] = triangle->vertex[corner];
        }
        if (single) {
            limn_store_int(tile->batch.front_facing, i, limn_splat_int(triangle->front_facing));
        } else {
            tile->batch.front_facing[i + lane] = triangle->front_facing;
        }
    }
}

LIMN_INLINE void weigh_vertices(const tile_state *tile, const edge_values *edges, fragment_weights *out) {
    const limn_program *program = &tile->queue.draw->desc.program;
    limn_vf normalize;
    const weights centre = perspective_weights(edges->at_centre, edges->inverse_w, &normalize);
    out->centre = centre;
    if (program->derivative_mask != 0) {
        out->per_x = weight_derivatives(centre, edges->per_x, edges->inverse_w, normalize);
        out->per_y = weight_derivatives(centre, edges->per_y, edges->inverse_w, normalize);
    }
    out->centroid = tile->pass->samples.count > 1 && program->centroid_mask != 0
                        ? centroid_weights(&tile->pass->samples, edges, centre)
                        : centre;
}

// Interpolates the varyings in `chosen`.
LIMN_INLINE void interpolate_varyings(tile_state *tile, int32_t i, const fragment_triangles *triangles,
                                      bool single, const fragment_weights *by, uint32_t chosen) {
    const limn_program *program = &tile->queue.draw->desc.program;
    limn_fragment_batch *batch = &tile->batch;
    const uint32_t centroid_mask = program->centroid_mask;
    const int32_t count = program->varying_count;
    const uint32_t derivative_mask = program->derivative_mask;
    for (int32_t first = 0; first < count; first += 4) {
        const int32_t slot = 1 + first / 4;
        const limn_vf4 at[3] = {load_slot(triangles, single, 0, slot), load_slot(triangles, single, 1, slot),
                                load_slot(triangles, single, 2, slot)};
        UNROLLED
        for (int32_t c = 0; c < 4; c++) {
            const int32_t varying = first + c;
            if (varying >= count || (chosen >> varying & 1) == 0) {
                continue;
            }
            const limn_vf base = component_of(at[0], c);
            const limn_vf to_second = component_of(at[1], c) - base;
            const limn_vf to_third = component_of(at[2], c) - base;
            const weights *w = (centroid_mask >> varying & 1) != 0 ? &by->centroid : &by->centre;
            limn_store(batch->varyings[varying], i, base + (to_second * w->second + to_third * w->third));
            if ((derivative_mask >> varying & 1) != 0) {
                limn_store(batch->ddx[varying], i, to_second * by->per_x.second + to_third * by->per_x.third);
                limn_store(batch->ddy[varying], i, to_second * by->per_y.second + to_third * by->per_y.third);
            }
        }
    }
}

LIMN_INLINE void weigh_fragments(tile_state *tile, int32_t i, bool single, fragment_triangles *triangles,
                                 fragment_weights *out) {
    find_triangles(tile, i, single, triangles);
    const edge_values edges = edges_at(tile, triangles, single, limn_load_int(tile->queue.pixel, i));
    weigh_vertices(tile, &edges, out);
}

// The weights are one long chain of operations. In a loop of their own, the processor can overlap several.
LIMN_INLINE void interpolate(tile_state *tile, int32_t count) {
    const fragment_queue *queue = &tile->queue;
    fragment_triangles triangles[LIMN_BATCH / LIMN_LANES];
    fragment_weights by[LIMN_BATCH / LIMN_LANES];
    for (int32_t i = 0, v = 0; i < count; i += LIMN_LANES, v++) {
        if (simd_all_equal(limn_load_int(queue->triangle, i), limn_splat_int(queue->triangle[i]))) {
            weigh_fragments(tile, i, true, &triangles[v], &by[v]);
        } else {
            weigh_fragments(tile, i, false, &triangles[v], &by[v]);
        }
    }
    for (int32_t i = 0, v = 0; i < count; i += LIMN_LANES, v++) {
        if (triangles[v].single) {
            interpolate_varyings(tile, i, &triangles[v], true, &by[v], UINT32_MAX);
        } else {
            interpolate_varyings(tile, i, &triangles[v], false, &by[v], UINT32_MAX);
        }
    }
}

LIMN_INLINE limn_vf mix_corners(limn_vf first, limn_vf second, limn_vf third, weights by) {
    return first + ((second - first) * by.second + (third - first) * by.third);
}

// A smooth point or line covers a pixel by how far inside its edge the pixel's centre is.
LIMN_INLINE void read_extras(tile_state *tile, int32_t i, const fragment_triangles *triangles, weights by) {
    const draw_call *draw = tile->queue.draw;
    const limn_vf4 at[3] = {load_slot(triangles, false, 0, draw->extras_slot),
                            load_slot(triangles, false, 1, draw->extras_slot),
                            load_slot(triangles, false, 2, draw->extras_slot)};
    const limn_vf across = mix_corners(at[0].x, at[1].x, at[2].x, by);
    const limn_vf along = mix_corners(at[0].y, at[1].y, at[2].y, by);
    limn_store_int(tile->batch.primitive, i, (limn_vi)at[0].w);
    if (draw->drawn_type == LIMN_PRIMITIVE_POINT) {
        const limn_vf radius = -at[0].z;
        limn_store(tile->batch.point_coord[0], i, 0.5F + 0.5F * across / radius);
        limn_store(tile->batch.point_coord[1], i, 0.5F + 0.5F * along / radius);
        limn_store(tile->smoothing, i,
                   limn_saturate(radius + 0.5F - limn_sqrt(across * across + along * along)));
    } else {
        const float width = draw->desc.line_width;
        limn_store(tile->smoothing, i,
                   limn_clamp(width / 2 + 0.5F - limn_abs(across), 0, MIN(width, 1)) *
                       limn_saturate(limn_min(at[0].z + 0.5F - limn_abs(along), 2.0F * at[0].z)));
    }
}

// The inputs that few shaders ask for. All are linear on the screen, as if every w were 1.
static void interpolate_on_screen(tile_state *tile, int32_t i) {
    const draw_call *draw = tile->queue.draw;
    const limn_vi pixel = limn_load_int(tile->queue.pixel, i);
    fragment_triangles triangles;
    find_triangles(tile, i, false, &triangles);
    edge_values edges = edges_at(tile, &triangles, false, pixel);
    const limn_vf3 inverse_w = {edges.inverse_w[0], edges.inverse_w[1], edges.inverse_w[2]};
    edges.inverse_w[0] = edges.inverse_w[1] = edges.inverse_w[2] = limn_splat(1.0F);
    fragment_weights by;
    weigh_vertices(tile, &edges, &by);
    if (draw->desc.program.noperspective_mask != 0) {
        interpolate_varyings(tile, i, &triangles, false, &by, draw->desc.program.noperspective_mask);
    }
    if (draw->desc.program.reads_position) {
        const fragment_depths depths = depths_of_fragments(tile, i);
        limn_store4(tile->batch.position, i,
                    (limn_vf4){limn_to_float(pixel_column(pixel) + tile->left) + 0.5F,
                               limn_to_float(pixel_row(pixel) + tile->top) + 0.5F,
                               fragment_depth(&depths, PIXEL / 2, PIXEL / 2),
                               mix_corners(inverse_w.x, inverse_w.y, inverse_w.z, by.centre)});
    }
    if (draw->extras_slot != 0) {
        read_extras(tile, i, &triangles, by.centre);
    }
}

void KERNEL(shade_queue)(tile_state *tile) {
    fragment_queue *queue = &tile->queue;
    limn_fragment_batch *batch = &tile->batch;
    const limn_draw_desc *desc = &queue->draw->desc;
    if (queue->count < LIMN_BATCH) {
        queue_pad(queue);
    }
    const int32_t count = MIN(queue->count, LIMN_BATCH);
    interpolate(tile, count);
    LIMN_FOR_LANES (i, count) {
        if (desc->program.noperspective_mask != 0 || desc->program.reads_position ||
            queue->draw->extras_slot != 0) {
            interpolate_on_screen(tile, i);
        }
        limn_store_int(batch->discard, i, limn_splat_int(0));
    }
    batch->count = count;
    if (desc->program.fragment != NULL) {
        desc->program.fragment(desc->uniforms, batch);
    } else {
        run_plain_fragment_shader(queue->draw, batch);
    }
    batch->count = count;
    KERNEL(merge_batch)(tile);

    queue->count -= count;
    LIMN_FOR_LANES (i, queue->count) {
        limn_store_int(queue->pixel, i, limn_load_int(queue->pixel, count + i));
        limn_store_int(queue->triangle, i, limn_load_int(queue->triangle, count + i));
        limn_store_int(queue->coverage, i, limn_load_int(queue->coverage, count + i));
    }
}
