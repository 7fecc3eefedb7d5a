// What the forms that follow a curve share.
#ifndef GEOMETRY_SWEEPS_H
#define GEOMETRY_SWEEPS_H

#include "geometry/form.h"

#include <math.h>

// A whole turn ends exactly where it began.
static inline limn_vec3 on_circle(double turns) {
    const double angle = turns < 1 ? 2 * LIMN_PI * turns : 0;
    return (limn_vec3){limn_scalar_cos(angle), limn_scalar_sin(angle), 0};
}

static inline bool curve_is_closed(const form_builder *builder, const limn_curve *curve) {
    return point_distance(limn_curve_point(curve, 0), limn_curve_point(curve, 1)) <= builder->grain;
}

// The unit vector at right angles to `heading` that is nearest to `side`, or any if there is no nearest.
static inline limn_vec3 side_across(limn_vec3 heading, limn_vec3 side) {
    limn_vec3 across = limn_vec3_sub(side, limn_vec3_scale(heading, limn_vec3_dot(side, heading)));
    if (limn_vec3_length(across) < 1e-6) {
        across =
            limn_vec3_cross(heading, fabs(heading.x) < 0.7 ? (limn_vec3){1, 0, 0} : (limn_vec3){0, 1, 0});
    }
    return limn_vec3_normalize(across);
}

// Between two directions at right angles to the axis.
static inline double angle_about(limn_vec3 axis, limn_vec3 from, limn_vec3 to) {
    return limn_scalar_atan2(limn_vec3_dot(limn_vec3_cross(from, to), axis), limn_vec3_dot(from, to));
}

// On the wall, u goes around and v along the curve. Adds the flat ends, unless it is open or a ring.
bool tube_tessellate(form_builder *builder, sheet wall, const limn_curve *curve, bool open);

// A tube along a curve of degree 1.
bool pipe_make(form_builder *builder, const limn_curve *curve, double radius, bool open);

#endif
