// Writing a file piece by piece, so that it either arrives complete or changes nothing.
#ifndef BASE_WRITE_H
#define BASE_WRITE_H

#include "base/error.h"

#include <limits.h>
#include <signal.h>

typedef struct file_writer {
    const char *path;
    int descriptor;
    char target[PATH_MAX];    // where the path's links lead
    bool replaces;            // the target, on closing; a device or a pipe is written directly
    char temporary[PATH_MAX]; // "" while the file has no name
    sigset_t callers_mask;
} file_writer;

// The path is as for limn_write_file, and errors start with it. From here until file_close the thread holds
// signals back, so that Ctrl-C cannot leave the temporary file behind; file_put fails when one waits.
bool file_open(file_writer *file, const char *path, limn_error *error);
bool file_put(file_writer *file, const void *data, size_t size, limn_error *error);
// Must follow a file_open that succeeded. Unless the file is `complete`, discards it and gives false.
bool file_close(file_writer *file, bool complete, limn_error *error);

// A spool collects a file that takes long to make. It has no name, so however the process ends, nothing stays
// behind, and no signal needs holding back. It takes file_put, and in the end file_close.
bool spool_open(file_writer *spool, const char *path, limn_error *error);
bool spool_seek(const file_writer *spool, size_t offset, limn_error *error);
// Writes all that it holds to the path, as limn_write_file would.
bool spool_deliver(const file_writer *spool, const char *path, limn_error *error);

#endif
