// An indexed triangle mesh that owns its arrays.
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
    uint32_t *indices;                  // three a triangle, each under vertex_count
    float *attributes[MESH_ATTRIBUTES]; // packed; all but the positions may be NULL
} mesh;

static inline int32_t mesh_components(mesh_attribute attribute) {
    static const int32_t components[MESH_ATTRIBUTES] = {3, 3, 4, 4, 2, 2};
    return components[attribute];
}

void mesh_free(limn_context *context, mesh *geometry);

// Removes the triangles with a corner that is NaN or infinite, and returns how many there were.
uint32_t mesh_drop_non_finite(mesh *geometry);

// The exact box around the transformed triangles. Vertices that no triangle uses do not count.
limn_box mesh_bounds(const mesh *geometry, const limn_mat4 *transform);

#endif
