#include "canvas/dash.h"

#include <math.h>

bool dash_start(dash_cursor *cursor, const limn_stroke_desc *desc, limn_error *error) {
    *cursor = (dash_cursor){.lengths = desc->dashes, .count = desc->dash_count, .left = INFINITY};
    if (desc->dash_count == 0) {
        return true;
    }
    if (!check_given("stroke dashes", desc->dashes, error)) {
        return false;
    }
    for (size_t i = 0; i < desc->dash_count; i++) {
        if (!(desc->dashes[i] >= 0)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "stroke dashes[%zu] is negative or not a number", i);
        }
        cursor->period += desc->dashes[i] * (desc->dash_count % 2 == 0 ? 1 : 2);
    }
    if (cursor->period == 0 || isinf(cursor->period)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "stroke dashes must add up to a finite length above 0");
    }
    if (!isfinite(desc->dash_offset)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "stroke dash_offset is not finite");
    }
    cursor->left = desc->dashes[0];
    const double offset = fmod(desc->dash_offset, cursor->period); // fmod never rounds
    dash_skip(cursor, offset < 0 ? offset + cursor->period : offset);
    return true;
}

void dash_next(dash_cursor *cursor) {
    cursor->index = (cursor->index + 1) % (2 * cursor->count);
    cursor->left = cursor->lengths[cursor->index % cursor->count];
}

void dash_skip(dash_cursor *cursor, double distance) {
    if (cursor->count == 0) {
        return;
    }
    distance = fmod(distance, cursor->period);
    while (distance > 0 && distance >= cursor->left) {
        distance -= cursor->left;
        dash_next(cursor);
    }
    cursor->left -= distance;
}
