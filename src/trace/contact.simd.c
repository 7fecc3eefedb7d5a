// Puts hits back onto their surfaces, and bounds the rounding that is left (after pbrt, 4th edition, 6.8).
// Bounds are kept for each axis, so a level floor has none from its width or from how far along it a hit is.
#include "trace/surface.h"
#include "trace/triangle.h"

// The objects that one vector of rays hit. A lane that missed repeats another, so that it is safe to read.
typedef struct hit_objects {
    lane_ints index, primitive;
    bool all_same;
} hit_objects;

LIMN_INLINE limn_vf4 load_member(const limn_tracer *tracer, const hit_objects *hit, size_t offset) {
    const uint8_t *first = (const uint8_t *)tracer->objects + offset;
    return hit->all_same ? simd_splat_quad((const quad *)(first + hit->index.at[0] * sizeof(placed_object)))
                         : simd_gather_quads(first, hit->index.at, sizeof(placed_object));
}

// With the values that follow its rows.
LIMN_INLINE lane_space load_matrix(const limn_tracer *tracer, const hit_objects *hit, size_t offset) {
    const limn_vf4 x = load_member(tracer, hit, offset);
    const limn_vf4 y = load_member(tracer, hit, offset + sizeof(quad));
    const limn_vf4 z = load_member(tracer, hit, offset + 2 * sizeof(quad));
    return (lane_space){{{limn_xyz(x), limn_xyz(y), limn_xyz(z)}}, {x.w, y.w, z.w}};
}

LIMN_INLINE triangle load_triangles(const limn_tracer *tracer, const hit_objects *hit, uint32_t lanes) {
    triangle_sources sources;
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        const int32_t from = (lanes >> lane & 1) != 0 ? lane : __builtin_ctz(lanes);
        const traced_mesh *mesh = &tracer->meshes[tracer->objects[hit->index.at[from]].index];
        triangle_locate(&sources, lane, mesh, hit->primitive.at[from]);
    }
    return triangle_load(&sources);
}

// How each ray came to its hit.
typedef struct arrival {
    lane_ray ray; // restarted there
    limn_vf t, u, v;
} arrival;

LIMN_INLINE surface_point on_triangle(triangle t, arrival at) {
    const limn_vf3 across = triangle_normal(t);
    const limn_vf3 normal =
        unit_vector(limn_select3(largest(abs3(across)) > 0.0F, across, limn_negate3(at.ray.direction)));
    const lane_box box = triangle_tight_bounds(t);
    const limn_vf3 size = limn_sub3(box.high, box.low);
    // A point from the weights errs with the triangle's size, and one from the ray with the way it came.
    const limn_vf3 weighted =
        limn_add3(t.a, limn_add_scaled3(limn_scale3(limn_sub3(t.b, t.a), at.u), limn_sub3(t.c, t.a), at.v));
    limn_vf3 p =
        limn_select3(largest(size) < at.t * largest(abs3(at.ray.direction)), weighted, at.ray.origin);
    // Staying just inside the triangle's box keeps a point in the corner of a room on this side of the wall.
    const limn_vf3 inset =
        min3(limn_scale3(size, limn_splat(0.25F)), limn_scale3(abs3(p), limn_splat(4 * ROUNDING)));
    p = min3(max3(p, limn_add3(box.low, inset)), limn_sub3(box.high, inset));
    return (surface_point){limn_add_scaled3(p, normal, limn_dot(normal, limn_sub3(t.a, p))), normal,
                           limn_dot(abs3(normal), size) * (8 * ROUNDING)};
}

// Each kind of surface that some lane hit is worked out once, for all of them.
LIMN_INLINE surface_point on_surfaces(const limn_tracer *tracer, const hit_objects *hit, limn_vi shapes,
                                      limn_vf radius, arrival at) {
    surface_point point = {0};
    for (uint32_t left = ALL_LANES; left != 0;) {
        const limn_shape_type shape = (limn_shape_type)shapes[__builtin_ctz(left)];
        const limn_vi alike = shapes == (int32_t)shape;
        point =
            surface_select(alike,
                           shape == LIMN_SHAPE_NONE
                               ? on_triangle(load_triangles(tracer, hit, limn_mask_bits(alike)), at)
                               : on_shape(shape, radius, limn_load_int(hit->primitive.at, 0), at.ray.origin),
                           point);
        left &= ~limn_mask_bits(alike);
    }
    return point;
}

// The result is in world space, and its error is the clearance.
LIMN_INLINE surface_point find_contacts(const limn_tracer *tracer, const hit_objects *hit, arrival at) {
    const lane_space space = load_matrix(tracer, hit, offsetof(placed_object, to_local));
    const lane_matrix to_world = load_matrix(tracer, hit, offsetof(placed_object, to_world)).to_local;
    const limn_vf4 details = load_member(tracer, hit, offsetof(placed_object, radius));
    const limn_vi shapes = (limn_vi)details.y;
    const limn_vi inside_out = (limn_vi)details.z != 0;
    at.ray = ray_into_space(at.ray, space);
    const surface_point local = on_surfaces(tracer, hit, shapes, details.x, at);
    const limn_vf3 position = limn_add3(matrix_apply(to_world, local.position), space.position);

    // A normal goes through the transpose of the inverse, and shrinks as distances along it grow.
    const limn_vf3 *rows = space.to_local.rows;
    const limn_vf3 gradient =
        limn_add_scaled3(limn_add_scaled3(limn_scale3(rows[0], local.normal.x), rows[1], local.normal.y),
                         rows[2], local.normal.z);
    const limn_vf factor = moderating_factor(gradient);
    const limn_vf stretch = factor / limn_length(limn_scale3(gradient, factor));

    // The point is rounded on its way out to the world, and again when a new ray takes it back in.
    const limn_vf3 offset = matrix_apply(matrix_abs(to_world), abs3(local.position));
    const limn_vf3 drift = limn_add_scaled3(limn_scale3(abs3(position), limn_splat(3 * ROUNDING)), offset,
                                            limn_splat(8 * ROUNDING));
    const limn_vf error =
        local.error + limn_dot(abs3(local.normal), matrix_apply(matrix_abs(space.to_local), drift));
    return (surface_point){position, limn_scale3(gradient, limn_select(inside_out, -stretch, stretch)),
                           error * stretch};
}

void KERNEL(trace_contacts)(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                            limn_contact_batch *contacts) {
    LIMN_FOR_LANES (i, MIN(rays->count, LIMN_BATCH)) {
        const limn_vi object = limn_load_int(hits->object, i);
        const limn_vi found = (simd_lane_numbers() + i < rays->count) & (object != 0);
        surface_point contact = {0};
        if (limn_any(found)) {
            const int32_t first = i + __builtin_ctz(limn_mask_bits(found));
            const limn_vi index = limn_select_int(found, object, limn_splat_int(hits->object[first])) - 1;
            hit_objects hit = {.all_same = simd_all_equal(index, limn_splat_int(hits->object[first] - 1))};
            simd_spill(&hit.index, index);
            simd_spill(&hit.primitive, limn_select_int(found, limn_load_int(hits->primitive, i),
                                                       limn_splat_int(hits->primitive[first])));
            const lane_ray ray = {limn_load3(rays->origin, i), limn_load3(rays->direction, i)};
            const limn_vf t = limn_load(hits->t, i);
            const arrival at = {{ray_at(ray, t), ray.direction},
                                t,
                                limn_load(hits->barycentric[0], i),
                                limn_load(hits->barycentric[1], i)};
            surface_point point = find_contacts(tracer, &hit, at);
            // A plane through the origin has no error at all, but its two sides should still differ.
            point.error += t * largest(abs3(ray.direction)) * (ROUNDING / 16);
            contact = surface_select(found, point, contact);
        }
        limn_store3(contacts->position, i, contact.position);
        limn_store3(contacts->normal, i, contact.normal);
        limn_store(contacts->clearance, i, contact.error);
    }
}
