#include "canvas/line.h"

static shallow_line make_shallow(limn_canvas *canvas, limn_point from, limn_point to) {
    shallow_line line = {.canvas = canvas, .clip = canvas->clip};
    if (fabs(to.y - from.y) > fabs(to.x - from.x)) {
        line.transposed = true;
        line.clip = (pixel_box){line.clip.top, line.clip.left, line.clip.bottom, line.clip.right};
        from = point_transpose(from);
        to = point_transpose(to);
    }
    line.from = from.x <= to.x ? from : to;
    line.to = from.x <= to.x ? to : from;
    return line;
}

static bool check_line(const limn_line_desc *desc, limn_error *error) {
    if (desc == NULL || point_is_nan(desc->from) || point_is_nan(desc->to)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "line from and to must be numbers");
    }
    return check_range("line method", desc->method, 0, LIMN_METHOD_GUPTA_SPROULL, error) &&
           canvas_check_length("line width", desc->width, error);
}

bool limn_canvas_line(limn_canvas *canvas, const limn_line_desc *desc, limn_error *error) {
    if (!check_line(desc, error)) {
        return false;
    }
    limn_point from = desc->from;
    limn_point to = desc->to;
    if (!limn_clip_line(guard_window(), &from, &to)) {
        return true;
    }
    if (desc->method == LIMN_METHOD_BRESENHAM || desc->method == LIMN_METHOD_DDA) {
        from = (limn_point){floor(from.x), floor(from.y)};
        to = (limn_point){floor(to.x), floor(to.y)};
    }
    const shallow_line line = make_shallow(canvas, from, to);
    canvas_use_color(canvas, desc->color);
    switch (desc->method) {
    case LIMN_METHOD_BRESENHAM:
        line_bresenham(&line);
        break;
    case LIMN_METHOD_DDA:
        line_dda(&line);
        break;
    case LIMN_METHOD_WU:
        line_wu(&line);
        break;
    case LIMN_METHOD_GUPTA_SPROULL:
        line_gupta_sproull(&line, desc->width > 0 ? MIN(desc->width, GUARD) : 1);
        break;
    }
    return true;
}
