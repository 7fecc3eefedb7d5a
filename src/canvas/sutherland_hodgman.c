// Sutherland and Hodgman's polygon clipper (1974). Clipping to one side is easy: keep the corners that are
// inside, and add one wherever an edge crosses. Four such stages form a pipeline, in which each hands its
// corners straight to the next, so no polygon is stored on the way.
//
// A concave polygon that falls apart stays one polygon, joined along the border by edges that enclose
// nothing.
#include "canvas/clip.h"

typedef struct clip_stage {
    bool started;
    path_corner first, latest;
} clip_stage;

typedef struct clip_pipeline {
    limn_clip_window window;
    clip_stage stages[WINDOW_SIDES];
    corner_sink *emit;
    void *user;
} clip_pipeline;

static bool is_beyond(const clip_pipeline *pipeline, window_side side, limn_point p) {
    return (window_outcode(pipeline->window, p) >> side & 1) != 0;
}

// Whether the edge from the stage's latest corner to `end` crosses the side, and where.
static bool find_crossing(const clip_pipeline *pipeline, window_side side, path_corner end,
                          path_corner *crossing) {
    const clip_stage *stage = &pipeline->stages[side];
    const path_corner start = stage->latest;
    if (!stage->started || is_beyond(pipeline, side, start.at) == is_beyond(pipeline, side, end.at)) {
        return false;
    }
    const limn_point at = window_crossing(pipeline->window, side, start.at, end.at);
    const double share = point_distance(start.at, at) / point_distance(start.at, end.at);
    *crossing = (path_corner){.at = at, .color = color_mix(start.color, end.color, share)};
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): one level for each side
static void feed_stage(clip_pipeline *pipeline, window_side side, path_corner corner) {
    if (side == WINDOW_SIDES) {
        pipeline->emit(pipeline->user, corner);
        return;
    }
    path_corner crossing;
    if (find_crossing(pipeline, side, corner, &crossing)) {
        feed_stage(pipeline, side + 1, crossing);
    }
    if (!is_beyond(pipeline, side, corner.at)) {
        feed_stage(pipeline, side + 1, corner);
    }
    clip_stage *stage = &pipeline->stages[side];
    *stage = (clip_stage){true, stage->started ? stage->first : corner, corner};
}

// Each stage has yet to see the edge from its last corner back to its first.
static void close_stages(clip_pipeline *pipeline) {
    for (window_side side = 0; side < WINDOW_SIDES; side++) {
        path_corner crossing;
        if (find_crossing(pipeline, side, pipeline->stages[side].first, &crossing)) {
            feed_stage(pipeline, side + 1, crossing);
        }
    }
}

void window_clip_polygon(limn_clip_window window, const path_corner *corners, size_t count, corner_sink *emit,
                         void *user) {
    clip_pipeline pipeline = {.window = window, .emit = emit, .user = user};
    for (size_t i = 0; i < count; i++) {
        feed_stage(&pipeline, WINDOW_LEFT, corners[i]);
    }
    close_stages(&pipeline);
}

typedef struct point_list {
    limn_point *points;
    size_t count, capacity;
} point_list;

static void store_point(void *user, path_corner corner) {
    point_list *list = user;
    if (list->count < list->capacity) {
        list->points[list->count] = corner.at;
    }
    list->count++;
}

size_t limn_clip_polygon(limn_clip_window window, const limn_point *points, size_t count, limn_point *clipped,
                         size_t capacity) {
    point_list result = {clipped, 0, capacity};
    clip_pipeline pipeline = {.window = window, .emit = store_point, .user = &result};
    for (size_t i = 0; i < count; i++) {
        if (window_is_empty(window) || point_is_nan(points[i])) {
            return 0;
        }
        feed_stage(&pipeline, WINDOW_LEFT, (path_corner){.at = point_make_finite(points[i])});
    }
    close_stages(&pipeline);
    return result.count;
}
