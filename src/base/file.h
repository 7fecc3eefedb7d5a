// Reading whole files. Writing is in base/write.h.
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/memory.h"

// A NUL that `size` does not count follows the data. Free `data` with memory_free.
typedef struct bytes {
    uint8_t *data;
    size_t size;
} bytes;

// Reads what the user named: a file, a pipe, or "-" for standard input. Errors start with the path.
bool file_read(limn_context *context, const char *path, bytes *contents, limn_error *error);

// Reads from an open descriptor to its end. Errors start with `name`.
bool file_read_descriptor(limn_context *context, int descriptor, const char *name, bytes *contents,
                          limn_error *error);

// The path as messages show it: "standard input" for "-".
const char *file_display_name(const char *path);

// What follows the last dot of the last component, or "".
const char *file_extension(const char *path);

#endif
