// Wavefront OBJ, with materials from MTL files.
#ifndef FORMATS_OBJ_OBJ_H
#define FORMATS_OBJ_OBJ_H

#include "formats/model.h"

bool obj_recognise(const bytes *contents, const char *text);
bool obj_read(model_file *file);

#endif
