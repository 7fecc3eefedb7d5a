// Vertex normals for triangles that come without them.
#ifndef GEOMETRY_NORMALS_H
#define GEOMETRY_NORMALS_H

#include "geometry/mesh.h"

// A triangle's smoothing group. With any other value, it blends with all the triangles of that value that
// share a vertex.
#define SMOOTH_NEVER UINT32_C(0)
// Blends with the triangles of this group that touch the same point, if they meet at under 40 degrees.
#define SMOOTH_BY_ANGLE UINT32_MAX

typedef ARRAY(float) float_array;

// Appends unit normals (x, y, z) to `normals`, and writes which one each corner takes to `corner_normals`,
// three a triangle. Reads the positions and indices of `geometry`, and a group for each triangle.
bool normals_generate(limn_context *context, const mesh *geometry, const uint32_t *groups,
                      float_array *normals, uint32_t *corner_normals, limn_error *error);

#endif
