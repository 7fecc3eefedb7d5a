// Binary STL: 80 bytes of anything, a count, and 50 bytes a triangle, all little-endian.
#include "formats/stl/reader.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/vector.h"

#include <string.h>

enum {
    COUNT_OFFSET = 80,
    HEADER_SIZE = 84,
    CORNERS_OFFSET = 12, // in a record, after the normal
    ATTRIBUTE_OFFSET = 48,
    RECORD_SIZE = 50,
    RECORDS_TO_RECOGNISE = 8,
    RECORDS_A_JOB = 4096,
};

typedef struct block {
    limn_box bounds;
    size_t kept;
    bool has_attributes;
} block;

typedef struct unpacking {
    const file_pieces *pieces;
    size_t record_count;
    float *positions;
    block *blocks;
} unpacking;

static inline float load_float(const uint8_t *data) {
    const uint32_t word = little_endian_32(data);
    float value = 0;
    memcpy(&value, &word, sizeof value);
    return value;
}

static inline limn_vec3 load_vector(const uint8_t *data) {
    return (limn_vec3){load_float(data), load_float(data + 4), load_float(data + 8)};
}

static bool has_whole_records(size_t size) {
    return size >= HEADER_SIZE && (size - HEADER_SIZE) % RECORD_SIZE == 0;
}

static size_t records_present(size_t size) {
    return (size - HEADER_SIZE) / RECORD_SIZE;
}

bool stl_binary_has_exact_size(const file_pieces *pieces) {
    const uint8_t *header =
        has_whole_records(pieces->size) ? pieces_get(pieces, 0, HEADER_SIZE, 0, NULL) : NULL;
    return header != NULL && little_endian_32(header + COUNT_OFFSET) == records_present(pieces->size);
}

// One file in fifty of any kind has a fitting length, so it takes a second sign: normals of length 1 or 0.
bool stl_binary_recognise(const bytes *contents) {
    const file_pieces pieces = stl_pieces_of(contents);
    bool plausible = has_whole_records(contents->size) && records_present(contents->size) > 0;
    for (size_t i = 0; plausible && i < MIN(records_present(contents->size), RECORDS_TO_RECOGNISE); i++) {
        const double length = limn_vec3_length(load_vector(contents->data + HEADER_SIZE + i * RECORD_SIZE));
        plausible = length == 0 || fabs(length - 1) < 0.01;
    }
    return plausible || stl_binary_has_exact_size(&pieces);
}

// Writers that stream their triangles often fail to go back and put the count in.
static bool count_records(model_file *file, const file_pieces *pieces, size_t *count) {
    if (pieces->size < HEADER_SIZE) {
        return fail(file->error, LIMN_ERROR_FORMAT, "byte %zu: the file ends within the header",
                    pieces->size);
    }
    const uint8_t *header = pieces_get(pieces, 0, HEADER_SIZE, 0, file->error);
    if (header == NULL) {
        return false;
    }
    const size_t stated = little_endian_32(header + COUNT_OFFSET);
    const size_t present = records_present(pieces->size);
    if (has_whole_records(pieces->size)) {
        *count = present;
        if (stated != present) {
            model_warn(file, "the header counts %zu triangles, but the file holds %zu", stated, present);
        }
        return true;
    }
    if (stated > present) {
        return fail(file->error, LIMN_ERROR_FORMAT,
                    "byte %zu: the header counts %zu triangles, but the file ends after %zu", pieces->size,
                    stated, present);
    }
    *count = stated > 0 ? stated : present;
    model_warn(file, "byte %zu: what follows the last triangle is passed over",
               HEADER_SIZE + *count * RECORD_SIZE);
    return true;
}

static bool unpack_block(void *user, size_t index, int32_t thread, limn_error *error) {
    const unpacking *work = user;
    const size_t first = index * RECORDS_A_JOB;
    const size_t count = MIN(work->record_count - first, RECORDS_A_JOB);
    const uint8_t *record =
        pieces_get(work->pieces, HEADER_SIZE + first * RECORD_SIZE, count * RECORD_SIZE, thread, error);
    block result = {.bounds = box_empty()};
    for (size_t i = 0; record != NULL && i < count; i++, record += RECORD_SIZE) {
        const limn_vec3 a = load_vector(record + CORNERS_OFFSET);
        const limn_vec3 b = load_vector(record + CORNERS_OFFSET + 12);
        const limn_vec3 c = load_vector(record + CORNERS_OFFSET + 24);
        result.has_attributes |= (record[ATTRIBUTE_OFFSET] | record[ATTRIBUTE_OFFSET + 1]) != 0;
        if (position_is_drawable(a) && position_is_drawable(b) && position_is_drawable(c)) {
            const float corners[9] = {(float)a.x, (float)a.y, (float)a.z, (float)b.x, (float)b.y,
                                      (float)b.z, (float)c.x, (float)c.y, (float)c.z};
            memcpy(work->positions + (first + result.kept++) * 9, corners, sizeof corners);
            bounds_grow(&result.bounds, a);
            bounds_grow(&result.bounds, b);
            bounds_grow(&result.bounds, c);
        }
    }
    work->blocks[index] = result;
    return record != NULL;
}

// Closes the gaps that dropped triangles have left.
static void join_blocks(model_file *file, const unpacking *work, size_t block_count,
                        stl_triangles *triangles) {
    limn_box bounds = box_empty();
    bool has_attributes = false;
    for (size_t i = 0; i < block_count; i++) {
        if (triangles->count < i * RECORDS_A_JOB) {
            memmove(work->positions + triangles->count * 9, work->positions + i * RECORDS_A_JOB * 9,
                    work->blocks[i].kept * 9 * sizeof(float));
        }
        triangles->count += work->blocks[i].kept;
        bounds = box_union(bounds, work->blocks[i].bounds);
        has_attributes |= work->blocks[i].has_attributes;
    }
    triangles->dropped = work->record_count - triangles->count;
    triangles->origin = model_choose_origin(bounds);
    if (has_attributes) {
        model_warn(file,
                   "the triangles' attribute fields are not zero; colours or other data there are ignored");
    }
}

bool stl_binary_read(model_file *file, const file_pieces *pieces, stl_triangles *triangles) {
    unpacking work = {.pieces = pieces};
    if (!count_records(file, pieces, &work.record_count)) {
        return false;
    }
    const size_t block_count = DIVIDE_UP(work.record_count, RECORDS_A_JOB);
    work.blocks = model_allocate(file, block_count, sizeof(block));
    work.positions = memory_allocate(file->context, work.record_count, 9 * sizeof(float), file->error);
    triangles->positions = work.positions;
    if (work.blocks == NULL || work.positions == NULL ||
        !pool_run(file->context, block_count, unpack_block, &work, file->error)) {
        return false;
    }
    join_blocks(file, &work, block_count, triangles);
    if (limn_vec3_length(triangles->origin) > 0) {
        for (float *p = work.positions; p < work.positions + triangles->count * 9; p += 3) {
            positions_narrow(&(limn_vec3){p[0], p[1], p[2]}, 1, triangles->origin, p);
        }
    }
    return true;
}
