// What both forms of STL are read into.
#ifndef FORMATS_STL_READER_H
#define FORMATS_STL_READER_H

#include "formats/positions.h"

typedef struct stl_triangles {
    float *positions; // nine a triangle; the caller frees them, also after a failure
    limn_vec3 origin; // what they are relative to
    size_t count;
    size_t dropped; // for not being finite
} stl_triangles;

// Whether the length is just what the count in the header calls for.
bool stl_binary_has_exact_size(const bytes *contents);
// The same, or else the file is made of whole records that start like triangles.
bool stl_binary_recognise(const bytes *contents);

bool stl_binary_read(model_file *file, stl_triangles *triangles);
bool stl_ascii_read(model_file *file, stl_triangles *triangles);

#endif
