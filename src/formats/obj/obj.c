// Reads the statements of an OBJ file.
#include "formats/obj/obj.h"

#include "base/numbers.h"
#include "formats/encoding.h"
#include "formats/number.h"
#include "formats/obj/reader.h"

#include <math.h>
#include <string.h>

typedef struct obj_parser {
    obj_reader *obj;
    limn_context *context;
    limn_error *error;
    line_reader text;
    uint32_t material, smoothing_group; // for the faces to come
    const char *unknown_word;           // the first, and its line
    uint32_t unknown_line;
} obj_parser;

bool obj_recognise(const bytes *contents, const char *text) {
    (void)contents;
    for (const char *line = text; *line != '\0'; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        double number = 0;
        if (line[0] == 'v' && is_blank(line[1]) &&
            number_parse(line + 1 + strspn(line + 1, " \t"), '.', &number) > 0) {
            return true;
        }
    }
    return false;
}

static void warn_once(obj_parser *parser, const char *message) {
    if (model_first_time(parser->obj->file, message)) {
        model_warn(parser->obj->file, "line %u: %s", parser->text.line, message);
    }
}

static bool expect_numbers(obj_parser *parser, double *values, int32_t fewest, int32_t most, int32_t *count) {
    *count = line_numbers(&parser->text, values, most);
    return (*count >= fewest && (*count == most || !line_has_more(&parser->text))) ||
           line_fail_expecting(&parser->text, "a number", parser->error);
}

// Keeps the numbers as they are for decode_colors. Alpha 0 marks the vertices in between that had none.
static bool add_color(obj_parser *parser, const double *rgb) {
    obj_reader *obj = parser->obj;
    if (!array_reserve(parser->context, &obj->colors, obj->positions.count, parser->error)) {
        return false;
    }
    while (obj->colors.count + 1 < obj->positions.count) {
        obj->colors.items[obj->colors.count++] = (limn_rgba){255, 255, 255, 0};
    }
    obj->colors.items[obj->colors.count++] = (limn_rgba){
        (float)CLAMP(rgb[0], 0, 255), (float)CLAMP(rgb[1], 0, 255), (float)CLAMP(rgb[2], 0, 255), 1};
    return true;
}

// Colours are sRGB from 0 to 1, but some scanners write bytes, which only the whole file shows.
static void decode_colors(obj_reader *obj) {
    float brightest = 0;
    for (size_t i = 0; i < obj->colors.count; i++) {
        const limn_rgba c = obj->colors.items[i];
        brightest = fmaxf(brightest, c.a * MAX(c.r, MAX(c.g, c.b)));
    }
    const double white = brightest >= 2 ? 255 : 1;
    for (size_t i = 0; i < obj->colors.count; i++) {
        limn_rgba *c = &obj->colors.items[i];
        *c = (limn_rgba){(float)limn_srgb_to_linear(MIN(c->r / white, 1)),
                         (float)limn_srgb_to_linear(MIN(c->g / white, 1)),
                         (float)limn_srgb_to_linear(MIN(c->b / white, 1)), 1};
    }
}

// v x y z [w], or v x y z r g b [a]
static bool read_position(obj_parser *parser) {
    double v[6];
    int32_t count = 0;
    return expect_numbers(parser, v, 3, 6, &count) &&
           array_push(parser->context, &parser->obj->positions, ((limn_vec3){v[0], v[1], v[2]}),
                      parser->error) &&
           (count < 6 || add_color(parser, v + 3));
}

// vt u [v [w]]
static bool read_uv(obj_parser *parser) {
    double uv[2] = {0, 0};
    int32_t count = 0;
    if (!expect_numbers(parser, uv, 1, 2, &count)) {
        return false;
    }
    if (!(fabs(uv[0]) + fabs(uv[1]) < 1e30)) {
        warn_once(parser, "texture coordinates that are not finite are taken as 0");
        uv[0] = uv[1] = 0;
    }
    return array_push(parser->context, &parser->obj->uvs, (float)uv[0], parser->error) &&
           array_push(parser->context, &parser->obj->uvs, (float)(1 - uv[1]), parser->error);
}

// vn x y z
static bool read_normal(obj_parser *parser) {
    float_array *normals = &parser->obj->normals;
    double n[3];
    int32_t count = 0;
    if (!expect_numbers(parser, n, 3, 3, &count) ||
        !array_reserve(parser->context, normals, normals->count + 3, parser->error)) {
        return false;
    }
    const double length = limn_vec3_length((limn_vec3){n[0], n[1], n[2]});
    for (int32_t i = 0; i < 3; i++) {
        normals->items[normals->count++] = isnormal(length) ? (float)(n[i] / length) : 0;
    }
    return true;
}

// An index that is left out gives 0. A positive one may point ahead, so its range is checked at the end.
static inline bool read_index(obj_parser *parser, size_t so_far, const char *kind, uint32_t *index) {
    int64_t written = 0;
    const size_t length = integer_parse(parser->text.cursor, &written);
    if (written < -(int64_t)so_far || written > UINT32_MAX) {
        return fail(parser->error, LIMN_ERROR_FORMAT, "%s index %.*s is out of range: there are %zu so far",
                    kind, (int)MIN(length, 40), parser->text.cursor, so_far);
    }
    parser->text.cursor += length;
    *index = (uint32_t)(written < 0 ? (int64_t)so_far + written + 1 : written);
    return true;
}

static inline bool skip_slash(line_reader *text) {
    const bool found = *text->cursor == '/';
    text->cursor += found;
    return found;
}

// v, v/t, v//n or v/t/n
static bool read_corner(obj_parser *parser) {
    obj_reader *obj = parser->obj;
    line_reader *text = &parser->text;
    char *start = text->cursor;
    obj_corner corner = {0};
    if (!read_index(parser, obj->positions.count, "vertex", &corner.position) ||
        (skip_slash(text) && !read_index(parser, obj->uvs.count / 2, "texture coordinate", &corner.uv)) ||
        (skip_slash(text) && !read_index(parser, obj->normals.count / 3, "normal", &corner.normal))) {
        return false;
    }
    if (corner.position == 0 || !ends_word(*text->cursor)) {
        text->cursor = start;
        return line_fail_expecting(text, "a vertex index, counted from 1", parser->error);
    }
    return array_push(parser->context, &obj->corners, corner, parser->error);
}

static bool read_face(obj_parser *parser) {
    obj_reader *obj = parser->obj;
    const size_t first = obj->corners.count;
    while (line_has_more(&parser->text)) {
        if (!read_corner(parser)) {
            return false;
        }
    }
    if (obj->corners.count > MESH_MAX_TRIANGLES) {
        return fail(parser->error, LIMN_ERROR_LIMIT, "the faces have more than 2^30 corners");
    }
    const obj_face face = {(uint32_t)(obj->corners.count - first), parser->material, parser->smoothing_group,
                           parser->text.line};
    if (face.corner_count >= 3) {
        return array_push(parser->context, &obj->faces, face, parser->error);
    }
    if (parser->text.next_line == NULL) {
        return line_fail_expecting(&parser->text, "a face's three corners", parser->error);
    }
    warn_once(parser, "faces with fewer than three corners are left out");
    obj->corners.count = first;
    return true;
}

// s off, s 0, s on or s N
static bool read_smoothing_group(obj_parser *parser) {
    const char *word = line_word(&parser->text);
    int64_t number = 0;
    if (integer_parse(word, &number) == 0) {
        number = text_equal_ignoring_case(word, "on");
    }
    parser->smoothing_group =
        number == 0 ? SMOOTH_NEVER : (uint32_t)((uint64_t)number % (UINT32_MAX - 1)) + 1;
    return true;
}

static bool read_material_name(obj_parser *parser) {
    obj_reader *obj = parser->obj;
    const obj_name name = {line_rest(&parser->text), parser->text.line};
    uint32_t *number =
        table_slot(parser->context, &obj->material_numbers, name.text, strlen(name.text), parser->error);
    if (number == NULL ||
        (*number == 0 && !array_push(parser->context, &obj->materials, name, parser->error))) {
        return false;
    }
    *number = *number != 0 ? *number : (uint32_t)obj->materials.count;
    parser->material = *number;
    return true;
}

static bool read_library_name(obj_parser *parser) {
    const obj_name name = {line_rest(&parser->text), parser->text.line};
    return array_push(parser->context, &parser->obj->libraries, name, parser->error);
}

static bool skip_points_and_lines(obj_parser *parser) {
    warn_once(parser, "points and lines are not drawn");
    return true;
}

static bool skip_free_form(obj_parser *parser) {
    warn_once(parser, "free-form curves and surfaces are not drawn");
    return true;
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

static bool read_statement(obj_parser *parser, const char *keyword) {
    static const struct {
        const char *keyword;
        bool (*read)(obj_parser *parser);
    } statements[] = {
        {"f", read_face},
        {"v", read_position},
        {"vt", read_uv},
        {"vn", read_normal},
        {"s", read_smoothing_group},
        {"usemtl", read_material_name},
        {"mtllib", read_library_name},
        {"l", skip_points_and_lines},
        {"p", skip_points_and_lines},
        {"curv", skip_free_form},
        {"curv2", skip_free_form},
        {"surf", skip_free_form},
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        if ((keyword[0] | 0x20) == statements[i].keyword[0] &&
            text_equal_ignoring_case(keyword, statements[i].keyword)) {
            return statements[i].read(parser);
        }
    }
    if (parser->unknown_word == NULL && !is_harmless(keyword)) {
        parser->unknown_word = keyword;
        parser->unknown_line = parser->text.line;
    }
    return true;
}

static bool check_index(uint32_t index, size_t count, const char *kind, limn_error *error) {
    return index <= count || fail(error, LIMN_ERROR_FORMAT, "%s index %u is out of range: the file has %zu",
                                  kind, index, count);
}

// Some exporters write indices for texture coordinates or normals although the file has none at all.
static inline void drop_vain_index(obj_reader *obj, uint32_t *index, size_t count, const char *keyword,
                                   uint32_t line) {
    if (*index != 0 && count == 0) {
        *index = 0;
        if (model_first_time(obj->file, keyword)) {
            model_warn(obj->file, "line %u: faces refer to %s lines, but the file has none", line, keyword);
        }
    }
}

static bool check_indices(obj_reader *obj) {
    limn_error *error = obj->file->error;
    obj_corner *corner = obj->corners.items;
    for (size_t i = 0; i < obj->faces.count; i++) {
        const obj_face *face = &obj->faces.items[i];
        for (uint32_t k = 0; k < face->corner_count; k++, corner++) {
            drop_vain_index(obj, &corner->uv, obj->uvs.count, "vt", face->line);
            drop_vain_index(obj, &corner->normal, obj->normals.count, "vn", face->line);
            if (!check_index(corner->position, obj->positions.count, "vertex", error) ||
                !check_index(corner->uv, obj->uvs.count / 2, "texture coordinate", error) ||
                !check_index(corner->normal, obj->normals.count / 3, "normal", error)) {
                return fail_within(error, "line %u", face->line);
            }
        }
    }
    return true;
}

static bool read_statements(obj_reader *obj) {
    model_file *file = obj->file;
    obj_parser parser = {obj, file->context, file->error, .smoothing_group = SMOOTH_BY_ANGLE};
    if (!lines_open(file->context, &file->contents, &parser.text, file->error)) {
        return false;
    }
    for (const char *word = lines_next(&parser.text); word != NULL; word = lines_next(&parser.text)) {
        if (!read_statement(&parser, word)) {
            return fail_within(file->error, "line %u", parser.text.line);
        }
    }
    if (obj->positions.count == 0 && parser.unknown_word != NULL) {
        return fail(file->error, LIMN_ERROR_FORMAT,
                    "line %u: found \"%.40s\" and no vertices: this is not OBJ", parser.unknown_line,
                    parser.unknown_word);
    }
    if (obj->positions.count == 0) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the file has no vertices");
    }
    if (parser.unknown_word != NULL) {
        model_warn(file, "line %u: unknown statements such as \"%.40s\" are passed over", parser.unknown_line,
                   parser.unknown_word);
    }
    if (parser.text.comma_line != 0) {
        model_warn(file, "line %u: taking commas as decimal points", parser.text.comma_line);
    }
    if (obj->faces.count == 0) {
        model_warn(file, "the file has vertices but no faces");
    }
    decode_colors(obj);
    return true;
}

bool obj_read(model_file *file) {
    obj_reader obj = {.file = file};
    const bool ok =
        read_statements(&obj) && check_indices(&obj) && obj_read_materials(&obj) && obj_build_meshes(&obj);
    const void *const arrays[] = {obj.positions.items, obj.colors.items,   obj.uvs.items,
                                  obj.normals.items,   obj.corners.items,  obj.faces.items,
                                  obj.libraries.items, obj.materials.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        memory_free(file->context, arrays[i]);
    }
    table_free(file->context, &obj.material_numbers);
    return ok;
}
