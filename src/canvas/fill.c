// The scan-line fill: a pixel is inside if its centre is.
#include "canvas/fill.h"

// The first column whose centre is at x or to the right of it. Both ends of a span round in this way, which
// makes it half-open: a centre on an edge that two polygons share goes to exactly one of them.
static int32_t first_column_from(const limn_canvas *canvas, double x) {
    return (int32_t)CLAMP(ceil(x - 0.5), canvas->clip.left, canvas->clip.right);
}

void fill_row_by_centres(limn_canvas *canvas, int32_t y, bool shaded) {
    edge_table *table = &canvas->edges;
    edge_table_advance(table, y + 0.5);
    edge_table_sort(table, y + 0.5);
    inside_span span;
    for (size_t cursor = 0; edge_table_next_span(table, &cursor, &span);) {
        const int32_t first = first_column_from(canvas, span.left.x);
        const int32_t end = first_column_from(canvas, span.right.x);
        if (!shaded) {
            canvas_span(canvas, y, first, end);
            continue;
        }
        span_shade(span, y + 0.5, first, end, canvas->colors, NULL, 1);
        for (int32_t x = first; x < end; x++) {
            canvas->coverage[x] = 1;
        }
        canvas_paint_row(canvas, y, first, end, true);
    }
}

bool fill_edges(limn_canvas *canvas, limn_rgba color, bool shaded, bool aliased, limn_error *error) {
    const pixel_box clip = canvas->clip;
    const int32_t top = (int32_t)CLAMP(floor(canvas->edges.top), clip.top, clip.bottom);
    const int32_t bottom = (int32_t)CLAMP(ceil(canvas->edges.bottom), clip.top, clip.bottom);
    if (!edge_table_start(canvas->context, &canvas->edges, error)) {
        return false;
    }
    canvas_use_color(canvas, color);
    for (int32_t y = top; y < bottom; y++) {
        (aliased ? fill_row_by_centres : fill_row_by_coverage)(canvas, y, shaded);
    }
    return true;
}

bool limn_canvas_fill(limn_canvas *canvas, const limn_fill_desc *desc, limn_error *error) {
    if (desc == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a fill needs a path");
    }
    const flat_path *path = &canvas->path;
    const flattener job = {canvas->context, &canvas->path, canvas_view(canvas), FLATNESS, error};
    bool ok = check_range("fill rule", desc->rule, 0, LIMN_RULE_EVEN_ODD, error) &&
              flatten_path(&job, &desc->path, desc->colors);
    edge_table_reset(&canvas->edges, desc->rule);
    for (size_t i = 0; ok && i < path->contours.count; i++) {
        const flat_contour contour = path->contours.items[i];
        ok = edge_table_add_polygon(canvas->context, &canvas->edges, path->corners.items + contour.first,
                                    contour.count, error);
    }
    return ok && fill_edges(canvas, desc->color, desc->colors != NULL, desc->aliased, error);
}
