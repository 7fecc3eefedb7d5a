// Reads the statements of each chunk. Vertices go straight to their place in the file's lists.
#include "formats/obj/reader.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "formats/encoding.h"
#include "formats/number.h"
#include "formats/positions.h"

typedef struct obj_parser {
    const obj_reader *obj;
    limn_context *context;
    limn_error *error;
    obj_chunk chunk; // a copy, so that threads share no cache line
    line_reader text;
    size_t so_far[OBJ_LISTS];
} obj_parser;

static bool note(obj_parser *parser, obj_oddity oddity) {
    uint32_t *line = &parser->chunk.first_lines[oddity];
    *line = *line != 0 ? *line : parser->text.line;
    return true;
}

static bool expect_numbers(obj_parser *parser, double *values, int32_t fewest, int32_t most, int32_t *count) {
    *count = line_numbers(&parser->text, values, most);
    return (*count >= fewest && (*count == most || !line_has_more(&parser->text))) ||
           line_fail_expecting(&parser->text, "a number", parser->error);
}

static bool add_color(obj_parser *parser, const double *rgb) {
    obj_chunk *chunk = &parser->chunk;
    if (!array_reserve(parser->context, &chunk->colors, chunk->counts[OBJ_V], parser->error)) {
        return false;
    }
    while (chunk->counts_before[OBJ_V] + chunk->colors.count + 1 < parser->so_far[OBJ_V]) {
        chunk->colors.items[chunk->colors.count++] = (limn_rgba){255, 255, 255, 0};
    }
    chunk->colors.items[chunk->colors.count++] = (limn_rgba){
        (float)CLAMP(rgb[0], 0, 255), (float)CLAMP(rgb[1], 0, 255), (float)CLAMP(rgb[2], 0, 255), 1};
    return true;
}

// v x y z [w], or v x y z r g b [a]
static bool read_position(obj_parser *parser) {
    double v[6];
    int32_t count = 0;
    if (!expect_numbers(parser, v, 3, 6, &count)) {
        return false;
    }
    const limn_vec3 position = {v[0], v[1], v[2]};
    parser->obj->exact_positions[parser->so_far[OBJ_V]++] = position;
    parser->chunk.has_wild_position |= !position_is_drawable(position);
    return count < 6 || add_color(parser, v + 3);
}

// vt u [v [w]]
static bool read_uv(obj_parser *parser) {
    double uv[2] = {0, 0};
    int32_t count = 0;
    if (!expect_numbers(parser, uv, 1, 2, &count)) {
        return false;
    }
    const bool finite = fabs(uv[0]) + fabs(uv[1]) < 1e30;
    float *out = parser->obj->uvs + parser->so_far[OBJ_VT]++ * 2;
    out[0] = finite ? (float)uv[0] : 0;
    out[1] = finite ? (float)(1 - uv[1]) : 1;
    return finite || note(parser, OBJ_ODD_UV);
}

// vn x y z
static bool read_normal(obj_parser *parser) {
    double n[3];
    int32_t count = 0;
    if (!expect_numbers(parser, n, 3, 3, &count)) {
        return false;
    }
    const double length = limn_vec3_length((limn_vec3){n[0], n[1], n[2]});
    float *out = parser->obj->normals.items + parser->so_far[OBJ_VN]++ * 3;
    for (int32_t i = 0; i < 3; i++) {
        out[i] = isnormal(length) ? (float)(n[i] / length) : 0;
    }
    return true;
}

// For an index that is neither 0 nor between 1 and the length of its list.
static bool resolve_odd_index(obj_parser *parser, obj_keyword list, const char *text, int64_t *index) {
    static const char *const names[OBJ_LISTS] = {"vertex", "texture coordinate", "normal"};
    const size_t length = integer_parse(text, index);
    const size_t total = parser->obj->counts[list];
    if (*index < 0) {
        *index += (int64_t)parser->so_far[list] + 1;
        return *index > 0 ||
               fail(parser->error, LIMN_ERROR_FORMAT, "%s index %.*s is out of range: there are %zu so far",
                    names[list], (int)MIN(length, 40), text, parser->so_far[list]);
    }
    // Some exporters write indices for texture coordinates or normals although the file has none at all.
    if (total == 0 && list != OBJ_V) {
        return note(parser, list == OBJ_VT ? OBJ_ODD_VAIN_UV : OBJ_ODD_VAIN_NORMAL);
    }
    return fail(parser->error, LIMN_ERROR_FORMAT, "%s index %.*s is out of range: the file has %zu",
                names[list], (int)MIN(length, 40), text, total);
}

// v, v/t, v//n or v/t/n. An index that is left out reads as 0, and one less than that is OBJ_ABSENT.
static inline bool read_corner(obj_parser *parser, uint32_t *out) {
    char *c = parser->text.cursor;
    uint32_t *next = out;
#pragma GCC unroll 3
    for (obj_keyword list = 0; list < OBJ_LISTS; list++) {
        const size_t total = parser->obj->counts[list];
        int64_t index = 0;
        if (list == OBJ_V || *c == '/') {
            const char *text = c + (list != OBJ_V);
            c += (list != OBJ_V) + integer_parse(text, &index);
            if ((uint64_t)index > total && !resolve_odd_index(parser, list, text, &index)) {
                return false;
            }
        }
        if (list == OBJ_V || total > 0) {
            *next++ = (uint32_t)(index - 1);
        }
    }
    if (out[0] == OBJ_ABSENT || !ends_word(*c)) {
        return line_fail_expecting(&parser->text, "a vertex index, counted from 1", parser->error);
    }
    parser->text.cursor = c;
    return true;
}

static bool add_to_run(obj_parser *parser, obj_shape shape, uint32_t corner_count) {
    obj_chunk *chunk = &parser->chunk;
    if (chunk->runs.count > 0) {
        obj_run *last = &chunk->runs.items[chunk->runs.count - 1];
        if (last->line + last->count == parser->text.line && last->shape == shape &&
            last->corners_each == corner_count) {
            last->count++;
            return true;
        }
    }
    obj_run run = chunk->state;
    run.shape = shape;
    run.line = parser->text.line;
    run.count = 1;
    run.corners_each = corner_count;
    return array_push(parser->context, &chunk->runs, run, parser->error);
}

// f, l or p, and corners
static bool read_elements(obj_parser *parser, obj_shape shape) {
    obj_chunk *chunk = &parser->chunk;
    const size_t corner_size = obj_corner_size(parser->obj);
    size_t end = chunk->corners.count;
    uint32_t count = 0;
    for (; line_has_more(&parser->text); count++, end += corner_size) {
        if (count == MESH_MAX_TRIANGLES) {
            return fail(parser->error, LIMN_ERROR_LIMIT, "there are more than 2^30 corners");
        }
        if (!array_reserve(parser->context, &chunk->corners, end + corner_size, parser->error) ||
            !read_corner(parser, chunk->corners.items + end)) {
            return false;
        }
    }
    if (count >= obj_shape_corners(shape)) {
        chunk->corners.count = end;
        return add_to_run(parser, shape, count);
    }
    if (shape == OBJ_TRIANGLES && parser->text.next_line == NULL) {
        return line_fail_expecting(&parser->text, "a face's three corners", parser->error);
    }
    return shape == OBJ_POINTS || note(parser, shape == OBJ_LINES ? OBJ_ODD_SHORT_LINE : OBJ_ODD_SHORT_FACE);
}

static bool read_line(obj_parser *parser) {
    return read_elements(parser, OBJ_LINES);
}

static bool read_points(obj_parser *parser) {
    return read_elements(parser, OBJ_POINTS);
}

// s off, s 0, s on or s N
static bool read_smoothing_group(obj_parser *parser) {
    const char *word = line_word(&parser->text);
    int64_t number = 0;
    if (integer_parse(word, &number) == 0) {
        number = text_equal_ignoring_case(word, "on");
    }
    parser->chunk.state.has_group = true;
    parser->chunk.state.smoothing_group =
        number == 0 ? SMOOTH_NEVER : (uint32_t)((uint64_t)number % (UINT32_MAX - 1)) + 1;
    return true;
}

static bool read_name(obj_parser *parser, obj_names *names) {
    const obj_name name = {line_rest(&parser->text), parser->text.line};
    return array_push(parser->context, names, name, parser->error);
}

static bool read_material_name(obj_parser *parser) {
    parser->chunk.state.material++;
    return read_name(parser, &parser->chunk.materials);
}

static bool read_library_name(obj_parser *parser) {
    return read_name(parser, &parser->chunk.libraries);
}

static bool skip_free_form(obj_parser *parser) {
    return note(parser, OBJ_ODD_FREE_FORM);
}

// Statements that do not change the picture, or only go with free-form geometry.
static bool is_harmless(const char *keyword) {
    static const char *const keywords[] = {
        "g",          "o",         "mg", "usemap", "maplib", "lod",   "bevel", "c_interp", "d_interp",
        "shadow_obj", "trace_obj", "vp", "cstype", "deg",    "bmat",  "step",  "parm",     "trim",
        "hole",       "scrv",      "sp", "end",    "con",    "ctech", "stech"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (text_equal_ignoring_case(keyword, keywords[i])) {
            return true;
        }
    }
    return false;
}

static bool read_rare_statement(obj_parser *parser) {
    static const struct {
        const char *keyword;
        bool (*read)(obj_parser *parser);
    } statements[] = {
        {"l", read_line},
        {"p", read_points},
        {"s", read_smoothing_group},
        {"usemtl", read_material_name},
        {"mtllib", read_library_name},
        {"curv", skip_free_form},
        {"curv2", skip_free_form},
        {"surf", skip_free_form},
    };
    char *keyword = parser->text.cursor;
    (void)line_word(&parser->text);
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        if (text_equal_ignoring_case(keyword, statements[i].keyword)) {
            return statements[i].read(parser);
        }
    }
    if (parser->chunk.unknown_word.text == NULL && !is_harmless(keyword)) {
        parser->chunk.unknown_word = (obj_name){keyword, parser->text.line};
    }
    return true;
}

static bool read_statement(obj_parser *parser) {
    switch (obj_keyword_at(parser->text.cursor, NULL)) {
    case OBJ_V:
        parser->text.cursor += 1;
        return read_position(parser);
    case OBJ_VT:
        parser->text.cursor += 2;
        return read_uv(parser);
    case OBJ_VN:
        parser->text.cursor += 2;
        return read_normal(parser);
    case OBJ_F:
        parser->text.cursor += 1;
        return read_elements(parser, OBJ_TRIANGLES);
    default:
        return read_rare_statement(parser);
    }
}

static bool read_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const obj_reader *obj = user;
    obj_chunk *chunk = &obj->chunks.items[index];
    obj_parser parser = {
        obj,
        obj->file->context,
        error,
        *chunk,
        {.next_line = chunk->start, .lines_read = chunk->lines_before},
        {chunk->counts_before[OBJ_V], chunk->counts_before[OBJ_VT], chunk->counts_before[OBJ_VN]}};
    bool ok = array_reserve(parser.context, &parser.chunk.corners,
                            chunk->counts[OBJ_F] * 3 * obj_corner_size(obj), error);
    while (ok && parser.text.next_line != NULL && parser.text.next_line < chunk->end) {
        lines_advance(&parser.text);
        ok = !line_has_more(&parser.text) || read_statement(&parser) ||
             fail_within(error, "line %u", parser.text.line);
    }
    parser.chunk.first_lines[OBJ_ODD_COMMA] = parser.text.comma_line;
    *chunk = parser.chunk;
    return ok;
}

bool obj_read_statements(obj_reader *obj) {
    model_file *file = obj->file;
    obj->exact_positions = memory_allocate(file->context, obj->counts[OBJ_V], sizeof(limn_vec3), file->error);
    obj->uvs = memory_allocate(file->context, obj->counts[OBJ_VT], 2 * sizeof(float), file->error);
    obj->normals.count = obj->counts[OBJ_VN] * 3;
    return obj->exact_positions != NULL && obj->uvs != NULL &&
           array_reserve(file->context, &obj->normals, obj->normals.count, file->error) &&
           pool_run(file->context, obj->chunks.count, read_chunk, obj, file->error);
}
