// Four ways to draw a line. Each sees only the easy case: x grows, and at least as fast as y changes.
// Swapping the ends and the axes brings all eight octants to that, and makes a line equal to its reverse.
#ifndef CANVAS_LINE_H
#define CANVAS_LINE_H

#include "canvas/canvas.h"

typedef struct shallow_line {
    limn_canvas *canvas;
    limn_point from, to; // within the guard window; whole numbers for Bresenham and DDA
    bool transposed;     // x and y have changed places, here and in `clip`
    pixel_box clip;
} shallow_line;

static inline void line_plot(const shallow_line *line, int64_t x, int64_t y, double coverage) {
    const int64_t column = line->transposed ? y : x;
    canvas_faint_span(line->canvas, line->transposed ? x : y, column, column + 1, (float)coverage);
}

void line_bresenham(const shallow_line *line);
void line_dda(const shallow_line *line);
void line_wu(const shallow_line *line);
void line_gupta_sproull(const shallow_line *line, double width);

#endif
