// MTL files: mtl.c and mtl_maps.c read their statements, and materials.c decides what those mean.
#ifndef FORMATS_OBJ_MTL_H
#define FORMATS_OBJ_MTL_H

#include "formats/images.h"
#include "formats/obj/reader.h"

// A material as an MTL file gives it. The maps hold tickets (see formats/images.h).
typedef struct mtl_material {
    limn_material values;
    image_use uses[LIMN_MAP_SLOTS]; // as -imfchan asks
    bool defined;
    bool has_diffuse; // and it is not black
    bool has_specular, has_dissolve, has_roughness;
    bool is_physical; // has a number that only the PBR extension knows
    float illumination;
    limn_rgb filter; // Tf
    float density;   // Ni; 0 if it is absent
    float transparency;
    const char *transparency_place; // for a warning
} mtl_material;

// Reads a library into `materials`, which has an entry for each of obj->materials; others are passed over.
bool mtl_read(obj_reader *obj, attachment library, mtl_material *materials);

// Its images must have been decoded.
limn_id mtl_add_material(model_file *file, mtl_material *material, const char *name);

typedef struct mtl_parser {
    model_file *file;
    const char *path;
    line_reader text;
    bool from_blender;
    char place[300]; // the library's name and the current line
} mtl_parser;

// Reads at least one number, and leaves the values that are not given as they were. Gives how many it read.
int32_t mtl_read_numbers(mtl_parser *parser, float *values, int32_t most);
// Moves past the next word if it is this option.
bool mtl_take_option(line_reader *text, const char *option);
// Does nothing for a keyword that is not that of a map.
bool mtl_read_map(mtl_parser *parser, const char *keyword, mtl_material *material);

#endif
