// An indexed mesh of triangles, of lines or of points, that owns its arrays.
#ifndef GEOMETRY_MESH_H
#define GEOMETRY_MESH_H

#include "base/memory.h"

#include <limn/maths.h>

typedef enum mesh_attribute {
    MESH_POSITION, // x, y, z
    MESH_NORMAL,   // x, y, z
    MESH_TANGENT,  // x, y, z, handedness
    MESH_COLOR,    // linear r, g, b, a
    MESH_UV0,
    MESH_UV1,
    MESH_ATTRIBUTES
} mesh_attribute;

// So that three indices a triangle can be counted in 32 bits.
#define MESH_MAX_TRIANGLES (UINT32_C(1) << 30)

typedef struct mesh {
    uint32_t vertex_count, triangle_count;
    uint32_t *indices;                  // mesh_corners for each element, each under vertex_count
    float *attributes[MESH_ATTRIBUTES]; // packed; all but the positions may be NULL
    uint32_t line_count, point_count;   // only one of the three counts is above 0
} mesh;

static inline uint32_t mesh_corners(const mesh *geometry) {
    if (geometry->point_count > 0) {
        return 1;
    }
    return geometry->line_count > 0 ? 2 : 3;
}

// Lines and points together are called marks.
static inline bool mesh_has_marks(const mesh *geometry) {
    return geometry != NULL && mesh_corners(geometry) < 3;
}

static inline uint32_t mesh_index_count(const mesh *geometry) {
    return geometry->triangle_count * 3 + geometry->line_count * 2 + geometry->point_count;
}

static inline int32_t mesh_components(mesh_attribute attribute) {
    static const int32_t components[MESH_ATTRIBUTES] = {3, 3, 4, 4, 2, 2};
    return components[attribute];
}

// These two fill a mesh that has no arrays yet, and that needs freeing also after a failure.
bool mesh_copy(limn_context *context, const mesh *source, mesh *copy, limn_error *error);
bool mesh_copy_attributes(limn_context *context, const float *const sources[MESH_ATTRIBUTES], mesh *copy,
                          limn_error *error);
void mesh_free(limn_context *context, mesh *geometry);

// Removes the elements with a corner that is NaN or infinite, and returns how many there were.
uint32_t mesh_drop_non_finite(mesh *geometry);

// The exact box around the transformed mesh. Vertices that no element uses do not count.
limn_box mesh_bounds(const mesh *geometry, const limn_mat4 *transform);
// The same without a transform, and faster.
limn_box mesh_own_bounds(const mesh *geometry);

#endif
