// The layout of a PLY file. Its header lists elements, such as "vertex". Each has a number of records, and
// each record the same properties: single numbers, or lists that start with their length.
#ifndef FORMATS_PLY_RECORDS_H
#define FORMATS_PLY_RECORDS_H

#include "formats/model.h"

#include <string.h>

typedef enum ply_type {
    PLY_ABSENT,
    PLY_INT8,
    PLY_UINT8,
    PLY_INT16,
    PLY_UINT16,
    PLY_INT32,
    PLY_UINT32,
    PLY_INT64,
    PLY_UINT64,
    PLY_FLOAT32,
    PLY_FLOAT64,
    PLY_TYPES
} ply_type;

// What a property means to us. The components of a vector follow each other.
typedef enum ply_role {
    PLY_UNUSED,
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_NX,
    PLY_NY,
    PLY_NZ,
    PLY_RED,
    PLY_GREEN,
    PLY_BLUE,
    PLY_ALPHA,
    PLY_U,
    PLY_V,
    PLY_FROM,
    PLY_TO,
    PLY_TEXTURE,
    PLY_CORNERS, // the roles from here on are lists
    PLY_CORNER_UVS,
    PLY_ROLES
} ply_role;

typedef enum ply_kind {
    PLY_OTHER,
    PLY_VERTICES,
    PLY_FACES,
    PLY_STRIPS,
    PLY_EDGES,
    PLY_KINDS
} ply_kind;

typedef struct ply_property {
    ply_role role;
    ply_type type;
    ply_type length_type; // absent unless it is a list
    bool is_fraction;     // by the header; `type` is how it is stored now
} ply_property;

typedef struct ply_element {
    char name[32];
    ply_kind kind;
    uint64_t count;
    ARRAY(ply_property) properties;
    ply_property by_role[PLY_ROLES];
    bool swapped; // its byte order is not this machine's
    const uint8_t *start;
    size_t stride; // if all records are laid out like the first, so that jobs can start anywhere; else 0
} ply_element;

enum {
    PLY_RECORDS_A_JOB = 1 << 14
};

typedef struct ply_layout {
    model_file *file;
    ARRAY(ply_element) elements;
    ARRAY(const char *) texture_names;
    bool is_text, swapped;
    size_t header_size;
    // The records. Those of a text file have been made into doubles, so there is one way to read them.
    const uint8_t *data, *end;
    double *numbers;
} ply_layout;

// Where each role's value is in one record. For a list that is its first item.
typedef struct ply_record {
    const uint8_t *fields[PLY_ROLES];
    size_t lengths[PLY_ROLES];
} ply_record;

bool ply_read_header(ply_layout *layout);
// Finds where each element starts, and makes sure that all its records are there.
bool ply_find_records(ply_layout *layout);
// Puts the line or byte of `place`, which is in the records, before the error.
bool ply_fail_at(const ply_layout *layout, const uint8_t *place);

static inline size_t ply_size_of(ply_type type) {
    static const uint8_t sizes[PLY_TYPES] = {0, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
    return sizes[type];
}

static inline uint64_t ply_load_bits(const uint8_t *data, size_t size, bool swapped) {
    uint64_t bits = 0; // the records are followed by READ_AHEAD bytes
    memcpy(&bits, data, sizeof bits);
    bits = swapped ? __builtin_bswap64(bits) : bits;
    const size_t spare = 64 - 8 * size;
    return swapped == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) ? bits >> spare : bits << spare >> spare;
}

static inline __attribute__((always_inline)) double ply_load(const uint8_t *data, ply_type type,
                                                             bool swapped) {
    union {
        uint32_t word;
        float single;
        uint64_t bits;
        double value;
    } number;
    switch (type) {
    case PLY_INT8:
        return (int8_t)*data;
    case PLY_UINT8:
        return *data;
    case PLY_INT16:
        return (int16_t)ply_load_bits(data, 2, swapped);
    case PLY_UINT16:
        return (uint16_t)ply_load_bits(data, 2, swapped);
    case PLY_INT32:
        return (int32_t)ply_load_bits(data, 4, swapped);
    case PLY_UINT32:
        return (uint32_t)ply_load_bits(data, 4, swapped);
    case PLY_INT64:
        return (double)(int64_t)ply_load_bits(data, 8, swapped);
    case PLY_UINT64:
        return (double)ply_load_bits(data, 8, swapped);
    case PLY_FLOAT32:
        number.word = (uint32_t)ply_load_bits(data, 4, swapped);
        return number.single;
    case PLY_FLOAT64:
        number.bits = ply_load_bits(data, 8, swapped);
        return number.value;
    default:
        return 0;
    }
}

// A record to open others into, with no field left dangling.
static inline ply_record ply_record_blank(const ply_element *element) {
    ply_record record = {0};
    for (ply_role role = 0; role < PLY_ROLES; role++) {
        record.fields[role] = element->start;
    }
    return record;
}

// Notes the fields of the record at `data`, and returns the next record. ply_find_records has checked it.
static inline const uint8_t *ply_record_open(const ply_element *element, const uint8_t *data,
                                             ply_record *record) {
    for (size_t i = 0; i < element->properties.count; i++) {
        const ply_property *property = &element->properties.items[i];
        size_t length = 1;
        if (property->length_type != PLY_ABSENT) {
            length = (uint32_t)ply_load(data, property->length_type, element->swapped);
            data += ply_size_of(property->length_type);
        }
        record->fields[property->role] = data;
        record->lengths[property->role] = length;
        data += length * ply_size_of(property->type);
    }
    return data;
}

// Whether the element has `count` roles, starting with `first`.
static inline bool ply_has(const ply_element *element, ply_role first, uint32_t count) {
    bool all = element != NULL;
    for (uint32_t i = 0; all && i < count; i++) {
        all = element->by_role[first + i].type != PLY_ABSENT;
    }
    return all;
}

// An item of a list, or with `item` 0 a single number. The element must have the role.
static inline __attribute__((always_inline)) double
ply_value(const ply_element *element, const ply_record *record, ply_role role, size_t item) {
    const ply_type type = element->by_role[role].type;
    return ply_load(record->fields[role] + item * ply_size_of(type), type, element->swapped);
}

#endif
