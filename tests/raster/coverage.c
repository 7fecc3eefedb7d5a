// Which samples a triangle covers. Additive blending counts how often each was drawn.
#include "raster/plain.h"

#include <math.h>
#include <stdlib.h>

static const limn_rgba ONE = {1, 1, 1, 1};

static limn_image *count_coverage(limn_draw_desc draw, int32_t width, int32_t height, int32_t samples) {
    limn_image *counts = test_image(test_context(), width, height, LIMN_FORMAT_R32F);
    make_additive(&draw);
    run_draws(test_context(), &(limn_pass_desc){.color = counts, .samples = samples}, &draw, 1);
    return counts;
}

static void assert_covered_once(limn_draw_desc draw, int32_t width, int32_t height, int32_t samples,
                                uint64_t seed) {
    limn_image *counts = count_coverage(draw, width, height, samples);
    for (int32_t i = 0; i < width * height; i++) {
        const float count = limn_image_get(counts, i % width, i / width).r;
        if (count != 1) {
            cr_assert_fail("seed %d: pixel (%d, %d) is covered %g times", (int)seed, i % width, i / width,
                           count);
        }
    }
    limn_image_destroy(counts);
}

// Two triangles for each cell of a grid with `cells` + 1 vertices a side, with random diagonals and windings.
static uint32_t *grid_indices(int32_t cells, uint64_t *random) {
    uint32_t *indices = calloc((size_t)cells * cells * 6, sizeof *indices);
    cr_assert_not_null(indices);
    for (int32_t cell = 0; cell < cells * cells; cell++) {
        const uint32_t first = cell / cells * (cells + 1) + cell % cells;
        const uint32_t ring[4] = {first, first + 1, first + cells + 2, first + cells + 1};
        const uint32_t start = test_random(random) % 4;
        for (uint32_t half = 0; half < 2; half++) {
            const uint32_t step = test_random(random) % 2 == 0 ? 1 : 3;
            for (uint32_t corner = 0; corner < 3; corner++) {
                indices[cell * 6 + half * 3 + corner] =
                    ring[(start + half * 2 + 4 + (corner - 1) * step) % 4];
            }
        }
    }
    return indices;
}

typedef plain_vertex grid_function(double s, double t, uint64_t seed);

// Jitter under a quarter of a cell keeps every cell convex, so the triangles tile the grid.
static void check_grid(grid_function *place, int32_t cells, int32_t width, int32_t height, uint64_t seed) {
    uint64_t random = seed;
    const int32_t side = cells + 1;
    plain_vertex *vertices = calloc((size_t)side * side, sizeof *vertices);
    cr_assert_not_null(vertices);
    for (int32_t i = 0; i < side * side; i++) {
        const int32_t row = i / side;
        const double s = (i % side + test_uniform(&random, -0.2, 0.2)) / cells;
        vertices[i] = place(s, (row + test_uniform(&random, -0.2, 0.2)) / cells, seed);
    }
    limn_draw_desc draw = plain_draw(vertices, side * side);
    uint32_t *indices = grid_indices(cells, &random);
    draw.indices = indices;
    draw.index_count = cells * cells * 6;
    assert_covered_once(draw, width, height, 1 << seed % 4, seed);
    free(indices);
    free(vertices);
}

// Every other seed puts the vertices on half pixels, so that many edges run exactly through samples.
static plain_vertex on_screen(double s, double t, uint64_t seed) {
    const double grain = seed / 4 % 2 == 0 ? 2 : 1e6;
    return vertex_at(round((s * 512 - 128) * grain) / grain, round((t * 512 - 192) * grain) / grain, 0.5F,
                     256, 128, ONE);
}

Test(coverage, a_mesh_covers_each_sample_once) {
    const int32_t cells[] = {2, 7, 30, 90};
    for (uint64_t seed = 0; seed < 32; seed++) {
        check_grid(on_screen, cells[seed / 8], 256, 128, seed);
    }
}

// A tilted floor that fills the view, and runs on behind the eye and far past the guard band.
static plain_vertex on_floor(double s, double t, uint64_t seed) {
    const double size = 40 * pow(6, (double)(seed % 5));
    const limn_vec3 target = {sin((double)seed), -1.3, cos((double)seed)};
    const limn_mat4 to_clip =
        limn_mat4_multiply(limn_mat4_perspective(0.9, 1.5, seed % 2 == 0 ? 0.5 : 0.001, 0),
                           limn_mat4_look_at((limn_vec3){0}, target, (limn_vec3){0.2, 1, 0}));
    plain_vertex vertex = {.color = {1, 1, 1, 1}};
    for (int32_t row = 0; row < 4; row++) {
        const double *m = to_clip.m[row];
        vertex.position[row] = (float)(m[0] * (s - 0.5) * size - m[1] + m[2] * (t - 0.5) * size + m[3]);
    }
    return vertex;
}

Test(coverage, a_mesh_across_the_near_plane_covers_each_sample_once) {
    const int32_t cells[] = {1, 2, 5, 16, 70};
    for (uint64_t seed = 0; seed < 100; seed++) {
        check_grid(on_floor, cells[seed / 20], 150, 100, seed);
    }
}

// Long spikes from one point, each clipped by the guard band: more of them than one round of clipping holds.
Test(coverage, a_fan_of_clipped_slivers_covers_each_sample_once) {
    enum {
        SPIKES = 3000
    };
    static plain_vertex vertices[SPIKES * 3];
    for (int32_t i = 0; i < SPIKES * 3; i++) {
        const double angle = 2 * LIMN_PI * ((i / 3 + i % 3) % SPIKES) / SPIKES;
        const double radius = i % 3 == 2 ? 0 : 1e6;
        vertices[i] = vertex_at(90.5 + radius * cos(angle), 70.5 + radius * sin(angle), 0.5F, 200, 150, ONE);
    }
    assert_covered_once(plain_draw(vertices, SPIKES * 3), 200, 150, 4, 0);
}

Test(coverage, top_and_left_edges_own_their_samples) {
    // A square whose edges all run through pixel centres.
    const double corners[6][2] = {{1.5, 1.5}, {5.5, 1.5}, {5.5, 5.5}, {1.5, 1.5}, {1.5, 5.5}, {5.5, 5.5}};
    plain_vertex vertices[6];
    for (int32_t i = 0; i < 6; i++) {
        vertices[i] = vertex_at(corners[i][0], corners[i][1], 0.5F, 8, 8, ONE);
    }
    limn_image *counts = count_coverage(plain_draw(vertices, 6), 8, 8, 1);
    for (int32_t y = 0; y < 8; y++) {
        for (int32_t x = 0; x < 8; x++) {
            cr_assert_eq(limn_image_get(counts, x, y).r, x >= 1 && x < 5 && y >= 1 && y < 5, "(%d, %d)", x,
                         y);
        }
    }
    limn_image_destroy(counts);
}

// The slow, obvious twin: a point on an edge is inside if a nudge to the right, then down, puts it inside.
static bool holds_point(const double corners[3][2], double x, double y) {
    int32_t signs = 0;
    for (int32_t i = 0; i < 3; i++) {
        const double *from = corners[i];
        const double dx = corners[(i + 1) % 3][0] - from[0];
        const double dy = corners[(i + 1) % 3][1] - from[1];
        double side = dx * (y - from[1]) - dy * (x - from[0]);
        side = side != 0 ? side : dy != 0 ? -dy : dx;
        signs += (side > 0) - (side < 0);
    }
    return abs(signs) == 3;
}

Test(coverage, random_triangles_match_a_point_test) {
    static const double four_samples[4][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
    uint64_t random = 7;
    for (int32_t round = 0; round < 120; round++) {
        const double reach = pow(11, round % 5) * 2;
        const double grain = round % 2 == 0 ? 8 : 256;
        const double centre[2] = {test_uniform(&random, 0, 128), test_uniform(&random, 0, 128)};
        double corners[3][2];
        plain_vertex vertices[3];
        for (int32_t i = 0; i < 3; i++) {
            corners[i][0] = floor((centre[0] + test_uniform(&random, -reach, reach)) * grain) / grain;
            corners[i][1] = floor((centre[1] + test_uniform(&random, -reach, reach)) * grain) / grain;
            vertices[i] = vertex_at(corners[i][0], corners[i][1], 0.5F, 128, 128, ONE);
        }
        limn_image *counts = count_coverage(plain_draw(vertices, 3), 128, 128, 4);
        int32_t wrong = 0;
        for (int32_t y = 0; y < 128; y++) {
            for (int32_t x = 0; x < 128; x++) {
                int32_t inside = 0;
                for (int32_t s = 0; s < 4; s++) {
                    inside += holds_point(corners, x + four_samples[s][0], y + four_samples[s][1]);
                }
                wrong += limn_image_get(counts, x, y).r * 4 != (float)inside;
            }
        }
        cr_assert_eq(wrong, 0, "triangle %d has %d wrong pixels", round, wrong);
        limn_image_destroy(counts);
    }
}

Test(coverage, the_viewport_bounds_what_is_drawn) {
    const plain_vertex huge[3] = {
        {{-9, -9, 0.5F, 1}, {1}}, {{30, -9, 0.5F, 1}, {1}}, {{-9, 30, 0.5F, 1}, {1}}};
    limn_draw_desc draw = plain_draw(huge, 3);
    draw.viewport = (limn_rect){-5, 13, 75, 58};
    limn_image *counts = count_coverage(draw, 90, 80, 4);
    for (int32_t i = 0; i < 90 * 80; i++) {
        cr_assert_eq(limn_image_get(counts, i % 90, i / 90).r, i % 90 < 70 && i / 90 >= 13 && i / 90 < 71);
    }
    limn_image_destroy(counts);
}

Test(coverage, culling_follows_the_winding) {
    const plain_vertex counter_clockwise[3] = {
        vertex_at(0, 8, 0.5F, 8, 8, ONE), vertex_at(8, 8, 0.5F, 8, 8, ONE), vertex_at(4, 0, 0.5F, 8, 8, ONE)};
    for (int32_t i = 0; i < 6; i++) {
        limn_draw_desc draw = plain_draw(counter_clockwise, 3);
        draw.cull = (limn_cull)(i / 2);
        draw.front_is_clockwise = i % 2 != 0;
        limn_image *counts = count_coverage(draw, 8, 8, 1);
        const limn_cull hides = draw.front_is_clockwise ? LIMN_CULL_BACK : LIMN_CULL_FRONT;
        cr_assert_eq(limn_image_get(counts, 4, 5).r, draw.cull != hides, "case %d", i);
        limn_image_destroy(counts);
    }
}

Test(coverage, unusable_vertices_drop_only_their_own_triangles) {
    const float bad[][4] = {{NAN, 0, 0.5F, 1}, {0, INFINITY, 0.5F, 1}, {0, 0, 0.5F, NAN}, {0, 0, 0, 0}};
    for (size_t i = 0; i < 4; i++) {
        plain_vertex vertices[6] = {
            {{-1, -1, 0.5F, 1}, {1}}, {{3, -1, 0.5F, 1}, {1}}, {{-1, 3, 0.5F, 1}, {1}}};
        memcpy(vertices + 3, vertices, 3 * sizeof *vertices);
        memcpy(vertices[4].position, bad[i], sizeof bad[i]);
        assert_covered_once(plain_draw(vertices, 6), 20, 20, 1, i);
    }
}
