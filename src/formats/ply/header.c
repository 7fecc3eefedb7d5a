// Reads the header of a PLY file, which is text even where the records are not.
#include "formats/ply/records.h"

#include "base/numbers.h"
#include "formats/encoding.h"
#include "formats/lines.h"
#include "formats/number.h"

#include <stdio.h>

static const char END_KEYWORD[] = "end_header";

typedef struct known_name {
    const char *name;
    int32_t value;
} known_name;

static const known_name TYPES[] = {
    {"char", PLY_INT8},      {"int8", PLY_INT8},       {"uchar", PLY_UINT8},   {"uint8", PLY_UINT8},
    {"short", PLY_INT16},    {"int16", PLY_INT16},     {"ushort", PLY_UINT16}, {"uint16", PLY_UINT16},
    {"int", PLY_INT32},      {"int32", PLY_INT32},     {"uint", PLY_UINT32},   {"uint32", PLY_UINT32},
    {"int64", PLY_INT64},    {"uint64", PLY_UINT64},   {"float", PLY_FLOAT32}, {"float32", PLY_FLOAT32},
    {"double", PLY_FLOAT64}, {"float64", PLY_FLOAT64}, {NULL, PLY_ABSENT}};

static const known_name KINDS[] = {{"vertex", PLY_VERTICES},
                                   {"face", PLY_FACES},
                                   {"tristrips", PLY_STRIPS},
                                   {"edge", PLY_EDGES},
                                   {NULL, PLY_OTHER}};

// clang-format off
static const known_name ROLES[] = {
    {"x", PLY_X}, {"y", PLY_Y}, {"z", PLY_Z},
    {"nx", PLY_NX}, {"ny", PLY_NY}, {"nz", PLY_NZ},
    {"normal_x", PLY_NX}, {"normal_y", PLY_NY}, {"normal_z", PLY_NZ},
    {"red", PLY_RED}, {"green", PLY_GREEN}, {"blue", PLY_BLUE}, {"alpha", PLY_ALPHA},
    {"r", PLY_RED}, {"g", PLY_GREEN}, {"b", PLY_BLUE},
    {"diffuse_red", PLY_RED}, {"diffuse_green", PLY_GREEN}, {"diffuse_blue", PLY_BLUE},
    {"s", PLY_U}, {"t", PLY_V}, {"u", PLY_U}, {"v", PLY_V},
    {"texture_u", PLY_U}, {"texture_v", PLY_V}, {"texture_s", PLY_U}, {"texture_t", PLY_V},
    {"vertex1", PLY_FROM}, {"vertex2", PLY_TO},
    {"vertex_indices", PLY_CORNERS}, {"vertex_index", PLY_CORNERS},
    {"texcoord", PLY_CORNER_UVS}, {"texnumber", PLY_TEXTURE},
    {NULL, PLY_UNUSED}};
// clang-format on

// The last entry, without a name, stands for all other words.
static int32_t look_up(const known_name *names, const char *word) {
    while (names->name != NULL && !text_equal_ignoring_case(names->name, word)) {
        names++;
    }
    return names->value;
}

static bool is_line_end(uint8_t c) {
    return c == '\n' || c == '\r';
}

// Where the records start, or 0. Exactly one line end is taken, since binary data may start with 0x0A.
static size_t measure_header(const bytes *contents) {
    const char *text = (const char *)contents->data;
    const char *first_end = text + strcspn(text, "\r\n");
    const bool ends_are_cr = first_end[0] == '\r' && first_end[1] != '\n';
    for (const char *c = text; *c != '\0'; c += strcspn(c, "\r\n")) {
        c += strspn(c, " \t\r\n");
        char word[sizeof END_KEYWORD] = "";
        memcpy(word, c, strnlen(c, sizeof word - 1));
        if (text_equal_ignoring_case(word, END_KEYWORD)) {
            c += strlen(word);
            c += strspn(c, " \t");
            c += !ends_are_cr && c[0] == '\r' && c[1] == '\n';
            return c + is_line_end(*c) - text;
        }
    }
    return 0;
}

static bool read_format(ply_layout *layout, line_reader *line) {
    const char *word = line_word(line);
    const bool big = text_equal_ignoring_case(word, "binary_big_endian");
    const bool little = text_equal_ignoring_case(word, "binary_little_endian");
    layout->is_text = text_equal_ignoring_case(word, "ascii");
    layout->swapped = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? big : little;
    return big || little || layout->is_text ||
           fail(layout->file->error, LIMN_ERROR_FORMAT,
                "the format \"%.40s\" is not ascii, binary_little_endian or binary_big_endian", word);
}

static bool read_element(ply_layout *layout, line_reader *line) {
    const char *name = line_word(line);
    ply_element element = {.kind = look_up(KINDS, name)};
    (void)snprintf(element.name, sizeof element.name, "%s", name);
    int64_t count = 0;
    const size_t length = line_has_more(line) ? integer_parse(line->cursor, &count) : 0;
    if (length == 0 || count < 0 || !ends_word(line->cursor[length])) {
        return line_fail_expecting(line, "the element's count", layout->file->error);
    }
    element.count = count;
    return array_push(layout->file->context, &layout->elements, element, layout->file->error);
}

static bool parse_type(const char *word, ply_type *type, limn_error *error) {
    *type = look_up(TYPES, word);
    return *type != PLY_ABSENT || fail(error, LIMN_ERROR_FORMAT, "\"%.40s\" is not a type of number", word);
}

// property TYPE NAME, or property list LENGTH_TYPE TYPE NAME
static bool read_property(ply_layout *layout, line_reader *line) {
    limn_error *error = layout->file->error;
    if (layout->elements.count == 0) {
        return fail(error, LIMN_ERROR_FORMAT, "a property comes before any element");
    }
    ply_element *element = &layout->elements.items[layout->elements.count - 1];
    ply_property property = {0};
    const char *word = line_word(line);
    const bool is_list = text_equal_ignoring_case(word, "list");
    if ((is_list && !parse_type(line_word(line), &property.length_type, error)) ||
        !parse_type(is_list ? line_word(line) : word, &property.type, error)) {
        return false;
    }
    property.is_fraction = property.type >= PLY_FLOAT32;
    if (layout->is_text) {
        property.type = PLY_FLOAT64;
        property.length_type = is_list ? PLY_FLOAT64 : PLY_ABSENT;
    }
    const ply_role role = look_up(ROLES, line_word(line));
    if (is_list == (role >= PLY_CORNERS) && !ply_has(element, role, 1)) {
        property.role = role;
        element->by_role[role] = property;
    }
    return array_push(layout->file->context, &element->properties, property, error);
}

// MeshLab's way to name a texture: comment TextureFile NAME
static bool read_comment(ply_layout *layout, line_reader *line) {
    model_file *file = layout->file;
    const char *word = line_word(line);
    if (!text_equal_ignoring_case(word, "TextureFile") && !text_equal_ignoring_case(word, "TextureFile:")) {
        return true;
    }
    const char *name = arena_copy_string(file->context, &file->scratch, line_rest(line), file->error);
    return name != NULL && array_push(file->context, &layout->texture_names, name, file->error);
}

// Lines of any other kind are passed over: some writers leave out the word "comment".
static bool read_line(ply_layout *layout, line_reader *line, bool *has_format) {
    const char *keyword = line_word(line);
    if (text_equal_ignoring_case(keyword, "format") && !*has_format) {
        *has_format = true;
        return read_format(layout, line);
    }
    if (text_equal_ignoring_case(keyword, "element")) {
        return *has_format
                   ? read_element(layout, line)
                   : fail(layout->file->error, LIMN_ERROR_FORMAT, "an element comes before the format");
    }
    if (text_equal_ignoring_case(keyword, "property")) {
        return read_property(layout, line);
    }
    const bool is_comment =
        text_equal_ignoring_case(keyword, "comment") || text_equal_ignoring_case(keyword, "obj_info");
    return !is_comment || read_comment(layout, line);
}

// Cuts the lines itself, since here a final backslash joins nothing.
static bool read_lines(ply_layout *layout, char *text) {
    bool has_format = false;
    for (size_t number = 1; text != NULL; number++) {
        char *end = strchr(text, '\n');
        line_reader line = {.cursor = text, .next_line = end};
        text = end != NULL ? end + 1 : NULL;
        if (end != NULL) {
            *end = '\0';
        }
        if (!read_line(layout, &line, &has_format)) {
            return fail_within(layout->file->error, "line %zu", number);
        }
    }
    return true;
}

bool ply_read_header(ply_layout *layout) {
    model_file *file = layout->file;
    // UTF-16 shows its header only once decoded.
    if (measure_header(&file->contents) == 0 && !text_decode(file->context, &file->contents, file->error) &&
        file->error->status == LIMN_ERROR_MEMORY) {
        return false;
    }
    const size_t size = measure_header(&file->contents);
    if (size == 0) {
        return fail(file->error, LIMN_ERROR_FORMAT,
                    "found no \"end_header\" before binary data or the end of the file");
    }
    bytes header = {0};
    const bool ok = text_decode_start(file->context, &file->contents, size, &header, file->error) &&
                    read_lines(layout, (char *)header.data) &&
                    (!layout->is_text || text_decode(file->context, &file->contents, file->error));
    memory_free(file->context, header.data);
    layout->header_size = measure_header(&file->contents);
    return ok;
}
