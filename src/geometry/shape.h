// What the scene, the tracer and the engines all need to know of a shape.
#ifndef GEOMETRY_SHAPE_H
#define GEOMETRY_SHAPE_H

#include "geometry/mesh.h"

#include <limn/shape.h>

// Fills in the defaults, zeroes what the type does not use, and checks the rest.
bool shape_normalize(limn_shape *shape, limn_error *error);
// Whether it has an inside, as an operand of CSG must.
bool shape_is_solid(const limn_shape *shape);
// The exact box around the transformed shape. A plane has none, and gives the empty box.
limn_box shape_bounds(const limn_shape *shape, const limn_mat4 *transform);

static inline bool shape_is_same(const limn_shape *a, const limn_shape *b) {
    return a->type == b->type && a->top_radius == b->top_radius && a->tube_radius == b->tube_radius &&
           a->open == b->open;
}

// The radius at y = 1 of a cylinder or cone.
static inline float shape_top_radius(const limn_shape *shape) {
    return shape->type == LIMN_SHAPE_CONE ? shape->top_radius : 1;
}

#endif
