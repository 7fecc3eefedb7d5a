// PLY, in ASCII and binary: meshes, edges and point clouds.
#ifndef FORMATS_PLY_PLY_H
#define FORMATS_PLY_PLY_H

#include "formats/model.h"

bool ply_recognise(const bytes *contents, const char *text);
bool ply_read(model_file *file);

#endif
