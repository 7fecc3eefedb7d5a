// The grammar of ASCII STL, for one stretch of text at a time.
#ifndef FORMATS_STL_FACETS_H
#define FORMATS_STL_FACETS_H

#include "formats/model.h"

typedef struct stl_parser {
    limn_context *context;
    const char *text; // where lines are counted from
    const char *cursor, *end;
    const char *comma;
    ARRAY(limn_vec3) corners; // three a triangle
    limn_box bounds;
    size_t dropped;
} stl_parser;

// Reads the statements that start before `end`.
bool stl_parse_facets(stl_parser *parser, limn_error *error);

// The first facet that starts a line after `from`, or the end of the text.
const char *stl_find_facet(const char *from);

#endif
