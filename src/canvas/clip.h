// What the two clippers share: the sides of a window, and where a line crosses one.
#ifndef CANVAS_CLIP_H
#define CANVAS_CLIP_H

#include "canvas/plane.h"

typedef enum window_side {
    WINDOW_LEFT,
    WINDOW_TOP,
    WINDOW_RIGHT,
    WINDOW_BOTTOM,
    WINDOW_SIDES,
} window_side;

// A bit for each side that the point is beyond. Points that share a bit, and all between them, are hidden.
static inline uint32_t window_outcode(limn_clip_window window, limn_point p) {
    return (uint32_t)(p.x < window.left) << WINDOW_LEFT | (uint32_t)(p.y < window.top) << WINDOW_TOP |
           (uint32_t)(p.x > window.right) << WINDOW_RIGHT | (uint32_t)(p.y > window.bottom) << WINDOW_BOTTOM;
}

// Also true of a window that has a NaN.
static inline bool window_is_empty(limn_clip_window window) {
    return !(window.left <= window.right && window.top <= window.bottom);
}

// One of `a` and `b` is beyond the side. Their order makes no difference, so neighbours stay neighbours.
limn_point window_crossing(limn_clip_window window, window_side side, limn_point a, limn_point b);

// Sutherland-Hodgman. Hands the corners of the result to `emit`, in order.
typedef void corner_sink(void *user, path_corner corner);
void window_clip_polygon(limn_clip_window window, const path_corner *corners, size_t count, corner_sink *emit,
                         void *user);

#endif
