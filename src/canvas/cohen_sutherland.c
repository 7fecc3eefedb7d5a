// Cohen and Sutherland's line clipper (1967). Outcodes settle most lines with no arithmetic: a line is kept
// if both ends are inside, and dropped if both are beyond one side. Otherwise an end that is outside moves to
// a side that it is beyond, and the test repeats.
#include "canvas/clip.h"

static limn_point cross_vertical(double x, limn_point a, limn_point b) {
    // Work from the end that is nearer to the origin, since it is known more precisely.
    const double size_a = fabs(a.x) + fabs(a.y);
    const double size_b = fabs(b.x) + fabs(b.y);
    const limn_point near = size_a < size_b || (size_a == size_b && a.x < b.x) ? a : b;
    const double slope = (b.y - a.y) / (b.x - a.x);
    // x - near.x would lose x altogether if both ends were very far away.
    const double y = (near.y - near.x * slope) + x * slope;
    return (limn_point){x, CLAMP(y, MIN(a.y, b.y), MAX(a.y, b.y))};
}

limn_point window_crossing(limn_clip_window window, window_side side, limn_point a, limn_point b) {
    if (side == WINDOW_LEFT || side == WINDOW_RIGHT) {
        return cross_vertical(side == WINDOW_LEFT ? window.left : window.right, a, b);
    }
    const double y = side == WINDOW_TOP ? window.top : window.bottom;
    return point_transpose(cross_vertical(y, point_transpose(a), point_transpose(b)));
}

bool limn_clip_line(limn_clip_window window, limn_point *from, limn_point *to) {
    if (window_is_empty(window) || point_is_nan(*from) || point_is_nan(*to)) {
        return false;
    }
    limn_point a = point_make_finite(*from);
    limn_point b = point_make_finite(*to);
    // A crossing lies between the ends, so a bit that has been cleared never returns: four moves at most.
    for (;;) {
        const uint32_t code_a = window_outcode(window, a);
        const uint32_t code_b = window_outcode(window, b);
        if ((code_a & code_b) != 0) {
            return false;
        }
        if ((code_a | code_b) == 0) {
            *from = a;
            *to = b;
            return true;
        }
        const window_side side = __builtin_ctz(code_a | code_b);
        const limn_point crossing = window_crossing(window, side, a, b);
        *((code_a >> side & 1) != 0 ? &a : &b) = crossing;
    }
}
