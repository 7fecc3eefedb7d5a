// ASCII STL. The text is cut between facets, and the pieces are read on all cores.
#include "formats/stl/reader.h"

#include "base/pool.h"
#include "base/vector.h"
#include "formats/encoding.h"
#include "formats/words.h"
#include "geometry/polygon.h"

#include <string.h>

// Few writers spend less on a corner, so the array seldom has to grow.
enum {
    BYTES_A_CORNER = 48
};

typedef struct chunk {
    limn_context *context;
    const char *text; // the whole file
    const char *cursor, *end;
    const char *comma;
    ARRAY(limn_vec3) corners; // three a triangle
    limn_box bounds;
    size_t dropped;
} chunk;

// Passes over what follows "solid" or "endsolid" on its line, unless the whole file is that line.
static void skip_name(chunk *piece) {
    const char *c = piece->cursor;
    while (*c != '\n' && *c != '\0') {
        const char *ahead = c;
        if (is_word_character(*c) && word_take(&ahead, "facet") && word_take(&ahead, "normal")) {
            break;
        }
        c = is_word_character(*c) ? word_end(c) : c + 1;
    }
    piece->cursor = c;
}

// Takes "endloop" or "end loop", and so on.
static inline bool take_end(const char **cursor, const char *joined) {
    if (word_take(cursor, joined)) {
        return true;
    }
    const char *ahead = *cursor;
    const bool found = word_take(&ahead, "end") && word_take(&ahead, joined + strlen("end"));
    *cursor = found ? ahead : *cursor;
    return found;
}

static bool read_corner(chunk *piece, limn_error *error) {
    double p[3];
    for (int32_t axis = 0; axis < 3; axis++) {
        if (!word_take_number(&piece->cursor, &p[axis], &piece->comma)) {
            return word_fail_expecting(piece->text, piece->cursor, "a number", error);
        }
    }
    return array_push(piece->context, &piece->corners, ((limn_vec3){p[0], p[1], p[2]}), error);
}

// Replaces the corners from `first` on, which are a polygon, with its triangles.
static bool cut_polygon(chunk *piece, size_t first, limn_error *error) {
    const size_t count = piece->corners.count - first;
    const size_t corner_count = (count - 2) * 3;
    limn_vec3 *polygon =
        memory_copy(piece->context, piece->corners.items + first, count, sizeof *polygon, error);
    uint32_t *order = memory_allocate(piece->context, corner_count, sizeof *order, error);
    const bool ok = polygon != NULL && order != NULL &&
                    array_reserve(piece->context, &piece->corners, first + corner_count, error) &&
                    polygon_triangulate(piece->context, polygon, (uint32_t)count, order, error);
    piece->corners.count = first;
    for (size_t i = 0; ok && i < corner_count; i++) {
        piece->corners.items[piece->corners.count++] = polygon[order[i]];
    }
    memory_free(piece->context, polygon);
    memory_free(piece->context, order);
    return ok;
}

static bool keep_facet(chunk *piece, size_t first, limn_error *error) {
    limn_box bounds = piece->bounds;
    for (size_t i = first; i < piece->corners.count; i++) {
        if (!position_is_drawable(piece->corners.items[i])) {
            piece->corners.count = first;
            piece->dropped++;
            return true;
        }
        bounds_grow(&bounds, piece->corners.items[i]);
    }
    piece->bounds = bounds;
    return piece->corners.count == first + 3 || cut_polygon(piece, first, error);
}

// The normal is often zero, NaN or wrong, and the winding says the same, so it is not even parsed.
static bool read_facet(chunk *piece, limn_error *error) {
    const char **cursor = &piece->cursor;
    bool in_loop = word_take(cursor, "outer");
    for (int32_t skipped = 0; !in_loop && skipped < 4; skipped++) {
        *cursor = word_end(*cursor);
        in_loop = word_take(cursor, "outer");
    }
    if (!in_loop || !word_take(cursor, "loop")) {
        return word_fail_expecting(piece->text, *cursor, "\"outer loop\"", error);
    }
    const size_t first = piece->corners.count;
    while (word_take(cursor, "vertex")) {
        if (!read_corner(piece, error)) {
            return false;
        }
    }
    if (piece->corners.count < first + 3) {
        return word_fail_expecting(piece->text, *cursor, "\"vertex\"", error);
    }
    if (!take_end(cursor, "endloop")) {
        return word_fail_expecting(piece->text, *cursor, "\"endloop\"", error);
    }
    (void)take_end(cursor, "endfacet");
    return keep_facet(piece, first, error);
}

static bool read_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    chunk piece = ((chunk *)user)[index]; // a copy, since neighbours share cache lines
    bool ok =
        array_reserve(piece.context, &piece.corners, (piece.end - piece.cursor) / BYTES_A_CORNER, error);
    while (ok && word_start(piece.cursor) < piece.end) {
        if (word_take(&piece.cursor, "facet")) {
            ok = read_facet(&piece, error);
        } else if (word_take(&piece.cursor, "solid") || take_end(&piece.cursor, "endsolid") ||
                   word_take(&piece.cursor, "color")) {
            skip_name(&piece);
        } else {
            ok = word_fail_expecting(piece.text, piece.cursor, "\"solid\", \"facet\" or \"endsolid\"", error);
        }
    }
    ((chunk *)user)[index] = piece;
    return ok;
}

// The first facet that starts a line after `from`, or the end of the text.
static const char *find_facet(const char *from) {
    for (;;) {
        from = word_start(from + strcspn(from, "\n"));
        const char *ahead = from;
        if (*from == '\0' || word_take(&ahead, "facet")) {
            return from;
        }
    }
}

static size_t cut_text(const model_file *file, chunk *chunks) {
    const char *text = (const char *)file->contents.data;
    const char *end = text + file->contents.size;
    size_t count = 0;
    for (const char *start = text; start < end; start = chunks[count++].end) {
        chunks[count] =
            (chunk){.context = file->context,
                    .text = text,
                    .cursor = start,
                    .end = end - start > TEXT_CHUNK_SIZE ? find_facet(start + TEXT_CHUNK_SIZE) : end,
                    .bounds = box_empty()};
    }
    return count;
}

static bool join_chunks(model_file *file, const chunk *chunks, size_t count, stl_triangles *triangles) {
    limn_box bounds = box_empty();
    for (size_t i = 0; i < count; i++) {
        words_warn_of_comma(file, chunks[i].comma);
        bounds = box_union(bounds, chunks[i].bounds);
        triangles->count += chunks[i].corners.count / 3;
        triangles->dropped += chunks[i].dropped;
    }
    triangles->origin = model_choose_origin(bounds);
    triangles->positions = memory_allocate(file->context, triangles->count, 9 * sizeof(float), file->error);
    float *next = triangles->positions;
    for (size_t i = 0; next != NULL && i < count; i++) {
        positions_narrow(chunks[i].corners.items, chunks[i].corners.count, triangles->origin, next);
        next += chunks[i].corners.count * 3;
    }
    return next != NULL;
}

// A file that was cut short between two facets shows it only by this.
static void check_last_line(model_file *file) {
    const char *text = (const char *)file->contents.data;
    const char *c = text + file->contents.size;
    while (c > text && !is_word_character(c[-1])) {
        c--;
    }
    while (c > text && is_word_character(c[-1])) {
        c--;
    }
    if (word_take(&c, "endfacet") || word_take(&c, "endloop")) {
        model_warn(file, "line %zu: there is no \"endsolid\"; the file may have been cut short",
                   text_line_at(text, c));
    }
}

bool stl_ascii_read(model_file *file, stl_triangles *triangles) {
    if (!text_decode(file->context, &file->contents, file->error)) {
        return false;
    }
    chunk *chunks = model_allocate(file, file->contents.size / TEXT_CHUNK_SIZE + 1, sizeof *chunks);
    if (chunks == NULL) {
        return false;
    }
    const size_t count = cut_text(file, chunks);
    const bool ok = pool_run(file->context, count, read_chunk, chunks, file->error) &&
                    join_chunks(file, chunks, count, triangles);
    for (size_t i = 0; i < count; i++) {
        memory_free(file->context, chunks[i].corners.items);
    }
    if (ok) {
        check_last_line(file);
    }
    return ok;
}
