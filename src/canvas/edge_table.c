#include "canvas/edge_table.h"

#include "canvas/clip.h"

#include <stdlib.h>

void edge_table_reset(edge_table *table, limn_fill_rule rule) {
    table->edges.count = 0;
    table->active.count = 0;
    table->waiting = 0;
    table->top = GUARD;
    table->bottom = -GUARD;
    table->rule = rule;
}

typedef struct edge_builder {
    limn_context *context;
    edge_table *table;
    limn_error *error;
    bool started, failed;
    path_corner first, latest;
} edge_builder;

// Adds the edge that ends at `corner`. A level edge never crosses the sweep line, and is left out.
static void add_edge_to(void *user, path_corner corner) {
    edge_builder *builder = user;
    edge_table *table = builder->table;
    if (!builder->started) {
        builder->started = true;
        builder->first = corner;
    } else if (corner.at.y != builder->latest.at.y && !builder->failed) {
        const bool down = corner.at.y > builder->latest.at.y;
        const path_corner top = down ? builder->latest : corner;
        const path_corner bottom = down ? corner : builder->latest;
        const fill_edge edge = {top.at,       bottom.at,     top.color,
                                bottom.color, down ? 1 : -1, table->edges.count};
        table->top = MIN(table->top, top.at.y);
        table->bottom = MAX(table->bottom, bottom.at.y);
        builder->failed = !array_push(builder->context, &table->edges, edge, builder->error);
    }
    builder->latest = corner;
}

bool edge_table_add_polygon(limn_context *context, edge_table *table, const path_corner *corners,
                            size_t count, limn_error *error) {
    edge_builder builder = {.context = context, .table = table, .error = error};
    window_clip_polygon(guard_window(), corners, count, add_edge_to, &builder);
    add_edge_to(&builder, builder.first);
    return !builder.failed;
}

static int compare_edges(double key_a, const fill_edge *a, double key_b, const fill_edge *b) {
    if (key_a != key_b) {
        return key_a < key_b ? -1 : 1;
    }
    return (a->serial > b->serial) - (a->serial < b->serial);
}

static int compare_tops(const void *first, const void *second) {
    const fill_edge *a = first;
    const fill_edge *b = second;
    return compare_edges(a->top.y, a, b->top.y, b);
}

static int compare_crossings(const void *first, const void *second) {
    const active_edge *a = first;
    const active_edge *b = second;
    return compare_edges(a->x, a->edge, b->x, b->edge);
}

bool edge_table_start(limn_context *context, edge_table *table, limn_error *error) {
    if (table->edges.count > 0) {
        qsort(table->edges.items, table->edges.count, sizeof(fill_edge), compare_tops);
    }
    return array_reserve(context, &table->active, table->edges.count, error);
}

void edge_table_advance(edge_table *table, double y) {
    active_edge *active = table->active.items;
    size_t count = 0;
    for (size_t i = 0; i < table->active.count; i++) {
        if (active[i].edge->bottom.y > y) {
            active[count++] = active[i];
        }
    }
    for (; table->waiting < table->edges.count; table->waiting++) {
        const fill_edge *edge = &table->edges.items[table->waiting];
        if (edge->top.y > y) {
            break;
        }
        if (edge->bottom.y > y) {
            active[count++] = (active_edge){.edge = edge};
        }
    }
    table->active.count = count;
}

void edge_table_sort(edge_table *table, double y) {
    active_edge *active = table->active.items;
    const size_t count = table->active.count;
    for (size_t i = 0; i < count; i++) {
        active[i].x = fill_edge_x(active[i].edge, y);
    }
    // The order seldom changes from row to row, and then an insertion sort is the quickest there is.
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        const active_edge moving = active[i];
        size_t place = i;
        for (; place > 0 && compare_crossings(&moving, &active[place - 1]) < 0; place--, moves++) {
            active[place] = active[place - 1];
        }
        active[place] = moving;
        if (moves > 16 * count) { // it has changed a great deal
            qsort(active, count, sizeof *active, compare_crossings);
            return;
        }
    }
}

bool edge_table_next_span(const edge_table *table, size_t *cursor, inside_span *span) {
    const size_t first = *cursor;
    int64_t winding = 0;
    while (*cursor < table->active.count) {
        const active_edge crossed = table->active.items[(*cursor)++];
        winding += crossed.edge->winding;
        if ((table->rule == LIMN_RULE_EVEN_ODD ? winding % 2 : winding) == 0) {
            *span = (inside_span){table->active.items[first], crossed};
            return true;
        }
    }
    return false;
}

static limn_rgba edge_color(const fill_edge *edge, double y) {
    return color_mix(edge->top_color, edge->bottom_color, (y - edge->top.y) / (edge->bottom.y - edge->top.y));
}

// Antialiasing reaches pixels beyond the span's end. Along a shallow edge these may be far from that end, and
// take the colour that the edge has in their own column.
static limn_rgba fringe_color(const fill_edge *edge, double x, double y) {
    const limn_point extent = point_sub(edge->bottom, edge->top);
    return fabs(extent.x) > extent.y
               ? color_mix(edge->top_color, edge->bottom_color, (x - edge->top.x) / extent.x)
               : edge_color(edge, y);
}

void span_shade(inside_span span, double y, int32_t first, int32_t end, limn_rgba *colors, float *weights,
                float weight) {
    const limn_rgba left = edge_color(span.left.edge, y);
    const limn_rgba right = edge_color(span.right.edge, y);
    for (int32_t x = first; x < end; x++) {
        const double share = (x + 0.5 - span.left.x) / (span.right.x - span.left.x);
        const fill_edge *nearer = share < 0 ? span.left.edge : span.right.edge;
        const limn_rgba color =
            share < 0 || share > 1 ? fringe_color(nearer, x + 0.5, y) : color_mix(left, right, share);
        const float before = weights != NULL ? weights[x] : 0;
        colors[x] = before > 0 ? color_mix(colors[x], color, weight / (before + weight)) : color;
        if (weights != NULL) {
            weights[x] += weight;
        }
    }
}

void edge_table_free(limn_context *context, edge_table *table) {
    memory_free(context, table->edges.items);
    memory_free(context, table->active.items);
}
