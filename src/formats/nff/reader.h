// What the parts of the NFF reader share. A file is a list of entities, each a keyword and then numbers.
#ifndef FORMATS_NFF_READER_H
#define FORMATS_NFF_READER_H

#include "formats/lines.h"
#include "formats/model.h"

typedef ARRAY(limn_vec3) vec3_array;

// The triangles that become one mesh, with three entries for each.
typedef struct nff_group {
    limn_id material;
    vec3_array positions;
    vec3_array normals; // empty if the triangles are flat
} nff_group;

typedef struct nff_light {
    limn_vec3 position;
    limn_rgb color;
    bool has_color;
} nff_light;

typedef struct nff_reader {
    model_file *file;
    line_reader text;
    limn_render_desc defaults;
    ARRAY(nff_light) lights;
    limn_id material;   // of the objects that follow
    table material_ids; // by their numbers
    ARRAY(nff_group) groups;
    table group_numbers; // by material and kind

    // The polygon in hand.
    vec3_array points, normals;
    ARRAY(uint32_t) triangles;
} nff_reader;

// words.c. Writers differ in where they break an entity's lines, so these read on into the next line.

// Moves past the next word if it is this one.
bool nff_take_keyword(nff_reader *nff, const char *keyword);
bool nff_read_numbers(nff_reader *nff, double *values, int32_t count);
bool nff_read_vector(nff_reader *nff, limn_vec3 *vector);
bool nff_read_color(nff_reader *nff, limn_rgb *color);
// Gives 0 on failure.
uint32_t nff_read_count(nff_reader *nff, const char *what, uint32_t low, uint32_t high);

// shapes.c and polygons.c. Each reads what follows its keyword.

bool nff_read_sphere(nff_reader *nff);
bool nff_read_cone(nff_reader *nff);
bool nff_read_polygon(nff_reader *nff);
bool nff_read_patch(nff_reader *nff);
// Adds a mesh and a node for each group.
bool nff_build_meshes(nff_reader *nff);

#endif
