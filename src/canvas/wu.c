// Wu's antialiased line (1991). In each column the line passes between the centres of two pixels, which share
// one pixel's worth of ink: the nearer gets more. The centre of the ink is then exactly on the line.
//
// The ink is per column and not per length, so a diagonal is fainter than a level line by the root of two.
#include "canvas/line.h"

void line_wu(const shallow_line *line) {
    const limn_point from = line->from;
    const limn_point to = line->to;
    const double slope = to.x > from.x ? (to.y - from.y) / (to.x - from.x) : 0;
    const int64_t end = MIN((int64_t)ceil(to.x), line->clip.right);
    for (int64_t x = MAX((int64_t)floor(from.x), line->clip.left); x < end; x++) {
        const double left = (double)x;
        // Less than 1 in the columns where the line ends.
        const double ink = MIN(left + 1, to.x) - MAX(left, from.x);
        const double y = from.y + (left + 0.5 - from.x) * slope - 0.5;
        const double row = floor(y);
        line_plot(line, x, (int64_t)row, ink * (1 - (y - row)));
        line_plot(line, x, (int64_t)row + 1, ink * (y - row));
    }
}
