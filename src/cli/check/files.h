// Finding, telling apart and reading the files of a check.
#ifndef CLI_CHECK_FILES_H
#define CLI_CHECK_FILES_H

#include "cli/check/pool.h"
#include "cli/messages.h"

// `path` as seen from the folder that holds `file`.
char *path_beside(pool *memory, const char *file, const char *path);

// One spelling for all the paths that lead to one place, whether or not a file is there yet.
char *path_identity(pool *memory, const char *path);

bool has_wildcards(const char *pattern);

// The files that match, sorted within each folder. *, ? and [...] are the shell's, and ** is any number of
// folders. A part of the pattern that is itself a name in its folder means just that.
strings files_matching(pool *memory, const char *pattern);

typedef struct file_bytes {
    char *data; // free it, also on failure
    size_t size;
} file_bytes;

bool read_whole_file(const char *path, file_bytes *contents, limn_error *error);

// Closes a stream from open_memstream, writes its `contents` to the path, and frees them.
bool write_collected(FILE *stream, file_bytes *contents, const char *path, limn_error *error);

#endif
