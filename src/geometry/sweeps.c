// Forms that one curve traces as it moves along another.
#include "geometry/sweeps.h"

#include "base/numbers.h"
#include "geometry/polygon.h"

#include <math.h>

enum {
    // Corners of an extrusion's end, which takes quadratic time to fill. There may be twice the estimate.
    MAX_OUTLINE = 20000,
};

static limn_vec3 line_point(const void *shape, double u, double v) {
    (void)v;
    return limn_curve_point(shape, u);
}

bool form_make_lines(form_builder *builder, const limn_curve *curve) {
    const sheet line = {line_point, curve, .seams = {{.splines = {&curve->basis}}}};
    if (builder->only_counts) {
        return builder_count(builder, sheet_estimate_border(builder, &line));
    }
    point_array points = {0};
    bool ok = sheet_trace_border(builder, &line, &points);
    for (uint32_t i = 0; ok && i < points.count; i++) {
        ok = builder_add_vertex(builder, points.items[i], (limn_vec3){0}, 0, 0) &&
             (i == 0 || (array_push(builder->context, &builder->indices, i - 1, builder->error) &&
                         array_push(builder->context, &builder->indices, i, builder->error)));
    }
    builder->of_lines = true;
    memory_free(builder->context, points.items);
    return ok;
}

static limn_vec3 revolve(limn_vec3 profile, limn_vec3 turn) {
    return (limn_vec3){profile.x * turn.x, profile.y, -profile.x * turn.y};
}

static limn_vec3 lathe_point(const void *shape, double u, double v) {
    return revolve(limn_curve_point(shape, v), on_circle(u));
}

bool form_make_lathe(form_builder *builder, const limn_curve *curve) {
    return sheet_tessellate(
        builder, &(sheet){lathe_point, curve, .seams = {{.parts = 4}, {.splines = {&curve->basis}}}});
}

// Moves a point of the unit circle along its radius onto |x|^(2/e) + |y|^(2/e) = 1.
static limn_vec3 on_superellipse(double turns, double exponent) {
    const limn_vec3 round = on_circle(turns);
    const double sum =
        limn_scalar_pow(fabs(round.x), 2 / exponent) + limn_scalar_pow(fabs(round.y), 2 / exponent);
    return limn_vec3_scale(round, limn_scalar_pow(sum, -exponent / 2));
}

static limn_vec3 superellipsoid_point(const void *shape, double u, double v) {
    const double *exponents = shape;
    return revolve(on_superellipse(v / 2 - 0.25, exponents[0]), on_superellipse(u, exponents[1]));
}

bool form_make_superellipsoid(form_builder *builder, const double exponents[2]) {
    return sheet_tessellate(builder,
                            &(sheet){superellipsoid_point, exponents, .seams = {{.parts = 8}, {.parts = 4}}});
}

typedef struct extrusion {
    const limn_curve *curve;
    double depth; // negative for a clockwise outline, so that the wall faces out
} extrusion;

static limn_vec3 extrusion_point(const void *data, double u, double v) {
    const extrusion *shape = data;
    const limn_vec3 point = limn_curve_point(shape->curve, u);
    return (limn_vec3){point.x, point.y, (v - 0.5) * shape->depth};
}

// The triangles run as the outline does, which is right for the end at v = 1.
static bool add_end(form_builder *builder, const extrusion *shape, const point_array *outline,
                    const uint32_t *triangles, bool is_last) {
    const uint32_t first = builder_vertex_count(builder);
    const double z = (is_last ? 0.5 : -0.5) * shape->depth;
    bool ok = true;
    for (size_t i = 0; ok && i + 1 < outline->count; i++) {
        const limn_vec3 point = {outline->items[i].x, outline->items[i].y, z};
        ok = builder_add_vertex(builder, point, (limn_vec3){0, 0, z > 0 ? 1 : -1}, point.x, -point.y);
    }
    for (size_t i = 0; ok && i + 3 < outline->count; i++) {
        const uint32_t *corners = triangles + 3 * i;
        ok = builder_add_triangle(builder, first + corners[0], first + corners[is_last ? 1 : 2],
                                  first + corners[is_last ? 2 : 1]);
    }
    return ok;
}

static bool add_ends(form_builder *builder, const extrusion *shape, const point_array *outline) {
    const uint32_t corners = (uint32_t)outline->count - 1; // the last is the first again
    uint32_t *triangles = memory_allocate(builder->context, corners, 3 * sizeof *triangles, builder->error);
    const bool ok =
        triangles != NULL &&
        polygon_triangulate(builder->context, outline->items, corners, triangles, builder->error) &&
        add_end(builder, shape, outline, triangles, false) &&
        add_end(builder, shape, outline, triangles, true);
    memory_free(builder->context, triangles);
    return ok;
}

static bool check_corners(const form_builder *builder, uint64_t corners) {
    return corners <= MAX_OUTLINE ||
           fail(builder->error, LIMN_ERROR_LIMIT,
                "the outline needs more than %d corners; raise its tolerance", MAX_OUTLINE);
}

bool form_make_extrusion(form_builder *builder, const limn_curve *curve, double depth, bool open) {
    extrusion shape = {curve, depth};
    const sheet wall = {extrusion_point, &shape, .seams = {{.splines = {&curve->basis}}}};
    const bool closed = curve_is_closed(builder, curve);
    const bool has_ends = closed && !open;
    if (builder->only_counts) {
        const uint64_t corners = has_ends ? sheet_estimate_border(builder, &wall) : 0;
        return check_corners(builder, corners) && builder_count(builder, 2 * corners) &&
               sheet_tessellate(builder, &wall);
    }
    point_array outline = {0};
    bool ok = !closed || sheet_trace_border(builder, &wall, &outline);
    ok = ok && (!has_ends || (check_corners(builder, outline.count / 2) &&
                              (outline.count > 3 || fail(builder->error, LIMN_ERROR_ARGUMENT,
                                                         "a closed outline needs at least 3 corners"))));
    double area = 0;
    for (size_t i = 1; i < outline.count; i++) {
        area += limn_vec3_cross(outline.items[i - 1], outline.items[i]).z;
    }
    shape.depth = area < 0 ? -depth : depth;
    ok = ok && sheet_tessellate(builder, &wall) && (!has_ends || add_ends(builder, &shape, &outline));
    memory_free(builder->context, outline.items);
    return ok;
}
