// Checks a caller's descriptor, so that the later steps can trust it.
#include "geometry/shape.h"
#include "trace/tracer.h"

#include <math.h>

static bool check_count(const char *field, uint32_t count, limn_error *error) {
    return count <= BVH_MAX_ITEMS ||
           fail(error, LIMN_ERROR_LIMIT, "%s is %u, but the limit is %d", field, count, BVH_MAX_ITEMS);
}

static bool check_array(const char *field, const void *array, uint32_t count, limn_error *error) {
    return array != NULL || count == 0 || fail(error, LIMN_ERROR_ARGUMENT, "%s is NULL", field);
}

static bool check_mesh(const limn_trace_mesh *source, limn_error *error) {
    if (!check_count("triangle_count", source->triangle_count, error) ||
        !check_array("positions", source->positions, source->vertex_count, error)) {
        return false;
    }
    if (source->indices == NULL) {
        return check_range("triangle_count", source->triangle_count, 0, source->vertex_count / 3, error);
    }
    for (size_t i = 0; i < (size_t)source->triangle_count * 3; i++) {
        if (source->indices[i] >= source->vertex_count) {
            return fail(error, LIMN_ERROR_ARGUMENT, "indices holds %u, but vertex_count is %u",
                        source->indices[i], source->vertex_count);
        }
    }
    return true;
}

static bool check_transform(const limn_trace_object *object, limn_error *error) {
    const limn_mat4 transform = object_transform(object);
    for (int32_t i = 0; i < 12; i++) {
        if (!isfinite(transform.m[i / 4][i % 4])) {
            return fail(error, LIMN_ERROR_ARGUMENT, "transform is not finite");
        }
    }
    // An inverse or a product may have been rounded.
    const double *last = transform.m[3];
    return fabs(last[0]) + fabs(last[1]) + fabs(last[2]) + fabs(last[3] - 1) < 1e-6 ||
           fail(error, LIMN_ERROR_ARGUMENT, "transform is not affine: its last row must be 0, 0, 0, 1");
}

static bool check_object(const limn_tracer_desc *desc, uint32_t index, limn_error *error) {
    const limn_trace_object *object = &desc->objects[index];
    limn_shape shape = object->shape;
    if (!check_range("mesh", object->mesh, 0, desc->mesh_count, error) || !shape_normalize(&shape, error) ||
        !check_range("operation", object->operation, LIMN_CSG_NONE, LIMN_CSG_DIFFERENCE, error) ||
        !check_transform(object, error)) {
        return false;
    }
    if ((object->mesh != 0) + (shape.type != LIMN_SHAPE_NONE) + (object->operation != LIMN_CSG_NONE) != 1) {
        return fail(error, LIMN_ERROR_ARGUMENT, "it needs exactly one of mesh, shape and operation");
    }
    if (object->operand_of == 0) {
        return true;
    }
    if (object->operand_of > index || desc->objects[object->operand_of - 1].operation == LIMN_CSG_NONE) {
        return fail(error, LIMN_ERROR_ARGUMENT, "operand_of is %u, which is not an earlier operation",
                    object->operand_of);
    }
    return object->operation != LIMN_CSG_NONE || shape_is_solid(&shape) ||
           fail(error, LIMN_ERROR_ARGUMENT, "an operand must be a solid shape or an operation");
}

static bool check_nesting(const limn_tracer_desc *desc, uint32_t index, limn_error *error) {
    int32_t depth = desc->objects[index].operation != LIMN_CSG_NONE;
    for (uint32_t above = desc->objects[index].operand_of; above != 0;
         above = desc->objects[above - 1].operand_of) {
        depth++;
    }
    return depth <= MAX_NESTING ||
           fail(error, LIMN_ERROR_LIMIT, "operations are nested more than %d deep", MAX_NESTING);
}

bool tracer_check(const limn_tracer_desc *desc, limn_error *error) {
    if (!check_count("mesh_count", desc->mesh_count, error) ||
        !check_count("object_count", desc->object_count, error) ||
        !check_array("meshes", desc->meshes, desc->mesh_count, error) ||
        !check_array("objects", desc->objects, desc->object_count, error)) {
        return false;
    }
    for (uint32_t i = 0; i < desc->mesh_count; i++) {
        if (!check_mesh(&desc->meshes[i], error)) {
            return fail_within(error, "mesh %u", i + 1);
        }
    }
    for (uint32_t i = 0; i < desc->object_count; i++) {
        if (!check_object(desc, i, error) || !check_nesting(desc, i, error)) {
            return fail_within(error, "object %u", i + 1);
        }
    }
    return true;
}
