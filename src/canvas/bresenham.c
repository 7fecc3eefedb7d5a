// Bresenham's line (1965): in each column, the pixel nearest to the true line, by integer additions alone.
//
// After n columns the line has risen n * dy / dx rows. `error` is how far it has got past the midpoint
// between this row and the next, times 2 * dx so that it is a whole number. When that is positive, the next
// row is nearer. On a tie the line stays in its row.
#include "canvas/line.h"

void line_bresenham(const shallow_line *line) {
    const int64_t x0 = (int64_t)line->from.x;
    const int64_t dx = (int64_t)line->to.x - x0;
    const int64_t dy = (int64_t)fabs(line->to.y - line->from.y);
    const int64_t step = line->to.y < line->from.y ? -1 : 1;

    // Clipping the ends and rounding them would tilt the line. Instead, work out the state that the loop
    // would have on reaching the first visible column.
    const int64_t first = MAX(x0, line->clip.left);
    const int64_t last = MIN(x0 + dx, line->clip.right - 1);
    const wide_int risen = (wide_int)2 * dy * (first - x0);
    const wide_int rows = dx > 0 ? (risen + dx - 1) / (2 * dx) : 0;
    int64_t y = (int64_t)line->from.y + step * (int64_t)rows;
    int64_t error = (int64_t)(risen - rows * 2 * dx) - dx;

    for (int64_t x = first; x <= last; x++) {
        line_plot(line, x, y, 1);
        error += 2 * dy;
        if (error > 0) {
            y += step;
            error -= 2 * dx;
        }
    }
}
