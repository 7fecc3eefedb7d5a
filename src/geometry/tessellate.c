// Every face of a shape is a grid: s runs to the right and t downwards, as seen from outside.
#include "geometry/tessellate.h"

#include "base/numbers.h"

#include <math.h>

enum {
    MOST_SEGMENTS = 1024,
    PLANE_RINGS = 11,
};

typedef struct grid_vertex {
    limn_vec3 position, normal;
    double u, v;
} grid_vertex;

// One step along a grid's side: the fraction, and the sine and cosine of the angle that it stands for.
typedef struct grid_step {
    double fraction, sine, cosine;
} grid_step;

typedef struct grid grid;
typedef grid_vertex grid_function(const grid *face, grid_step s, grid_step t);

struct grid {
    grid_function *vertex;
    int32_t columns, rows;
    double row_angle; // from the first row to the last; columns always go once around, from and to -Z
    const limn_shape *shape;
    int32_t axis; // of a flat face
    double side;  // -1 or 1 along that axis
    double level; // the face's coordinate on that axis
    double radius;
    double u_offset, v_offset;
};

static grid_vertex sphere_vertex(const grid *face, grid_step s, grid_step t) {
    (void)face;
    const limn_vec3 p = {-s.sine * t.sine, t.cosine, -s.cosine * t.sine};
    return (grid_vertex){p, p, s.fraction, t.fraction};
}

static grid_vertex torus_vertex(const grid *face, grid_step s, grid_step t) {
    const limn_vec3 radial = {-s.sine, 0, -s.cosine};
    const limn_vec3 normal = {radial.x * -t.cosine, t.sine, radial.z * -t.cosine};
    return (grid_vertex){limn_vec3_add(radial, limn_vec3_scale(normal, face->shape->tube_radius)), normal,
                         s.fraction, t.fraction};
}

static grid_vertex side_vertex(const grid *face, grid_step s, grid_step t) {
    const double top = shape_top_radius(face->shape);
    const double radius = top + (1 - top) * t.fraction;
    return (grid_vertex){{-s.sine * radius, 1 - 2 * t.fraction, -s.cosine * radius},
                         limn_vec3_normalize((limn_vec3){-s.sine, (1 - top) / 2, -s.cosine}),
                         s.fraction,
                         t.fraction};
}

// `right` and `down` are from -1 to 1 across the face's image.
static grid_vertex flat_vertex(const grid *face, double right, double down) {
    const limn_vec3 positions[3] = {{face->level, -down, -right * face->side},
                                    {right, face->level, down * face->side},
                                    {right * face->side, -down, face->level}};
    const limn_vec3 normal = {face->axis == 0, face->axis == 1, face->axis == 2};
    return (grid_vertex){positions[face->axis], limn_vec3_scale(normal, face->side), 0.5 + right / 2,
                         0.5 + down / 2};
}

static grid_vertex square_vertex(const grid *face, grid_step s, grid_step t) {
    return flat_vertex(face, 2 * s.fraction - 1, 2 * t.fraction - 1);
}

static grid_vertex disc_vertex(const grid *face, grid_step s, grid_step t) {
    return flat_vertex(face, -s.sine * t.fraction * face->radius, -s.cosine * t.fraction * face->radius);
}

static grid_vertex plane_vertex(const grid *face, grid_step s, grid_step t) {
    const double radius =
        t.fraction > 0 ? ldexp(face->radius, 2 * (int)floor(t.fraction * PLANE_RINGS - 0.5)) : 0;
    const limn_vec3 p = {-s.sine * radius, 0, -s.cosine * radius};
    return (grid_vertex){p, {0, 1, 0}, face->u_offset + p.x, face->v_offset + p.z};
}

static grid_step step_at(int32_t step, int32_t steps, double whole_angle) {
    const double fraction = (double)step / steps;
    return (grid_step){fraction, limn_scalar_sin(fraction * whole_angle),
                       limn_scalar_cos(fraction * whole_angle)};
}

static void append_vertex(mesh *out, grid_vertex vertex) {
    const size_t i = out->vertex_count++;
    const double values[][3] = {{vertex.position.x, vertex.position.y, vertex.position.z},
                                {vertex.normal.x, vertex.normal.y, vertex.normal.z}};
    for (size_t axis = 0; axis < 3; axis++) {
        out->attributes[MESH_POSITION][i * 3 + axis] = (float)values[0][axis];
        out->attributes[MESH_NORMAL][i * 3 + axis] = (float)values[1][axis];
    }
    out->attributes[MESH_UV0][i * 2] = (float)vertex.u;
    out->attributes[MESH_UV0][i * 2 + 1] = (float)vertex.v;
}

static void append_grid(mesh *out, const grid *face) {
    grid_step columns[MOST_SEGMENTS + 1];
    for (int32_t column = 0; column <= face->columns; column++) {
        columns[column] = step_at(column, face->columns, 2 * LIMN_PI);
    }
    const uint32_t below = face->columns + 1;
    const uint32_t corners[6] = {0, below, 1, 1, below, below + 1};
    for (int32_t row = 0; row <= face->rows; row++) {
        const grid_step t = step_at(row, face->rows, face->row_angle);
        for (int32_t column = 0; column <= face->columns; column++) {
            if (row < face->rows && column < face->columns) {
                for (size_t i = 0; i < 6; i++) {
                    out->indices[(size_t)out->triangle_count * 3 + i] = out->vertex_count + corners[i];
                }
                out->triangle_count += 2;
            }
            append_vertex(out, face->vertex(face, columns[column], t));
        }
    }
}

static bool mesh_from_grids(limn_context *context, arena *memory, const grid *faces, int32_t count, mesh *out,
                            limn_error *error) {
    size_t vertices = 0;
    for (int32_t i = 0; i < count; i++) {
        vertices += (size_t)(faces[i].columns + 1) * (faces[i].rows + 1);
    }
    float *values = arena_allocate(context, memory, vertices * (3 + 3 + 2) * sizeof(float), error);
    uint32_t *indices = arena_allocate(context, memory, vertices * 6 * sizeof(uint32_t), error);
    if (values == NULL || indices == NULL) {
        return false;
    }
    *out = (mesh){.indices = indices,
                  .attributes = {[MESH_POSITION] = values,
                                 [MESH_NORMAL] = values + vertices * 3,
                                 [MESH_UV0] = values + vertices * 6}};
    for (int32_t i = 0; i < count; i++) {
        append_grid(out, &faces[i]);
    }
    return true;
}

static grid disc_grid(int32_t segments, double side, double level, double radius) {
    return (grid){disc_vertex, segments, 1, .axis = 1, .side = side, .level = level, .radius = radius};
}

bool shape_tessellate(limn_context *context, arena *memory, const limn_shape *shape, int32_t segments,
                      mesh *out, limn_error *error) {
    segments = CLAMP(segments, 4, MOST_SEGMENTS);
    grid faces[6];
    int32_t count = 0;
    switch (shape->type) {
    case LIMN_SHAPE_SPHERE:
        faces[count++] = (grid){sphere_vertex, segments, segments / 2, .row_angle = LIMN_PI};
        break;
    case LIMN_SHAPE_TORUS: { // a thinner tube needs fewer sides for the same error
        const int32_t sides = MAX((int32_t)ceil(segments * sqrt((double)shape->tube_radius) / 4) * 4, 8);
        faces[count++] = (grid){torus_vertex, segments, sides, 2 * LIMN_PI, .shape = shape};
        break;
    }
    case LIMN_SHAPE_CYLINDER:
    case LIMN_SHAPE_CONE: { // a cone's quads are tapered, which bends normals and textures unless they are
                            // short
        const double top = shape_top_radius(shape);
        faces[count++] =
            (grid){side_vertex, segments, 1 + (int32_t)((1 - top) * segments / 4), .shape = shape};
        faces[count] = disc_grid(segments, -1, -1, 1);
        faces[count + 1] = disc_grid(segments, 1, 1, top);
        count += shape->open ? 0 : 1 + (top > 0);
        break;
    }
    case LIMN_SHAPE_BOX:
        for (; count < 6; count++) {
            const double side = count % 2 == 0 ? -1 : 1;
            faces[count] = (grid){square_vertex, 1, 1, .axis = count / 2, .side = side, .level = side};
        }
        break;
    case LIMN_SHAPE_DISC:
        faces[count++] = disc_grid(segments, 1, 0, 1);
        break;
    default:
        faces[count++] = (grid){square_vertex, 1, 1, .axis = 1, .side = 1};
        break;
    }
    return mesh_from_grids(context, memory, faces, count, out, error);
}

bool plane_tessellate(limn_context *context, arena *memory, double x, double z, double radius, mesh *out,
                      limn_error *error) {
    const grid rings = {plane_vertex, 8, PLANE_RINGS, .radius = radius, .u_offset = x, .v_offset = z};
    return mesh_from_grids(context, memory, &rings, 1, out, error);
}
