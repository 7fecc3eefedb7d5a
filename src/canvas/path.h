// Flattening: a path's curves become runs of short straight lines, which is all that fills and strokes know.
#ifndef CANVAS_PATH_H
#define CANVAS_PATH_H

#include "base/memory.h"
#include "canvas/plane.h"

// How far a line may stray from its curve, in pixels.
static const double FLATNESS = 1.0 / 64;

typedef struct flat_contour {
    size_t first, count;
    bool closed; // then the last corner repeats the first
} flat_contour;

typedef struct flat_path {
    ARRAY(path_corner) corners;
    ARRAY(flat_contour) contours;
} flat_path;

typedef struct flattener {
    limn_context *context;
    flat_path *out;
    limn_clip_window view; // outside it, curves are followed only roughly
    double flatness;
    limn_error *error;
} flattener;

// Both kinds of curve are halved until each piece is flat. A hidden piece may stop early, so a huge curve
// costs only what shows of it; but not at once, since dashes need its length. After 26 halvings, what is left
// of the bulge is below the precision of the coordinates.
static inline bool flattener_is_done(const flattener *job, double bulge, bool hidden, int32_t halvings) {
    return bulge <= job->flatness || halvings >= (hidden ? 6 : 26);
}

// Replaces the contents of job->out. `colors` may be NULL.
bool flatten_path(const flattener *job, const limn_path *path, const limn_rgba *colors);

// These add corners to job->out: all but the one at the curve's start.
bool flatten_cubic(const flattener *job, const path_corner control[4]);
// The arc of an ellipse between two unit vectors that are a quarter turn apart at most.
bool flatten_arc(const flattener *job, path_corner centre, limn_point radii, limn_point from, limn_point to);

static inline bool flattener_add(const flattener *job, path_corner corner) {
    return array_push(job->context, &job->out->corners, corner, job->error);
}

void flat_path_free(limn_context *context, flat_path *path);

#endif
