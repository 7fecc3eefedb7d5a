// stb_truetype is never told how long its file is. These checks see to it that every table lies in the file,
// that the counts in the simple tables fit their lengths, and that every glyph starts within its table.
// They do not look inside glyphs, the ranges of a character map, GPOS or CFF.
#include "canvas/font.h"

#include <string.h>

enum {
    DIRECTORY_HEADER = 12,
    DIRECTORY_ENTRY = 16,
};

// A big-endian number, or 0 past the end.
static size_t number_at(bytes table, size_t offset, size_t size) {
    size_t value = 0;
    for (size_t i = 0; i < size && offset + size <= table.size; i++) {
        value = value << 8 | table.data[offset + i];
    }
    return value;
}

static bool has_tag(bytes file, size_t offset, const char *tag) {
    return offset + 4 <= file.size && memcmp(file.data + offset, tag, 4) == 0;
}

typedef struct font_directory {
    bytes file;
    size_t first, end; // of the entries
} font_directory;

static bool check_directory(const font_directory *directory, limn_error *error) {
    const bytes file = directory->file;
    if (directory->end > file.size) {
        return fail(error, LIMN_ERROR_FORMAT, "the table directory is truncated");
    }
    for (size_t entry = directory->first; entry < directory->end; entry += DIRECTORY_ENTRY) {
        const size_t offset = number_at(file, entry + 8, 4);
        const size_t size = number_at(file, entry + 12, 4);
        if (offset + size > file.size || (offset == 0 && size > 0)) {
            return fail(error, LIMN_ERROR_FORMAT, "table %.4s: lies outside the file", file.data + entry);
        }
    }
    return true;
}

// Without data if there is none.
static bytes find_table(const font_directory *directory, const char *tag) {
    const bytes file = directory->file;
    for (size_t entry = directory->first; entry < directory->end; entry += DIRECTORY_ENTRY) {
        if (has_tag(file, entry, tag)) {
            const size_t offset = number_at(file, entry + 8, 4);
            return (bytes){offset != 0 ? file.data + offset : NULL, number_at(file, entry + 12, 4)};
        }
    }
    return (bytes){0};
}

static bool require_table(const font_directory *directory, const char *tag, size_t size, limn_error *error) {
    const bytes table = find_table(directory, tag);
    return (table.data != NULL && table.size >= size) ||
           fail(error, LIMN_ERROR_FORMAT, "table %s: %s", tag,
                table.data == NULL ? "is missing" : "is too short");
}

// An advance and a bearing for each of the first glyphs, then a bearing for each of the rest.
static bool check_advances(const font_directory *directory, limn_error *error) {
    const size_t advances = number_at(find_table(directory, "hhea"), 34, 2);
    return (advances > 0 || fail(error, LIMN_ERROR_FORMAT, "table hhea: no glyph has an advance")) &&
           require_table(directory, "hmtx", advances * 4, error);
}

// The length that a character map's own counts call for.
static size_t map_size(bytes cmap, size_t start) {
    switch (number_at(cmap, start, 2)) {
    case 0:
        return number_at(cmap, start + 2, 2);
    case 4:
        return 16 + number_at(cmap, start + 6, 2) * 4;
    case 6:
        return 10 + number_at(cmap, start + 8, 2) * 2;
    case 12:
    case 13:
        return 16 + number_at(cmap, start + 12, 4) * 12;
    default:
        return 0;
    }
}

static bool check_character_maps(const font_directory *directory, limn_error *error) {
    const bytes cmap = find_table(directory, "cmap");
    const size_t count = number_at(cmap, 2, 2);
    size_t size = 4 + count * 8;
    for (size_t i = 0; i < count; i++) {
        const size_t start = number_at(cmap, 8 + i * 8, 4);
        const size_t end = start + MAX(map_size(cmap, start), 4);
        size = MAX(size, end);
    }
    return require_table(directory, "cmap", size, error);
}

// Only the first subtable is read, and only if it is a plain list of horizontal pairs.
static bool check_kerning(const font_directory *directory, limn_error *error) {
    const bytes kern = find_table(directory, "kern");
    const bool listed = number_at(kern, 8, 2) == 1;
    return kern.data == NULL ||
           require_table(directory, "kern", listed ? 18 + number_at(kern, 10, 2) * 6 : 4, error);
}

static bool check_glyph_places(const font_directory *directory, limn_error *error) {
    const bytes glyphs = find_table(directory, "glyf");
    if (glyphs.data == NULL) {
        return require_table(directory, "CFF ", 4, NULL) || require_table(directory, "glyf", 0, error);
    }
    const size_t count = number_at(find_table(directory, "maxp"), 4, 2);
    const bool is_long = number_at(find_table(directory, "head"), 50, 2) != 0;
    const size_t entry = is_long ? 4 : 2;
    const size_t unit = is_long ? 1 : 2;
    const bytes places = find_table(directory, "loca");
    if (!require_table(directory, "loca", (count + 1) * entry, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t start = number_at(places, i * entry, entry) * unit;
        const size_t end = number_at(places, (i + 1) * entry, entry) * unit;
        if (start != end && MAX(start + 10, end) > glyphs.size) { // a glyph's header has 10 bytes
            return fail(error, LIMN_ERROR_FORMAT, "table loca: glyph %zu lies outside table glyf", i);
        }
    }
    return true;
}

static bool check_kind(bytes file, size_t start, limn_error *error) {
    if (has_tag(file, 0, "wOFF") || has_tag(file, 0, "wOF2")) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "WOFF fonts are not supported; convert it to TrueType");
    }
    if (file.size > INT32_MAX) {
        return fail(error, LIMN_ERROR_LIMIT, "the font is larger than 2 GiB");
    }
    return has_tag(file, start, "\0\1\0\0") || has_tag(file, start, "true") || has_tag(file, start, "OTTO") ||
           fail(error, LIMN_ERROR_FORMAT, "not a TrueType font");
}

bool font_check(bytes file, uint32_t *start, uint32_t *em, limn_error *error) {
    const size_t header = has_tag(file, 0, "ttcf") ? number_at(file, 12, 4) : 0;
    const size_t first = header + DIRECTORY_HEADER;
    const font_directory directory = {file, first, first + number_at(file, header + 4, 2) * DIRECTORY_ENTRY};
    if (!check_kind(file, header, error) || !check_directory(&directory, error) ||
        !require_table(&directory, "head", 54, error) || !require_table(&directory, "hhea", 36, error) ||
        !require_table(&directory, "maxp", 6, error)) {
        return false;
    }
    *start = (uint32_t)header;
    *em = (uint32_t)number_at(find_table(&directory, "head"), 18, 2);
    return (*em > 0 || fail(error, LIMN_ERROR_FORMAT, "table head: the em has no size")) &&
           check_advances(&directory, error) && check_character_maps(&directory, error) &&
           check_kerning(&directory, error) && check_glyph_places(&directory, error);
}
