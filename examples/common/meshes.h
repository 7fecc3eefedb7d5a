// A few shapes, with room of their own so that making one cannot fail.
#ifndef COMMON_MESHES_H
#define COMMON_MESHES_H

#include <limn/limn.h>

enum {
    MESH_MAX_VERTICES = 8192
};

typedef struct mesh_vertex {
    float position[3], normal[3], uv[2]; // attributes 0, 1 and 2
} mesh_vertex;

// All but the cube are grids of cells, two triangles each: (columns + 1) * (rows + 1) vertices, row after
// row, which must be no more than MESH_MAX_VERTICES.
typedef struct mesh {
    int32_t columns, rows;
    uint32_t vertex_count, index_count;
    mesh_vertex vertices[MESH_MAX_VERTICES];
    uint32_t indices[6 * MESH_MAX_VERTICES];
} mesh;

// Each reaches about 1 from the origin.
void mesh_make_floor(mesh *out);
void mesh_make_cube(mesh *out);
void mesh_make_sphere(mesh *out, int32_t columns, int32_t rows);
void mesh_make_ring(mesh *out, int32_t columns, int32_t rows);
void mesh_make_knot(mesh *out, int32_t columns, int32_t rows);

// A draw of the mesh's front faces. The uniforms are not copied.
limn_draw_desc mesh_draw(const mesh *shape, limn_program program, const void *uniforms);

#endif
