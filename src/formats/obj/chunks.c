// Cuts the text into chunks and counts what each holds. A chunk can then be read without those before it: it
// knows its line numbers, where its vertices go, and what a negative index means.
#include "formats/obj/reader.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "formats/encoding.h"

#include <string.h>

enum {
    CHUNK_SIZE = 1 << 22
};

// Past the end of a statement that ends after `c`.
static char *find_cut(char *c, char *end) {
    char *line_end = memchr(c, '\n', end - c);
    while (line_end != NULL) {
        const char *line = line_end + 1;
        line_end = memchr(line, '\n', end - line);
        if (line_end != NULL && line_continuation(line, line_end) == NULL) {
            return line_end + 1;
        }
    }
    return end;
}

static bool count_statements(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    obj_chunk *chunk = &((obj_reader *)user)->chunks.items[index];
    bool keyword_is_next = true;
    for (const char *line = chunk->start; line < chunk->end; chunk->line_count++) {
        char *end = memchr(line, '\n', chunk->end - line);
        const char *backslash = end != NULL ? line_continuation(line, end) : NULL;
        end = end != NULL ? end : chunk->end;
        while (is_blank(*line)) {
            line++;
        }
        if (keyword_is_next) {
            chunk->counts[obj_keyword_at(line, backslash != NULL ? backslash : end)]++;
        }
        keyword_is_next = backslash == NULL || (keyword_is_next && line == backslash);
        line = end + 1;
    }
    return true;
}

static bool add_up_counts(obj_reader *obj) {
    uint32_t lines = 0;
    for (size_t i = 0; i < obj->chunks.count; i++) {
        obj_chunk *chunk = &obj->chunks.items[i];
        chunk->lines_before = lines;
        lines += chunk->line_count;
        for (obj_keyword keyword = 0; keyword < OBJ_KEYWORDS; keyword++) {
            chunk->counts_before[keyword] = obj->counts[keyword];
            obj->counts[keyword] += chunk->counts[keyword];
        }
    }
    return MAX(obj->counts[OBJ_V], MAX(obj->counts[OBJ_VT], obj->counts[OBJ_VN])) <= MESH_MAX_TRIANGLES ||
           fail(obj->file->error, LIMN_ERROR_LIMIT, "the file has more than 2^30 vertices");
}

bool obj_make_chunks(obj_reader *obj) {
    model_file *file = obj->file;
    if (!text_decode(file->context, &file->contents, file->error)) {
        return false;
    }
    char *end = (char *)file->contents.data + file->contents.size;
    for (char *start = (char *)file->contents.data; start < end;) {
        const obj_chunk chunk = {start,
                                 .end = end - start > CHUNK_SIZE ? find_cut(start + CHUNK_SIZE, end) : end};
        if (!array_push(file->context, &obj->chunks, chunk, file->error)) {
            return false;
        }
        start = chunk.end;
    }
    return pool_run(file->context, obj->chunks.count, count_statements, obj, file->error) &&
           add_up_counts(obj);
}

void obj_free_chunks(obj_reader *obj) {
    limn_context *context = obj->file->context;
    for (; obj->chunks.count > 0; obj->chunks.count--) {
        const obj_chunk *chunk = &obj->chunks.items[obj->chunks.count - 1];
        memory_free(context, chunk->runs.items);
        memory_free(context, chunk->corners.items);
        memory_free(context, chunk->colors.items);
        memory_free(context, chunk->libraries.items);
        memory_free(context, chunk->materials.items);
    }
}
