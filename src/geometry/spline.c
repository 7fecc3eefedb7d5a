#include "geometry/spline.h"

#include "base/numbers.h"

#include <float.h>
#include <math.h>

static bool take_knots(const limn_spline *spline, knot_vector *basis, limn_error *error) {
    const uint32_t total = basis->count + basis->degree + 1;
    if (spline->basis != LIMN_BASIS_BSPLINE) {
        return fail(error, LIMN_ERROR_ARGUMENT, "only a B-spline takes knots");
    }
    if (spline->knot_count != total) {
        return fail(error, LIMN_ERROR_ARGUMENT, "%u points of degree %u need %u knots, not %u", basis->count,
                    basis->degree, total, spline->knot_count);
    }
    const double start = spline->knots[basis->degree];
    const double length = spline->knots[basis->count] - start;
    double *knots = basis->knots;
    for (uint32_t i = 0; i < total; i++) {
        knots[i] = (spline->knots[i] - start) / length;
        if (!(length > 0 && isfinite(knots[i])) || (i > 0 && knots[i] < knots[i - 1])) {
            return fail(error, LIMN_ERROR_ARGUMENT, "the knots must never fall, and must span some range");
        }
        if (i > basis->degree && knots[i] > 0 && knots[i] < 1 && knots[i] == knots[i - basis->degree]) {
            return fail(error, LIMN_ERROR_ARGUMENT,
                        "the knot %g comes more than %u times, which tears the curve", spline->knots[i],
                        basis->degree);
        }
    }
    return true;
}

bool knots_create(limn_context *context, const limn_spline *spline, knot_vector *basis, limn_error *error) {
    const uint32_t count = spline->count;
    if (!check_range("the number of points", count, 2, LIMN_MAX_FORM_VERTICES, error) ||
        !check_range("degree", spline->degree, 0, MIN(count - 1, LIMN_MAX_DEGREE), error)) {
        return false;
    }
    if ((uint32_t)spline->basis > LIMN_BASIS_LINEAR) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the basis must be Bezier, B-spline or linear");
    }
    const uint32_t usual = spline->degree > 0 ? spline->degree : MIN(count - 1, 3);
    const uint32_t degree = spline->basis == LIMN_BASIS_LINEAR || usual == 0 ? 1 : usual;
    // Bezier pieces are the spans of a B-spline whose knots each come `degree` times.
    const uint32_t repeats = spline->basis == LIMN_BASIS_BEZIER && degree > 1 ? degree : 1;
    if ((count - 1) % repeats != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "Bezier pieces of degree %u need %u, %u, %u... points, not %u", degree, degree + 1,
                    2 * degree + 1, 3 * degree + 1, count);
    }
    *basis =
        (knot_vector){count, degree, memory_allocate(context, count + degree + 1, sizeof(double), error)};
    if (basis->knots == NULL) {
        return false;
    }
    const uint32_t spans = DIVIDE_UP(count - degree, repeats);
    for (uint32_t i = 0; i <= count + degree; i++) {
        const uint32_t span = i > degree ? DIVIDE_UP(i - degree, repeats) : 0;
        basis->knots[i] = (double)MIN(span, spans) / spans;
    }
    return spline->knots == NULL || take_knots(spline, basis, error);
}

// The last knot that is not past `t` and starts a span with some length.
static uint32_t find_span(const knot_vector *basis, double t) {
    uint32_t low = basis->degree;
    uint32_t high = basis->count;
    while (high - low > 1) {
        const uint32_t middle = (low + high) / 2;
        if (basis->knots[middle] <= t && basis->knots[middle] < 1) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

double knots_next(const knot_vector *basis, double t) {
    return basis->knots[find_span(basis, t) + 1];
}

// The recurrence of Cox and de Boor: each share of one degree is split between two of the next.
spline_blend knots_blend(const knot_vector *basis, double t) {
    t = CLAMP(t, 0, 1);
    const uint32_t span = find_span(basis, t);
    spline_blend blend = {span - basis->degree, {1}};
    for (uint32_t degree = 1; degree <= basis->degree; degree++) {
        for (uint32_t i = degree; i-- > 0;) {
            const double start = basis->knots[span + 1 + i - degree];
            const double along = (t - start) / (basis->knots[span + 1 + i] - start);
            blend.shares[i + 1] += blend.shares[i] * along;
            blend.shares[i] *= 1 - along;
        }
    }
    return blend;
}

bool control_points_check(const limn_vec3 *points, const double *weights, uint32_t count, limn_error *error) {
    if (points == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the points are missing");
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!(limn_vec3_length(points[i]) <= FLT_MAX)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "point %u is too large or not a number", i);
        }
        if (weights != NULL && !(weights[i] >= FLT_MIN && weights[i] <= FLT_MAX)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "weight %u is %g, but must be more than 0", i,
                        weights[i]);
        }
    }
    return true;
}
