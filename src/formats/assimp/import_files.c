// The only file system that Assimp sees: the model, and whatever limn agrees to read for it.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "base/numbers.h"

#include <string.h>
#include <strings.h>

typedef struct known_file {
    const char *name;
    bytes contents; // `data` is NULL if it cannot be had
    const struct known_file *next;
} known_file;

typedef struct file_system {
    parent_link *parent;
    const known_file *known; // Assimp opens each file many times
} file_system;

typedef struct stream {
    struct aiFile functions; // first, so that a pointer to it is one to the stream
    bytes contents;
    size_t position;
} stream;

static size_t stream_read(struct aiFile *file, char *out, size_t size, size_t count) {
    stream *in = (stream *)file;
    const size_t items = size > 0 ? MIN(count, (in->contents.size - in->position) / size) : 0;
    // Like fread, it delivers the start of an item that is cut short.
    const size_t length = items < count && size > 0 ? in->contents.size - in->position : items * size;
    memcpy(out, in->contents.data + in->position, length);
    in->position += length;
    return items;
}

static size_t stream_tell(struct aiFile *file) {
    return ((stream *)file)->position;
}

static size_t stream_size(struct aiFile *file) {
    return ((stream *)file)->contents.size;
}

// An offset backwards has wrapped around, and so does the sum.
static enum aiReturn stream_seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    stream *in = (stream *)file;
    offset += origin == aiOrigin_CUR ? in->position : 0;
    offset += origin == aiOrigin_END ? in->contents.size : 0;
    if (offset > in->contents.size) {
        return aiReturn_FAILURE;
    }
    in->position = offset;
    return aiReturn_SUCCESS;
}

// In MD5 files with bare line feeds, Assimp 5.2 passes over the line after each setting.
static bytes with_carriage_returns(bytes text) {
    bytes wide = {.data = child_allocate(text.size + 1, 2)};
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '\n' && (i == 0 || text.data[i - 1] != '\r')) {
            wide.data[wide.size++] = '\r';
        }
        wide.data[wide.size++] = text.data[i];
    }
    return wide;
}

static const known_file *remember(file_system *files, const char *name, bytes contents) {
    if (contents.data != NULL && strncasecmp(file_extension(name), "md5", 3) == 0) {
        contents = with_carriage_returns(contents);
    }
    known_file *added = child_allocate(1, sizeof *added);
    const size_t size = strlen(name) + 1;
    *added = (known_file){memcpy(child_allocate(size, 1), name, size), contents, files->known};
    files->known = added;
    return added;
}

static struct aiFile *stream_open(struct aiFileIO *io, const char *name, const char *mode) {
    file_system *files = (file_system *)(void *)io->UserData;
    if (strpbrk(mode, "wa+") != NULL) {
        return NULL;
    }
    name += strncmp(name, "./", 2) == 0 ? 2 : 0;
    const known_file *file = files->known;
    while (file != NULL && strcmp(file->name, name) != 0) {
        file = file->next;
    }
    file = file != NULL ? file : remember(files, name, child_ask_for(files->parent, name));
    if (file->contents.data == NULL) {
        return NULL;
    }
    stream *opened = child_allocate(1, sizeof *opened);
    opened->functions = (struct aiFile){.ReadProc = stream_read,
                                        .TellProc = stream_tell,
                                        .FileSizeProc = stream_size,
                                        .SeekProc = stream_seek};
    opened->contents = file->contents;
    return &opened->functions;
}

// A stream's few bytes are left to the end of the process.
static void stream_close(struct aiFileIO *io, struct aiFile *file) {
    (void)io, (void)file;
}

struct aiFileIO import_files(parent_link *parent, const char *name, bytes contents) {
    file_system *files = child_allocate(1, sizeof *files);
    files->parent = parent;
    (void)remember(files, name, contents);
    return (struct aiFileIO){stream_open, stream_close, (char *)files};
}

#endif
