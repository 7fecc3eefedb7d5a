// What the parts of the OBJ reader share. The text is cut into chunks (chunks.c), whose statements are read
// on all cores (statements.c). Those become triangles, lines and points (elements.c), and then meshes
// (meshes.c).
#ifndef FORMATS_OBJ_READER_H
#define FORMATS_OBJ_READER_H

#include "formats/lines.h"
#include "formats/model.h"
#include "geometry/normals.h"

// The statements that are common enough to be counted. A corner has an index into each of the first three.
typedef enum obj_keyword {
    OBJ_V,
    OBJ_VT,
    OBJ_VN,
    OBJ_F,
    OBJ_OTHER,
    OBJ_KEYWORDS,
    OBJ_LISTS = OBJ_F,
} obj_keyword;

// Indices count from 0. This one says that a corner has no such thing.
#define OBJ_ABSENT UINT32_MAX

typedef enum obj_shape {
    OBJ_TRIANGLES,
    OBJ_LINES,
    OBJ_POINTS,
    OBJ_SHAPES
} obj_shape;

static inline uint32_t obj_shape_corners(obj_shape shape) {
    return 3 - (uint32_t)shape;
}

// Statements on successive lines that differ only in their indices.
typedef struct obj_run {
    obj_shape shape;
    uint32_t line, count, corners_each;
    uint32_t material; // counts from 1 in the chunk's `materials`, and later in the file's; 0 is none yet
    uint32_t smoothing_group; // where `has_group`; otherwise it comes from an earlier chunk
    bool has_group;
    uint32_t first_element;
} obj_run;

// What a usemtl or mtllib statement names.
typedef struct obj_name {
    char *text;
    uint32_t line;
} obj_name;

typedef ARRAY(obj_name) obj_names;

// What deserves a warning, but only one.
typedef enum obj_oddity {
    OBJ_ODD_UV,
    OBJ_ODD_SHORT_FACE,
    OBJ_ODD_SHORT_LINE,
    OBJ_ODD_FREE_FORM,
    OBJ_ODD_VAIN_UV,
    OBJ_ODD_VAIN_NORMAL,
    OBJ_ODD_COMMA,
    OBJ_ODDITIES
} obj_oddity;

// Some whole lines of the text, and what they say.
typedef struct obj_chunk {
    char *start, *end;
    uint32_t line_count, lines_before;
    size_t counts[OBJ_KEYWORDS], counts_before[OBJ_KEYWORDS];

    ARRAY(obj_run) runs;
    ARRAY(uint32_t) corners; // of the runs in turn: an index for each list that the file has
    ARRAY(limn_rgba) colors; // as written, from its first position on; alpha is 0 where there is none
    obj_names libraries, materials;
    obj_run state; // the material and group that hold after its last line
    bool has_wild_position;
    uint32_t first_lines[OBJ_ODDITIES]; // or 0
    obj_name unknown_word;              // the first
    limn_box bounds;                    // of the positions that its runs use
} obj_chunk;

// All triangles, lines or points, sorted by material.
typedef struct obj_elements {
    uint32_t count;
    uint32_t *indices[OBJ_LISTS]; // one a corner; NULL where the list is empty
    uint32_t *material_ends;      // where each material's elements end
} obj_elements;

typedef struct obj_reader {
    model_file *file;
    ARRAY(obj_chunk) chunks;
    size_t counts[OBJ_KEYWORDS];
    limn_vec3 *exact_positions;
    limn_vec3 origin;
    float *positions;    // x, y, z, from the origin
    limn_rgba *colors;   // for each position, or NULL
    float *uvs;          // u, v, with the origin top left
    float_array normals; // x, y, z; of unit length, or zero where the file's is no use
    obj_elements elements[OBJ_SHAPES];
    uint32_t *smoothing_groups; // for each triangle
    obj_names libraries;
    obj_names materials; // each once
    table material_numbers;
    limn_id *material_ids; // in the scene, for each value of a run's `material`
} obj_reader;

// Of the word at `c`, which ends at a blank, a NUL or `limit`.
static inline obj_keyword obj_keyword_at(const char *c, const char *limit) {
    const int32_t first = c[0] | 0x20;
    if (first != 'v' && first != 'f') {
        return OBJ_OTHER;
    }
    const int32_t second = first == 'v' ? c[1] | 0x20 : 0;
    const obj_keyword keyword = second == 't'   ? OBJ_VT
                                : second == 'n' ? OBJ_VN
                                : first == 'v'  ? OBJ_V
                                                : OBJ_F;
    const char *end = c + 1 + (keyword == OBJ_VT || keyword == OBJ_VN);
    return end == limit || *end == '\0' || is_blank(*end) ? keyword : OBJ_OTHER;
}

// How many indices a corner takes in a chunk.
static inline size_t obj_corner_size(const obj_reader *obj) {
    return (size_t)1 + (obj->counts[OBJ_VT] > 0) + (obj->counts[OBJ_VN] > 0);
}

// The steps, in order.
bool obj_make_chunks(obj_reader *obj);
bool obj_read_statements(obj_reader *obj);
bool obj_make_elements(obj_reader *obj);
void obj_free_chunks(obj_reader *obj);
// Reads the libraries and sets `material_ids`.
bool obj_read_materials(obj_reader *obj);
// Adds a mesh and a node for each material and shape in use.
bool obj_build_meshes(obj_reader *obj);

#endif
