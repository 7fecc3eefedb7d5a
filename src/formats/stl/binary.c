// Binary STL: 80 bytes of anything, a count, and 50 bytes a triangle, all little-endian.
#include "formats/stl/reader.h"

#include "base/vector.h"

#include <string.h>

enum {
    COUNT_OFFSET = 80,
    HEADER_SIZE = 84,
    CORNERS_OFFSET = 12, // in a record, after the normal
    ATTRIBUTE_OFFSET = 48,
    RECORD_SIZE = 50,
    RECORDS_TO_RECOGNISE = 8,
};

static inline uint32_t load_word(const uint8_t *data) {
    return data[0] | (uint32_t)data[1] << 8 | (uint32_t)data[2] << 16 | (uint32_t)data[3] << 24;
}

static inline float load_float(const uint8_t *data) {
    const uint32_t word = load_word(data);
    float value = 0;
    memcpy(&value, &word, sizeof value);
    return value;
}

static inline limn_vec3 load_vector(const uint8_t *data) {
    return (limn_vec3){load_float(data), load_float(data + 4), load_float(data + 8)};
}

static bool has_whole_records(const bytes *contents) {
    return contents->size >= HEADER_SIZE && (contents->size - HEADER_SIZE) % RECORD_SIZE == 0;
}

static size_t records_present(const bytes *contents) {
    return (contents->size - HEADER_SIZE) / RECORD_SIZE;
}

bool stl_binary_has_exact_size(const bytes *contents) {
    return has_whole_records(contents) &&
           load_word(contents->data + COUNT_OFFSET) == records_present(contents);
}

// One file in fifty of any kind has a fitting length, so it takes a second sign: normals of length 1 or 0.
bool stl_binary_recognise(const bytes *contents) {
    bool plausible = has_whole_records(contents) && records_present(contents) > 0;
    for (size_t i = 0; plausible && i < MIN(records_present(contents), RECORDS_TO_RECOGNISE); i++) {
        const double length = limn_vec3_length(load_vector(contents->data + HEADER_SIZE + i * RECORD_SIZE));
        plausible = length == 0 || fabs(length - 1) < 0.01;
    }
    return plausible || stl_binary_has_exact_size(contents);
}

// Writers that stream their triangles often fail to go back and put the count in.
static bool count_records(model_file *file, size_t *count) {
    const bytes *contents = &file->contents;
    if (contents->size < HEADER_SIZE) {
        return fail(file->error, LIMN_ERROR_FORMAT, "byte %zu: the file ends within the header",
                    contents->size);
    }
    const size_t stated = load_word(contents->data + COUNT_OFFSET);
    const size_t present = records_present(contents);
    if (has_whole_records(contents)) {
        *count = present;
        if (stated != present) {
            model_warn(file, "the header counts %zu triangles, but the file holds %zu", stated, present);
        }
        return true;
    }
    if (stated > present) {
        return fail(file->error, LIMN_ERROR_FORMAT,
                    "byte %zu: the header counts %zu triangles, but the file ends after %zu", contents->size,
                    stated, present);
    }
    *count = stated > 0 ? stated : present;
    const size_t end = HEADER_SIZE + *count * RECORD_SIZE;
    model_warn(file, "byte %zu: what follows the last triangle is passed over", end);
    return true;
}

// Packs the corners to the front of the file's own bytes, behind the record being read. Touching fresh
// memory would take longer than all the rest.
static limn_box pack_corners(model_file *file, size_t record_count, stl_triangles *triangles) {
    uint8_t *data = file->contents.data;
    limn_box bounds = box_empty();
    size_t kept = 0;
    uint32_t attributes = 0;
    for (size_t i = 0; i < record_count; i++) {
        const uint8_t *record = data + HEADER_SIZE + i * RECORD_SIZE;
        const uint8_t *corners = record + CORNERS_OFFSET;
        const limn_vec3 a = load_vector(corners);
        const limn_vec3 b = load_vector(corners + 12);
        const limn_vec3 c = load_vector(corners + 24);
        attributes |= record[ATTRIBUTE_OFFSET] | record[ATTRIBUTE_OFFSET + 1];
        if (position_is_drawable(a) && position_is_drawable(b) && position_is_drawable(c)) {
            const float packed[9] = {(float)a.x, (float)a.y, (float)a.z, (float)b.x, (float)b.y,
                                     (float)b.z, (float)c.x, (float)c.y, (float)c.z};
            memcpy(data + kept++ * sizeof packed, packed, sizeof packed);
            bounds_grow(&bounds, a);
            bounds_grow(&bounds, b);
            bounds_grow(&bounds, c);
        }
    }
    if (attributes != 0) {
        model_warn(file,
                   "the triangles' attribute fields are not zero; colours or other data there are ignored");
    }
    *triangles = (stl_triangles){.positions = (void *)data, .count = kept, .dropped = record_count - kept};
    file->contents = (bytes){0};
    return bounds;
}

bool stl_binary_read(model_file *file, stl_triangles *triangles) {
    size_t record_count = 0;
    if (!count_records(file, &record_count)) {
        return false;
    }
    triangles->origin = model_choose_origin(pack_corners(file, record_count, triangles));
    if (limn_vec3_length(triangles->origin) > 0) {
        for (float *p = triangles->positions; p < triangles->positions + triangles->count * 9; p += 3) {
            positions_narrow(&(limn_vec3){p[0], p[1], p[2]}, 1, triangles->origin, p);
        }
    }
    return true;
}
