#include "board.h"

#include <math.h>

board board_of(limn_image_desc desc) {
    board b = {.image = limn_image_create(test_context(), &desc, NULL)};
    b.canvas = limn_canvas_create(test_context(), b.image, NULL);
    cr_assert_not_null(b.canvas);
    return b;
}

board board_new(void) {
    return board_of((limn_image_desc){.width = SIDE, .height = SIDE, .format = LIMN_FORMAT_RGBA32F});
}

void board_wipe(board b) {
    const limn_image_desc *desc = limn_image_describe(b.image);
    memset(desc->pixels, 0, desc->stride * desc->height);
}

void board_free(board b) {
    limn_canvas_destroy(b.canvas);
    limn_image_destroy(b.image);
}

double ink_at(board b, int32_t x, int32_t y) {
    return limn_image_get(b.image, x, y).a;
}

double ink_total(board b) {
    const limn_image_desc *desc = limn_image_describe(b.image);
    double total = 0;
    for (int32_t i = 0; i < desc->width * desc->height; i++) {
        total += ink_at(b, i % desc->width, i / desc->width);
    }
    return total;
}

void assert_same_ink(board a, board b, double tolerance) {
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        assert_near(ink_at(a, i % SIDE, i / SIDE), ink_at(b, i % SIDE, i / SIDE), tolerance);
    }
}

void board_line(board b, limn_line_desc desc) {
    board_wipe(b);
    cr_assert(limn_canvas_line(b.canvas, &desc, NULL));
}

void board_fill(board b, limn_fill_desc desc) {
    board_wipe(b);
    cr_assert(limn_canvas_fill(b.canvas, &desc, NULL));
}

void board_stroke(board b, limn_stroke_desc desc) {
    board_wipe(b);
    cr_assert(limn_canvas_stroke(b.canvas, &desc, NULL));
}

limn_point random_place(uint64_t *seed, double low, double high) {
    const double x = test_uniform(seed, low, high);
    return (limn_point){x, test_uniform(seed, low, high)};
}

double distance_to_segment(limn_point p, limn_point a, limn_point b) {
    const double dx = b.x - a.x;
    const double dy = b.y - a.y;
    const double t = fmin(fmax(((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy), 0), 1);
    return hypot(a.x + t * dx - p.x, a.y + t * dy - p.y);
}

int32_t winding_at(const limn_point *points, size_t count, limn_point p) {
    int32_t winding = 0;
    for (size_t i = 0; i < count; i++) {
        const limn_point a = points[i];
        const limn_point b = points[(i + 1) % count];
        const double side = (p.x - a.x) * (b.y - a.y) - (p.y - a.y) * (b.x - a.x);
        winding += a.y <= p.y && p.y < b.y && side >= 0;
        winding -= b.y <= p.y && p.y < a.y && side <= 0;
    }
    return winding;
}

double polygon_area(const limn_point *points, size_t count) {
    double twice = 0;
    for (size_t i = 0; i < count; i++) {
        twice += points[i].x * points[(i + 1) % count].y - points[i].y * points[(i + 1) % count].x;
    }
    return fabs(twice) / 2;
}
