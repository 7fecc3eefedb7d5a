// Questions about the paths on a command line, where "-" is standard input or output.
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include "cli/messages.h"

bool is_standard_stream(const char *path);

// An input as messages show it.
const char *input_name(const char *path);

const char *last_component(const char *path);

bool is_folder(const char *path);

// Makes the folders that the file's path leads through, where they are missing.
bool make_folders_for(const char *path, limn_error *error);

// Whether the path is "-", a pipe or a device, where nothing can be read twice or written over.
bool is_stream(const char *path);

// Whether writing to the path would write to a terminal.
bool is_terminal(const char *path);

// Whether both paths lead to one regular file.
bool is_same_file(const char *a, const char *b);

#endif
