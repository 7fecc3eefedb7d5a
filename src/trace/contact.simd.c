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

// Object by object.
LIMN_INLINE triangle load_triangles(const limn_tracer *tracer, const hit_objects *hit, uint32_t lanes) {
    const limn_vi primitives = limn_load_int(hit->primitive.at, 0);
    if (hit->all_same) {
        return triangle_load(&tracer->meshes[tracer->objects[hit->index.at[0]].index].source, primitives);
    }
    triangle all = {0};
    while (lanes != 0) {
        const int32_t first = __builtin_ctz(lanes);
        const limn_vi alike = limn_load_int(hit->index.at, 0) == hit->index.at[first];
        const traced_mesh *mesh = &tracer->meshes[tracer->objects[hit->index.at[first]].index];
        const limn_vi ids = limn_select_int(alike, primitives, limn_splat_int(hit->primitive.at[first]));
        all = triangle_select(alike, triangle_load(&mesh->source, ids), all);
        lanes &= ~limn_mask_bits(alike);
    }
    return all;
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

// One vector of hits, as the steps below leave it for one another.
typedef struct contact_lanes {
    limn_vi found;
    hit_objects hit;
    limn_vf4 details; // placed_object's radius, shape and inside_out
    triangle corners;
    surface_point local;
} contact_lanes;

// Returns whether any ray hit.
LIMN_INLINE bool load_surfaces(const limn_tracer *tracer, const limn_hit_batch *hits, int32_t count,
                               int32_t i, contact_lanes *out) {
    const limn_vi object = limn_load_int(hits->object, i);
    out->found = (simd_lane_numbers() + i < count) & (object != 0);
    if (!limn_any(out->found)) {
        return false;
    }
    const int32_t first = i + __builtin_ctz(limn_mask_bits(out->found));
    const limn_vi index = limn_select_int(out->found, object, limn_splat_int(hits->object[first])) - 1;
    out->hit.all_same = simd_all_equal(index, limn_splat_int(hits->object[first] - 1));
    simd_spill(&out->hit.index, index);
    simd_spill(&out->hit.primitive, limn_select_int(out->found, limn_load_int(hits->primitive, i),
                                                    limn_splat_int(hits->primitive[first])));
    out->details = load_member(tracer, &out->hit, offsetof(placed_object, radius));
    const uint32_t on_meshes = limn_mask_bits((limn_vi)out->details.y == LIMN_SHAPE_NONE);
    if (on_meshes != 0) {
        out->corners = load_triangles(tracer, &out->hit, on_meshes);
    }
    return true;
}

// Each kind of surface that some lane hit is worked out once, for all of them.
LIMN_INLINE surface_point on_surfaces(const limn_tracer *tracer, const contact_lanes *lanes, arrival at) {
    const limn_vi shapes = (limn_vi)lanes->details.y;
    at.ray = ray_into_space(at.ray, load_matrix(tracer, &lanes->hit, offsetof(placed_object, to_local)));
    uint32_t left = limn_mask_bits(shapes != LIMN_SHAPE_NONE);
    surface_point point = left != ALL_LANES ? on_triangle(lanes->corners, at) : (surface_point){0};
    while (left != 0) {
        const limn_shape_type shape = (limn_shape_type)shapes[__builtin_ctz(left)];
        const limn_vi alike = shapes == (int32_t)shape;
        point = surface_select(
            alike,
            on_shape(shape, lanes->details.x, limn_load_int(lanes->hit.primitive.at, 0), at.ray.origin),
            point);
        left &= ~limn_mask_bits(alike);
    }
    return point;
}

// The result's error is the clearance.
LIMN_INLINE surface_point into_world(const limn_tracer *tracer, const contact_lanes *lanes,
                                     bool only_position) {
    const lane_space space = load_matrix(tracer, &lanes->hit, offsetof(placed_object, to_local));
    const lane_matrix to_world = load_matrix(tracer, &lanes->hit, offsetof(placed_object, to_world)).to_local;
    const limn_vi inside_out = (limn_vi)lanes->details.z != 0;
    const surface_point local = lanes->local;
    const limn_vf3 position = limn_add3(matrix_apply(to_world, local.position), space.position);
    if (only_position) {
        return (surface_point){.position = position};
    }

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

// Each step is a long chain of dependent operations. Taking it for all vectors in turn lets them overlap.
void KERNEL(trace_contacts)(const limn_tracer *tracer, const limn_ray_batch *rays, const limn_hit_batch *hits,
                            bool only_positions, limn_contact_batch *contacts) {
    const int32_t count = MIN(rays->count, LIMN_BATCH);
    contact_lanes vectors[VECTORS];
    bool any[VECTORS];
    LIMN_FOR_LANES (i, count) {
        any[i / LIMN_LANES] = load_surfaces(tracer, hits, count, i, &vectors[i / LIMN_LANES]);
    }
    LIMN_FOR_LANES (i, count) {
        if (any[i / LIMN_LANES]) {
            const lane_ray ray = {limn_load3(rays->origin, i), limn_load3(rays->direction, i)};
            const limn_vf t = limn_load(hits->t, i);
            const arrival at = {{ray_at(ray, t), ray.direction},
                                t,
                                limn_load(hits->barycentric[0], i),
                                limn_load(hits->barycentric[1], i)};
            vectors[i / LIMN_LANES].local = on_surfaces(tracer, &vectors[i / LIMN_LANES], at);
        }
    }
    LIMN_FOR_LANES (i, count) {
        surface_point contact = {0};
        if (any[i / LIMN_LANES]) {
            surface_point point = into_world(tracer, &vectors[i / LIMN_LANES], only_positions);
            // A plane through the origin has no error at all, but its two sides should still differ.
            point.error +=
                limn_load(hits->t, i) * largest(abs3(limn_load3(rays->direction, i))) * (ROUNDING / 16);
            contact = surface_select(vectors[i / LIMN_LANES].found, point, contact);
        }
        limn_store3(contacts->position, i, contact.position);
        limn_store3(contacts->normal, i, contact.normal);
        limn_store(contacts->clearance, i, contact.error);
    }
}
