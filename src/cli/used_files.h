// The textures and other files that some inputs use, so that the picture of one input does not replace the
// texture of another. Only loading tells which they are, so that is put off until a file is at stake.
#ifndef CLI_USED_FILES_H
#define CLI_USED_FILES_H

#include "cli/messages.h"

#include <limn/formats.h>

typedef struct used_file used_file;

// All zero is empty.
typedef struct used_files {
    used_file *items;
    size_t count;
} used_files;

// Whether the path holds anything but a PNG that limn has drawn.
bool is_foreign_file(const char *path);

// `path` may be NULL. `user` must outlive the list.
bool used_files_note(used_files *files, const char *path, const char *user, limn_error *error);

// Notes all that loading an input uses. Passes over a stream, and the rest of a bad input, which is reported
// in its turn.
bool used_files_add(used_files *files, const char *input, limn_load_desc load, int32_t threads,
                    limn_error *error);

// Fails if an input other than `writer` uses the file.
bool used_files_check(const used_files *files, const char *path, const char *writer, limn_error *error);

void used_files_free(used_files *files);

#endif
