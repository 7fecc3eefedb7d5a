// What both forms of STL are read into.
#ifndef FORMATS_STL_READER_H
#define FORMATS_STL_READER_H

#include "formats/pieces.h"
#include "formats/positions.h"

typedef struct stl_triangles {
    float *positions; // nine a triangle; the caller frees them, also after a failure
    limn_vec3 origin; // what they are relative to
    size_t count;
    size_t dropped; // for not being finite
} stl_triangles;

// Whether the length is just what the count in the header calls for.
bool stl_binary_has_exact_size(const file_pieces *pieces);
// The same, or else the file is made of whole records that start like triangles.
bool stl_binary_recognise(const bytes *contents);

bool stl_binary_read(model_file *file, const file_pieces *pieces, stl_triangles *triangles);
bool stl_ascii_read(model_file *file, stl_triangles *triangles);
// Fails, with no useful message, on text that needs decoding or a warning with a line number.
bool stl_ascii_read_pieces(model_file *file, const file_pieces *pieces, stl_triangles *triangles);

static inline file_pieces stl_pieces_of(const bytes *contents) {
    return (file_pieces){.size = contents->size, .whole = contents->data};
}

#endif
