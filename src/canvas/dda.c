// The digital differential analyser: add the slope to y in each column, and round.
//
// It is simpler than Bresenham's line, but needs a division, and the slope is rounded. So where the true line
// passes just halfway between two pixels, either may be chosen. In fixed point, n additions equal one
// multiplication exactly, which lets a clipped line start in the middle; floating point would not.
#include "canvas/line.h"

enum {
    FRACTION_BITS = 80
};

void line_dda(const shallow_line *line) {
    const wide_int one = (wide_int)1 << FRACTION_BITS;
    const int64_t x0 = (int64_t)line->from.x;
    const int64_t dx = (int64_t)line->to.x - x0;
    const int64_t first = MAX(x0, line->clip.left);
    const int64_t last = MIN(x0 + dx, line->clip.right - 1);
    const wide_int slope = dx > 0 ? (int64_t)(line->to.y - line->from.y) * one / dx : 0;

    // With a half added beforehand, dropping the fraction rounds to the nearest row.
    wide_int y = (int64_t)line->from.y * one + one / 2 + slope * (first - x0);
    for (int64_t x = first; x <= last; x++) {
        line_plot(line, x, (int64_t)(y >> FRACTION_BITS), 1);
        y += slope;
    }
}
