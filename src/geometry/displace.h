// The geometry of displacement: making a mesh fine enough, and moving its vertices.
#ifndef GEOMETRY_DISPLACE_H
#define GEOMETRY_DISPLACE_H

#include "geometry/mesh.h"

// A new vertex lies halfway between two earlier ones.
typedef struct split_edge {
    uint32_t ends[2];
} split_edge;

typedef ARRAY(split_edge) split_list;

// Halves the edges of a mesh of triangles until none is longer than `longest`, and lists the new vertices in
// `splits`. After a failure the mesh can only be freed.
bool mesh_subdivide(limn_context *context, mesh *geometry, double longest, split_list *splits,
                    limn_error *error);

// How many triangles that makes of the transformed mesh, but for rounding; or some number above `most`.
uint64_t mesh_count_subdivided(const mesh *geometry, const limn_mat4 *transform, double longest,
                               uint64_t most);

// Takes `width` values for each of `count` vertices, and writes them and then those of the new vertices.
void splits_interpolate(const split_list *splits, const float *values, size_t count, size_t width,
                        float *out);

// Gives a mesh normals from its triangles, if it has none.
bool mesh_provide_normals(limn_context *context, mesh *geometry, limn_error *error);
// Moves each vertex along its normal by its height, and turns the normals as the surface has turned.
bool mesh_displace(limn_context *context, mesh *geometry, const float *heights, limn_error *error);

#endif
