// Curves, nets of control points and grids of heights. limn/form.h makes meshes of them.
#ifndef LIMN_CURVE_H
#define LIMN_CURVE_H

#include <limn/maths.h>

enum {
    LIMN_MAX_DEGREE = 7,
    LIMN_MAX_FORM_VERTICES = 1 << 21,
};

typedef enum limn_basis {
    LIMN_BASIS_BEZIER,  // pieces of degree + 1 points, each starting where the last one ends
    LIMN_BASIS_BSPLINE, // with weights, a NURBS
    LIMN_BASIS_LINEAR,  // straight from point to point
    LIMN_BASIS_HERMITE, // curves only: through the points, with the given tangents
    LIMN_BASIS_NATURAL, // curves only: through the points, with continuous curvature and none at the ends
} limn_basis;

// How a row of control points is blended.
typedef struct limn_spline {
    limn_basis basis;
    uint32_t count;  // of points; at least 2
    uint32_t degree; // Bezier and B-spline; default 3, or count - 1 if that is less
    // B-spline: count + degree + 1 numbers that never fall; default: even, and reaching both end points.
    const double *knots;
    uint32_t knot_count;
} limn_spline;

typedef struct limn_curve_desc {
    limn_spline spline;
    const limn_vec3 *points;
    const double *weights;     // Bezier and B-spline: a positive number a point; default 1
    const limn_vec3 *tangents; // Hermite: the velocity at each point, where a piece takes one unit of time
} limn_curve_desc;

typedef struct limn_curve limn_curve;

// Copies what it is given.
LIMN_API limn_curve *limn_curve_create(limn_context *context, const limn_curve_desc *desc, limn_error *error);
LIMN_API void limn_curve_destroy(limn_curve *curve);
// The whole curve runs from t = 0 to 1; any other t is clamped.
LIMN_API limn_vec3 limn_curve_point(const limn_curve *curve, double t);

// Patches of one layout. Each has v.count rows of u.count points, and faces the side from which its rows run
// to the right and follow one another upwards.
typedef struct limn_patches {
    limn_spline u, v;
    const limn_vec3 *points;
    const double *weights; // a positive number a point; default 1
    uint32_t point_count;
    const uint32_t *indices; // u.count * v.count for each patch; default: the points in order
    uint32_t index_count;
} limn_patches;

// A grid of heights, centred on the Y axis. Rows run towards +X and follow one another towards +Z.
typedef struct limn_terrain {
    const float *heights;
    uint32_t columns, rows; // at least 2 each
    limn_vec3 size;         // the width, what a height of 1 stands for, and the depth; all positive
} limn_terrain;

// The y of the terrain's triangles. Beyond the border it is that of the border; of a bad terrain, NaN.
LIMN_API double limn_terrain_height(const limn_terrain *terrain, double x, double z);

#endif
