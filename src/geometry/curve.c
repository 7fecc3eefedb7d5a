#include "geometry/spline.h"

#include "base/numbers.h"

// Continuous curvature means d[i - 1] + 4 d[i] + d[i + 1] = 3 (p[i + 1] - p[i - 1]) for the tangents d; at
// the ends the 4 is a 2. One sweep eliminates the lower diagonal and one substitutes back.
static limn_vec3 *natural_tangents(limn_context *context, const limn_vec3 *points, uint32_t count,
                                   limn_error *error) {
    double *upper = memory_allocate(context, count, sizeof *upper, error);
    limn_vec3 *tangents = upper != NULL ? memory_allocate(context, count, sizeof *tangents, error) : NULL;
    if (tangents != NULL) {
        upper[0] = 0.5;
        tangents[0] = limn_vec3_scale(limn_vec3_sub(points[1], points[0]), 1.5);
        for (uint32_t i = 1; i < count; i++) {
            const limn_vec3 chord = limn_vec3_sub(points[MIN(i + 1, count - 1)], points[i - 1]);
            upper[i] = 1 / ((i + 1 < count ? 4 : 2) - upper[i - 1]);
            tangents[i] =
                limn_vec3_scale(limn_vec3_sub(limn_vec3_scale(chord, 3), tangents[i - 1]), upper[i]);
        }
        for (uint32_t i = count; i > 1; i--) {
            tangents[i - 2] = limn_vec3_sub(tangents[i - 2], limn_vec3_scale(tangents[i - 1], upper[i - 2]));
        }
    }
    memory_free(context, upper);
    return tangents;
}

// A cubic Bezier piece has its inner points a third of a tangent from its ends.
static bool fill_from_tangents(limn_curve *curve, const limn_curve_desc *desc, const limn_vec3 *tangents,
                               limn_error *error) {
    const limn_spline bezier = {.count = 3 * desc->spline.count - 2};
    if (!knots_create(curve->context, &bezier, &curve->basis, error)) {
        return false;
    }
    curve->points = memory_allocate(curve->context, bezier.count, sizeof *curve->points, error);
    for (uint32_t i = 0; curve->points != NULL && i < bezier.count; i++) {
        const uint32_t nearest = (i + 1) / 3;
        const double thirds = (double)i - 3.0 * nearest;
        curve->points[i] =
            limn_vec3_add(desc->points[nearest], limn_vec3_scale(tangents[nearest], thirds / 3));
    }
    return curve->points != NULL && control_points_check(curve->points, NULL, bezier.count, error);
}

static bool fill_curve(limn_curve *curve, const limn_curve_desc *desc, limn_error *error) {
    limn_context *context = curve->context;
    const limn_spline *spline = &desc->spline;
    if (!check_range("the number of points", spline->count, 2, LIMN_MAX_FORM_VERTICES / 4, error) ||
        !control_points_check(desc->points, desc->weights, spline->count, error)) {
        return false;
    }
    if ((spline->basis == LIMN_BASIS_HERMITE) != (desc->tangents != NULL)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a Hermite curve needs tangents, and no other takes them");
    }
    if (spline->basis != LIMN_BASIS_HERMITE && spline->basis != LIMN_BASIS_NATURAL) {
        curve->points = memory_copy(context, desc->points, spline->count, sizeof *desc->points, error);
        if (desc->weights != NULL) {
            curve->weights = memory_copy(context, desc->weights, spline->count, sizeof(double), error);
        }
        return curve->points != NULL && (desc->weights == NULL || curve->weights != NULL) &&
               knots_create(context, spline, &curve->basis, error);
    }
    if (desc->weights != NULL || spline->knots != NULL || spline->degree != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "a Hermite or natural curve takes no weights, knots or degree");
    }
    if (desc->tangents != NULL) {
        return fill_from_tangents(curve, desc, desc->tangents, error);
    }
    limn_vec3 *tangents = natural_tangents(context, desc->points, spline->count, error);
    const bool ok = tangents != NULL && fill_from_tangents(curve, desc, tangents, error);
    memory_free(context, tangents);
    return ok;
}

limn_curve *limn_curve_create(limn_context *context, const limn_curve_desc *desc, limn_error *error) {
    limn_curve *curve = memory_zeroed(context, 1, sizeof *curve, error);
    if (curve == NULL) {
        return NULL;
    }
    curve->context = context;
    if (!check_given("desc", desc, error) || !fill_curve(curve, desc, error)) {
        limn_curve_destroy(curve);
        return NULL;
    }
    return curve;
}

void limn_curve_destroy(limn_curve *curve) {
    if (curve != NULL) {
        memory_free(curve->context, curve->basis.knots);
        memory_free(curve->context, curve->points);
        memory_free(curve->context, curve->weights);
        memory_free(curve->context, curve);
    }
}

limn_vec3 limn_curve_point(const limn_curve *curve, double t) {
    const spline_blend blend = knots_blend(&curve->basis, t);
    limn_vec3 sum = {0};
    double total = 0;
    for (uint32_t i = 0; i <= curve->basis.degree; i++) {
        const double share = blend.shares[i] * (curve->weights != NULL ? curve->weights[blend.first + i] : 1);
        sum = limn_vec3_add(sum, limn_vec3_scale(curve->points[blend.first + i], share));
        total += share;
    }
    return limn_vec3_scale(sum, 1 / total);
}
