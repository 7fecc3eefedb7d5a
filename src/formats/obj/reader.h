// What the parts of the OBJ reader share: the file's statements, as obj.c collects them.
#ifndef FORMATS_OBJ_READER_H
#define FORMATS_OBJ_READER_H

#include "formats/lines.h"
#include "formats/model.h"
#include "geometry/normals.h"

// Each index counts from 1, and 0 means that the corner has no such thing.
typedef struct obj_corner {
    uint32_t position, uv, normal;
} obj_corner;

typedef struct obj_face {
    uint32_t corner_count; // its corners follow those of the face before
    uint32_t material;     // counts from 1 in `materials`; 0 is none
    uint32_t smoothing_group;
    uint32_t line;
} obj_face;

// What a usemtl or mtllib statement names.
typedef struct obj_name {
    char *text;
    uint32_t line;
} obj_name;

typedef struct obj_reader {
    model_file *file;
    ARRAY(limn_vec3) positions;
    ARRAY(limn_rgba) colors; // may end before the positions do; the rest are white
    float_array uvs;         // u, v, with the origin top left
    float_array normals;     // x, y, z; of unit length, or zero where the file's is no use
    ARRAY(obj_corner) corners;
    ARRAY(obj_face) faces;
    ARRAY(obj_name) libraries;
    ARRAY(obj_name) materials; // each once
    table material_numbers;
    limn_id *material_ids; // in the scene, for each value of a face's `material`
} obj_reader;

// Reads the libraries and sets `material_ids`.
bool obj_read_materials(obj_reader *obj);
// Adds a mesh and a node for each material in use.
bool obj_build_meshes(obj_reader *obj);

// A material as an MTL file gives it. The maps hold tickets (see formats/images.h).
typedef struct mtl_material {
    limn_material values;
    bool defined;
    bool has_diffuse; // and it is not black
    bool has_specular, has_dissolve;
    float illumination;
    limn_rgb filter; // Tf
    float density;   // Ni; 0 if it is absent
    float transparency;
    const char *transparency_place; // for a warning
} mtl_material;

// Reads a library into `materials`, which has an entry for each of obj->materials; others are passed over.
bool mtl_read(obj_reader *obj, attachment library, mtl_material *materials);

#endif
