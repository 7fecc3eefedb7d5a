// Halving a stretch of a smooth curve quarters its distance from its chord, and so does halving both sides of
// a twisted cell.
#include "geometry/estimate.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>

enum {
    GAPS = SAMPLES_A_SIDE - 1
};

static double distance_from_chord(limn_vec3 start, limn_vec3 point, limn_vec3 end) {
    const limn_vec3 chord = limn_vec3_normalize(limn_vec3_sub(end, start));
    const limn_vec3 offset = limn_vec3_sub(point, start);
    return limn_vec3_length(limn_vec3_sub(offset, limn_vec3_scale(chord, limn_vec3_dot(offset, chord))));
}

uint32_t estimate_line(const limn_vec3 samples[SAMPLES_A_SIDE], double tolerance, double longest) {
    double bend = 0; // of half the line, on average
    double length = 0;
    for (int32_t i = 1; i <= GAPS; i++) {
        bend += i < GAPS ? distance_from_chord(samples[i - 1], samples[i], samples[i + 1]) / (GAPS - 1) : 0;
        length += limn_vec3_length(limn_vec3_sub(samples[i], samples[i - 1]));
    }
    const double needed = fmax(2 * sqrt(bend / tolerance), longest > 0 ? length / longest : 0);
    uint32_t segments = 1;
    while (segments < needed && segments < TICKS) {
        segments *= 2;
    }
    return segments;
}

// How far the middle of a cell's diagonal lies from that of the bilinear surface through its corners.
static double cell_twist(const sample_grid *samples, int32_t i, int32_t k) {
    const limn_vec3 diagonal = limn_vec3_sub(samples->at[k + 1][i + 1], samples->at[k][i]);
    const limn_vec3 other = limn_vec3_sub(samples->at[k + 1][i], samples->at[k][i + 1]);
    const limn_vec3 side = limn_vec3_sub(samples->at[k][i + 1], samples->at[k][i]);
    return fabs(limn_vec3_dot(side, limn_vec3_normalize(limn_vec3_cross(diagonal, other)))) / 2;
}

uint32_t estimate_grid(const sample_grid *samples, double tolerance, double longest) {
    uint32_t columns = 1;
    uint32_t rows = 1;
    // Of the whole piece, were it all like its worst cell: halving that cuts all the way across.
    double twist = 0;
    for (int32_t k = 0; k <= GAPS; k++) {
        limn_vec3 column[SAMPLES_A_SIDE];
        for (int32_t i = 0; i <= GAPS; i++) {
            column[i] = samples->at[i][k];
            twist = fmax(twist, i < GAPS && k < GAPS ? GAPS * GAPS * cell_twist(samples, i, k) : 0);
        }
        const uint32_t across = estimate_line(samples->at[k], tolerance, longest);
        const uint32_t up = estimate_line(column, tolerance, longest);
        columns = MAX(columns, across);
        rows = MAX(rows, up);
    }
    while (twist > 2 * tolerance * columns * rows && columns * rows < TICKS * TICKS) {
        columns = MIN(2 * columns, TICKS);
        rows = MIN(2 * rows, TICKS);
    }
    return (columns + 1) * (rows + 1);
}
