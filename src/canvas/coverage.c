// Antialiasing by exact area: each pixel is weighted by how much of its square is inside (Catmull, 1978).
//
// A row is cut into strips wherever an edge starts, ends or crosses another. Within a strip the edges keep
// their order, so the inside is a series of trapezoids, whatever the fill rule and however contours overlap.
// A trapezoid is all that lies to the right of its left edge, less all to the right of its right edge. Each
// edge notes only by how much that area changes from one column to the next, and one running sum along the
// row then gives every pixel's coverage.
#include "canvas/fill.h"

enum {
    // A row of n edges may need n^2 strips. Once it has visited this many edges, the rest of it is sampled.
    EXACT_WORK = 1 << 16,
    SAMPLES_PER_ROW = 16,
    LONG_RUN = 16,            // so many pixels of equal coverage are quicker to draw as a span
    COVERAGE_STEPS = 1 << 20, // rounding to these removes the noise of the running sum
};

// A crossing that errs by less than this, across or down, is not worth a cut. It may be mere rounding.
static const double NEGLIGIBLE = 1e-7;

typedef struct coverage_row {
    limn_canvas *canvas;
    bool shaded;
    double width;
    int32_t first, end; // the columns that have been touched
} coverage_row;

// A piece of edge that stays within one column covers what an upright one through its middle would.
static void add_upright(coverage_row *row, double x, double height) {
    x = CLAMP(x, 0.0, row->width);
    const int32_t column = (int32_t)x;
    row->canvas->area_steps[column] += height * (column + 1 - x);
    row->canvas->area_steps[column + 1] += height * (x - column);
    row->first = MIN(row->first, column);
    row->end = MAX(row->end, column + 2);
}

// Adds the area to the right of an edge, or with a negative height takes it away.
static void add_edge(coverage_row *row, double x_top, double x_bottom, double height) {
    const double left = MIN(x_top, x_bottom);
    const double right = MAX(x_top, x_bottom);
    if (right - left < NEGLIGIBLE) {
        add_upright(row, (left + right) / 2, height);
        return;
    }
    const double height_per_column = height / (right - left);
    double x = left;
    while (x < right) {
        // All that is off either side of the image makes one piece.
        const double border = x < 0 ? 0 : floor(x) + 1;
        const double next = x >= row->width ? right : MIN(border, right);
        add_upright(row, (x + next) / 2, (next - x) * height_per_column);
        x = next;
    }
}

// The active edges have been sorted at the strip's middle. If `sampled`, they count as upright there.
static void add_strip(coverage_row *row, double top, double bottom, bool sampled) {
    limn_canvas *canvas = row->canvas;
    const double middle = (top + bottom) / 2;
    const double from = sampled ? middle : top;
    const double to = sampled ? middle : bottom;
    inside_span span;
    for (size_t cursor = 0; edge_table_next_span(&canvas->edges, &cursor, &span);) {
        const double left[2] = {fill_edge_x(span.left.edge, from), fill_edge_x(span.left.edge, to)};
        const double right[2] = {fill_edge_x(span.right.edge, from), fill_edge_x(span.right.edge, to)};
        add_edge(row, left[0], left[1], bottom - top);
        add_edge(row, right[0], right[1], top - bottom);
        if (row->shaded) {
            const double first = floor(MIN(left[0], left[1]));
            const double end = ceil(MAX(right[0], right[1]));
            span_shade(span, middle, (int32_t)CLAMP(first, 0.0, row->width),
                       (int32_t)CLAMP(end, 0.0, row->width), canvas->colors, canvas->color_weights,
                       (float)(bottom - top));
        }
    }
}

// The height at which the next edge starts or ends, if that is above `limit`.
static double next_corner(const edge_table *table, double limit) {
    if (table->waiting < table->edges.count) {
        limit = MIN(limit, table->edges.items[table->waiting].top.y);
    }
    for (size_t i = 0; i < table->active.count; i++) {
        limit = MIN(limit, table->active.items[i].edge->bottom.y);
    }
    return limit;
}

// The highest crossing of two neighbours in the active list, else `bottom`. If no neighbours cross, no edges
// do.
static double next_crossing(const edge_table *table, double top, double bottom) {
    double highest = bottom;
    for (size_t i = 1; i < table->active.count; i++) {
        const fill_edge *left = table->active.items[i - 1].edge;
        const fill_edge *right = table->active.items[i].edge;
        const double gap_top = fill_edge_x(right, top) - fill_edge_x(left, top);
        const double gap_bottom = fill_edge_x(right, bottom) - fill_edge_x(left, bottom);
        if (MIN(gap_top, gap_bottom) < -NEGLIGIBLE) {
            const double y = top + (bottom - top) * gap_top / (gap_top - gap_bottom);
            highest = y > top + NEGLIGIBLE && y < highest - NEGLIGIBLE ? y : highest;
        }
    }
    return highest;
}

// Returns how far down it got.
static double add_exact_strips(coverage_row *row, double top, double row_end) {
    edge_table *table = &row->canvas->edges;
    double limit = row_end;
    for (size_t work = 0; top < row_end && work < EXACT_WORK; work += table->active.count + 1) {
        edge_table_advance(table, top);
        const double bottom = next_corner(table, limit);
        edge_table_sort(table, (top + bottom) / 2);
        limit = next_crossing(table, top, bottom);
        if (limit == bottom) { // or else try again, with the strip cut short
            add_strip(row, top, bottom, false);
            top = bottom;
            limit = row_end;
        }
    }
    return top;
}

static void add_sampled_strips(coverage_row *row, double top, double row_end) {
    while (top < row_end) {
        const double bottom = (floor(top * SAMPLES_PER_ROW) + 1) / SAMPLES_PER_ROW;
        edge_table_advance(&row->canvas->edges, (top + bottom) / 2);
        edge_table_sort(&row->canvas->edges, (top + bottom) / 2);
        add_strip(row, top, bottom, true);
        top = bottom;
    }
}

// The running sum. Leaves the row's steps zero again.
static void paint_coverage(const coverage_row *row, int32_t y) {
    limn_canvas *canvas = row->canvas;
    int32_t unpainted = row->first;
    double area = 0;
    for (int32_t x = row->first; x < row->end;) {
        area += canvas->area_steps[x];
        canvas->area_steps[x] = 0;
        const float coverage =
            (float)(int32_t)(CLAMP(area, 0.0, 1.0) * COVERAGE_STEPS + 0.5) / COVERAGE_STEPS;
        int32_t next = x + 1;
        while (next < row->end && canvas->area_steps[next] == 0) {
            next++;
        }
        if (next - x >= LONG_RUN && !row->shaded) {
            canvas_paint_row(canvas, y, unpainted, x, false);
            canvas_faint_span(canvas, y, x, next, coverage);
            x = unpainted = next;
        }
        for (; x < next; x++) {
            canvas->coverage[x] = coverage;
            canvas->color_weights[x] = 0;
        }
    }
    canvas_paint_row(canvas, y, unpainted, row->end, row->shaded);
}

void fill_row_by_coverage(limn_canvas *canvas, int32_t y, bool shaded) {
    coverage_row row = {canvas, shaded, canvas->image->desc.width, .first = INT32_MAX};
    add_sampled_strips(&row, add_exact_strips(&row, y, y + 1), y + 1);
    paint_coverage(&row, y);
}
