// The three shapes that a stroke is made of. They overlap freely: all turn the same way, so filling them
// together by the non-zero rule gives their union.
#ifndef CANVAS_PEN_H
#define CANVAS_PEN_H

#include "canvas/canvas.h"

typedef struct stroke_pen {
    limn_canvas *canvas;
    double radius; // half the width
    limn_cap cap;
    double miter_limit;
    limn_error *error;
} stroke_pen;

// Each adds a polygon to canvas->edges. Directions are unit vectors.
bool pen_body(const stroke_pen *pen, limn_point from, limn_point to, limn_point direction);
bool pen_cap(const stroke_pen *pen, limn_point at, limn_point outwards);
bool pen_join(const stroke_pen *pen, limn_join join, limn_point at, limn_point in, limn_point out);

#endif
