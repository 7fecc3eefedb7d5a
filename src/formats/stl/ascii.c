// ASCII STL. The text is cut between facets, and the chunks are read on all cores.
#include "formats/stl/reader.h"

#include "base/pool.h"
#include "base/vector.h"
#include "formats/encoding.h"
#include "formats/stl/facets.h"
#include "formats/words.h"

#include <string.h>

// How far past its share of a file on disk a chunk looks for the start of the next.
enum {
    OVERLAP = 4096
};

typedef struct chunk {
    const char *start, *end; // in a text that is in memory
    const char *comma;
    float *positions;
    size_t count, first; // of triangles
    size_t dropped;
    limn_box bounds;
} chunk;

typedef struct ascii_reader {
    model_file *file;
    const file_pieces *pieces; // NULL if the text is the file's contents
    stl_triangles *triangles;
    chunk *chunks;
    size_t chunk_count;
    stl_parser *parsers; // one for each thread
} ascii_reader;

// The last word, if it ends a facet. A file that was cut short between two facets shows it only by this.
static const char *find_open_end(const char *text, const char *end) {
    while (end > text && !is_word_character(end[-1])) {
        end--;
    }
    while (end > text && is_word_character(end[-1])) {
        end--;
    }
    return word_take(&end, "endfacet") || word_take(&end, "endloop") ? end : NULL;
}

// Neighbours search for their border from the same byte, and so agree on it.
static bool fetch_chunk(const file_pieces *pieces, size_t index, int32_t thread, stl_parser *parser,
                        limn_error *error) {
    const size_t left = pieces->size - index * TEXT_CHUNK_SIZE;
    const size_t size = MIN(left, TEXT_CHUNK_SIZE + OVERLAP);
    const char *text = (const char *)pieces_get(pieces, index * TEXT_CHUNK_SIZE, size, thread, error);
    if (text == NULL) {
        return false;
    }
    parser->text = text;
    parser->cursor = index > 0 ? stl_find_facet(text) : text;
    parser->end = stl_find_facet(text + MIN(size, TEXT_CHUNK_SIZE));
    const bool ends_well = size < left ? *parser->end != '\0' : find_open_end(text, text + size) == NULL;
    return (ends_well && strlen(text) == size) ||
           fail(error, LIMN_ERROR_FORMAT, "the text must be read whole");
}

static bool read_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    const ascii_reader *reader = user;
    chunk *result = &reader->chunks[index];
    stl_parser parser = {.context = reader->file->context,
                         .text = (const char *)reader->file->contents.data,
                         .cursor = result->start,
                         .end = result->end,
                         .corners = reader->parsers[thread].corners,
                         .bounds = box_empty()};
    parser.corners.count = 0;
    const bool ok = (reader->pieces == NULL || fetch_chunk(reader->pieces, index, thread, &parser, error)) &&
                    stl_parse_facets(&parser, error);
    reader->parsers[thread] = parser;
    if (!ok) {
        return false;
    }
    memory_free(parser.context, result->positions);
    result->comma = parser.comma;
    result->count = parser.corners.count / 3;
    result->dropped = parser.dropped;
    result->bounds = parser.bounds;
    result->positions = memory_allocate(parser.context, result->count, 9 * sizeof(float), error);
    if (result->positions != NULL) {
        positions_narrow(parser.corners.items, parser.corners.count, reader->triangles->origin,
                         result->positions);
    }
    return result->positions != NULL;
}

// Keeping doubles until the origin is known would slow every file down. Instead, the few that lie far out are
// parsed a second time.
static bool read_chunks(ascii_reader *reader) {
    model_file *file = reader->file;
    if (!pool_run(file->context, reader->chunk_count, read_chunk, reader, file->error)) {
        return false;
    }
    limn_box bounds = box_empty();
    for (size_t i = 0; i < reader->chunk_count; i++) {
        bounds = box_union(bounds, reader->chunks[i].bounds);
    }
    reader->triangles->origin = model_choose_origin(bounds);
    return limn_vec3_length(reader->triangles->origin) == 0 ||
           pool_run(file->context, reader->chunk_count, read_chunk, reader, file->error);
}

static bool copy_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    const ascii_reader *reader = user;
    const chunk *source = &reader->chunks[index];
    memcpy(reader->triangles->positions + source->first * 9, source->positions,
           source->count * 9 * sizeof(float));
    return true;
}

static bool join_chunks(ascii_reader *reader) {
    model_file *file = reader->file;
    stl_triangles *triangles = reader->triangles;
    for (chunk *next = reader->chunks; next < reader->chunks + reader->chunk_count; next++) {
        if (next->comma != NULL && reader->pieces != NULL) {
            return fail(file->error, LIMN_ERROR_FORMAT, "the text must be read whole");
        }
        words_warn_of_comma(file, next->comma);
        next->first = triangles->count;
        triangles->count += next->count;
        triangles->dropped += next->dropped;
    }
    triangles->positions = memory_allocate(file->context, triangles->count, 9 * sizeof(float), file->error);
    return triangles->positions != NULL &&
           pool_run(file->context, reader->chunk_count, copy_chunk, reader, file->error);
}

static bool read_triangles(ascii_reader *reader) {
    limn_context *context = reader->file->context;
    reader->parsers = model_allocate(reader->file, context->threads, sizeof(stl_parser));
    if (reader->parsers == NULL) {
        return false;
    }
    const bool ok = read_chunks(reader) && join_chunks(reader);
    for (size_t i = 0; i < reader->chunk_count; i++) {
        memory_free(context, reader->chunks[i].positions);
    }
    for (int32_t i = 0; i < context->threads; i++) {
        memory_free(context, reader->parsers[i].corners.items);
    }
    return ok;
}

bool stl_ascii_read_pieces(model_file *file, const file_pieces *pieces, stl_triangles *triangles) {
    ascii_reader reader = {file, pieces, triangles, .chunk_count = DIVIDE_UP(pieces->size, TEXT_CHUNK_SIZE)};
    reader.chunks = model_allocate(file, reader.chunk_count, sizeof(chunk));
    return reader.chunks != NULL && read_triangles(&reader);
}

bool stl_ascii_read(model_file *file, stl_triangles *triangles) {
    if (!text_decode(file->context, &file->contents, file->error)) {
        return false;
    }
    const char *text = (const char *)file->contents.data;
    const char *end = text + file->contents.size;
    ascii_reader reader = {.file = file, .triangles = triangles};
    reader.chunks = model_allocate(file, file->contents.size / TEXT_CHUNK_SIZE + 1, sizeof(chunk));
    if (reader.chunks == NULL) {
        return false;
    }
    for (const char *start = text; start < end; start = reader.chunks[reader.chunk_count++].end) {
        reader.chunks[reader.chunk_count] =
            (chunk){.start = start, .end = stl_find_facet(start + MIN(end - start, TEXT_CHUNK_SIZE))};
    }
    const bool ok = read_triangles(&reader);
    const char *open_end = find_open_end(text, end);
    if (ok && open_end != NULL) {
        model_warn(file, "line %zu: there is no \"endsolid\"; the file may have been cut short",
                   text_line_at(text, open_end));
    }
    return ok;
}
