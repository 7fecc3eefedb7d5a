// A canvas on a transparent float image, where a pixel's alpha shows how much ink it has had.
#ifndef CANVAS_BOARD_H
#define CANVAS_BOARD_H

#include "support/support.h"

enum {
    SIDE = 48
};

static const limn_rgba WHITE = {1, 1, 1, 1};
static const limn_rgba HALF = {1, 1, 1, 0.5F}; // shows a pixel that is drawn twice

typedef struct board {
    limn_image *image;
    limn_canvas *canvas;
} board;

board board_of(limn_image_desc desc);
board board_new(void); // SIDE by SIDE
void board_wipe(board b);
void board_free(board b);

double ink_at(board b, int32_t x, int32_t y);
double ink_total(board b);
void assert_same_ink(board a, board b, double tolerance);

// These wipe the board first, and must succeed.
void board_line(board b, limn_line_desc desc);
void board_fill(board b, limn_fill_desc desc);
void board_stroke(board b, limn_stroke_desc desc);

limn_point random_place(uint64_t *seed, double low, double high);
double distance_to_segment(limn_point p, limn_point a, limn_point b);
// By brute force. A point on a left or top edge is inside.
int32_t winding_at(const limn_point *points, size_t count, limn_point p);
double polygon_area(const limn_point *points, size_t count);

#endif
