// What the makers of forms share. Every curved form is a sheet: a function from the unit square into space.
#ifndef GEOMETRY_FORM_H
#define GEOMETRY_FORM_H

#include "geometry/normals.h"
#include "geometry/spline.h"

// The limits apply to estimates, since an exact count costs as much as making the form. A crease can take ten
// times its estimate. A form that takes still more is stopped while it is made, at so many times a limit.
enum {
    FORM_ESTIMATE_SLACK = 16
};

// A mesh that grows.
typedef struct form_builder {
    limn_context *context;
    limn_error *error;
    double tolerance, diagonal;
    double grain; // positions are multiples of this power of two, unless it is 0
    float_array positions, normals, uvs;
    ARRAY(uint32_t) indices;
    bool of_lines;
    bool only_counts; // nothing is made: an estimate of the vertices goes to `counted`
    uint64_t counted;
} form_builder;

// builder.c
// Chooses the tolerance, if there is none, and the grain.
void builder_fit(form_builder *builder, double diagonal);
bool builder_count(form_builder *builder, uint64_t vertices);
bool builder_add_vertex(form_builder *builder, limn_vec3 position, limn_vec3 normal, double u, double v);
// Leaves out one with two corners in the same place.
bool builder_add_triangle(form_builder *builder, uint32_t a, uint32_t b, uint32_t c);
// A straight border may lie on a twisted surface, which it cannot know of. Edges this short follow that too.
double builder_short_edge(const form_builder *builder);
void builder_free(form_builder *builder);

static inline uint32_t builder_vertex_count(const form_builder *builder) {
    return (uint32_t)(builder->positions.count / 3);
}

// Where a sheet may have creases along one axis: at the knots of up to two splines, or else between even
// parts.
typedef struct sheet_seams {
    const knot_vector *splines[2];
    uint32_t parts; // a power of two; default 1. They must bend about alike
} sheet_seams;

// Faces the side from which u runs right and v up.
typedef struct sheet {
    limn_vec3 (*point)(const void *shape, double u, double v);
    const void *shape;
    sheet_seams seams[2];
    double longest; // of an edge, even a straight one; default: no limit
} sheet;

typedef ARRAY(limn_vec3) point_array;

// sheet.c
bool sheet_tessellate(form_builder *builder, const sheet *surface);
// About how many points sheet_trace_border gives.
uint64_t sheet_estimate_border(const form_builder *builder, const sheet *surface);
// Appends the points that sheet_tessellate puts on the border v = 0.
bool sheet_trace_border(form_builder *builder, const sheet *surface, point_array *points);

bool form_make_tube(form_builder *builder, const limn_curve *curve, double radius, bool open);

// sweeps.c
bool form_make_lines(form_builder *builder, const limn_curve *curve);
bool form_make_lathe(form_builder *builder, const limn_curve *curve);
bool form_make_extrusion(form_builder *builder, const limn_curve *curve, double depth, bool open);
bool form_make_superellipsoid(form_builder *builder, const double exponents[2]);

// patches.c
bool form_make_patches(form_builder *builder, const limn_patches *patches);
bool form_make_coons(form_builder *builder, limn_curve *const borders[4]);

bool form_make_polyhedron(form_builder *builder, int32_t faces);

bool form_make_terrain(form_builder *builder, const limn_terrain *terrain);

#endif
