#include "geometry/shape.h"

#include "base/vector.h"

#include <math.h>

static bool has_ends(limn_shape_type type) {
    return type == LIMN_SHAPE_CYLINDER || type == LIMN_SHAPE_CONE;
}

bool shape_normalize(limn_shape *shape, limn_error *error) {
    const float tube_radius = shape->tube_radius != 0 ? shape->tube_radius : 0.25F;
    shape->tube_radius = shape->type == LIMN_SHAPE_TORUS ? tube_radius : 0;
    shape->top_radius = shape->type == LIMN_SHAPE_CONE ? shape->top_radius : 0;
    shape->open &= has_ends(shape->type);
    if (!(shape->top_radius >= 0 && shape->top_radius <= 1)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a cone's top_radius must be from 0 to its base's radius");
    }
    if (!(shape->tube_radius >= 0 && shape->tube_radius <= 1)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a torus's tube_radius must be positive and at most its radius");
    }
    return check_range("shape type", shape->type, LIMN_SHAPE_NONE, LIMN_SHAPE_TORUS, error);
}

bool shape_is_solid(const limn_shape *shape) {
    return shape->type != LIMN_SHAPE_NONE && shape->type != LIMN_SHAPE_SQUARE &&
           shape->type != LIMN_SHAPE_DISC && !shape->open;
}

// The largest value of dot(point, direction) over the shape.
static double shape_reach(const limn_shape *shape, limn_vec3 direction) {
    const double radial = sqrt(direction.x * direction.x + direction.z * direction.z);
    switch (shape->type) {
    case LIMN_SHAPE_SPHERE:
        return limn_vec3_length(direction);
    case LIMN_SHAPE_SQUARE:
        return fabs(direction.x) + fabs(direction.z);
    case LIMN_SHAPE_DISC:
        return radial;
    case LIMN_SHAPE_BOX:
        return fabs(direction.x) + fabs(direction.y) + fabs(direction.z);
    case LIMN_SHAPE_TORUS:
        return radial + shape->tube_radius * limn_vec3_length(direction);
    default:
        return fmax(radial - direction.y, radial * shape_top_radius(shape) + direction.y);
    }
}

limn_box shape_bounds(const limn_shape *shape, const limn_mat4 *transform) {
    if (shape->type == LIMN_SHAPE_NONE || shape->type == LIMN_SHAPE_PLANE) {
        return box_empty();
    }
    double low[3];
    double high[3];
    for (int32_t axis = 0; axis < 3; axis++) {
        const double *row = transform->m[axis];
        low[axis] = row[3] - shape_reach(shape, (limn_vec3){-row[0], -row[1], -row[2]});
        high[axis] = row[3] + shape_reach(shape, (limn_vec3){row[0], row[1], row[2]});
    }
    return (limn_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}
