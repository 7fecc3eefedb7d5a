// Filling the polygons that are in canvas->edges.
#ifndef CANVAS_FILL_H
#define CANVAS_FILL_H

#include "canvas/canvas.h"

// With `shaded`, the edges' own colours take the place of `color`.
bool fill_edges(limn_canvas *canvas, limn_rgba color, bool shaded, bool aliased, limn_error *error);

// The two ways to fill a row. Rows must come from the top down.
void fill_row_by_centres(limn_canvas *canvas, int32_t y, bool shaded);
void fill_row_by_coverage(limn_canvas *canvas, int32_t y, bool shaded);

#endif
