// Points and windows in the plane, of any size.
#ifndef CANVAS_PLANE_H
#define CANVAS_PLANE_H

#include "base/numbers.h"

#include <limn/canvas.h>

#include <math.h>

// Stands in for infinity: a few such coordinates still add up without overflow.
static const double FARTHEST = 1e300;

// Shapes are cut at this distance before they are scanned. It is the same for every image and clip, so the
// cut never moves a pixel. It holds every int32_t, and a double still resolves a millionth of a pixel there.
static const double GUARD = 0x1p32;

static inline limn_point point_add(limn_point a, limn_point b) {
    return (limn_point){a.x + b.x, a.y + b.y};
}

static inline limn_point point_sub(limn_point a, limn_point b) {
    return (limn_point){a.x - b.x, a.y - b.y};
}

static inline limn_point point_scale(limn_point p, double factor) {
    return (limn_point){p.x * factor, p.y * factor};
}

static inline limn_point point_step(limn_point from, limn_point direction, double distance) {
    return point_add(from, point_scale(direction, distance));
}

static inline limn_point point_between(limn_point a, limn_point b) {
    return point_scale(point_add(a, b), 0.5);
}

static inline limn_point point_transpose(limn_point p) {
    return (limn_point){p.y, p.x};
}

// A quarter turn, clockwise on the screen.
static inline limn_point point_turn(limn_point p) {
    return (limn_point){-p.y, p.x};
}

static inline double point_dot(limn_point a, limn_point b) {
    return a.x * b.x + a.y * b.y;
}

// Scaling by a power of two is exact, and keeps the squares in range.
static inline double point_length(limn_point p) {
    const double size = fabs(p.x) + fabs(p.y);
    const double large_scale = size > 0x1p500 ? 0x1p-600 : 1;
    const double scale = size < 0x1p-500 ? 0x1p600 : large_scale;
    const limn_point scaled = point_scale(p, scale);
    return sqrt(point_dot(scaled, scaled)) / scale;
}

static inline double point_distance(limn_point a, limn_point b) {
    return point_length(point_sub(b, a));
}

// Zero has no direction, and is given that of the x axis.
static inline limn_point point_direction(limn_point p) {
    const double length = point_length(p);
    return length > 0 ? (limn_point){p.x / length, p.y / length} : (limn_point){1, 0};
}

static inline bool point_is_nan(limn_point p) {
    return isnan(p.x) || isnan(p.y);
}

static inline limn_point point_make_finite(limn_point p) {
    return (limn_point){CLAMP(p.x, -FARTHEST, FARTHEST), CLAMP(p.y, -FARTHEST, FARTHEST)};
}

static inline limn_clip_window window_grow(limn_clip_window w, double margin) {
    return (limn_clip_window){w.left - margin, w.top - margin, w.right + margin, w.bottom + margin};
}

static inline limn_clip_window guard_window(void) {
    return window_grow((limn_clip_window){0}, GUARD);
}

static inline limn_rgba color_mix(limn_rgba a, limn_rgba b, double share) {
    const float t = (float)CLAMP(share, 0.0, 1.0);
    return (limn_rgba){a.r + (b.r - a.r) * t, a.g + (b.g - a.g) * t, a.b + (b.b - a.b) * t,
                       a.a + (b.a - a.a) * t};
}

// A corner of a polygon, or of a path whose curves have been made straight.
typedef struct path_corner {
    limn_point at;
    limn_rgba color;
    double length; // of the true path, from the corner before
    bool smooth;   // inside a curve, where the true path has no corner
} path_corner;

#endif
