// Every kind of curve and patch is kept as a rational B-spline, so there is one way to evaluate them all.
#ifndef GEOMETRY_SPLINE_H
#define GEOMETRY_SPLINE_H

#include "base/memory.h"
#include "base/vector.h"

#include <limn/curve.h>

// Its knots are scaled so that the curve runs from 0 to 1. Free them with memory_free, also after a failure.
typedef struct knot_vector {
    uint32_t count, degree; // count is of the points
    double *knots;
} knot_vector;

// The points that matter at some parameter, and how much.
typedef struct spline_blend {
    uint32_t first;
    double shares[LIMN_MAX_DEGREE + 1];
} spline_blend;

struct limn_curve {
    limn_context *context;
    knot_vector basis;
    limn_vec3 *points;
    double *weights; // or NULL
};

bool knots_create(limn_context *context, const limn_spline *spline, knot_vector *basis, limn_error *error);
spline_blend knots_blend(const knot_vector *basis, double t);
// Where the polynomial piece that starts at or holds `t` ends.
double knots_next(const knot_vector *basis, double t);

// `weights` may be NULL.
bool control_points_check(const limn_vec3 *points, const double *weights, uint32_t count, limn_error *error);

static inline limn_vec3 point_between(limn_vec3 a, limn_vec3 b, double t) {
    return (limn_vec3){a.x * (1 - t) + b.x * t, a.y * (1 - t) + b.y * t, a.z * (1 - t) + b.z * t};
}

static inline double point_distance(limn_vec3 a, limn_vec3 b) {
    return limn_vec3_length(limn_vec3_sub(a, b));
}

#endif
