// Cutting polygons into triangles.
#ifndef GEOMETRY_POLYGON_H
#define GEOMETRY_POLYGON_H

#include "base/memory.h"

#include <limn/maths.h>

// Writes count - 2 triangles, as three indices into `points` each, with the polygon's winding. The polygon
// has three or more finite points and is roughly flat. It may be concave, and may reach a hole along an edge
// that it walks twice. One that crosses itself has no inside, and gets some triangles between its points.
bool polygon_triangulate(limn_context *context, const limn_vec3 *points, uint32_t count, uint32_t *triangles,
                         limn_error *error);

#endif
