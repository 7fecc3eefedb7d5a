// A circle swept along a smooth curve.
#include "geometry/sweeps.h"

#include "base/numbers.h"

enum {
    FRAMES_PER_POINT = 8
};

typedef struct tube {
    const limn_curve *curve;
    double radius;
    bool closed;
    // Directions across the curve at steps + 1 even places, which twist as little as they can.
    limn_vec3 *sides;
    uint32_t steps;
} tube;

// A short chord rather than the derivative, so that it turns round a corner and does not jump.
static limn_vec3 tube_heading(const tube *shape, double t) {
    const double reach = 0.25 / shape->steps;
    const double before = shape->closed && t < reach ? t - reach + 1 : t - reach;
    const double after = shape->closed && t + reach > 1 ? t + reach - 1 : t + reach;
    return limn_vec3_normalize(
        limn_vec3_sub(limn_curve_point(shape->curve, after), limn_curve_point(shape->curve, before)));
}

static limn_vec3 tube_point(const void *data, double u, double v) {
    const tube *shape = data;
    v = shape->closed && v == 1 ? 0 : v; // so that the seam is exact
    const uint32_t step = MIN((uint32_t)(v * shape->steps), shape->steps - 1);
    const limn_vec3 heading = tube_heading(shape, v);
    const limn_vec3 side = side_across(
        heading, point_between(shape->sides[step], shape->sides[step + 1], v * shape->steps - step));
    const limn_vec3 turn = limn_vec3_scale(on_circle(u), shape->radius);
    const limn_vec3 out =
        limn_vec3_add(limn_vec3_scale(side, turn.x), limn_vec3_scale(limn_vec3_cross(heading, side), turn.y));
    return limn_vec3_add(limn_curve_point(shape->curve, v), out);
}

// A side that is carried round a loop in space comes back turned. Each step undoes its share of that.
static void spread_twist(tube *shape) {
    const limn_vec3 first = shape->sides[0];
    const double twist = angle_about(tube_heading(shape, 0), shape->sides[shape->steps], first);
    for (uint32_t i = 1; i < shape->steps; i++) {
        const double share = (double)i / shape->steps;
        const limn_mat4 turn = limn_mat4_rotation(tube_heading(shape, share), twist * share);
        shape->sides[i] = limn_mat4_direction(&turn, shape->sides[i]);
    }
    shape->sides[shape->steps] = first;
}

typedef struct tube_end {
    const sheet *wall;
    limn_vec3 centre;
} tube_end;

static limn_vec3 start_point(const void *data, double u, double v) {
    const tube_end *end = data;
    return point_between(end->centre, end->wall->point(end->wall->shape, u, 0), v);
}

static limn_vec3 end_point(const void *data, double u, double v) {
    const tube_end *end = data;
    return point_between(end->wall->point(end->wall->shape, u, 1), end->centre, v);
}

bool tube_tessellate(form_builder *builder, sheet wall, const limn_curve *curve, bool open) {
    const sheet_seams around = wall.seams[0] = (sheet_seams){.parts = 4};
    const tube_end ends[2] = {{&wall, limn_curve_point(curve, 0)}, {&wall, limn_curve_point(curve, 1)}};
    return sheet_tessellate(builder, &wall) &&
           (open || curve_is_closed(builder, curve) ||
            (sheet_tessellate(builder, &(sheet){start_point, &ends[0], .seams = {around}}) &&
             sheet_tessellate(builder, &(sheet){end_point, &ends[1], .seams = {around}})));
}

bool form_make_tube(form_builder *builder, const limn_curve *curve, double radius, bool open) {
    if (curve->basis.degree == 1) {
        return pipe_make(builder, curve, radius, open);
    }
    tube shape = {curve, radius, curve_is_closed(builder, curve),
                  .steps = FRAMES_PER_POINT * curve->basis.count};
    shape.sides = memory_allocate(builder->context, shape.steps + 1, sizeof *shape.sides, builder->error);
    if (shape.sides == NULL) {
        return false;
    }
    limn_vec3 side = {0};
    for (uint32_t i = 0; i <= shape.steps; i++) {
        shape.sides[i] = side = side_across(tube_heading(&shape, (double)i / shape.steps), side);
    }
    if (shape.closed) {
        spread_twist(&shape);
    }
    const bool ok = tube_tessellate(builder, (sheet){tube_point, &shape, .seams[1].splines = {&curve->basis}},
                                    curve, open);
    memory_free(builder->context, shape.sides);
    return ok;
}
