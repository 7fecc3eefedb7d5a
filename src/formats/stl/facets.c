#include "formats/stl/facets.h"

#include "formats/positions.h"
#include "formats/words.h"
#include "geometry/polygon.h"

#include <string.h>

// Passes over what follows "solid" or "endsolid" on its line, unless the whole file is that line.
static void skip_name(stl_parser *parser) {
    const char *c = parser->cursor;
    while (*c != '\n' && *c != '\r' && *c != '\0') {
        const char *ahead = c;
        if (is_word_character(*c) && word_take(&ahead, "facet") && word_take(&ahead, "normal")) {
            break;
        }
        c = is_word_character(*c) ? word_end(c) : c + 1;
    }
    parser->cursor = c;
}

// Takes "endloop" or "end loop", and so on.
static inline __attribute__((always_inline)) bool take_end(const char **cursor, const char *joined) {
    if (word_take(cursor, joined)) {
        return true;
    }
    const char *ahead = *cursor;
    const bool found = word_take(&ahead, "end") && word_take(&ahead, joined + strlen("end"));
    *cursor = found ? ahead : *cursor;
    return found;
}

static bool read_corner(stl_parser *parser, limn_error *error) {
    double p[3];
    for (int32_t axis = 0; axis < 3; axis++) {
        if (!word_take_number(&parser->cursor, &p[axis], &parser->comma)) {
            return word_fail_expecting(parser->text, parser->cursor, "a number", error);
        }
    }
    return array_push(parser->context, &parser->corners, ((limn_vec3){p[0], p[1], p[2]}), error);
}

// Replaces the corners from `first` on, which are a polygon, with its triangles.
static bool cut_polygon(stl_parser *parser, size_t first, limn_error *error) {
    const size_t count = parser->corners.count - first;
    const size_t corner_count = (count - 2) * 3;
    limn_vec3 *polygon =
        memory_copy(parser->context, parser->corners.items + first, count, sizeof *polygon, error);
    uint32_t *order = memory_allocate(parser->context, corner_count, sizeof *order, error);
    const bool ok = polygon != NULL && order != NULL &&
                    array_reserve(parser->context, &parser->corners, first + corner_count, error) &&
                    polygon_triangulate(parser->context, polygon, (uint32_t)count, order, error);
    parser->corners.count = first;
    for (size_t i = 0; ok && i < corner_count; i++) {
        parser->corners.items[parser->corners.count++] = polygon[order[i]];
    }
    memory_free(parser->context, polygon);
    memory_free(parser->context, order);
    return ok;
}

static bool keep_facet(stl_parser *parser, size_t first, limn_error *error) {
    limn_box bounds = parser->bounds;
    for (size_t i = first; i < parser->corners.count; i++) {
        if (!position_is_drawable(parser->corners.items[i])) {
            parser->corners.count = first;
            parser->dropped++;
            return true;
        }
        bounds_grow(&bounds, parser->corners.items[i]);
    }
    parser->bounds = bounds;
    return parser->corners.count == first + 3 || cut_polygon(parser, first, error);
}

// The normal is often zero, NaN or wrong, and the winding says the same, so it is not even parsed.
static bool read_facet(stl_parser *parser, limn_error *error) {
    const char **cursor = &parser->cursor;
    bool in_loop = word_take(cursor, "outer");
    for (int32_t skipped = 0; !in_loop && skipped < 4; skipped++) {
        *cursor = word_end(*cursor);
        in_loop = word_take(cursor, "outer");
    }
    if (!in_loop || !word_take(cursor, "loop")) {
        return word_fail_expecting(parser->text, *cursor, "\"outer loop\"", error);
    }
    const size_t first = parser->corners.count;
    while (word_take(cursor, "vertex")) {
        if (!read_corner(parser, error)) {
            return false;
        }
    }
    if (parser->corners.count < first + 3) {
        return word_fail_expecting(parser->text, *cursor, "\"vertex\"", error);
    }
    if (!take_end(cursor, "endloop")) {
        return word_fail_expecting(parser->text, *cursor, "\"endloop\"", error);
    }
    (void)take_end(cursor, "endfacet");
    return keep_facet(parser, first, error);
}

bool stl_parse_facets(stl_parser *parser, limn_error *error) {
    const char **cursor = &parser->cursor;
    bool ok = true;
    while (ok && word_start(*cursor) < parser->end) {
        if (word_take(cursor, "facet")) {
            ok = read_facet(parser, error);
        } else if (word_take(cursor, "solid") || take_end(cursor, "endsolid") || word_take(cursor, "color")) {
            skip_name(parser);
        } else {
            ok = word_fail_expecting(parser->text, *cursor, "\"solid\", \"facet\" or \"endsolid\"", error);
        }
    }
    return ok;
}

const char *stl_find_facet(const char *from) {
    for (;;) {
        from = word_start(from + strcspn(from, "\n"));
        const char *ahead = from;
        if (*from == '\0' || word_take(&ahead, "facet")) {
            return from;
        }
    }
}
