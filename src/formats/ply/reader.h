// A PLY file's records on their way into meshes.
#ifndef FORMATS_PLY_READER_H
#define FORMATS_PLY_READER_H

#include "formats/ply/records.h"
#include "formats/positions.h"
#include "geometry/normals.h"

typedef ARRAY(uint32_t) index_array;

typedef struct ply_colors {
    float *values; // linear r, g, b, a for each record; NULL if the element has none
    bool vary, see_through;
} ply_colors;

typedef struct ply_reader {
    model_file *file;
    ply_layout layout;
    const ply_element *elements[PLY_KINDS]; // the first of each kind that has records, or NULL

    limn_vec3 *points; // as the file has them
    limn_vec3 origin;  // what the mesh's positions are relative to
    bool all_drawable;
    bool lacks_normals; // at any vertex; those are zero
    bool see_through;
    mesh vertices; // without indices

    index_array corners; // three a triangle
    // What faces have of their own, if they do.
    index_array triangle_faces;
    float_array corner_uvs;
    index_array triangle_textures;
    float *face_colors;
} ply_reader;

bool ply_read_colors(model_file *file, const ply_element *element, ply_colors *colors);
bool ply_read_vertices(ply_reader *ply);
// Faces and strips, as triangles.
bool ply_read_faces(ply_reader *ply);
// Two vertices an edge.
bool ply_read_edges(const ply_reader *ply, index_array *ends);

// Adds the triangles to the scene, which uses up `vertices` and `corners`. There is a material for each
// texture, and one more for triangles without any.
bool ply_add_surface(ply_reader *ply, const limn_id *materials);

// PLY counts v from the bottom of the image.
static inline void ply_store_uv(double u, double v, float *uv) {
    const bool finite = fabs(u) + fabs(v) < 1e30;
    uv[0] = finite ? (float)u : 0;
    uv[1] = finite ? (float)(1 - v) : 1;
}

#endif
