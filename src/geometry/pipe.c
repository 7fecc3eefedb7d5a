// A tube of straight stretches. A slight bend is a mitre, and a sharper one a round elbow that is a smooth
// piece of its own: found by halving, it would take over ten times the vertices.
#include "geometry/sweeps.h"

#include "base/numbers.h"

static const double SHARPEST_MITRE = LIMN_PI / 4;
static const double ELBOW_SHARE = 1.0 / 1024; // of the v that the stretch before it takes

// A cross-section: a circle, or in a mitre an ellipse.
typedef struct ring {
    limn_vec3 centre, axes[2];
    limn_vec3 pivot; // where an elbow starts, the ring turns about this
    double turn;     // and by so much; else it is 0, and the ring slides to the next
} ring;

typedef struct corner {
    limn_vec3 point;
    double v;
} corner;

typedef struct pipework {
    ring *rings;
    knot_vector stops; // the v of each ring
    double radius;
    bool closed;
    double twist; // in turns: what a side that is carried round a loop comes back short of
} pipework;

static limn_vec3 turned(limn_vec3 direction, limn_vec3 pivot, double angle) {
    const limn_mat4 turn = limn_mat4_rotation(pivot, angle);
    return limn_mat4_direction(&turn, direction);
}

static limn_vec3 ring_offset(const ring *at, limn_vec3 around) {
    return limn_vec3_add(limn_vec3_scale(at->axes[0], around.x), limn_vec3_scale(at->axes[1], around.y));
}

static limn_vec3 pipe_point(const void *data, double u, double v) {
    const pipework *shape = data;
    v = shape->closed && v == 1 ? 0 : v; // so that the seam is exact
    const spline_blend blend = knots_blend(&shape->stops, v);
    const ring *from = &shape->rings[blend.first];
    const double turns = (u < 1 ? u : 0) + shape->twist * v;
    const limn_vec3 around = limn_vec3_scale(on_circle(turns - floor(turns)), shape->radius);
    if (from->turn != 0) {
        return limn_vec3_add(from->centre,
                             turned(ring_offset(from, around), from->pivot, from->turn * blend.shares[1]));
    }
    return point_between(limn_vec3_add(from->centre, ring_offset(from, around)),
                         limn_vec3_add(from[1].centre, ring_offset(from + 1, around)), blend.shares[1]);
}

static void add_ring(pipework *shape, ring added, double v) {
    shape->rings[shape->stops.count++] = added;
    shape->stops.knots[shape->stops.count] = shape->stops.knots[shape->stops.count + 1] = v;
}

// Adds the rings where the pipe turns from one heading to the next, and gives its side after that.
static limn_vec3 add_corner(pipework *shape, limn_vec3 centre, limn_vec3 side, const limn_vec3 headings[2],
                            double v) {
    const limn_vec3 normal = limn_vec3_cross(headings[0], headings[1]);
    const double turn = limn_scalar_atan2(limn_vec3_length(normal), limn_vec3_dot(headings[0], headings[1]));
    const limn_vec3 pivot = side_across(headings[0], limn_vec3_normalize(normal));
    const limn_vec3 next_side = side_across(headings[1], turned(side, pivot, turn));
    ring section = {centre, .axes = {side, limn_vec3_cross(headings[0], side)}};
    if (turn <= SHARPEST_MITRE) {
        const limn_vec3 plane = limn_vec3_add(headings[0], headings[1]);
        for (int32_t i = 0; i < 2; i++) {
            const double reach = limn_vec3_dot(section.axes[i], plane) / limn_vec3_dot(headings[0], plane);
            section.axes[i] = limn_vec3_sub(section.axes[i], limn_vec3_scale(headings[0], reach));
        }
        add_ring(shape, section, v);
        return next_side;
    }
    if (v > 0) { // a loop's first elbow comes at its end
        section.pivot = pivot;
        section.turn = turn;
        add_ring(shape, section, v - (v - shape->stops.knots[shape->stops.count]) * ELBOW_SHARE);
    }
    add_ring(shape, (ring){centre, .axes = {next_side, limn_vec3_cross(headings[1], next_side)}}, v);
    return next_side;
}

static limn_vec3 heading_from(const corner *start) {
    return limn_vec3_normalize(limn_vec3_sub(start[1].point, start->point));
}

// There are two or more corners, and no two in a row are the same.
static void add_rings(pipework *shape, const corner *corners, uint32_t count) {
    const limn_vec3 first = heading_from(corners);
    const limn_vec3 last = heading_from(corners + count - 2);
    limn_vec3 headings[2] = {[1] = shape->closed ? last : first};
    limn_vec3 side = side_across(headings[1], (limn_vec3){0});
    limn_vec3 first_side = {0};
    for (uint32_t i = 0; i < count; i++) {
        headings[0] = headings[1];
        headings[1] = i + 1 < count ? heading_from(corners + i) : shape->closed ? first : last;
        side = add_corner(shape, corners[i].point, side, headings, i + 1 < count ? corners[i].v : 1);
        first_side = i == 0 ? side : first_side;
    }
    shape->twist = shape->closed ? angle_about(first, side, first_side) / (2 * LIMN_PI) : 0;
}

bool pipe_make(form_builder *builder, const limn_curve *curve, double radius, bool open) {
    limn_context *context = builder->context;
    const size_t most = 2 * (size_t)curve->basis.count;
    pipework shape = {
        memory_allocate(context, most, sizeof(ring), builder->error),
        {.degree = 1, .knots = memory_zeroed(context, most + 2, sizeof(double), builder->error)},
        radius,
        .closed = curve_is_closed(builder, curve)};
    corner *corners = memory_allocate(context, curve->basis.count, sizeof *corners, builder->error);
    bool ok = shape.rings != NULL && shape.stops.knots != NULL && corners != NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; ok && i < curve->basis.count; i++) {
        if (i == 0 || point_distance(curve->points[i], corners[count - 1].point) > builder->grain) {
            corners[count++] = (corner){curve->points[i], curve->basis.knots[i + 1]};
        }
    }
    if (ok && count > 1) {
        add_rings(&shape, corners, count);
        ok = tube_tessellate(builder, (sheet){pipe_point, &shape, .seams[1].splines = {&shape.stops}}, curve,
                             open);
    }
    memory_free(context, shape.rings);
    memory_free(context, shape.stops.knots);
    memory_free(context, corners);
    return ok;
}
