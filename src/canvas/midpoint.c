// The midpoint algorithm for circles and ellipses (Pitteway 1967, Van Aken 1984). To choose between two
// neighbouring pixels, ask on which side of the curve the point midway between them lies. The sign of
// b^2 x^2 + a^2 y^2 - a^2 b^2 tells, in integers and with no square root.
//
// Where the curve is flat the choice is between two rows, and where it is steep, between two columns. The
// usual form switches from one test to the other at the slope of 1, and so must walk the whole curve. This
// one makes both tests in every row of one quadrant. The pixels are the same, but it can start in any row,
// draws spans, blends no pixel twice, and keeps the tips of thin ellipses.
#include "canvas/canvas.h"

// Distances from the centre, both included.
typedef struct offset_range {
    int64_t near, far;
} offset_range;

// Takes coordinates in half pixels, so that midpoints are whole numbers.
static bool is_inside(const limn_ellipse_desc *ellipse, int64_t twice_x, int64_t twice_y) {
    const wide_int aa = (wide_int)ellipse->radius_x * ellipse->radius_x;
    const wide_int bb = (wide_int)ellipse->radius_y * ellipse->radius_y;
    return bb * ((wide_int)twice_x * twice_x - 4 * aa) + aa * twice_y * twice_y <= 0;
}

// Steps right from column x, to the first whose test point is outside. That point is `nudge` half pixels to
// the right of the pixel's centre.
static int64_t walk_out(const limn_ellipse_desc *ellipse, int64_t x, int64_t limit, int64_t nudge,
                        int64_t twice_y) {
    while (x < limit && is_inside(ellipse, 2 * x + nudge, twice_y)) {
        x++;
    }
    return x;
}

// The part of a quadrant that can show, in itself or in its mirror image, between `first` and `end`.
static offset_range visible_offsets(int64_t centre, int64_t first, int64_t end) {
    const int64_t before = first - centre;
    const int64_t after = centre - (end - 1);
    return (offset_range){MAX(0, MAX(before, after)), MAX(-before, -after)};
}

static void draw_mirrored(limn_canvas *canvas, const limn_ellipse_desc *ellipse, int64_t y,
                          offset_range run) {
    const int64_t x = ellipse->x;
    if (ellipse->filled || run.near == 0) {
        canvas_span(canvas, y, x - run.far, x + run.far + 1);
    } else {
        canvas_span(canvas, y, x - run.far, x - run.near + 1);
        canvas_span(canvas, y, x + run.near, x + run.far + 1);
    }
}

static void draw_ellipse(limn_canvas *canvas, const limn_ellipse_desc *ellipse) {
    const offset_range columns = visible_offsets(ellipse->x, canvas->clip.left, canvas->clip.right);
    const offset_range rows = visible_offsets(ellipse->y, canvas->clip.top, canvas->clip.bottom);
    // The walks need not go further than just out of sight on either side.
    const int64_t limit = MIN(ellipse->radius_x, columns.far + 2);
    const int64_t first_row = MIN(ellipse->radius_y, rows.far);
    int64_t steep = MAX(columns.near - 1, 0);
    int64_t flat_end = walk_out(ellipse, steep, limit, 0, 2 * first_row + 1);

    for (int64_t y = first_row; y >= rows.near; y--) {
        // Flat: the curve stays in this row until the midpoint on the way to the next is outside.
        const int64_t flat_start = flat_end;
        flat_end = walk_out(ellipse, flat_start, limit, 0, 2 * y - 1);
        // Steep: it is in the first column whose midpoint on the way to the next is outside.
        steep = walk_out(ellipse, steep, limit, 1, 2 * y);

        const offset_range run = {MIN(flat_start, steep), MAX(flat_end - 1, steep)};
        draw_mirrored(canvas, ellipse, ellipse->y - y, run);
        if (y != 0) {
            draw_mirrored(canvas, ellipse, ellipse->y + y, run);
        }
    }
}

bool limn_canvas_ellipse(limn_canvas *canvas, const limn_ellipse_desc *desc, limn_error *error) {
    if (desc == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an ellipse needs a colour");
    }
    if (!check_range("ellipse radius_x", desc->radius_x, 0, INT32_MAX, error) ||
        !check_range("ellipse radius_y", desc->radius_y, 0, INT32_MAX, error)) {
        return false;
    }
    canvas_use_color(canvas, desc->color);
    draw_ellipse(canvas, desc);
    return true;
}
