// Turns the caller's objects into what rays need: above all, the way into each one's own space.
#include "base/vector.h"
#include "geometry/shape.h"
#include "trace/tracer.h"

#include <math.h>

// How much a transform may magnify rounding errors. Past the first limit a mesh is copied into world space;
// past the second, floats can say nothing about a shape.
static const double MAX_MESH_CONDITION = 256;
static const double MAX_SHAPE_CONDITION = 1e7;

static bool matrices_equal(const limn_mat4 *a, const limn_mat4 *b) {
    for (int32_t i = 0; i < 16; i++) {
        if (a->m[i / 4][i % 4] != b->m[i / 4][i % 4]) {
            return false;
        }
    }
    return true;
}

limn_mat4 object_transform(const limn_trace_object *object) {
    return matrices_equal(&object->transform, &(limn_mat4){0}) ? limn_mat4_identity() : object->transform;
}

// Returns the condition number (Skeel's, which a scale along the object's own axes leaves alone), or infinity
// where floats cannot hold the inverse.
static double set_transform(placed_object *object, const limn_mat4 *transform) {
    const limn_vec3 columns[3] = {mat4_column(transform, 0), mat4_column(transform, 1),
                                  mat4_column(transform, 2)};
    const double determinant = limn_vec3_dot(columns[0], limn_vec3_cross(columns[1], columns[2]));
    double condition = 0;
    for (int32_t i = 0; i < 3; i++) {
        const limn_vec3 across = limn_vec3_cross(columns[(i + 1) % 3], columns[(i + 2) % 3]);
        const double row[3] = {across.x / determinant, across.y / determinant, across.z / determinant};
        const double row_size = fabs(row[0]) + fabs(row[1]) + fabs(row[2]);
        if (!(row_size > 1e-30 && row_size < 1e30 && fabs(transform->m[i][3]) < BVH_MAX_COORDINATE)) {
            return INFINITY;
        }
        condition += row_size * limn_vec3_length(columns[i]) / 3;
        for (int32_t j = 0; j < 3; j++) {
            object->to_local[i][j] = (float)row[j];
            object->to_world[i][j] = (float)transform->m[i][j];
        }
        object->to_local[i][3] = (float)transform->m[i][3];
    }
    return condition;
}

// The factor by which it scales every length, or 0 if that depends on the direction.
static double uniform_scale(const limn_mat4 *transform) {
    const double square = limn_vec3_dot(mat4_column(transform, 0), mat4_column(transform, 0));
    for (int32_t i = 0; i < 3; i++) {
        const limn_vec3 column = mat4_column(transform, i);
        if (fabs(limn_vec3_dot(column, column) - square) > 2e-7 * square ||
            fabs(limn_vec3_dot(column, mat4_column(transform, (i + 1) % 3))) > 2e-7 * square) {
            return 0;
        }
    }
    return sqrt(square);
}

static void place_shape(placed_object *object, const limn_trace_object *source) {
    limn_shape shape = source->shape;
    (void)shape_normalize(&shape, NULL);
    limn_mat4 transform = object_transform(source);
    const double scale =
        shape.type == LIMN_SHAPE_SPHERE && source->operand_of == 0 ? uniform_scale(&transform) : 0;
    object->kind =
        shape.type == LIMN_SHAPE_CYLINDER || shape.type == LIMN_SHAPE_CONE ? OBJECT_ROD : OBJECT_SHAPE;
    object->shape = (int32_t)shape.type;
    object->open = shape.open;
    object->radius = shape.type == LIMN_SHAPE_TORUS ? shape.tube_radius : shape_top_radius(&shape);
    if (scale > 1e-15 && scale < 1e15) { // its square must be a float
        object->kind = OBJECT_BALL;
        object->radius = (float)scale;
        transform = mat4_from_columns((limn_vec3){object->radius, 0, 0}, (limn_vec3){0, object->radius, 0},
                                      (limn_vec3){0, 0, object->radius}, mat4_column(&transform, 3));
    }
    if (set_transform(object, &transform) > MAX_SHAPE_CONDITION) {
        object->kind = OBJECT_HIDDEN;
    }
}

// A mesh that is flattened, or nearly so, is given the index of a copy that is yet to be made.
static void place_mesh(placed_object *object, const limn_trace_object *source, uint32_t *mesh_count) {
    const limn_mat4 identity = limn_mat4_identity();
    const limn_mat4 transform = object_transform(source);
    object->kind = matrices_equal(&transform, &identity) ? OBJECT_MESH : OBJECT_INSTANCE;
    object->index = source->mesh - 1;
    if (set_transform(object, &transform) > MAX_MESH_CONDITION) {
        (void)set_transform(object, &identity);
        object->kind = OBJECT_MESH;
        object->index = (*mesh_count)++;
        object->inside_out = mat4_determinant3(&transform) < 0;
    }
}

static bool copy_to_world(limn_context *context, traced_mesh *copy, const limn_trace_mesh *original,
                          limn_mat4 transform, limn_error *error) {
    float *positions = memory_allocate(context, original->vertex_count, 3 * sizeof(float), error);
    for (size_t i = 0; positions != NULL && i < (size_t)original->vertex_count * 3; i += 3) {
        const limn_vec3 point = limn_mat4_point(&transform, limn_vec3_load(original->positions + i));
        positions[i] = (float)point.x;
        positions[i + 1] = (float)point.y;
        positions[i + 2] = (float)point.z;
    }
    copy->source = *original;
    copy->source.positions = copy->own_positions = positions;
    return positions != NULL;
}

static bool list_meshes(limn_tracer *tracer, const limn_tracer_desc *desc, uint32_t count,
                        limn_error *error) {
    tracer->meshes = memory_zeroed(tracer->context, count, sizeof *tracer->meshes, error);
    if (tracer->meshes == NULL) {
        return false;
    }
    tracer->mesh_count = count;
    for (uint32_t i = 0; i < desc->mesh_count; i++) {
        tracer->meshes[i].source = desc->meshes[i];
    }
    for (uint32_t i = 0; i < desc->object_count; i++) {
        const limn_trace_object *source = &desc->objects[i];
        const uint32_t index = tracer->objects[i].index;
        if (source->mesh != 0 && index >= desc->mesh_count &&
            !copy_to_world(tracer->context, &tracer->meshes[index], &desc->meshes[source->mesh - 1],
                           object_transform(source), error)) {
            return false;
        }
    }
    return true;
}

bool tracer_place_objects(limn_tracer *tracer, const limn_tracer_desc *desc, limn_error *error) {
    tracer->objects = memory_zeroed(tracer->context, desc->object_count, sizeof *tracer->objects, error);
    if (tracer->objects == NULL) {
        return false;
    }
    uint32_t mesh_count = desc->mesh_count;
    uint32_t group_count = 1;
    for (uint32_t i = 0; i < desc->object_count; i++) {
        const limn_trace_object *source = &desc->objects[i];
        placed_object *object = &tracer->objects[i];
        object->layers =
            source->layers != 0 && source->operation == LIMN_CSG_NONE ? source->layers : UINT32_MAX;
        object->one_sided = source->one_sided;
        if (source->mesh != 0) {
            place_mesh(object, source, &mesh_count);
        } else if (source->operation == LIMN_CSG_NONE) {
            place_shape(object, source);
        } else {
            object->kind = (uint8_t)(OBJECT_UNION + (source->operation - LIMN_CSG_UNION));
            object->index = group_count++;
        }
        tracer->has_balls |= object->kind == OBJECT_BALL;
    }
    tracer->groups = memory_zeroed(tracer->context, group_count, sizeof *tracer->groups, error);
    tracer->group_count = tracer->groups != NULL ? group_count : 0;
    return tracer->groups != NULL && list_meshes(tracer, desc, mesh_count, error);
}
