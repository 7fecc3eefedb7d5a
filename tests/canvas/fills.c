#include "board.h"

#include <math.h>
#include <stdlib.h>

static bool is_inside(int32_t winding, limn_fill_rule rule) {
    return rule == LIMN_RULE_EVEN_ODD ? winding % 2 != 0 : winding != 0;
}

// On a grid of half pixels, many corners and edges pass exactly through the centres of pixels.
static limn_point snap(limn_point p) {
    return (limn_point){round(p.x * 2) / 2, round(p.y * 2) / 2};
}

Test(canvas_fills, equal_a_brute_force_point_in_polygon_test) {
    const board b = board_new();
    uint64_t seed = 3;
    for (int32_t i = 0; i < 600; i++) {
        limn_point points[200];
        char verbs[201] = {0};
        const size_t count = i % 50 == 0 ? 200 : 6 + test_random(&seed) % 14;
        const size_t split = count / 2;
        for (size_t k = 0; k < count; k++) {
            const limn_point p = random_place(&seed, -15, SIDE + 15);
            points[k] = i % 4 < 2 ? snap(p) : p;
            verbs[k] = k == 0 || k == split ? 'M' : 'L';
        }
        const limn_fill_rule rule = i % 2;
        board_fill(b, (limn_fill_desc){{points, count, verbs, false}, HALF, .rule = rule, .aliased = true});
        int32_t wrong = 0;
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const int32_t y = p / SIDE;
            const limn_point centre = {p % SIDE + 0.5, y + 0.5};
            const int32_t winding =
                winding_at(points, split, centre) + winding_at(points + split, count - split, centre);
            wrong += ink_at(b, p % SIDE, y) != (is_inside(winding, rule) ? 0.5 : 0);
        }
        cr_assert_eq(wrong, 0, "polygon %d", i);
    }
    board_free(b);
}

// Triangles from one point to a ring of others, which may be any distance away, must share out every pixel.
static void check_fan(board b, limn_point hub, double radius, bool aliased) {
    static const limn_point ring[] = {{1, 0}, {1, 1}, {0.25, 1}, {-1, 0.75}, {-1, -1}, {0, -1}, {1, -0.375}};
    double sums[SIDE * SIDE] = {0};
    for (int32_t k = 0; k < 7; k++) {
        const limn_point from = ring[k];
        const limn_point to = ring[(k + 1) % 7];
        const limn_point points[] = {hub,
                                     {hub.x + from.x * radius, hub.y + from.y * radius},
                                     {hub.x + to.x * radius, hub.y + to.y * radius}};
        board_fill(b, (limn_fill_desc){{.points = points, .count = 3}, WHITE, .aliased = aliased});
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            sums[p] += ink_at(b, p % SIDE, p / SIDE);
        }
    }
    for (int32_t p = 0; p < SIDE * SIDE; p++) {
        assert_near(sums[p], 1, aliased ? 0 : 1e-5);
    }
}

Test(canvas_fills, neighbours_neither_overlap_nor_leave_gaps) {
    const board b = board_new();
    const double radii[] = {120, 1e9, 1e300};
    uint64_t seed = 4;
    for (int32_t i = 0; i < 24; i++) {
        const limn_point hub = random_place(&seed, 0, SIDE);
        check_fan(b, i < 12 ? snap(hub) : hub, radii[i % 3], i % 2 == 0);
    }
    board_free(b);
}

Test(canvas_fills, coverage_is_the_area_of_a_triangle_in_each_pixel) {
    const board b = board_new();
    uint64_t seed = 5;
    for (int32_t i = 0; i < 40; i++) {
        limn_point points[3];
        for (int32_t k = 0; k < 3; k++) {
            points[k] = random_place(&seed, i % 2 == 0 ? 0 : -40, i % 2 == 0 ? SIDE : 90);
        }
        board_fill(b, (limn_fill_desc){{.points = points, .count = 3}, .color = WHITE});
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const int32_t x = p % SIDE;
            const int32_t y = p / SIDE;
            limn_point part[8];
            const size_t count =
                limn_clip_polygon((limn_clip_window){x, y, x + 1, y + 1}, points, 3, part, 8);
            assert_near(ink_at(b, x, y), polygon_area(part, count), 2e-6);
        }
        if (i % 2 == 0) {
            assert_near(ink_total(b), polygon_area(points, 3), 1e-4);
        }
    }
    board_free(b);
}

Test(canvas_fills, coverage_is_exact_where_a_polygon_crosses_itself) {
    const board b = board_new();
    limn_point star[5];
    for (int32_t k = 0; k < 5; k++) {
        star[k] =
            (limn_point){23.7 + 20 * cos(0.3 + k * 0.8 * LIMN_PI), 24.2 + 20 * sin(0.3 + k * 0.8 * LIMN_PI)};
    }
    const double inner = 20 * cos(0.4 * LIMN_PI) / cos(0.2 * LIMN_PI);
    const double whole = 5 * 20 * inner * sin(0.2 * LIMN_PI);
    const double pentagon = 2.5 * inner * inner * sin(0.4 * LIMN_PI);
    board_fill(b, (limn_fill_desc){{.points = star, .count = 5}, .color = WHITE});
    assert_near(ink_total(b), whole, 1e-4);
    board_fill(b, (limn_fill_desc){{.points = star, .count = 5}, WHITE, .rule = LIMN_RULE_EVEN_ODD});
    assert_near(ink_total(b), whole - pentagon, 1e-4);
    board_free(b);
}

Test(canvas_fills, a_tangle_too_dense_for_exact_strips_is_sampled) {
    const board b = board_new();
    limn_point points[600];
    uint64_t seed = 6;
    for (int32_t k = 0; k < 600; k++) {
        points[k] = random_place(&seed, 0, SIDE);
    }
    board_fill(b, (limn_fill_desc){{.points = points, .count = 600}, .color = WHITE});
    for (int32_t x = 0; x < SIDE; x += 4) {
        int32_t inside = 0;
        for (int32_t s = 0; s < 40 * 40; s++) {
            const int32_t row = s / 40;
            inside +=
                winding_at(points, 600, (limn_point){x + (s % 40 + 0.5) / 40, 24 + (row + 0.5) / 40}) != 0;
        }
        assert_near(ink_at(b, x, 24), inside / 1600.0, 0.03);
    }
    board_free(b);
}

// Straight lines cut off at most 2/3 of the flatness, 1/64 pixel, along the length of a curve.
Test(canvas_fills, curves_enclose_their_analytic_areas) {
    const board b = board_new();
    const limn_point parabola[] = {{4, 44}, {24, -30}, {44, 44}};
    board_fill(b, (limn_fill_desc){{parabola, 3, "MQ", false}, .color = WHITE});
    assert_near(ink_total(b), polygon_area(parabola, 3) * 2 / 3, 90.0 / 96);
    const limn_point arch[] = {{4, 44}, {4, 4}, {44, 4}, {44, 44}};
    board_fill(b, (limn_fill_desc){{arch, 4, "M C Z", false}, .color = WHITE});
    assert_near(ink_total(b), 0.6 * 40 * 40, 80.0 / 96);
    const limn_point ring[] = {{24, 24}, {20, 15}, {25, 24}, {8, 8}};
    board_fill(b, (limn_fill_desc){{ring, 4, "EE", false}, WHITE, .rule = LIMN_RULE_EVEN_ODD});
    assert_near(ink_total(b), LIMN_PI * (20 * 15 - 8 * 8), 110.0 / 96);
    board_free(b);
}

Test(canvas_fills, huge_shapes_are_right_where_they_show) {
    const board b = board_new();
    const limn_point all[] = {
        {-INFINITY, -INFINITY}, {INFINITY, -INFINITY}, {INFINITY, 10.25}, {-INFINITY, 10.25}};
    board_fill(b, (limn_fill_desc){{.points = all, .count = 4}, .color = WHITE});
    assert_near(ink_total(b), SIDE * 10.25, 1e-6);
    const limn_point disc[] = {{24 - 6e8, 24 - 8e8}, {1e9, 1e9}};
    board_fill(b, (limn_fill_desc){{disc, 2, "E", false}, .color = WHITE});
    assert_near(ink_total(b), SIDE * SIDE * 0.5, 1);
    const limn_point bowl[] = {{-1e9, 1e9 + 20}, {0, 20 - 1e9}, {1e9, 1e9 + 20}};
    board_fill(b, (limn_fill_desc){{bowl, 3, "MQ", false}, .color = WHITE});
    assert_near(ink_total(b), SIDE * (SIDE - 20), 1);
    board_free(b);
}

Test(canvas_fills, colours_on_a_triangle_are_barycentric) {
    const board b = board_new();
    const limn_point points[] = {{2, 3}, {46, 12}, {15, 45}};
    const limn_rgba colors[] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}};
    for (int32_t aliased = 0; aliased < 2; aliased++) {
        board_fill(b, (limn_fill_desc){{.points = points, .count = 3}, .colors = colors, .aliased = aliased});
        assert_near(ink_total(b), polygon_area(points, 3), aliased ? 5 : 1e-4);
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const int32_t y = p / SIDE;
            const limn_rgba got = limn_image_get(b.image, p % SIDE, y);
            const float channels[] = {got.r, got.g, got.b};
            for (int32_t k = 0; k < 3 && got.a > 0; k++) {
                const limn_point opposite[] = {
                    {p % SIDE + 0.5, y + 0.5}, points[(k + 1) % 3], points[(k + 2) % 3]};
                assert_near(channels[k], polygon_area(opposite, 3) / polygon_area(points, 3),
                            got.a == 1 ? 1e-5 : 0.04);
            }
        }
    }
    board_free(b);
}

Test(canvas_clippers, cohen_sutherland_agrees_with_parametric_clipping) {
    const limn_clip_window window = {10, 5, 30, 40};
    uint64_t seed = 7;
    for (int32_t i = 0; i < 3000; i++) {
        const limn_point a = random_place(&seed, -20, 60);
        const limn_point b = random_place(&seed, -20, 60);
        const double tx[] = {(window.left - a.x) / (b.x - a.x), (window.right - a.x) / (b.x - a.x)};
        const double ty[] = {(window.top - a.y) / (b.y - a.y), (window.bottom - a.y) / (b.y - a.y)};
        const double enter = fmax(0, fmax(fmin(tx[0], tx[1]), fmin(ty[0], ty[1])));
        const double leave = fmin(1, fmin(fmax(tx[0], tx[1]), fmax(ty[0], ty[1])));
        limn_point from = a;
        limn_point to = b;
        cr_assert_eq(limn_clip_line(window, &from, &to), enter <= leave);
        if (enter <= leave) {
            assert_near(hypot(from.x - a.x - enter * (b.x - a.x), from.y - a.y - enter * (b.y - a.y)), 0,
                        1e-8);
            assert_near(hypot(to.x - a.x - leave * (b.x - a.x), to.y - a.y - leave * (b.y - a.y)), 0, 1e-8);
        }
    }
    cr_assert(!limn_clip_line(window, &(limn_point){NAN, 9}, &(limn_point){20, 20}));
    cr_assert(!limn_clip_line((limn_clip_window){9, 0, 1, 9}, &(limn_point){0, 5}, &(limn_point){20, 5}));
}

Test(canvas_clippers, sutherland_hodgman_keeps_the_winding_inside_and_nothing_outside) {
    const limn_clip_window window = {10, 5, 30, 40};
    uint64_t seed = 8;
    for (int32_t i = 0; i < 200; i++) {
        limn_point points[9];
        limn_point clipped[64];
        for (int32_t k = 0; k < 9; k++) {
            points[k] = random_place(&seed, -20, 60);
        }
        const size_t count = limn_clip_polygon(window, points, 9, clipped, 64);
        cr_assert_eq(limn_clip_polygon(window, points, 9, NULL, 0), count);
        for (int32_t k = 0; k < 100; k++) {
            const limn_point p = random_place(&seed, 0, 45);
            const bool inside =
                p.x > window.left && p.x < window.right && p.y > window.top && p.y < window.bottom;
            cr_assert_eq(winding_at(clipped, count, p), inside ? winding_at(points, 9, p) : 0);
        }
    }
}
