// Stroking turns a path into polygons and fills them. Each straight segment gets a body wherever the dash
// pattern has ink. Ink that goes on round a corner gets a join there, and ink that stops gets a cap.
#include "canvas/dash.h"
#include "canvas/fill.h"
#include "canvas/pen.h"

enum {
    MAX_DASHES = 1 << 18, // in sight, in one stroke
    MAX_WIDTH = 1 << 16,  // all of the path that is within the pen's reach must be followed closely
    MAX_MITER = 1000,
};

typedef struct stroker {
    stroke_pen pen;
    limn_join join;
    limn_clip_window view; // nothing that is drawn from outside it reaches the image
    dash_cursor dash;
    int32_t dashes;
} stroker;

// How a segment meets the corner at one of its ends.
typedef struct segment_end {
    limn_point direction;
    bool inked;
} segment_end;

typedef struct segment {
    limn_point from, to, direction;
    double length;  // as the dashes measure it: along the curve that this segment stands for
    double stretch; // that length, over the straight one
} segment;

// One dash, as far as it lies on the segment. An end that is not the segment's own gets a cap.
static bool stroke_dash(const stroker *job, const segment *line, double start, double end) {
    const bool stops = end < line->length;
    const limn_point from = point_step(line->from, line->direction, start / line->stretch);
    const limn_point to = stops ? point_step(line->from, line->direction, end / line->stretch) : line->to;
    return (start == end || pen_body(&job->pen, from, to, line->direction)) &&
           (start == 0 || pen_cap(&job->pen, from, point_scale(line->direction, -1))) &&
           (!stops || pen_cap(&job->pen, to, line->direction));
}

static bool stroke_dashes(stroker *job, const segment *line, bool *ends_inked) {
    double start = 0;
    for (;;) {
        const double end = start + job->dash.left;
        *ends_inked = dash_is_ink(&job->dash);
        if (*ends_inked && !stroke_dash(job, line, start, end)) {
            return false;
        }
        if (end > line->length) {
            job->dash.left = end - line->length;
            return true;
        }
        dash_next(&job->dash);
        if (end == line->length) {
            return true;
        }
        if (++job->dashes > 2 * MAX_DASHES) {
            return fail(job->pen.error, LIMN_ERROR_LIMIT, "the stroke has more than %d dashes", MAX_DASHES);
        }
        start = end;
    }
}

// Draws the part that is in view, and moves the dashes past the rest. Ends that are out of view count as
// bare.
static bool stroke_segment(stroker *job, limn_point from, path_corner to, segment_end ends[2]) {
    const limn_point direction = point_direction(point_sub(to.at, from));
    const double stretch = to.length / point_distance(from, to.at);
    segment line = {from, to.at, direction, .stretch = MAX(stretch, 1)};
    ends[0] = ends[1] = (segment_end){direction, false};
    if (!limn_clip_line(job->view, &line.from, &line.to)) {
        dash_skip(&job->dash, to.length);
        return true;
    }
    const double before = point_distance(from, line.from) * line.stretch;
    const double after = point_distance(line.to, to.at) * line.stretch;
    line.length = point_distance(line.from, line.to) * line.stretch;
    dash_skip(&job->dash, before);
    ends[0].inked = before == 0 && dash_is_ink(&job->dash);
    if (!stroke_dashes(job, &line, &ends[1].inked)) {
        return false;
    }
    ends[1].inked &= after == 0;
    dash_skip(&job->dash, after);
    return true;
}

static bool stroke_corner(const stroker *job, path_corner corner, segment_end in, segment_end out) {
    if (in.inked && out.inked) {
        const limn_join join = corner.smooth ? LIMN_JOIN_ROUND : job->join;
        return pen_join(&job->pen, join, corner.at, in.direction, out.direction);
    }
    return (!in.inked || pen_cap(&job->pen, corner.at, in.direction)) &&
           (!out.inked || pen_cap(&job->pen, corner.at, point_scale(out.direction, -1)));
}

static bool stroke_contour(stroker *job, const path_corner *corners, size_t count, bool closed) {
    // A contour of no length keeps these, and so is two caps back to back: a dot.
    segment_end first = {{1, 0}, count > 1 && dash_is_ink(&job->dash)};
    segment_end latest = first;
    bool moved = false;
    for (size_t i = 1; i < count; i++) {
        segment_end ends[2];
        if (point_distance(corners[i - 1].at, corners[i].at) == 0) {
            continue;
        }
        if (!stroke_segment(job, corners[i - 1].at, corners[i], ends) ||
            (moved && !stroke_corner(job, corners[i - 1], latest, ends[0]))) {
            return false;
        }
        first = moved ? first : ends[0];
        latest = ends[1];
        moved = true;
    }
    if (closed && moved) {
        return stroke_corner(job, corners[0], latest, first);
    }
    const segment_end bare = {0};
    return stroke_corner(job, corners[0], bare, first) &&
           stroke_corner(job, corners[count - 1], latest, bare);
}

static bool check_stroke(const limn_stroke_desc *desc, limn_error *error) {
    if (desc == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a stroke needs a path");
    }
    if (desc->width > MAX_WIDTH) {
        return fail(error, LIMN_ERROR_LIMIT, "stroke width is more than %d", MAX_WIDTH);
    }
    return canvas_check_length("stroke width", desc->width, error) &&
           canvas_check_length("stroke miter_limit", desc->miter_limit, error) &&
           check_range("stroke cap", desc->cap, 0, LIMN_CAP_SQUARE, error) &&
           check_range("stroke join", desc->join, 0, LIMN_JOIN_BEVEL, error);
}

static stroker make_stroker(limn_canvas *canvas, const limn_stroke_desc *desc, limn_error *error) {
    const double radius = (desc->width > 0 ? desc->width : 1) / 2;
    const double miter_limit = desc->miter_limit > 0 ? MIN(desc->miter_limit, MAX_MITER) : 4;
    // In radii: the corner of a square cap is within 1.5 of the path.
    const double reach = desc->join == LIMN_JOIN_MITER ? MAX(miter_limit, 1.5) : 1.5;
    return (stroker){.pen = {canvas, radius, desc->cap, miter_limit, error},
                     .join = desc->join,
                     .view = window_grow(canvas_view(canvas), radius * reach + 1)};
}

bool limn_canvas_stroke(limn_canvas *canvas, const limn_stroke_desc *desc, limn_error *error) {
    dash_cursor first_dash;
    if (!check_stroke(desc, error) || !dash_start(&first_dash, desc, error)) {
        return false;
    }
    stroker job = make_stroker(canvas, desc, error);
    // A wide pen magnifies the angle between a curve and the lines that stand for it.
    const double flatness = FLATNESS / CLAMP(job.pen.radius, 1.0, 8.0);
    const flat_path *path = &canvas->path;
    bool ok = flatten_path(&(flattener){canvas->context, &canvas->path, job.view, flatness, error},
                           &desc->path, NULL);
    edge_table_reset(&canvas->edges, LIMN_RULE_NON_ZERO);
    for (size_t i = 0; ok && i < path->contours.count; i++) {
        const flat_contour contour = path->contours.items[i];
        job.dash = first_dash;
        ok = stroke_contour(&job, path->corners.items + contour.first, contour.count, contour.closed);
    }
    return ok && fill_edges(canvas, desc->color, false, desc->aliased, error);
}
