// STL, in ASCII and binary: loose triangles, drawn flat.
#ifndef FORMATS_STL_STL_H
#define FORMATS_STL_STL_H

#include "formats/model.h"

bool stl_recognise(const bytes *contents, const char *text);
bool stl_read(model_file *file);

#endif
