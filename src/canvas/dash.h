// Walking along a dash pattern.
#ifndef CANVAS_DASH_H
#define CANVAS_DASH_H

#include "base/error.h"

#include <limn/canvas.h>

typedef struct dash_cursor {
    const double *lengths;
    size_t count;  // 0 for a solid line, which is one endless dash
    double period; // after which ink and gaps repeat: twice through an odd number of lengths
    size_t index;  // counts on through that period; even for ink
    double left;   // of the current dash or gap
} dash_cursor;

// Checks the stroke's pattern, and starts at its offset.
bool dash_start(dash_cursor *cursor, const limn_stroke_desc *desc, limn_error *error);

static inline bool dash_is_ink(const dash_cursor *cursor) {
    return cursor->index % 2 == 0;
}

// To the start of the next dash or gap.
void dash_next(dash_cursor *cursor);

// Moves on by any distance, in a time that does not depend on it.
void dash_skip(dash_cursor *cursor, double distance);

#endif
