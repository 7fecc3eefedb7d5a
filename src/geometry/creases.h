// Normals for a mesh whose triangles share vertices, also along its sharp edges.
#ifndef GEOMETRY_CREASES_H
#define GEOMETRY_CREASES_H

#include "geometry/mesh.h"

// Replaces the normals that are missing or zero. A vertex on a crease needs several, so it gets copies, which
// come after the mesh's own vertices. Unless `sources` is NULL, it gets a new array that tells for each
// vertex which one it was.
bool creases_complete_normals(limn_context *context, mesh *geometry, uint32_t **sources, limn_error *error);

#endif
