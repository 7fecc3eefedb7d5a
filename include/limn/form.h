// Forms: geometry that is described by a few points or numbers, and becomes an ordinary mesh.
#ifndef LIMN_FORM_H
#define LIMN_FORM_H

#include <limn/curve.h>
#include <limn/scene.h>

typedef enum limn_form_type {
    LIMN_FORM_CURVE,     // lines, or with a radius a tube
    LIMN_FORM_LATHE,     // the curve's x and y, turned about the Y axis; it faces out where the curve rises
    LIMN_FORM_EXTRUSION, // the curve's x and y, drawn out along Z to both sides; a closed one gets lids
    LIMN_FORM_PATCH,
    LIMN_FORM_COONS, // fills four curves: bottom and top, which run right, then left and right, which run up
    LIMN_FORM_SUPERELLIPSOID, // reaches 1 along each axis
    LIMN_FORM_POLYHEDRON,     // a Platonic solid with its corners on the unit sphere
    LIMN_FORM_TERRAIN,
} limn_form_type;

typedef struct limn_form_desc {
    limn_form_type type;
    // About how far the mesh may stray from a curved form; default: a 2000th of the form's diagonal.
    // Patches of one form that share a border curve meet without cracks.
    double tolerance;
    limn_curve_desc curves[4]; // only a Coons patch has more than the first
    double radius;             // curve
    double depth;              // extrusion; default 1
    bool open;                 // tube and extrusion: leaves out the flat ends
    limn_patches patches;
    // Superellipsoid, from pole to pole and around Y: 0.05 is nearly square, 1 (the default) is round, 2 is
    // straight and 4, the most, is pinched.
    double exponents[2];
    int32_t faces; // polyhedron: 4, 6, 8, 12 or 20
    limn_terrain terrain;
} limn_form_desc;

// Gives a mesh, with normals and UVs unless it is of lines.
LIMN_API limn_id limn_scene_add_form(limn_scene *scene, const limn_form_desc *desc, limn_error *error);

#endif
