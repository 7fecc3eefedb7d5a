#include "board.h"

#include <math.h>
#include <stdlib.h>

static limn_line_desc line_of(limn_line_method method, double x0, double y0, double x1, double y1) {
    return (limn_line_desc){.from = {x0, y0}, .to = {x1, y1}, .color = WHITE, .method = method};
}

static void check_rows(const int32_t *rows, int32_t count) {
    const board b = board_new();
    board_line(b, line_of(LIMN_METHOD_BRESENHAM, 0, 0, count - 1, rows[count - 1]));
    for (int32_t x = 0; x < count; x++) {
        cr_assert_eq(ink_at(b, x, rows[x]), 1);
    }
    cr_assert_eq(ink_total(b), count);
    board_free(b);
}

Test(canvas_lines, bresenham_gives_the_textbook_pixels) {
    check_rows((int32_t[]){0, 0, 1, 1, 2, 2}, 6);
    check_rows((int32_t[]){0, 0, 1, 1, 2}, 5);
}

// Each step along the longer axis must have one pixel, drawn once, within half a pixel of the line.
static void check_nearest(board b, int32_t dx, int32_t dy) {
    const int32_t steps = abs(dx) > abs(dy) ? abs(dx) : abs(dy);
    for (int32_t i = 0; i <= steps; i++) {
        const double x = 24 + (steps > 0 ? (double)(dx * i) / steps : 0);
        const double y = 24 + (steps > 0 ? (double)(dy * i) / steps : 0);
        const double low = ink_at(b, (int32_t)ceil(x - 0.5), (int32_t)ceil(y - 0.5));
        const double high = ink_at(b, (int32_t)floor(x + 0.5), (int32_t)floor(y + 0.5));
        cr_assert_eq(fmax(low, high), 0.5, "(%d, %d), step %d", dx, dy, i);
    }
    cr_assert_eq(ink_total(b), (steps + 1) * 0.5);
}

Test(canvas_lines, bresenham_and_dda_take_the_nearest_pixels_in_all_octants) {
    const board b = board_new();
    for (int32_t i = 0; i < 25 * 25 * 2; i++) {
        const int32_t dx = i % 25 - 12;
        const int32_t dy = i / 25 % 25 - 12;
        limn_line_desc line =
            line_of(i < 25 * 25 ? LIMN_METHOD_BRESENHAM : LIMN_METHOD_DDA, 24, 24, 24 + dx, 24 + dy);
        line.color = HALF;
        board_line(b, line);
        check_nearest(b, dx, dy);
    }
    board_free(b);
}

Test(canvas_lines, neither_reversal_nor_the_images_border_moves_a_pixel) {
    const board small = board_new();
    const board large =
        board_of((limn_image_desc){.width = 144, .height = 144, .format = LIMN_FORMAT_RGBA32F});
    uint64_t seed = 1;
    for (int32_t i = 0; i < 400; i++) {
        const limn_line_method method = i % 4;
        const limn_point a = random_place(&seed, -SIDE, 2 * SIDE);
        const limn_point b = random_place(&seed, -SIDE, 2 * SIDE);
        board_line(small, line_of(method, a.x, a.y, b.x, b.y));
        board_line(large, line_of(method, b.x + SIDE, b.y + SIDE, a.x + SIDE, a.y + SIDE));
        double worst = 0;
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const double whole = ink_at(large, p % SIDE + SIDE, p / SIDE + SIDE);
            worst = fmax(worst, fabs(ink_at(small, p % SIDE, p / SIDE) - whole));
        }
        assert_near(worst, 0, 1e-6);
    }
    board_free(small);
    board_free(large);
}

Test(canvas_lines, a_huge_line_has_the_pixels_of_a_short_one) {
    const board huge = board_new();
    const board modest = board_new();
    for (limn_line_method method = 0; method <= LIMN_METHOD_GUPTA_SPROULL; method++) {
        board_line(modest, line_of(method, -70, -30, 70, 30));
        board_line(huge, line_of(method, -7e8, -3e8, 14e8, 6e8));
        cr_assert_gt(ink_total(modest), 40);
        assert_same_ink(huge, modest, 1e-5);
        board_line(modest, line_of(method, -99, -99, 99, 99));
        board_line(huge, line_of(method, -1e308, -1e308, 1e308, 1e308));
        assert_same_ink(huge, modest, 1e-5);
        board_line(modest, line_of(method, 5, 7, 99, 7));
        board_line(huge, line_of(method, 5, 7, INFINITY, 7));
        assert_same_ink(huge, modest, 1e-5);
    }
    board_free(huge);
    board_free(modest);
}

Test(canvas_lines, wu_centres_one_pixel_of_ink_on_the_line_in_each_column) {
    const board b = board_new();
    board_line(b, line_of(LIMN_METHOD_WU, 2.25, 5, 42.25, 18));
    for (int32_t x = 3; x < 42; x++) {
        double ink = 0;
        double moment = 0;
        for (int32_t y = 0; y < SIDE; y++) {
            ink += ink_at(b, x, y);
            moment += ink_at(b, x, y) * (y + 0.5);
        }
        assert_near(ink, 1, 1e-6);
        assert_near(moment, 5 + (x + 0.5 - 2.25) * 13 / 40, 1e-5);
    }
    assert_near(ink_total(b), 40, 1e-5);
    board_free(b);
}

// The part of a dome over the unit disc that a level band covers, by summing upright slices of it.
static double dome_in_band(double distance, double width) {
    double volume = 0;
    for (int32_t i = 0; i < 400 * 400; i++) {
        const int32_t row = i / 400;
        const double x = (i % 400 + 0.5) / 200 - 1;
        const double y = (row + 0.5) / 200 - 1;
        volume += fabs(y - distance) < width / 2 ? sqrt(fmax(1 - x * x - y * y, 0)) : 0;
    }
    return volume / (200 * 200) / (2 * LIMN_PI / 3);
}

Test(canvas_lines, gupta_sproull_is_the_filtered_line_at_any_width_and_angle) {
    const board b = board_new();
    const double widths[] = {0.4, 1, 2.5, 9};
    for (int32_t i = 0; i < 4; i++) {
        limn_line_desc line = line_of(LIMN_METHOD_GUPTA_SPROULL, 8, 6 + i * 5, 40, 42 - i * 6);
        line.width = widths[i];
        board_line(b, line);
        for (int32_t y = 16; y < 32; y++) {
            const double distance = distance_to_segment((limn_point){24.5, y + 0.5}, line.from, line.to);
            assert_near(ink_at(b, 24, y), dome_in_band(distance, line.width), 0.005);
        }
    }
    board_free(b);
}

// The textbook's loop: one octant, with a decision variable that is updated by differences.
static void textbook_circle(board b, int32_t radius) {
    int32_t decision = 1 - radius;
    for (int32_t x = 0, y = radius; x <= y; x++) {
        for (int32_t octant = 0; octant < 8; octant++) {
            const int32_t u = octant & 1 ? -x : x;
            const int32_t v = octant & 2 ? -y : y;
            limn_image_set(b.image, 24 + (octant & 4 ? v : u), 24 + (octant & 4 ? u : v), HALF);
        }
        decision += decision < 0 ? 2 * x + 3 : 2 * (x - y--) + 5;
    }
}

Test(canvas_ellipses, circles_equal_the_textbook_loop) {
    const board ours = board_new();
    const board theirs = board_new();
    for (int32_t radius = 0; radius < 36; radius++) {
        board_wipe(ours);
        board_wipe(theirs);
        cr_assert(limn_canvas_ellipse(ours.canvas, &(limn_ellipse_desc){24, 24, radius, radius, HALF, false},
                                      NULL));
        textbook_circle(theirs, radius);
        assert_same_ink(ours, theirs, 0);
    }
    board_free(ours);
    board_free(theirs);
}

// The pixel nearest to the curve in this row or column of a quadrant, or -1.
static double nearest_offset(double along, double radius_along, double radius_across) {
    const long double squared = (long double)(radius_along - along) * (radius_along + along);
    const long double share = radius_along > 0 ? sqrtl(squared) / radius_along : 1;
    return along > radius_along ? -1 : (double)roundl(radius_across * share);
}

static void check_ellipse(board b, limn_ellipse_desc desc) {
    board_wipe(b);
    cr_assert(limn_canvas_ellipse(b.canvas, &desc, NULL));
    int32_t wrong = 0;
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        const int32_t row = i / SIDE;
        const double x = fabs((double)(i % SIDE) - desc.x);
        const double y = fabs((double)row - desc.y);
        const double column_end = nearest_offset(x, desc.radius_x, desc.radius_y);
        const double row_end = nearest_offset(y, desc.radius_y, desc.radius_x);
        const bool inked = desc.filled ? y <= column_end || x <= row_end : y == column_end || x == row_end;
        wrong += ink_at(b, i % SIDE, row) != (inked ? 0.5 : 0);
    }
    cr_assert_eq(wrong, 0, "radii %d and %d at (%d, %d)", desc.radius_x, desc.radius_y, desc.x, desc.y);
}

Test(canvas_ellipses, take_the_nearest_pixel_in_each_row_and_column) {
    const board b = board_new();
    uint64_t seed = 2;
    for (int32_t i = 0; i < 40 * 40; i++) {
        const limn_point at = random_place(&seed, -20, 70);
        check_ellipse(b, (limn_ellipse_desc){(int32_t)at.x, (int32_t)at.y, i % 40, i / 40, HALF, i % 3 == 0});
    }
    check_ellipse(b, (limn_ellipse_desc){-600000000, -799999980, 1000000000, 1000000000, HALF, false});
    cr_assert_gt(ink_total(b), 10);
    check_ellipse(b, (limn_ellipse_desc){INT32_MAX, 9, INT32_MAX, INT32_MAX, HALF, true});
    cr_assert_eq(ink_total(b), SIDE * SIDE * 0.5);
    check_ellipse(b, (limn_ellipse_desc){INT32_MIN, INT32_MIN, INT32_MAX, INT32_MAX, HALF, true});
    board_free(b);
}
