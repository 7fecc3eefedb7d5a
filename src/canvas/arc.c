// Arcs by bisection, with no sines: the direction halfway between two unit vectors is that of their sum.
// An ellipse is the unit circle, stretched.
#include "canvas/clip.h"
#include "canvas/path.h"

typedef struct ellipse_arc {
    path_corner centre;
    limn_point radii;
} ellipse_arc;

static limn_point arc_point(const ellipse_arc *arc, limn_point unit) {
    return point_add(arc->centre.at, (limn_point){unit.x * arc->radii.x, unit.y * arc->radii.y});
}

// NOLINTNEXTLINE(misc-no-recursion): flattener_is_done bounds the depth
static bool bisect_arc(const flattener *job, const ellipse_arc *arc, limn_point from, limn_point to,
                       int32_t halvings) {
    const limn_point halfway = point_direction(point_add(from, to));
    const limn_point start = arc_point(arc, from);
    const limn_point middle = arc_point(arc, halfway);
    const limn_point end = arc_point(arc, to);
    // A chord of length c lies about c^2 / 8 inside the unit circle, and never c^2 / 6.
    const limn_point chord = point_sub(to, from);
    const double bulge = point_dot(chord, chord) / 6 * MAX(arc->radii.x, arc->radii.y);
    const limn_clip_window near_view = window_grow(job->view, bulge);
    const bool hidden = (window_outcode(near_view, start) & window_outcode(near_view, end)) != 0;
    if (flattener_is_done(job, bulge, hidden, halvings)) {
        // Huygens' estimate of the length.
        const double two_chords = point_distance(start, middle) + point_distance(middle, end);
        const double length = two_chords + (two_chords - point_distance(start, end)) / 3;
        return flattener_add(job, (path_corner){end, arc->centre.color, length, .smooth = true});
    }
    return bisect_arc(job, arc, from, halfway, halvings + 1) &&
           bisect_arc(job, arc, halfway, to, halvings + 1);
}

bool flatten_arc(const flattener *job, path_corner centre, limn_point radii, limn_point from, limn_point to) {
    return bisect_arc(job, &(ellipse_arc){centre, radii}, from, to, 0);
}
