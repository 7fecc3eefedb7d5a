// Finds the files that a model names, although it was written on another machine and is not to be trusted.
#ifndef FORMATS_LOCATE_H
#define FORMATS_LOCATE_H

#include "base/file.h"

#include <limits.h>

typedef struct file_path {
    char text[PATH_MAX];
} file_path;

// The folder that holds a file, with its final slash; "" for the current one.
file_path path_folder(const char *path);

// Fails unless the file, with links resolved, is inside the folder `confine`. NULL allows any file.
bool path_check_confined(const char *path, const char *confine, limn_error *error);

// Gives the real path of a regular file inside `confine`. Tries the name as it is, then ever shorter ends of
// it beside the model, each in any case and with either kind of slash. Errors start with the name.
bool locate_file(const char *folder, const char *name, const char *confine, file_path *found,
                 limn_error *error);

// Reads a file that locate_file found, and never waits on anything else that has taken its place.
bool located_file_read(limn_context *context, const file_path *path, bytes *contents, limn_error *error);

#endif
