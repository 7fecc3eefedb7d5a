// Shapes that rays hit exactly and the rasterizer tessellates. Each has one size and lies around the origin,
// with Y as its axis: a transform gives it any other size and place.
#ifndef LIMN_SHAPE_H
#define LIMN_SHAPE_H

#include <limn/base.h>

typedef enum limn_shape_type {
    LIMN_SHAPE_NONE,
    LIMN_SHAPE_SPHERE,   // of radius 1
    LIMN_SHAPE_PLANE,    // y = 0, without end, facing +Y. As a solid it is everything below
    LIMN_SHAPE_SQUARE,   // the part of that plane from -1 to 1 in x and z
    LIMN_SHAPE_DISC,     // the part of that plane within radius 1
    LIMN_SHAPE_BOX,      // from -1 to 1 on each axis
    LIMN_SHAPE_CYLINDER, // of radius 1, from y = -1 to 1
    LIMN_SHAPE_CONE,     // of radius 1 at y = -1, and `top_radius` at y = 1
    LIMN_SHAPE_TORUS,    // a tube around the circle of radius 1 in the plane y = 0
} limn_shape_type;

typedef struct limn_shape {
    limn_shape_type type;
    float top_radius;  // cone: from 0 to 1
    float tube_radius; // torus: more than 0, at most 1; default 0.25
    bool open;         // cylinder and cone: leave out the flat ends
} limn_shape;

// The faces of a shape. A box's are numbered 2 * axis for the low side, and one more for the high side.
typedef enum limn_shape_face {
    LIMN_FACE_SIDE, // of a cylinder or cone, and the only face of the other shapes
    LIMN_FACE_BOTTOM,
    LIMN_FACE_TOP,
} limn_shape_face;

// Constructive solid geometry. The operands are solids: other operations, and any shape but squares, discs
// and open ones. Each part of the result's surface keeps the material of the operand that it comes from.
typedef enum limn_csg {
    LIMN_CSG_NONE,
    LIMN_CSG_UNION,        // what is in any operand, without the surfaces inside
    LIMN_CSG_INTERSECTION, // what is in every operand
    LIMN_CSG_DIFFERENCE,   // what is in the first operand and in no other
} limn_csg;

#endif
