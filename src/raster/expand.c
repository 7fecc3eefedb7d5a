// Clip distances and polygon modes, and how points and lines become triangles.
#include "raster/primitives.h"

#include "base/numbers.h"

#include <math.h>

enum {
    MOST_CORNERS = 3 + LIMN_MAX_VARYINGS + CLIP_PLANES
};

void vertex_mix(const limn_program *program, const limn_vertex *a, const limn_vertex *b, double t,
                limn_vertex *out) {
    const double w = a->position[3] + ((double)b->position[3] - a->position[3]) * t;
    const double on_screen = w != 0 ? t * b->position[3] / w : t;
    for (int32_t i = 0; i < program->varying_count; i++) {
        const double share = (program->noperspective_mask >> i & 1) != 0 ? on_screen : t;
        out->varyings[i] = (float)(a->varyings[i] + ((double)b->varyings[i] - a->varyings[i]) * share);
    }
    for (int32_t c = 0; c < 4; c++) {
        out->position[c] = (float)(a->position[c] + ((double)b->position[c] - a->position[c]) * t);
    }
    out->point_size = a->point_size;
}

// The planes that a vertex must be inside of: bit n for clip distance n, and above those the frustum's.
static uint64_t planes_of(const primitive_state *state, bool with_frustum) {
    return state->draw->desc.program.clip_distance_mask |
           (with_frustum ? (((uint64_t)1 << CLIP_PLANES) - 1) << LIMN_MAX_VARYINGS : 0);
}

static double distance_to(const primitive_state *state, int32_t plane, const limn_vertex *vertex) {
    if (plane < LIMN_MAX_VARYINGS) {
        return vertex->varyings[plane];
    }
    const float *p = vertex->position;
    return clip_plane_distance(&state->geometry->viewport, plane - LIMN_MAX_VARYINGS,
                               (const double[]){p[0], p[1], p[2], p[3]});
}

// A point, a line, or with more corners a closed polygon.
typedef struct outline {
    int32_t count;
    limn_vertex corners[MOST_CORNERS + 2];
} outline;

static void cut_outline(const primitive_state *state, int32_t plane, const outline *in, outline *out) {
    out->count = 0;
    for (int32_t i = 0; i < in->count && out->count < MOST_CORNERS; i++) {
        const limn_vertex *ends[2] = {&in->corners[i], &in->corners[(i + 1) % in->count]};
        const double distances[2] = {distance_to(state, plane, ends[0]), distance_to(state, plane, ends[1])};
        if (distances[0] >= 0) {
            out->corners[out->count++] = *ends[0];
        }
        const int32_t inner = distances[1] > 0; // cutting from the inside gives neighbours the same point
        if (distances[inner] > 0 && distances[1 - inner] < 0 && (in->count > 2 || i == 0)) {
            vertex_mix(&state->draw->desc.program, ends[inner], ends[1 - inner],
                       distances[inner] / (distances[inner] - distances[1 - inner]),
                       &out->corners[out->count++]);
        }
    }
}

// Returns the one of the two buffers that holds the result.
static outline *clip_outline(const primitive_state *state, const limn_vertex *const *vertices, int32_t count,
                             uint64_t planes, outline buffers[2]) {
    outline *shape = buffers;
    for (shape->count = 0; shape->count < count; shape->count++) {
        shape->corners[shape->count] = *vertices[shape->count];
    }
    for (; planes != 0; planes &= planes - 1) {
        const int32_t plane = __builtin_ctzll(planes);
        bool inside = true;
        for (int32_t i = 0; i < shape->count; i++) {
            inside &= distance_to(state, plane, &shape->corners[i]) >= 0;
        }
        if (!inside) {
            outline *other = shape == buffers ? buffers + 1 : buffers;
            cut_outline(state, plane, shape, other);
            shape = other;
        }
    }
    return shape;
}

// In pixels from the viewport's top left corner, with the depth as z.
static limn_vec3 on_screen(const primitive_state *state, const limn_vertex *vertex) {
    const limn_rect viewport = state->draw->desc.viewport;
    const double w = vertex->position[3];
    return (limn_vec3){(1 + vertex->position[0] / w) * viewport.width / 2,
                       (1 - vertex->position[1] / w) * viewport.height / 2, vertex->position[2] / w};
}

// A parallelogram from one vertex to another, which reaches `side` pixels each way from them.
typedef struct band {
    const limn_vertex *ends[2];
    limn_vec3 shifts[2]; // of the two ends, in pixels
    limn_vec3 side;
    sprite_place reach;
} band;

static void stage_band(primitive_state *state, const band *shape, limn_vec3 direction, bool clockwise) {
    static const int32_t corners[6][2] = {{0, -1}, {1, -1}, {1, 1}, {0, -1}, {1, 1}, {0, 1}}; // end, and side
    const limn_rect viewport = state->draw->desc.viewport;
    const bool runs_clockwise = direction.x * shape->side.y > direction.y * shape->side.x;
    for (int32_t i = 0; i < 6; i++) {
        const int32_t *corner = corners[runs_clockwise == clockwise ? i : 5 - i];
        const limn_vec3 shift =
            limn_vec3_add(shape->shifts[corner[0]], limn_vec3_scale(shape->side, corner[1]));
        limn_vertex moved = *shape->ends[corner[0]];
        moved.position[0] = (float)(moved.position[0] + shift.x * 2 / viewport.width * moved.position[3]);
        moved.position[1] = (float)(moved.position[1] - shift.y * 2 / viewport.height * moved.position[3]);
        stage_vertex(state, &moved,
                     (sprite_place){shape->reach.across * (float)corner[1],
                                    shape->reach.along * (float)(2 * corner[0] - 1),
                                    shape->reach.half_length});
    }
}

void draw_point(primitive_state *state, const limn_vertex *vertex, bool clockwise) {
    outline buffers[2];
    if (clip_outline(state, &vertex, 1, planes_of(state, true), buffers)->count == 0 ||
        !(vertex->point_size > 0)) {
        return;
    }
    const float radius = MIN(vertex->point_size, LIMN_MAX_RASTER_MARK_SIZE) / 2;
    const float reach = radius + (state->draw->desc.smooth ? 0.5F : 0);
    const band square = {
        {vertex, vertex}, {{0, -reach, 0}, {0, reach, 0}}, {reach, 0, 0}, {reach, reach, -radius}};
    stage_band(state, &square, (limn_vec3){0, 1, 0}, clockwise);
}

// OpenGL's diamond-exit rule: a line lights a pixel if it leaves the diamond around the pixel's centre, so
// lines that join share no pixel. An end inside a diamond therefore moves back to where that pixel begins.
// Returns how far, along the major axis.
static double diamond_retreat(limn_vec3 end, bool x_major, double major_step) {
    const double x = end.x - floor(end.x) - 0.5;
    const double y = end.y - floor(end.y) - 0.5;
    return fabs(x) + fabs(y) < 0.5 ? 0.5 + (x_major ? x : y) * (major_step > 0 ? 1 : -1) : 0;
}

// The vertex a fraction of the way along a line as it is on the screen; the fraction may be outside 0 to 1.
static void slide_along(const primitive_state *state, const limn_vertex ends[2], double fraction,
                        limn_vertex *out) {
    const double sum = fraction * ends[0].position[3] + (1 - fraction) * ends[1].position[3];
    const bool before_horizon = sum > 0.25 * MIN(ends[0].position[3], ends[1].position[3]);
    vertex_mix(&state->draw->desc.program, &ends[0], &ends[1],
               before_horizon ? fraction * ends[0].position[3] / sum : CLAMP(fraction, 0, 1), out);
    out->position[2] = CLAMP(out->position[2], 0, out->position[3]);
}

void draw_line(primitive_state *state, const limn_vertex *from, const limn_vertex *to, bool clockwise) {
    const limn_draw_desc *desc = &state->draw->desc;
    outline buffers[2];
    const outline *line =
        clip_outline(state, (const limn_vertex *const[]){from, to}, 2, planes_of(state, true), buffers);
    if (line->count < 2) {
        return;
    }
    const limn_vec3 ends[2] = {on_screen(state, &line->corners[0]), on_screen(state, &line->corners[1])};
    const limn_vec3 step = {ends[1].x - ends[0].x, ends[1].y - ends[0].y, 0};
    const double length = limn_vec3_length(step);
    if (!(length > 0 && isfinite(length))) {
        return;
    }
    limn_vertex moved[2];
    band shape = {.ends = {&moved[0], &moved[1]}};
    double slides[2];
    if (desc->smooth ||
        state->geometry->pass->samples.count > 1) { // a true rectangle, with a fringe if smooth
        const double fringe = desc->smooth ? 0.5 : 0;
        const double reach = desc->line_width / 2 + fringe;
        shape.side = (limn_vec3){-step.y * reach / length, step.x * reach / length, 0};
        shape.reach = (sprite_place){(float)reach, (float)(length / 2 + fringe), (float)(length / 2)};
        slides[0] = -fringe / length;
        slides[1] = fringe / length;
    } else { // a whole number of pixels in each column, or each row if it is steep
        const bool x_major = fabs(step.x) >= fabs(step.y);
        const double major = x_major ? step.x : step.y;
        const double reach = MAX(floor(desc->line_width + 0.5), 1) / 2;
        shape.side = x_major ? (limn_vec3){0, reach, 0} : (limn_vec3){reach, 0, 0};
        slides[0] = -diamond_retreat(ends[0], x_major, major) / fabs(major);
        slides[1] = -diamond_retreat(ends[1], x_major, major) / fabs(major);
    }
    if (slides[0] < 1 + slides[1]) {
        slide_along(state, line->corners, slides[0], &moved[0]);
        slide_along(state, line->corners, 1 + slides[1], &moved[1]);
        stage_band(state, &shape, step, clockwise);
    }
}

// The edges or corners of a clipped triangle. They keep its facing, and take its polygon offset.
static void draw_outline(primitive_state *state, outline *shape) {
    const limn_draw_desc *desc = &state->draw->desc;
    limn_vec3 normal = {0}; // of the plane of screen position and depth (Newell's method)
    double deepest = 0;
    for (int32_t i = 0; i < shape->count; i++) {
        const limn_vec3 corner = on_screen(state, &shape->corners[i]);
        normal = limn_vec3_add(
            normal, limn_vec3_cross(corner, on_screen(state, &shape->corners[(i + 1) % shape->count])));
        deepest = MAX(deepest, corner.z);
    }
    const bool clockwise = normal.z > 0;
    if (is_culled(desc, clockwise)) {
        return;
    }
    int exponent = 0;
    (void)frexp(deepest, &exponent);
    const double slope = normal.z != 0 ? MAX(fabs(normal.x), fabs(normal.y)) / fabs(normal.z) : 0;
    const double offset = desc->depth.offset_slope * slope + ldexp(desc->depth.offset_units, exponent - 24);
    for (int32_t i = 0; i < shape->count; i++) {
        float *position = shape->corners[i].position;
        position[2] = (float)CLAMP(position[2] + offset * position[3], 0, position[3]);
    }
    for (int32_t i = 0; i < shape->count; i++) {
        if (desc->polygon_mode == LIMN_POLYGON_LINE) {
            draw_line(state, &shape->corners[i], &shape->corners[(i + 1) % shape->count], clockwise);
        } else {
            draw_point(state, &shape->corners[i], clockwise);
        }
    }
}

void draw_triangle(primitive_state *state, const limn_vertex *const vertices[3]) {
    const bool filled = state->draw->desc.polygon_mode == LIMN_POLYGON_FILL;
    outline buffers[2];
    outline *shape = clip_outline(state, vertices, 3, planes_of(state, !filled), buffers);
    if (!filled && shape->count >= 3) {
        draw_outline(state, shape);
    }
    for (int32_t i = 2; filled && i < shape->count; i++) {
        stage_vertex(state, &shape->corners[0], (sprite_place){0});
        stage_vertex(state, &shape->corners[i - 1], (sprite_place){0});
        stage_vertex(state, &shape->corners[i], (sprite_place){0});
    }
}
