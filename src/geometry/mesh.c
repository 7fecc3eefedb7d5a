#include "geometry/mesh.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

bool mesh_copy_attributes(limn_context *context, const float *const sources[MESH_ATTRIBUTES], mesh *copy,
                          limn_error *error) {
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        if (sources[attribute] != NULL) {
            copy->attributes[attribute] = memory_copy(context, sources[attribute], copy->vertex_count,
                                                      mesh_components(attribute) * sizeof(float), error);
            if (copy->attributes[attribute] == NULL) {
                return false;
            }
        }
    }
    return true;
}

bool mesh_copy(limn_context *context, const mesh *source, mesh *copy, limn_error *error) {
    *copy = *source;
    memset((void *)copy->attributes, 0, sizeof copy->attributes);
    copy->indices = memory_copy(context, source->indices, mesh_index_count(source), sizeof(uint32_t), error);
    return copy->indices != NULL &&
           mesh_copy_attributes(context, (const float *const *)source->attributes, copy, error);
}

void mesh_free(limn_context *context, mesh *geometry) {
    memory_free(context, geometry->indices);
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        memory_free(context, geometry->attributes[attribute]);
    }
    *geometry = (mesh){0};
}

static bool all_finite(const float *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++) {
        finite &= isfinite(values[i]) != 0;
    }
    return finite;
}

uint32_t mesh_drop_non_finite(mesh *geometry) {
    const float *positions = geometry->attributes[MESH_POSITION];
    if (all_finite(positions, (size_t)geometry->vertex_count * 3)) {
        return 0;
    }
    const uint32_t corner_count = mesh_corners(geometry);
    uint32_t *const counts[] = {&geometry->point_count, &geometry->line_count, &geometry->triangle_count};
    uint32_t *count = counts[corner_count - 1];
    uint32_t kept = 0;
    for (size_t element = 0; element < *count; element++) {
        const uint32_t *corners = geometry->indices + element * corner_count;
        bool finite = true;
        for (uint32_t corner = 0; corner < corner_count; corner++) {
            finite &= all_finite(positions + (size_t)corners[corner] * 3, 3);
        }
        if (finite) {
            memmove(geometry->indices + (size_t)kept++ * corner_count, corners,
                    corner_count * sizeof *corners);
        }
    }
    const uint32_t dropped = *count - kept;
    *count = kept;
    return dropped;
}

limn_box mesh_bounds(const mesh *geometry, const limn_mat4 *transform) {
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t corner = 0; corner < mesh_index_count(geometry); corner++) {
        const float *p = geometry->attributes[MESH_POSITION] + (size_t)geometry->indices[corner] * 3;
#pragma GCC unroll 3
        for (int32_t axis = 0; axis < 3; axis++) {
            const double *row = transform->m[axis];
            const double coordinate = row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3];
            low[axis] = MIN(coordinate, low[axis]);
            high[axis] = MAX(coordinate, high[axis]);
        }
    }
    return (limn_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

limn_box mesh_own_bounds(const mesh *geometry) {
    float low[3] = {INFINITY, INFINITY, INFINITY};
    float high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t corner = 0; corner < mesh_index_count(geometry); corner++) {
        const float *p = geometry->attributes[MESH_POSITION] + (size_t)geometry->indices[corner] * 3;
#pragma GCC unroll 3
        for (int32_t axis = 0; axis < 3; axis++) {
            low[axis] = MIN(p[axis], low[axis]);
            high[axis] = MAX(p[axis], high[axis]);
        }
    }
    return (limn_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}
