// Where in a pixel its samples lie.
#ifndef RASTER_SAMPLES_H
#define RASTER_SAMPLES_H

#include <limn/base.h>

// In sixteenths of a pixel from its centre.
typedef struct sample_offset {
    int8_t x, y;
} sample_offset;

static inline bool has_sample_pattern(int32_t count) {
    return count == 1 || count == 2 || count == 4 || count == 8;
}

// Direct3D's standard patterns, in which no two samples share a row or a column.
static inline sample_offset sample_offset_of(int32_t count, int32_t sample) {
    static const sample_offset patterns[] = {
        {0, 0},                                                                    // 1
        {4, 4},   {-4, -4},                                                        // 2
        {-2, -6}, {6, -2},  {-6, 2}, {2, 6},                                       // 4
        {1, -3},  {-1, 3},  {5, 1},  {-3, -5}, {-5, 5}, {-7, -1}, {3, 7}, {7, -7}, // 8
    };
    return patterns[count - 1 + sample];
}

#endif
