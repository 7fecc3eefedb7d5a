// Bodies, caps and joins. All run clockwise. Each has a corner on the path itself wherever it meets another,
// so that the two share whole edges and rounding cannot open a crack between them.
#include "canvas/pen.h"

#include "canvas/clip.h"

static bool add_polygon(const stroke_pen *pen, const path_corner *corners, size_t count) {
    limn_canvas *canvas = pen->canvas;
    uint32_t hidden = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        hidden &= window_outcode(canvas_view(canvas), corners[i].at);
    }
    return hidden != 0 || edge_table_add_polygon(canvas->context, &canvas->edges, corners, count, pen->error);
}

static path_corner offset_corner(const stroke_pen *pen, limn_point at, limn_point direction) {
    return (path_corner){.at = point_step(at, direction, pen->radius)};
}

// A slice of the pen's disc, clockwise through three directions that are at most a quarter turn apart.
static bool add_slice(const stroke_pen *pen, limn_point at, limn_point from, limn_point via, limn_point to) {
    flat_path *slice = &pen->canvas->piece;
    const flattener job = {pen->canvas->context, slice, canvas_view(pen->canvas), FLATNESS, pen->error};
    const path_corner centre = {.at = at};
    const limn_point radii = {pen->radius, pen->radius};
    const bool narrow = point_dot(from, to) > 0;
    slice->corners.count = 0;
    return flattener_add(&job, centre) && flattener_add(&job, offset_corner(pen, at, from)) &&
           (narrow || flatten_arc(&job, centre, radii, from, via)) &&
           flatten_arc(&job, centre, radii, narrow ? from : via, to) &&
           add_polygon(pen, slice->corners.items, slice->corners.count);
}

bool pen_body(const stroke_pen *pen, limn_point from, limn_point to, limn_point direction) {
    const limn_point right = point_turn(direction);
    const limn_point left = point_scale(right, -1);
    const path_corner corners[] = {
        {.at = from}, offset_corner(pen, from, left), offset_corner(pen, to, left),
        {.at = to},   offset_corner(pen, to, right),  offset_corner(pen, from, right)};
    return add_polygon(pen, corners, COUNT_OF(corners));
}

bool pen_cap(const stroke_pen *pen, limn_point at, limn_point outwards) {
    const limn_point right = point_turn(outwards);
    if (pen->cap == LIMN_CAP_ROUND) {
        return add_slice(pen, at, point_scale(right, -1), outwards, right);
    }
    return pen->cap == LIMN_CAP_BUTT || pen_body(pen, at, point_step(at, outwards, pen->radius), outwards);
}

// Two bodies overlap on the inside of a turn, and leave a notch on the outside. A join fills the notch.
bool pen_join(const stroke_pen *pen, limn_join join, limn_point at, limn_point in, limn_point out) {
    if (in.x == out.x && in.y == out.y) {
        return true;
    }
    const bool turns_right = point_dot(point_turn(in), out) > 0;
    const limn_point from = turns_right ? point_scale(point_turn(in), -1) : point_turn(out);
    const limn_point to = turns_right ? point_scale(point_turn(out), -1) : point_turn(in);
    // The sum alone would vanish where the path turns right back, and the difference where it runs straight.
    const limn_point outwards = point_direction(point_add(point_add(from, to), point_sub(in, out)));
    if (join == LIMN_JOIN_ROUND) {
        return add_slice(pen, at, from, outwards, to);
    }
    // The tip of a miter is 1 / cosine radii from the path. A bevel is a miter without its tip.
    const double cosine = point_dot(from, outwards);
    const bool pointed = join == LIMN_JOIN_MITER && cosine * pen->miter_limit >= 1;
    const limn_point tip = pointed ? point_scale(outwards, 1 / cosine) : from;
    const path_corner corners[] = {
        {.at = at}, offset_corner(pen, at, from), offset_corner(pen, at, tip), offset_corner(pen, at, to)};
    return add_polygon(pen, corners, COUNT_OF(corners));
}
