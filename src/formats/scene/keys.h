// Each kind of JSON object in a scene file is a section, with a table of keys. A row says how its value is
// read and into which field of a struct, so a new key is one row, and its checks and suggestions follow from
// that. tests/formats/scene_schema.c holds the schema and the reference page to these tables.
#ifndef FORMATS_SCENE_KEYS_H
#define FORMATS_SCENE_KEYS_H

#include "formats/json.h"

#include <limn/maths.h>

#include <float.h>

typedef struct scene_reader scene_reader;
typedef struct scene_key scene_key;

// A key that an object has, on its way into a field.
typedef struct member {
    scene_reader *reader;
    json_reader *json;
    const json_t *object;
    const scene_key *key;
    const json_t *value;
} member;

#define member_fail(from, ...) json_fail((from)->json, (from)->object, (from)->key->name, __VA_ARGS__)
#define member_blame(from) json_blame((from)->json, (from)->object, (from)->key->name)

// jansson's iterators take no const.
#define FOR_EACH_MEMBER(at, object)                                                                          \
    for (void *(at) = json_object_iter((json_t *)(object)); (at) != NULL;                                    \
         (at) = json_object_iter_next((json_t *)(object), at))

// Reports a fault through the JSON reader.
typedef void value_reader(const member *from, void *field);

struct scene_key {
    const char *name;
    value_reader *read; // NULL if the section's own code does that
    size_t offset;
    uint64_t types;    // a bit for each of the section's types that has this key; default: all
    uint64_t required; // the same for those that need it; default: none
    double low, high;  // the range of a number; for a choice, `low` is the first name's value
    const char *const *choices;
    const char *excludes[3]; // keys that say the same thing in another way
};

#define TYPE(type) (UINT64_C(1) << (type))
#define ALL_TYPES UINT64_MAX

#define ANY_NUMBER .low = -FLT_MAX, .high = FLT_MAX
#define NOT_NEGATIVE .low = 0, .high = FLT_MAX
#define POSITIVE .low = FLT_MIN, .high = FLT_MAX
#define FRACTION .low = 0, .high = 1

typedef struct scene_section {
    const char *name;
    const char *const *types; // the values of its key "type", the default first, then NULL; or none
    const scene_key *keys;
    size_t key_count;
} scene_section;

extern const scene_section FILE_SECTION, RENDER_SECTION, CAMERA_SECTION, LIGHT_SECTION, MATERIAL_SECTION,
    TEXTURE_SECTION, OBJECT_SECTION, ANIMATION_SECTION, KEYFRAME_SECTION, OVERLAY_SECTION;

bool key_belongs_to(const scene_key *key, int32_t type);

// The position of the object's type in the section's list.
int32_t section_type_of(scene_reader *reader, const scene_section *section, const json_t *object);
// Checks the object's keys, and reads their values into `fields`, which holds the defaults.
bool section_read(scene_reader *reader, const scene_section *section, const json_t *object, void *fields);

// The entry of the file's `list`, such as "materials", that the member names. NULL after a failure.
const json_t *member_look_up(const member *from, const char *list);

// Readers, by the type of their field.
value_reader value_text;                  // const char *
value_reader value_bool, value_negated;   // bool
value_reader value_switch;                // limn_switch
value_reader value_integer, value_choice; // int32_t or an enum
value_reader value_double, value_float;
value_reader value_degrees;    // double, in radians
value_reader value_pair;       // double[2], from two numbers or one for both
value_reader value_vector;     // limn_vec3
value_reader value_direction;  // limn_vec3 of length 1
value_reader value_factors;    // limn_vec3, from three numbers or one for all
value_reader value_triple;     // the same, and any may be 0
value_reader value_matrix;     // limn_mat4
value_reader value_color;      // limn_rgb
value_reader value_object;     // const json_t *
value_reader value_list;       // const json_t *, an array of objects
value_reader value_dictionary; // const json_t *, an object of objects

// For a value inside the member's.
void member_numbers(const member *from, const json_t *array, double *numbers, size_t count);
limn_rgb member_color(const member *from, const json_t *value);

#endif
