// How finely sheet.c will divide a piece, judged from a few evenly spaced points.
#ifndef GEOMETRY_ESTIMATE_H
#define GEOMETRY_ESTIMATE_H

#include <limn/maths.h>

enum {
    TICKS = 256, // the finest division of a piece, along each axis
    SAMPLES_A_SIDE = 5,
};

typedef struct sample_grid {
    limn_vec3 at[SAMPLES_A_SIDE][SAMPLES_A_SIDE];
} sample_grid;

// `longest` is 0 where edges may have any length. These give a line's segments, and a grid's vertices.
uint32_t estimate_line(const limn_vec3 samples[SAMPLES_A_SIDE], double tolerance, double longest);
uint32_t estimate_grid(const sample_grid *samples, double tolerance, double longest);

#endif
