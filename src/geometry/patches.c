// Patches from a net of control points, and from four border curves.
#include "geometry/form.h"

typedef struct patch {
    const limn_patches *all;
    knot_vector u, v;
    size_t first; // of its indices, or of its points
} patch;

static limn_vec3 patch_point(const void *data, double u, double v) {
    const patch *shape = data;
    const limn_patches *all = shape->all;
    const spline_blend across = knots_blend(&shape->u, u);
    const spline_blend up = knots_blend(&shape->v, v);
    limn_vec3 sum = {0};
    double total = 0;
    for (size_t k = 0; k <= shape->v.degree; k++) {
        for (size_t i = 0; i <= shape->u.degree; i++) {
            const size_t place = shape->first + (up.first + k) * shape->u.count + across.first + i;
            const size_t index = all->indices != NULL ? all->indices[place] : place;
            const double share =
                across.shares[i] * up.shares[k] * (all->weights != NULL ? all->weights[index] : 1);
            sum = limn_vec3_add(sum, limn_vec3_scale(all->points[index], share));
            total += share;
        }
    }
    return limn_vec3_scale(sum, 1 / total);
}

static bool tessellate_all(form_builder *builder, patch *shape) {
    const limn_patches *all = shape->all;
    const size_t each = (size_t)all->u.count * all->v.count;
    const size_t count = all->indices != NULL ? all->index_count : all->point_count;
    if (count == 0 || count % each != 0) {
        return fail(builder->error, LIMN_ERROR_ARGUMENT, "%zu points do not make whole patches of %u by %u",
                    count, all->u.count, all->v.count);
    }
    bool ok = true;
    for (size_t i = 0; ok && all->indices != NULL && i < count; i++) {
        ok =
            check_range("a patch's index", all->indices[i], 0, (int64_t)all->point_count - 1, builder->error);
    }
    const sheet surface = {patch_point,
                           shape,
                           {{.splines = {&shape->u}}, {.splines = {&shape->v}}},
                           builder_short_edge(builder)};
    for (; ok && shape->first < count; shape->first += each) {
        ok = sheet_tessellate(builder, &surface);
    }
    return ok;
}

bool form_make_patches(form_builder *builder, const limn_patches *patches) {
    patch shape = {.all = patches};
    const bool ok = knots_create(builder->context, &patches->u, &shape.u, builder->error) &&
                    knots_create(builder->context, &patches->v, &shape.v, builder->error) &&
                    tessellate_all(builder, &shape);
    memory_free(builder->context, shape.u.knots);
    memory_free(builder->context, shape.v.knots);
    return ok;
}

enum {
    BOTTOM,
    TOP,
    LEFT,
    RIGHT
};

typedef struct coons {
    limn_curve *const *borders;
    limn_vec3 corners[2][2]; // by v, then u
} coons;

// The ruled surface between bottom and top, plus what that misses of the left and right curves.
static limn_vec3 coons_point(const void *data, double u, double v) {
    const coons *shape = data;
    limn_vec3 missed[2];
    for (int32_t side = 0; side < 2; side++) {
        missed[side] = limn_vec3_sub(limn_curve_point(shape->borders[LEFT + side], v),
                                     point_between(shape->corners[0][side], shape->corners[1][side], v));
    }
    const limn_vec3 ruled = point_between(limn_curve_point(shape->borders[BOTTOM], u),
                                          limn_curve_point(shape->borders[TOP], u), v);
    return limn_vec3_add(ruled, point_between(missed[0], missed[1], u));
}

bool form_make_coons(form_builder *builder, limn_curve *const borders[4]) {
    coons shape = {.borders = borders};
    for (int32_t v = 0; v < 2; v++) {
        for (int32_t u = 0; u < 2; u++) {
            shape.corners[v][u] = limn_curve_point(borders[BOTTOM + v], u);
            if (point_distance(shape.corners[v][u], limn_curve_point(borders[LEFT + u], v)) >
                builder->tolerance) {
                return fail(builder->error, LIMN_ERROR_ARGUMENT,
                            "the %s and %s curves do not meet at their corner", v == 0 ? "bottom" : "top",
                            u == 0 ? "left" : "right");
            }
        }
    }
    const sheet_seams across = {.splines = {&borders[BOTTOM]->basis, &borders[TOP]->basis}};
    const sheet_seams up = {.splines = {&borders[LEFT]->basis, &borders[RIGHT]->basis}};
    return sheet_tessellate(builder,
                            &(sheet){coons_point, &shape, {across, up}, builder_short_edge(builder)});
}
