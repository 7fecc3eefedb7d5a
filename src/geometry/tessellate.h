// Shapes as triangles, with normals and texture coordinates. The meshes' arrays belong to `memory`.
#ifndef GEOMETRY_TESSELLATE_H
#define GEOMETRY_TESSELLATE_H

#include "geometry/shape.h"

// A full circle gets `segments` sides, a multiple of 4. Not for planes.
bool shape_tessellate(limn_context *context, arena *memory, const limn_shape *shape, int32_t segments,
                      mesh *out, limn_error *error);

// The plane, to a million times `radius` around the point (x, 0, z), which becomes the mesh's origin. It is
// made of growing rings, so that no triangle is large beside its distance from there.
bool plane_tessellate(limn_context *context, arena *memory, double x, double z, double radius, mesh *out,
                      limn_error *error);

#endif
