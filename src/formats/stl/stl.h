// STL, in ASCII and binary: loose triangles, drawn flat.
#ifndef FORMATS_STL_STL_H
#define FORMATS_STL_STL_H

#include "formats/model.h"

bool stl_recognise(const bytes *contents, const char *text);
bool stl_read(model_file *file);
// A quicker way for a large file that has not been read yet. If it fails, stl_read can still do it or say why
// not.
bool stl_read_large(model_file *file);

#endif
