#include "formats/pieces.h"

#include "base/context.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = MAX_PIECE_SIZE + CACHE_LINE
};

// Looks before opening, since opening a pipe would take its writer away from whoever reads it next.
bool pieces_open(model_file *file, file_pieces *pieces) {
    struct stat status;
    if (stat(file->path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size / 2 < MAX_PIECE_SIZE) {
        return false;
    }
    *pieces =
        (file_pieces){.size = status.st_size,
                      .descriptor = open(file->path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK),
                      .buffers = memory_allocate(file->context, file->context->threads, BUFFER_SIZE, NULL)};
    if (pieces->descriptor < 0 || pieces->buffers == NULL) {
        pieces_close(file, pieces);
        return false;
    }
    return true;
}

void pieces_close(model_file *file, const file_pieces *pieces) {
    if (pieces->descriptor >= 0) {
        (void)close(pieces->descriptor);
    }
    memory_free(file->context, pieces->buffers);
}

const uint8_t *pieces_get(const file_pieces *pieces, size_t offset, size_t size, int32_t thread,
                          limn_error *error) {
    if (pieces->whole != NULL) {
        return pieces->whole + offset;
    }
    uint8_t *buffer = pieces->buffers + (size_t)thread * BUFFER_SIZE;
    for (size_t done = 0; done < size;) {
        const ssize_t got = pread(pieces->descriptor, buffer + done, size - done, (off_t)(offset + done));
        if (got == 0 || (got < 0 && errno != EINTR)) {
            (void)fail(error, LIMN_ERROR_IO, "cannot read: %s",
                       got == 0 ? "the file has shrunk" : strerror(errno));
            return NULL;
        }
        done += got > 0 ? got : 0;
    }
    buffer[size] = 0;
    return buffer;
}
