// Points, lines and polygon modes against llvmpipe.
#include "conformance/twins.h"

enum {
    VERTICES = 24,
    MARGIN = 8, // keeps wide shapes inside the viewport
};

Test(gl_lines, points_have_the_same_size_and_sprite_coordinates) {
    for (uint64_t seed = 0, random = 21; seed < 30; seed++) {
        twin_vertex vertices[VERTICES];
        random_vertices(&random, vertices, VERTICES, MARGIN, true);
        static const twin_output outputs[] = {SHOW_POINT_COORD, SHOW_PRIMITIVE, SHOW_POSITION};
        const twin_output output = outputs[seed % 3];
        for (twin_vertex *vertex = vertices; vertex < vertices + VERTICES; vertex++) {
            // An odd subpixel, so that no sample is on a level edge.
            vertex->position[1] =
                vertex->position[3] * (random_step(&random, -0.8, 0.8, 8192) + 1.0F / 16384);
        }
        limn_draw_desc draw = twin_draw(vertices, VERTICES, output);
        draw.topology = LIMN_POINTS;
        draw.cull = random_below(&random, 3);
        draw.front_is_clockwise = random_below(&random, 2);
        draw.program.clip_distance_mask = random_below(&random, 2) * CLIP_VARYINGS;
        vertices[0].position[2] *= -1;
        vertices[1].position[2] += vertices[1].position[3];
        // With several samples, llvmpipe's sprite coordinates are half a pixel off.
        twin_case both = twin_case_of(seed, draw, seed % 2 == 0 && output != SHOW_POINT_COORD ? 4 : 1);
        both.color_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

static limn_draw_desc random_lines(uint64_t *random, twin_vertex vertices[VERTICES], twin_output output) {
    random_vertices(random, vertices, VERTICES, MARGIN, true);
    limn_draw_desc draw = twin_draw(vertices, VERTICES / 2, output);
    draw.topology = LIMN_LINES + random_below(random, 5);
    draw.line_width = random_below(random, 2) == 0 ? 1 : random_step(random, 1, 7, 16);
    draw.cull = random_below(random, 3);
    draw.front_is_clockwise = random_below(random, 2);
    return draw;
}

// With several samples, llvmpipe can miss a line's corner that reaches into another of its 64-pixel tiles.
static twin_case lines_case(uint64_t seed, limn_draw_desc draw, int32_t samples) {
    if (samples > 1 && draw.polygon_mode != LIMN_POLYGON_POINT) {
        draw.viewport = (limn_rect){0, 0, 64, 64};
    }
    twin_case both = twin_case_of(seed, draw, samples);
    both.slack = SUBPIXEL; // the corners of a line's shape lie between subpixels
    return both;
}

// Adds up the fragments, so that one drawn twice shows and their order does not, and leaves depth alone.
static twin_case added_up(uint64_t seed, limn_draw_desc draw, int32_t samples) {
    const limn_blend_rule add = {.src = LIMN_FACTOR_ONE, .dst = LIMN_FACTOR_ONE};
    draw.blend = (limn_blend_state){.enabled = true, .color = add, .alpha = add};
    draw.depth.read_only = true;
    return lines_case(seed, draw, samples);
}

// OpenGL lets a line stray a whole pixel from the diamond-exit rule, but both follow it to the subpixel.
Test(gl_lines, light_the_same_samples) {
    for (uint64_t seed = 0, random = 22; seed < 80; seed++) {
        twin_vertex vertices[VERTICES];
        limn_draw_desc draw = random_lines(&random, vertices, SHOW_PRIMITIVE);
        draw.program.flat_mask = COLOR_VARYINGS;
        draw.program.clip_distance_mask = seed % 5 == 0 ? CLIP_VARYINGS : 0;
        for (int32_t i = 0; i < VERTICES && seed % 3 == 0; i++) {
            vertices[i].position[2] = vertices[i].position[3] * random_step(&random, -0.4, 1.4, 256);
        }
        const twin_case both = added_up(seed, draw, seed % 4 == 0 ? 4 : 1);
        assert_twins_agree(&both);
    }
}

// One sample only: with several, llvmpipe's values are half a pixel off.
Test(gl_lines, interpolate_alike) {
    for (uint64_t seed = 0, random = 23; seed < 40; seed++) {
        twin_vertex vertices[VERTICES];
        limn_draw_desc draw = random_lines(&random, vertices, SHOW_COLOR);
        draw.program.noperspective_mask = seed % 3 == 0 ? COLOR_VARYINGS : 0;
        twin_case both = lines_case(seed, draw, 1);
        both.color_tolerance = both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

Test(gl_lines, polygon_modes_draw_the_same_edges_and_corners) {
    for (uint64_t seed = 0, random = 24; seed < 48; seed++) {
        twin_vertex vertices[VERTICES];
        limn_draw_desc draw = random_lines(&random, vertices, SHOW_PRIMITIVE);
        draw.topology = random_below(&random, 3);
        draw.polygon_mode = LIMN_POLYGON_LINE + seed % 2;
        draw.program.flat_mask = COLOR_VARYINGS;
        const twin_case both = added_up(seed, draw, seed % 3 == 0 ? 4 : 1);
        assert_twins_agree(&both);
    }
}

Test(gl_lines, polygon_modes_take_the_triangles_offset) {
    for (uint64_t seed = 0, random = 25; seed < 20; seed++) {
        twin_vertex vertices[VERTICES];
        limn_draw_desc draw = random_lines(&random, vertices, SHOW_COLOR);
        draw.topology = LIMN_TRIANGLES;
        draw.line_width = 1;
        draw.polygon_mode = LIMN_POLYGON_LINE + seed % 2;
        draw.depth.offset_slope = random_step(&random, -1, 1, 4);
        draw.depth.offset_units = random_step(&random, -1e6, 1e6, 1);
        twin_case both = lines_case(seed, draw, 1);
        both.draws[0].depth.compare = LIMN_COMPARE_GREATER; // the order of a triangle's edges is open
        both.target_count = 0;
        both.depth_tolerance = INTERPOLATED;
        assert_twins_agree(&both);
    }
}

// Both fade alpha over one pixel, so they differ by what rounding each side's corners to subpixels does. In
// perspective, llvmpipe's fade is distorted.
Test(gl_lines, smooth_ones_cover_pixels_as_much) {
    for (uint64_t seed = 0, random = 26; seed < 30; seed++) {
        twin_vertex ends[VERTICES];
        limn_draw_desc draw = random_lines(&random, ends, SHOW_COLOR);
        random_vertices(&random, ends, 2, MARGIN, false);
        ends[0].color[3] = ends[1].color[3] = 1;
        draw.topology = LIMN_LINES;
        draw.vertex_count = 2;
        draw.smooth = true;
        const twin_case both = twin_case_of(seed, draw, 1);
        const twin_pictures *drawn = draw_twins(&both);
        for (int32_t i = 0; i < TWIN_SIZE * TWIN_SIZE; i++) {
            assert_near(drawn->ours[i][3], drawn->theirs[i][3], 1.5 * SUBPIXEL);
        }
    }
}
