// Measures of a mesh of triangles.
#ifndef SUPPORT_MESHES_H
#define SUPPORT_MESHES_H

#include "geometry/mesh.h"

limn_vec3 mesh_corner(const mesh *geometry, uint32_t corner);
// The one that follows it in its triangle.
uint32_t mesh_next_corner(uint32_t corner);
// Positive if the triangles face out.
double mesh_volume(const mesh *geometry);
// The length of the edges that no other edge runs back along, between exactly the same positions.
double mesh_open_length(const mesh *geometry);

#endif
