// Bezier curves by de Casteljau's subdivision. Taking midpoints of the control polygon three times over gives
// the curve's middle, and the control points of both halves. Each halving makes a piece four times as flat.
#include "canvas/clip.h"
#include "canvas/path.h"

static path_corner corner_between(path_corner a, path_corner b) {
    return (path_corner){.at = point_between(a.at, b.at), .color = color_mix(a.color, b.color, 0.5)};
}

// A cubic strays from its chord by at most 3/4 of its larger second difference.
static double cubic_bulge(const path_corner c[4]) {
    const double first = point_distance(point_between(c[0].at, c[2].at), c[1].at);
    const double second = point_distance(point_between(c[1].at, c[3].at), c[2].at);
    return 1.5 * MAX(first, second);
}

// Gravesen's estimate: halfway between the chord, which is too short, and the control polygon.
static double cubic_length(const path_corner c[4]) {
    return (point_distance(c[0].at, c[3].at) + point_distance(c[0].at, c[1].at) +
            point_distance(c[1].at, c[2].at) + point_distance(c[2].at, c[3].at)) /
           2;
}

// NOLINTNEXTLINE(misc-no-recursion): flattener_is_done bounds the depth
static bool subdivide_cubic(const flattener *job, const path_corner c[4], int32_t halvings) {
    // The curve lies within the convex hull of its control points.
    const bool hidden = (window_outcode(job->view, c[0].at) & window_outcode(job->view, c[1].at) &
                         window_outcode(job->view, c[2].at) & window_outcode(job->view, c[3].at)) != 0;
    if (flattener_is_done(job, cubic_bulge(c), hidden, halvings)) {
        return flattener_add(job, (path_corner){c[3].at, c[3].color, cubic_length(c), .smooth = true});
    }
    path_corner halves[7] = {[0] = c[0], [6] = c[3]};
    const path_corner between = corner_between(c[1], c[2]);
    halves[1] = corner_between(c[0], c[1]);
    halves[5] = corner_between(c[2], c[3]);
    halves[2] = corner_between(halves[1], between);
    halves[4] = corner_between(between, halves[5]);
    halves[3] = corner_between(halves[2], halves[4]);
    return subdivide_cubic(job, halves, halvings + 1) && subdivide_cubic(job, halves + 3, halvings + 1);
}

bool flatten_cubic(const flattener *job, const path_corner control[4]) {
    return subdivide_cubic(job, control, 0);
}
