// The user's own compiled shaders. Only --shader leads here: no file that limn reads can name code to run.
#ifndef CLI_SHADER_LIBRARY_H
#define CLI_SHADER_LIBRARY_H

#include "cli/messages.h"

#include <limn/limn.h>

// All zero is none.
typedef struct shader_library {
    void *handle;
    int copy; // a descriptor, while there is a handle
    limn_scene_shaders shaders;
} shader_library;

// Takes the functions limn_surface and limn_deform from a shared library. It runs a private copy, so the file
// can be rebuilt, and loaded again, meanwhile.
bool shader_library_open(shader_library *library, const char *path, limn_error *error);
void shader_library_close(shader_library *library);

#endif
