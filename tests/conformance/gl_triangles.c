// Filled triangles against llvmpipe: coverage, clipping, and what the fragment shader receives.
#include "conformance/twins.h"

#include <math.h>

enum {
    VERTICES = 24
};

static int32_t random_samples(uint64_t *random) {
    return random_below(random, 2) == 0 ? 1 : 4; // all that llvmpipe has
}

static void randomize_facing(uint64_t *random, limn_draw_desc *draw) {
    static const limn_topology topologies[] = {LIMN_TRIANGLES, LIMN_TRIANGLE_STRIP, LIMN_TRIANGLE_FAN,
                                               LIMN_TRIANGLES_ADJACENCY, LIMN_TRIANGLE_STRIP_ADJACENCY};
    draw->topology = topologies[random_below(random, 5)];
    draw->cull = random_below(random, 3);
    draw->front_is_clockwise = random_below(random, 2);
}

// Corners on a coarse grid put many samples exactly on edges. OpenGL lets either side have them. Both choose
// the triangle on the right, but they differ on level edges, so no two corners are in one row.
Test(gl_triangles, cover_the_same_samples_and_face_the_same_way) {
    for (uint64_t seed = 0, random = 1; seed < 60; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, 0, true);
        for (int32_t i = 0; i < VERTICES && seed % 3 == 0; i++) {
            float *position = vertices[i].position;
            position[0] = position[3] * (random_step(&random, -0.8, 0.8, 8) + 1.0F / TWIN_SIZE);
            position[1] = position[3] * ((float)(i * 7 % VERTICES - VERTICES / 2.0) / 16 + 1.0F / TWIN_SIZE);
        }
        limn_draw_desc draw = twin_draw(vertices, VERTICES, SHOW_PRIMITIVE);
        draw.program.flat_mask = COLOR_VARYINGS;
        randomize_facing(&random, &draw);
        twin_case both = twin_case_of(seed, draw, random_samples(&random));
        both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

static limn_rect random_rect(uint64_t *random) {
    limn_rect rect = {.x = (int32_t)random_below(random, 80) - 30};
    rect.y = (int32_t)random_below(random, 80) - 30;
    rect.width = (int32_t)random_below(random, 150) + 40;
    rect.height = (int32_t)random_below(random, 150) + 40;
    return rect;
}

Test(gl_triangles, land_in_the_viewport_and_the_scissor) {
    for (uint64_t seed = 0, random = 2; seed < 30; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, -30, true);
        limn_draw_desc draw = twin_draw(vertices, VERTICES, SHOW_COLOR);
        randomize_facing(&random, &draw);
        draw.viewport = random_rect(&random);
        draw.scissor = seed % 3 != 0 ? random_rect(&random) : draw.scissor;
        // With several samples, llvmpipe draws half a pixel beyond a scissor's left and top.
        twin_case both = twin_case_of(seed, draw, seed % 6 == 0 ? 4 : 1);
        both.color_tolerance = both.depth_tolerance = INTERPOLATED;
        both.slack = SUBPIXEL;
        assert_twins_agree(&both);
    }
}

static void randomize_interpolation(uint64_t *random, limn_program *program) {
    const uint32_t kind = random_below(random, 3);
    program->flat_mask = kind == 1 ? COLOR_VARYINGS : 0;
    program->noperspective_mask = kind == 2 ? COLOR_VARYINGS : 0;
}

Test(gl_triangles, interpolate_alike) {
    for (uint64_t seed = 0, random = 3; seed < 40; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, 0, true);
        limn_draw_desc draw = twin_draw(vertices, VERTICES, seed % 4 == 0 ? SHOW_POSITION : SHOW_COLOR);
        randomize_facing(&random, &draw);
        randomize_interpolation(&random, &draw.program);
        twin_case both = twin_case_of(seed, draw, random_samples(&random));
        both.color_tolerance = both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

// Of a triangle whose red, green and blue are its corners' weights, and whose alpha is 1.
static void assert_centroid_agrees(const float ours[4], const float theirs[4], double most_per_pixel) {
    const double covered = theirs[3];
    assert_near(ours[3], covered, INTERPOLATED);
    for (int32_t c = 0; c < 3; c++) {
        assert_near(ours[c], theirs[c], INTERPOLATED + (covered < 0.9 ? covered * most_per_pixel : 0));
        cr_assert_geq(ours[c], -INTERPOLATED);
    }
}

// Where a pixel is partly covered, any place in both it and the triangle will do.
Test(gl_triangles, take_centroid_varyings_inside) {
    for (uint64_t seed = 0, random = 4; seed < 10; seed++) {
        twin_vertex corners[3];
        random_vertices(&random, corners, 3, 0, false);
        double twice_area = 0;
        double longest = 0;
        for (int32_t i = 0; i < 3; i++) {
            const float *from = corners[i].position;
            const float *to = corners[(i + 1) % 3].position;
            twice_area += (double)from[0] * to[1] - (double)from[1] * to[0];
            longest = fmax(longest, fabsf(to[0] - from[0]) + fabsf(to[1] - from[1]));
            memcpy(corners[i].color, (const float[]){i == 0, i == 1, i == 2, 1}, sizeof corners[i].color);
        }
        twin_case both = twin_case_of(seed, twin_draw(corners, 3, SHOW_COLOR), 4);
        both.draws[0].program.centroid_mask = COLOR_VARYINGS;
        both.draws[0].program.noperspective_mask = seed % 2 == 0 ? COLOR_VARYINGS : 0;
        const twin_pictures *drawn = draw_twins(&both);
        for (int32_t i = 0; i < TWIN_SIZE * TWIN_SIZE; i++) {
            assert_centroid_agrees(drawn->ours[i], drawn->theirs[i],
                                   longest / fabs(twice_area) * 2 / TWIN_SIZE);
        }
    }
}

// OpenGL takes differences between neighbours. That is exact for what is linear on the screen. Otherwise it
// is the derivative about half a pixel away, which a slack of a quarter reaches if no edge is in view.
Test(gl_triangles, have_the_same_derivatives) {
    for (uint64_t seed = 0, random = 5; seed < 20; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, 0, true);
        const bool linear = seed % 2 == 0;
        for (int32_t i = 0; i < 3 && !linear; i++) {
            vertices[i].position[0] = vertices[i].position[3] * (i == 1 ? 4.0F : -1.5F);
            vertices[i].position[1] = vertices[i].position[3] * (i == 2 ? 4.0F : -1.5F);
        }
        limn_draw_desc draw = twin_draw(vertices, linear ? VERTICES : 3, SHOW_DERIVATIVES);
        draw.program.noperspective_mask = linear ? COLOR_VARYINGS : 0;
        draw.scissor = (limn_rect){1, 1, TWIN_SIZE - 2, TWIN_SIZE - 2};
        twin_case both = twin_case_of(seed, draw, 1);
        both.color_tolerance = 1e-5;
        both.depth_tolerance = INTERPOLATED;
        both.slack = linear ? 0 : 0.25F;
        assert_twins_agree(&both);
    }
}

// Clipping makes corners between subpixels.
Test(gl_triangles, are_clipped_alike) {
    for (uint64_t seed = 0, random = 6; seed < 60; seed++) {
        twin_vertex vertices[VERTICES];
        limn_draw_desc draw = twin_draw(vertices, VERTICES / 2, seed % 5 == 0 ? SHOW_PRIMITIVE : SHOW_COLOR);
        randomize_facing(&random, &draw);
        randomize_interpolation(&random, &draw.program);
        // llvmpipe makes NaNs of noperspective varyings where it clips at the viewport's corners.
        const bool on_screen = draw.program.noperspective_mask != 0;
        random_vertices(&random, vertices, VERTICES, on_screen ? 0 : -20, true);
        draw.program.clip_distance_mask = seed % 2 == 0 ? CLIP_VARYINGS : 0;
        for (int32_t i = 0; i < VERTICES; i++) {
            float *position = vertices[i].position;
            position[2] = position[3] * random_step(&random, -0.4, 1.4, 256);
            if (random_below(&random, 8) == 0 && !on_screen) {
                position[3] = -position[3]; // behind the eye, where a vertex has no place on the screen
            }
        }
        twin_case both = twin_case_of(seed, draw, random_samples(&random));
        both.color_tolerance = both.depth_tolerance = INTERPOLATED;
        both.slack = SUBPIXEL;
        assert_twins_agree(&both);
    }
}

// OpenGL allows the slope's greater component or its length; both take the first.
Test(gl_triangles, take_the_same_polygon_offset) {
    for (uint64_t seed = 0, random = 7; seed < 30; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, 0, true);
        limn_draw_desc draw = twin_draw(vertices, VERTICES, seed % 3 == 0 ? SHOW_POSITION : SHOW_COLOR);
        draw.program.discards = seed % 5 == 4;
        for (int32_t i = 0; i < VERTICES && draw.program.discards; i++) {
            vertices[i].color[0] += 1; // nothing is dropped, but depth is tested after shading
        }
        draw.depth.offset_slope = random_step(&random, -20, 20, 4);
        draw.depth.offset_units = random_step(&random, -1e6, 1e6, 1);
        twin_case both = twin_case_of(seed, draw, random_samples(&random));
        both.color_tolerance = both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}
