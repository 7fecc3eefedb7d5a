// A file that jobs look at piece by piece. Most of the time that it takes to read a large file whole goes
// into touching fresh memory; here each thread reuses one small buffer.
#ifndef FORMATS_PIECES_H
#define FORMATS_PIECES_H

#include "formats/model.h"

enum {
    MAX_PIECE_SIZE = 1 << 19
};

typedef struct file_pieces {
    size_t size;
    const uint8_t *whole; // if the file is in memory after all; then the rest is not used
    int descriptor;
    uint8_t *buffers;
} file_pieces;

// False, and no error, unless the model is a regular file of several pieces.
bool pieces_open(model_file *file, file_pieces *pieces);
void pieces_close(model_file *file, const file_pieces *pieces);

// The bytes, which must lie within the file, until this thread asks again. If they had to be read, a NUL
// follows them. NULL after an error.
const uint8_t *pieces_get(const file_pieces *pieces, size_t offset, size_t size, int32_t thread,
                          limn_error *error);

#endif
