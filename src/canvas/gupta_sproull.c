// Gupta and Sproull's antialiased line (1981). A pixel sees the world through a round filter, so how much of
// a line it sees depends only on the line's width and distance. Lines are equally bright at every angle.
//
// Their filter was a cone, whose integral they kept in a table for one width. Ours is a dome of the same
// radius, one pixel, whose integral is a cubic and so serves any width.
#include "canvas/line.h"

static const double FILTER_RADIUS = 1;

// The share of the dome's volume that lies before a straight edge at this distance past its centre.
static double dome_volume_before(double distance) {
    const double t = CLAMP(distance / FILTER_RADIUS, -1.0, 1.0);
    return 0.5 + t * (3 - t * t) / 4;
}

void line_gupta_sproull(const shallow_line *line, double width) {
    const limn_point along = point_direction(point_sub(line->to, line->from));
    const double length = point_distance(line->from, line->to);
    const double reach = width / 2 + FILTER_RADIUS;
    const double upright_reach = reach / along.x;
    const pixel_box clip = line->clip;
    const int64_t end = MIN((int64_t)ceil(line->to.x + reach), clip.right);
    for (int64_t x = MAX((int64_t)floor(line->from.x - reach), clip.left); x < end; x++) {
        const double middle = line->from.y + ((double)x + 0.5 - line->from.x) * along.y / along.x;
        const int64_t bottom = MIN((int64_t)ceil(middle + upright_reach), clip.bottom);
        for (int64_t y = MAX((int64_t)floor(middle - upright_reach), clip.top); y < bottom; y++) {
            const limn_point offset = point_sub((limn_point){(double)x + 0.5, (double)y + 0.5}, line->from);
            // Past an end, the distance is to that end, which rounds it.
            const double ahead = point_dot(offset, along);
            const limn_point gap = {ahead - CLAMP(ahead, 0.0, length), point_dot(offset, point_turn(along))};
            const double distance = point_length(gap);
            line_plot(line, x, y,
                      dome_volume_before(distance + width / 2) - dome_volume_before(distance - width / 2));
        }
    }
}
