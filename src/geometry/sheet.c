// Adaptive tessellation. A sheet is cut at its seams into smooth pieces, and each piece gets a grid whose
// rows and columns are halved until they are flat enough. A border is divided by looking at that curve alone,
// so the pieces on both sides agree on it, and the grid's outer vertices slide onto those divisions.
#include "geometry/form.h"

#include "base/numbers.h"
#include "geometry/estimate.h"

#include <math.h>

typedef struct piece {
    const sheet *surface;
    double low[2], high[2];
    double tolerance, longest;
} piece;

// Which ticks of an axis have a vertex.
typedef struct division {
    bool cut[TICKS + 1];
} division;

static int32_t next_cut(const division *axis, int32_t tick) {
    do {
        tick++;
    } while (tick < TICKS && !axis->cut[tick]);
    return tick;
}

static double piece_parameter(const piece *part, int32_t axis, double tick) {
    return part->low[axis] * (1 - tick / TICKS) + part->high[axis] * (tick / TICKS);
}

static limn_vec3 piece_point(const piece *part, double i, double k) {
    return part->surface->point(part->surface->shape, piece_parameter(part, 0, i),
                                piece_parameter(part, 1, k));
}

// Taken just inside the piece, which gives a crease its two normals and a pole its one.
static limn_vec3 piece_normal(const piece *part, double i, double k) {
    const double step = 1.0 / 256;
    i = CLAMP(i, 2 * step, TICKS - 2 * step);
    k = CLAMP(k, 2 * step, TICKS - 2 * step);
    const limn_vec3 right = limn_vec3_sub(piece_point(part, i + step, k), piece_point(part, i - step, k));
    const limn_vec3 up = limn_vec3_sub(piece_point(part, i, k + step), piece_point(part, i, k - step));
    return limn_vec3_normalize(limn_vec3_cross(limn_vec3_normalize(right), limn_vec3_normalize(up)));
}

static limn_vec3 line_point(const piece *part, int32_t axis, double along, double across) {
    return axis == 0 ? piece_point(part, along, across) : piece_point(part, across, along);
}

// Of a stretch of a line along `axis`. The quarters catch an S, whose middle lies on its chord.
static bool needs_halving(const piece *part, int32_t axis, int32_t across, int32_t from, int32_t to) {
    const limn_vec3 start = line_point(part, axis, from, across);
    const limn_vec3 span = limn_vec3_sub(line_point(part, axis, to, across), start);
    const limn_vec3 chord = limn_vec3_normalize(span);
    for (int32_t quarter = 1; quarter < 4; quarter++) {
        const double along = from + (to - from) * quarter / 4.0;
        const limn_vec3 offset = limn_vec3_sub(line_point(part, axis, along, across), start);
        if (point_distance(offset, limn_vec3_scale(chord, limn_vec3_dot(offset, chord))) > part->tolerance) {
            return true;
        }
    }
    return part->longest > 0 && limn_vec3_length(span) > part->longest;
}

// Adds to the cuts until the line is straight between them.
static void divide_line(const piece *part, int32_t axis, int32_t across, division *cuts) {
    cuts->cut[0] = cuts->cut[TICKS] = true;
    for (int32_t from = 0; from < TICKS;) {
        const int32_t to = next_cut(cuts, from);
        if (to - from > 1 && needs_halving(part, axis, across, from, to)) {
            cuts->cut[(from + to) / 2] = true;
        } else {
            from = to;
        }
    }
}

// Halves the cells whose diagonal misses the surface, as that of a saddle does although its sides are
// straight.
static bool divide_twisted(const piece *part, division grid[2]) {
    const division before[2] = {grid[0], grid[1]};
    bool changed = false;
    for (int32_t k = 0, top = 0; k < TICKS; k = top) {
        top = next_cut(&before[1], k);
        for (int32_t i = 0, right = 0; i < TICKS; i = right) {
            right = next_cut(&before[0], i);
            const double u = (i + right) / 2.0;
            const double v = (k + top) / 2.0;
            const limn_vec3 middle =
                point_between(piece_point(part, i, k), piece_point(part, right, top), 0.5);
            const limn_vec3 miss = limn_vec3_sub(middle, piece_point(part, u, v));
            // Both sides of a cell may bend by the tolerance, and that adds up in the middle.
            if (fabs(limn_vec3_dot(miss, piece_normal(part, u, v))) > 2 * part->tolerance) {
                grid[0].cut[(i + right) / 2] = grid[1].cut[(k + top) / 2] = true;
                changed |= right - i > 1 || top - k > 1;
            }
        }
    }
    return changed;
}

// Ties go towards the nearer corner, so that the cells there cannot fold over.
static int32_t nearest_cut(const division *border, int32_t tick) {
    const int32_t outwards = tick < TICKS / 2 ? -1 : 1;
    for (int32_t reach = 0;; reach += outwards) {
        if (border->cut[tick + reach]) {
            return tick + reach;
        }
        if (border->cut[tick - reach]) {
            return tick - reach;
        }
    }
}

static bool add_grid_vertex(form_builder *builder, const piece *part, division borders[2][2], int32_t i,
                            int32_t k) {
    const int32_t u = k % TICKS == 0 ? nearest_cut(&borders[0][k / TICKS], i) : i;
    const int32_t v = i % TICKS == 0 ? nearest_cut(&borders[1][i / TICKS], k) : k;
    return builder_add_vertex(builder, piece_point(part, u, v), piece_normal(part, u, v),
                              piece_parameter(part, 0, u), 1 - piece_parameter(part, 1, v));
}

static bool tessellate_piece(form_builder *builder, const piece *part) {
    division grid[2] = {0};
    division borders[2][2] = {0};
    for (int32_t axis = 0; axis < 2; axis++) {
        divide_line(part, axis, 0, &borders[axis][0]);
        divide_line(part, axis, TICKS, &borders[axis][1]);
        for (int32_t across = 0; across <= TICKS; across += TICKS / 4) {
            divide_line(part, axis, across, &grid[axis]);
        }
    }
    while (divide_twisted(part, grid)) {
    }
    uint32_t row_start = builder_vertex_count(builder);
    for (int32_t k = 0; k <= TICKS; k = next_cut(&grid[1], k)) {
        const uint32_t columns = builder_vertex_count(builder) - row_start;
        row_start += columns;
        for (int32_t i = 0; i <= TICKS; i = next_cut(&grid[0], i)) {
            const uint32_t here = builder_vertex_count(builder);
            if (!add_grid_vertex(builder, part, borders, i, k) ||
                (i > 0 && k > 0 &&
                 !(builder_add_triangle(builder, here - columns - 1, here - columns, here) &&
                   builder_add_triangle(builder, here - columns - 1, here, here - 1)))) {
                return false;
            }
        }
    }
    return true;
}

static piece before_first_piece(const form_builder *builder, const sheet *surface) {
    return (piece){surface, .tolerance = builder->tolerance / 2, .longest = surface->longest};
}

// Moves on to the next piece along an axis, if there is one.
static bool piece_advance(piece *part, int32_t axis) {
    const sheet_seams *seams = &part->surface->seams[axis];
    const double start = part->high[axis];
    double end = MIN(start + 1.0 / MAX(seams->parts, 1), 1);
    for (size_t i = 0; i < COUNT_OF(seams->splines) && seams->splines[i] != NULL; i++) {
        end = fmin(end, knots_next(seams->splines[i], start));
    }
    part->low[axis] = start;
    part->high[axis] = end;
    return start < 1;
}

// Moves on to the next piece in reading order, if there is one.
static bool piece_next(piece *part) {
    if (part->high[1] > 0 && piece_advance(part, 0)) {
        return true;
    }
    part->high[0] = 0;
    return piece_advance(part, 1) && piece_advance(part, 0);
}

// Only the middle one of even parts is looked at. Gives how many pieces it stands for.
static uint64_t skip_even_parts(piece *part, int32_t axis) {
    const uint32_t parts = part->surface->seams[axis].parts;
    if (parts > 1) {
        part->low[axis] = 0.5;
        part->high[axis] = 0.5 + 1.0 / parts;
    }
    return MAX(parts, 1);
}

static uint64_t estimate_piece(piece part) {
    const uint64_t copies = skip_even_parts(&part, 0) * skip_even_parts(&part, 1);
    sample_grid samples;
    for (int32_t k = 0; k < SAMPLES_A_SIDE; k++) {
        for (int32_t i = 0; i < SAMPLES_A_SIDE; i++) {
            samples.at[k][i] = piece_point(&part, i * TICKS / 4.0, k * TICKS / 4.0);
        }
    }
    return copies * estimate_grid(&samples, part.tolerance, part.longest);
}

static bool is_first_even_part(const piece *part, int32_t axis) {
    return part->surface->seams[axis].parts <= 1 || part->low[axis] == 0;
}

bool sheet_tessellate(form_builder *builder, const sheet *surface) {
    bool ok = true;
    for (piece part = before_first_piece(builder, surface); ok && piece_next(&part);) {
        if (!builder->only_counts) {
            ok = tessellate_piece(builder, &part);
        } else if (is_first_even_part(&part, 0) && is_first_even_part(&part, 1)) {
            ok = builder_count(builder, estimate_piece(part));
        }
    }
    return ok;
}

uint64_t sheet_estimate_border(const form_builder *builder, const sheet *surface) {
    uint64_t points = 1;
    for (piece part = before_first_piece(builder, surface); piece_advance(&part, 0);) {
        limn_vec3 samples[SAMPLES_A_SIDE];
        for (int32_t i = 0; i < SAMPLES_A_SIDE; i++) {
            samples[i] = piece_point(&part, i * TICKS / 4.0, 0);
        }
        points += estimate_line(samples, part.tolerance, part.longest);
    }
    return points;
}

bool sheet_trace_border(form_builder *builder, const sheet *surface, point_array *points) {
    piece part = before_first_piece(builder, surface);
    while (piece_advance(&part, 0)) {
        division cuts = {0};
        divide_line(&part, 0, 0, &cuts);
        for (int32_t i = part.low[0] > 0 ? next_cut(&cuts, 0) : 0; i <= TICKS; i = next_cut(&cuts, i)) {
            if (!array_push(builder->context, points, piece_point(&part, i, 0), builder->error)) {
                return false;
            }
        }
        if (points->count / FORM_ESTIMATE_SLACK > LIMN_MAX_FORM_VERTICES) {
            return fail(builder->error, LIMN_ERROR_LIMIT,
                        "the curve has too many bends; raise its tolerance");
        }
    }
    return true;
}
