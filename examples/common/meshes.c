#include "meshes.h"

#include <assert.h>

typedef struct surface_point {
    limn_vec3 position, normal;
} surface_point;

// u and v run from 0 to 1. Seen from outside, u goes right where v goes up.
typedef surface_point surface(double u, double v);

static void grid_make(mesh *out, surface *shape, int32_t columns, int32_t rows) {
    assert((columns + 1) * (rows + 1) <= MESH_MAX_VERTICES);
    out->columns = columns;
    out->rows = rows;
    out->vertex_count = out->index_count = 0;
    for (int32_t row = 0; row <= rows; row++) {
        for (int32_t column = 0; column <= columns; column++) {
            const double u = (double)column / columns;
            const double v = (double)row / rows;
            const surface_point point = shape(u, v);
            const uint32_t here = out->vertex_count++;
            out->vertices[here] = (mesh_vertex){.uv = {(float)u, (float)(1 - v)}};
            limn_vec3_store(point.position, out->vertices[here].position);
            limn_vec3_store(point.normal, out->vertices[here].normal);

            const uint32_t above = here + columns + 1;
            const uint32_t cell[6] = {here, here + 1, above + 1, here, above + 1, above};
            for (int32_t i = 0; i < 6 && row < rows && column < columns; i++) {
                out->indices[out->index_count++] = cell[i];
            }
        }
    }
}

// A point on the unit circle around the y axis. A whole turn is exactly no turn, so that seams close.
static limn_vec3 circle_at(double turns) {
    const double angle = 2 * LIMN_PI * (turns - (int32_t)turns);
    return (limn_vec3){limn_scalar_sin(angle), 0, limn_scalar_cos(angle)};
}

static surface_point floor_at(double u, double v) {
    return (surface_point){{2 * u - 1, 0, 1 - 2 * v}, {0, 1, 0}};
}

static surface_point sphere_at(double u, double v) {
    const limn_vec3 meridian = circle_at(v / 2);
    limn_vec3 point = limn_vec3_scale(circle_at(u), meridian.x);
    point.y = -meridian.z;
    return (surface_point){point, point};
}

// A tube around a closed curve that is nowhere vertical.
static surface_point tube_at(limn_vec3 (*curve)(double), double radius, double u, double v) {
    const double along = u < 1 ? u : 0;
    const limn_vec3 ahead = limn_vec3_sub(curve(along + 1e-4), curve(along));
    const limn_vec3 side = limn_vec3_normalize(limn_vec3_cross(ahead, (limn_vec3){0, 1, 0}));
    const limn_vec3 up = limn_vec3_normalize(limn_vec3_cross(side, ahead));
    const limn_vec3 around = circle_at(v);
    const limn_vec3 normal = limn_vec3_add(limn_vec3_scale(side, around.z), limn_vec3_scale(up, around.x));
    return (surface_point){limn_vec3_add(curve(along), limn_vec3_scale(normal, radius)), normal};
}

static limn_vec3 ring_curve(double turns) {
    return limn_vec3_scale(circle_at(turns), 0.7);
}

// A trefoil goes twice around the axis while it goes three times around a ring.
static limn_vec3 knot_curve(double turns) {
    const limn_vec3 winding = circle_at(3 * turns);
    limn_vec3 point = limn_vec3_scale(circle_at(2 * turns), 0.62 + 0.24 * winding.z);
    point.y = 0.26 * winding.x;
    return point;
}

static surface_point ring_at(double u, double v) {
    return tube_at(ring_curve, 0.3, u, v);
}

static surface_point knot_at(double u, double v) {
    return tube_at(knot_curve, 0.15, u, v);
}

void mesh_make_floor(mesh *out) {
    grid_make(out, floor_at, 1, 1);
}

void mesh_make_sphere(mesh *out, int32_t columns, int32_t rows) {
    grid_make(out, sphere_at, columns, rows);
}

void mesh_make_ring(mesh *out, int32_t columns, int32_t rows) {
    grid_make(out, ring_at, columns, rows);
}

void mesh_make_knot(mesh *out, int32_t columns, int32_t rows) {
    grid_make(out, knot_at, columns, rows);
}

// The floor is raised to be the top, and each further face is the last with its axes moved round by one.
// Turning y and z over then gives the opposite face.
void mesh_make_cube(mesh *out) {
    mesh_make_floor(out);
    for (int32_t face = 5; face >= 0; face--) {
        const float flip = face < 3 ? 1 : -1;
        for (int32_t corner = 0; corner < 4; corner++) {
            const mesh_vertex flat = out->vertices[corner];
            mesh_vertex *vertex = &out->vertices[4 * face + corner];
            *vertex = (mesh_vertex){.uv = {flat.uv[0], flat.uv[1]}};
            vertex->position[face % 3] = flat.position[0];
            vertex->position[(face + 1) % 3] = vertex->normal[(face + 1) % 3] = flip;
            vertex->position[(face + 2) % 3] = flat.position[2] * flip;
        }
        for (int32_t i = 0; i < 6; i++) {
            out->indices[6 * face + i] = out->indices[i] + 4 * face;
        }
    }
    out->vertex_count = 24;
    out->index_count = 36;
}

limn_draw_desc mesh_draw(const mesh *shape, limn_program program, const void *uniforms) {
    const mesh_vertex *first = shape->vertices;
    return (limn_draw_desc){
        .program = program,
        .uniforms = uniforms,
        .vertex_count = shape->vertex_count,
        .attributes = {{.data = first->position, .components = 3, .stride = sizeof *first},
                       {.data = first->normal, .components = 3, .stride = sizeof *first},
                       {.data = first->uv, .components = 2, .stride = sizeof *first}},
        .indices = shape->indices,
        .index_count = shape->index_count,
        .cull = LIMN_CULL_BACK,
    };
}
