// The edge table and the active edge list (Wylie, Romney, Evans and Erdahl, 1967), which both fills use.
//
// A horizontal line sweeps down the polygon. The table holds the edges in the order in which the line meets
// them, and the active list holds those that it is crossing, from left to right. Counting windings along that
// list gives the spans that are inside.
#ifndef CANVAS_EDGE_TABLE_H
#define CANVAS_EDGE_TABLE_H

#include "base/memory.h"
#include "canvas/plane.h"

// Includes its top and excludes its bottom, so a corner between two edges is counted once.
typedef struct fill_edge {
    limn_point top, bottom;
    limn_rgba top_color, bottom_color;
    int32_t winding; // 1 if the contour runs down it, -1 if up
    size_t serial;   // breaks ties, so that every sort has one answer
} fill_edge;

typedef struct active_edge {
    double x; // where the sweep line crosses it
    const fill_edge *edge;
} active_edge;

typedef struct edge_table {
    ARRAY(fill_edge) edges;
    ARRAY(active_edge) active;
    size_t waiting; // the first edge that the sweep has not reached
    double top, bottom;
    limn_fill_rule rule;
} edge_table;

typedef struct inside_span {
    active_edge left, right;
} inside_span;

// From the edge's ends and not by steps, so that a row is the same wherever the sweep began, and polygons
// that share an edge agree on it. Dividing last is exact when the edge passes through a pixel's centre.
static inline double fill_edge_x(const fill_edge *edge, double y) {
    return edge->top.x + (y - edge->top.y) * (edge->bottom.x - edge->top.x) / (edge->bottom.y - edge->top.y);
}

void edge_table_reset(edge_table *table, limn_fill_rule rule);
bool edge_table_add_polygon(limn_context *context, edge_table *table, const path_corner *corners,
                            size_t count, limn_error *error);
// After the last polygon, and before the sweep.
bool edge_table_start(limn_context *context, edge_table *table, limn_error *error);

// Moves the sweep line down to y: edges that have ended leave the active list, and those that have begun
// join.
void edge_table_advance(edge_table *table, double y);
// Orders the active edges by their x at this height.
void edge_table_sort(edge_table *table, double y);
// Finds the next span from left to right. `cursor` starts at 0.
bool edge_table_next_span(const edge_table *table, size_t *cursor, inside_span *span);

// Gouraud's interpolation: down each edge to y, then across to the centre of each column from first to end.
// With `weights`, averages the result into `colors`; without, overwrites them.
void span_shade(inside_span span, double y, int32_t first, int32_t end, limn_rgba *colors, float *weights,
                float weight);

void edge_table_free(limn_context *context, edge_table *table);

#endif
