#include "board.h"

#include <math.h>

static void check_area(limn_stroke_desc desc, double area, double tolerance) {
    const board b = board_new();
    desc.color = HALF;
    board_stroke(b, desc);
    assert_near(ink_total(b) * 2, area, tolerance);
    board_free(b);
}

Test(canvas_strokes, caps_have_their_analytic_areas) {
    const limn_point line[] = {{10.2, 12.7}, {34.2, 30.7}}; // 30 long
    const limn_point dot[] = {{20.3, 20.1}, {20.3, 20.1}};
    const double caps[] = {[LIMN_CAP_BUTT] = 0, [LIMN_CAP_ROUND] = LIMN_PI * 9, [LIMN_CAP_SQUARE] = 36};
    for (limn_cap cap = 0; cap <= LIMN_CAP_SQUARE; cap++) {
        const double tolerance = cap == LIMN_CAP_ROUND ? 0.2 : 1e-4;
        check_area((limn_stroke_desc){{.points = line, .count = 2}, .width = 6, .cap = cap}, 180 + caps[cap],
                   tolerance);
        check_area((limn_stroke_desc){{.points = dot, .count = 2}, .width = 6, .cap = cap}, caps[cap],
                   tolerance);
    }
    check_area((limn_stroke_desc){.path = {.points = line, .count = 2}}, 30, 1e-4);
}

Test(canvas_strokes, joins_have_their_analytic_areas) {
    const limn_point squares[2][4] = {{{20, 8}, {36, 20}, {24, 36}, {8, 24}},
                                      {{8, 24}, {24, 36}, {36, 20}, {20, 8}}};
    const double mitered = 26 * 26 - 14 * 14;
    for (int32_t turn = 0; turn < 2; turn++) {
        limn_stroke_desc desc = {{.points = squares[turn], .count = 4, .closed = true}, .width = 6};
        check_area(desc, mitered, 1e-4);
        desc.miter_limit = 1.42;
        check_area(desc, mitered, 1e-4);
        desc.miter_limit = 1.41; // less than the root of two
        check_area(desc, mitered - 18, 1e-4);
        desc.join = LIMN_JOIN_ROUND;
        check_area(desc, mitered - 36 + LIMN_PI * 9, 0.2);
        desc.join = LIMN_JOIN_BEVEL;
        desc.miter_limit = 0;
        check_area(desc, mitered - 18, 1e-4);
    }
    const limn_point there_and_back[] = {{10, 20}, {30, 20}, {10, 20}};
    limn_stroke_desc back = {{.points = there_and_back, .count = 3}, .width = 6};
    check_area(back, 120, 1e-4);
    back.join = LIMN_JOIN_ROUND;
    check_area(back, 120 + LIMN_PI * 4.5, 0.1);
}

Test(canvas_strokes, a_round_stroke_is_all_that_lies_within_half_its_width) {
    const board b = board_new();
    uint64_t seed = 9;
    for (int32_t i = 0; i < 100; i++) {
        limn_point points[6];
        for (int32_t k = 0; k < 6; k++) {
            const limn_point p = random_place(&seed, -12, 60);
            points[k] = (limn_point){floor(p.x) + 0.5, floor(p.y) + 0.5};
        }
        const double radius = test_uniform(&seed, 0.3, 7);
        const bool aliased = i % 2 == 0;
        board_stroke(b, (limn_stroke_desc){{.points = points, .count = 6},
                                           HALF,
                                           2 * radius,
                                           LIMN_CAP_ROUND,
                                           LIMN_JOIN_ROUND,
                                           .aliased = aliased});
        int32_t wrong = 0;
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const int32_t y = p / SIDE;
            double distance = INFINITY;
            for (int32_t k = 0; k < 5; k++) {
                distance = fmin(distance, distance_to_segment((limn_point){p % SIDE + 0.5, y + 0.5},
                                                              points[k], points[k + 1]));
            }
            const bool certain = fabs(distance - radius) > (aliased ? 0.02 : 0.73);
            wrong += certain && ink_at(b, p % SIDE, y) != (distance < radius ? 0.5 : 0);
        }
        cr_assert_eq(wrong, 0, "stroke %d", i);
    }
    board_free(b);
}

Test(canvas_strokes, dashes_repeat_from_their_offset_however_far_away_the_line_starts) {
    const board b = board_new();
    const double dashes[] = {3, 2, 1}; // an odd number: ink and gaps change places the second time through
    const char pattern[] = "###..#...##.";
    const double starts[] = {0, -12, -12e8};
    for (int32_t i = 0; i < 3 * 30; i++) {
        const int32_t offset = i / 3 - 15;
        const limn_point line[] = {{starts[i % 3], 5.5}, {7, 5.5}, {20, 5.5}, {INFINITY, 5.5}};
        board_stroke(b, (limn_stroke_desc){{.points = line, .count = 4},
                                           WHITE,
                                           .dashes = dashes,
                                           .dash_count = 3,
                                           .dash_offset = offset});
        for (int32_t x = 0; x < SIDE; x++) {
            assert_near(ink_at(b, x, 5), pattern[(x + offset + 24) % 12] == '#', 1e-5);
        }
    }
    board_free(b);
}

Test(canvas_strokes, dashes_are_capped_joined_and_measured_along_curves) {
    const limn_point line[] = {{5, 20}, {40, 20}};
    check_area((limn_stroke_desc){{.points = line, .count = 2},
                                  .width = 4,
                                  .cap = LIMN_CAP_ROUND,
                                  .dashes = (double[]){0, 10},
                                  .dash_count = 2},
               4 * LIMN_PI * 4, 0.5);
    // Each dash is an L around a corner, the one where the contour closes included.
    const limn_point square[] = {{10, 10}, {30, 10}, {30, 30}, {10, 30}};
    check_area((limn_stroke_desc){{square, 4, "MLLLZ", false},
                                  .width = 4,
                                  .dashes = (double[]){10, 10},
                                  .dash_count = 2,
                                  .dash_offset = 5},
               4 * 10 * 4, 1e-4);
    const limn_point circle[] = {{24, 24}, {18, 18}};
    limn_stroke_desc ring = {{circle, 2, "E", false}, .width = 5};
    check_area(ring, 36 * LIMN_PI * 5, 0.3);
    ring.dashes = (double[]){3 * LIMN_PI, LIMN_PI};
    ring.dash_count = 2;
    check_area(ring, 27 * LIMN_PI * 5, 0.3);
}

Test(canvas_strokes, dashes_keep_their_place_after_a_hidden_curve) {
    const board b = board_new();
    // Three quarters of the way round, the circle passes level through (24, 20.5).
    const limn_point circle[] = {{24, 20.5 + 1e5}, {1e5, 1e5}};
    board_stroke(b, (limn_stroke_desc){{circle, 2, "E", false},
                                       WHITE,
                                       .dashes = (double[]){8},
                                       .dash_count = 1,
                                       .dash_offset = -1.5e5 * LIMN_PI});
    for (int32_t x = 0; x < SIDE; x++) {
        assert_near(ink_at(b, x, 20), x / 8 % 2, 0.05);
    }
    board_free(b);
}

// Whatever it is given, a call ends soon, and either draws or reports a limit.
Test(canvas_strokes, extreme_numbers_are_safe, .timeout = 60) {
    static const double values[] = {0,   1e-310, 0.5,  17,    24.5,  40,       -3,
                                    1e9, -1e9,   1e17, -1e40, 1e308, INFINITY, -INFINITY};
    const board b = board_new();
    uint64_t seed = 10;
    for (int32_t i = 0; i < 1000; i++) {
        limn_point points[9];
        for (int32_t k = 0; k < 9; k++) {
            points[k].x = values[test_random(&seed) % 14];
            points[k].y = values[test_random(&seed) % 14];
        }
        const limn_path path = {points, 9, "MLQCE", i % 2 == 0};
        const double width = i % 251 == 0 ? 65536 : values[test_random(&seed) % 6];
        const limn_stroke_desc stroke = {
            path, HALF, width, i % 3, i / 3 % 3, .dashes = (double[]){3}, .dash_count = i % 5 == 0};
        limn_error error = {0};
        cr_assert(limn_canvas_stroke(b.canvas, &stroke, &error) || error.status == LIMN_ERROR_LIMIT, "%s",
                  error.message);
        cr_assert(limn_canvas_fill(b.canvas, &(limn_fill_desc){path, HALF, .aliased = i % 4 == 0}, NULL));
        cr_assert(limn_canvas_line(
            b.canvas, &(limn_line_desc){points[0], points[1], HALF, i % 4, fabs(points[2].x)}, NULL));
        cr_assert(limn_canvas_text(
            b.canvas, &(limn_text_desc){"a\nb", points[0], HALF, .scale = i % 2 * INT32_MAX}, NULL));
        cr_assert(ink_total(b) <= SIDE * SIDE);
    }
    board_free(b);
}
