// Takes a batch of rays through the world, one vector at a time, and tries them on the objects that they
// meet.
#include "trace/search.h"
#include "trace/shapes.h"

// Keeps a large stack frame out of its caller, whose other paths are cheap.
#define OUT_OF_LINE static __attribute__((noinline))

// Returns the lanes that hold a ray at all: finite, and with a direction.
LIMN_INLINE uint32_t packet_set(ray_packet *packet, lane_ray ray, limn_vf t_min) {
    const limn_vf3 d = ray.direction;
    const limn_vf3 inverse = {1.0F / d.x, 1.0F / d.y, 1.0F / d.z};
    const limn_vf3 size = abs3(d);
    const limn_vi axis =
        limn_select_int(size.z > limn_max(size.x, size.y), limn_splat_int(2), -(size.y > size.x));
    const limn_vi signs = ((inverse.x < 0.0F) & 1) | ((inverse.y < 0.0F) & 2) | ((inverse.z < 0.0F) & 4);
    *packet = (ray_packet){{ray.origin.x, ray.origin.y, ray.origin.z},
                           {d.x, d.y, d.z},
                           {inverse.x, inverse.y, inverse.z},
                           t_min,
                           signs | axis << HEADING_AXIS_SHIFT};
    const limn_vf3 reach = limn_add3(abs3(ray.origin), size);
    return simd_less_bits(reach.x + reach.y + reach.z, limn_splat(BVH_MAX_COORDINATE)) &
           simd_less_bits(limn_splat(1 / BVH_MAX_COORDINATE), largest(size));
}

// As with a triangle, a hit is never nearer than its object's box, so skipping boxes changes no result.
LIMN_INLINE void keep_hits(search *world, uint32_t lanes, limn_vf near, packet_hits found) {
    packet_hits *best = &world->hits;
    const limn_vf t = limn_max(found.t, near);
    lanes &= simd_less_bits(t, best->t) |
             (simd_equal_bits(t, best->t) & limn_mask_bits(found.object < best->object));
    best->object = simd_select_int_bits(lanes, found.object, best->object);
    best->t = simd_select_bits(lanes, world->any ? limn_splat(-1) : t, best->t);
    best->u = simd_select_bits(lanes, found.u, best->u);
    best->v = simd_select_bits(lanes, found.v, best->v);
    best->primitive = simd_select_int_bits(lanes, found.primitive, best->primitive);
}

// Begins a search of an object's mesh, and returns those of `lanes` that take part.
LIMN_INLINE uint32_t enter_mesh(const search *world, uint32_t index, uint32_t lanes, search *within,
                                ray_packet *local) {
    const placed_object *object = &world->tracer->objects[index];
    within->hits.t = world->hits.t;
    within->hits.u = within->hits.v = limn_splat(0);
    within->hits.primitive = limn_splat_int(NOTHING);
    within->hits.object = limn_splat_int((int32_t)index);
    within->rays = world->rays;
    within->mesh = &world->tracer->meshes[object->index];
    within->nodes = within->mesh->tree.nodes;
    within->items = within->mesh->corners;
    within->item_size = LEAF_ROWS * sizeof(float);
    within->any = world->any;
    within->side = world->cull && object->one_sided ? (float)(1 - 2 * object->inside_out) : 0;
    if (object->kind != OBJECT_INSTANCE) {
        return lanes;
    }
    within->rays = local;
    return lanes & packet_set(local, ray_into_space(packet_ray(world->rays), object_space(object)),
                              world->rays->t_min);
}

LIMN_INLINE void leave_mesh(search *world, const search *within, limn_vf near) {
    keep_hits(world, limn_mask_bits(within->hits.primitive != NOTHING), near, within->hits);
}

OUT_OF_LINE void visit_mesh(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    ray_packet local;
    search within;
    KERNEL(walk_packets)(&within, enter_mesh(world, index, lanes, &within, &local));
    leave_mesh(world, &within, near);
}

OUT_OF_LINE void visit_mesh_in_batch(search *worlds, uint32_t index, uint64_t lanes, const limn_vf *near) {
    ray_packet local[VECTORS];
    search within[VECTORS];
    uint64_t entered = 0;
    FOR_VECTORS (v, lanes) {
        entered |= lanes_from(enter_mesh(&worlds[v], index, lanes_in(lanes, v), &within[v], &local[v]), v);
    }
    KERNEL(walk_batch)(within, entered);
    FOR_VECTORS (v, entered) {
        leave_mesh(&worlds[v], &within[v], near[v]);
    }
}

// Keeps the first end of a span that lies ahead.
LIMN_INLINE void keep_span(search *world, uint32_t index, uint32_t lanes, limn_vf near, span inside) {
    const uint32_t enters = simd_less_bits(world->rays->t_min, inside.enter);
    const bool culled = world->cull && world->tracer->objects[index].one_sided;
    const packet_hits found = {.t = simd_select_bits(enters, inside.enter, inside.leave),
                               .object = limn_splat_int((int32_t)index),
                               .primitive =
                                   simd_select_int_bits(enters, inside.enter_face, inside.leave_face)};
    keep_hits(world, lanes & (culled ? enters : simd_less_bits(world->rays->t_min, found.t)), near, found);
}

// Needs neither a transform nor a division.
LIMN_INLINE void visit_ball(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    const placed_object *ball = &world->tracer->objects[index];
    const limn_vf3 to_centre = limn_sub3(object_position(ball), from_rows(world->rays->origin));
    const limn_vf middle = limn_dot(to_centre, world->unit_direction);
    const limn_vf3 aside = limn_sub3(to_centre, limn_scale3(world->unit_direction, middle));
    const limn_vf depth = ball->radius * ball->radius - limn_dot(aside, aside);
    lanes &= simd_less_bits(limn_splat(0), depth);
    if (lanes != 0) {
        const limn_vf half = limn_sqrt(depth);
        keep_span(world, index, lanes, near,
                  (span){.enter = (middle - half) * world->inverse_length,
                         .leave = (middle + half) * world->inverse_length});
    }
}

OUT_OF_LINE void visit_shape(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    const placed_object *object = &world->tracer->objects[index];
    span spans[2];
    const int32_t count =
        shape_spans(object, ray_into_space(packet_ray(world->rays), object_space(object)), lanes, spans);
    for (int32_t i = 0; i < count; i++) {
        keep_span(world, index, lanes, near, spans[i]);
    }
}

// A slanting rod fills little of its box, so most rays can be turned away by their distance from its axis.
LIMN_INLINE void visit_rod(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    const lane_ray ray =
        ray_into_space(packet_ray(world->rays), object_space(&world->tracer->objects[index]));
    const limn_vf3 d = ray.direction;
    const limn_vf aside = ray.origin.x * d.z - ray.origin.z * d.x;
    lanes &= ~simd_less_bits((d.x * d.x + d.z * d.z) * 1.01F + FLT_MIN, aside * aside);
    if (lanes != 0) {
        visit_shape(world, index, lanes, near);
    }
}

OUT_OF_LINE void visit_operation(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    packet_hits found = {0};
    lanes = KERNEL(csg_hits)(world, index, lanes, &found);
    keep_hits(world, lanes, near, found);
}

void KERNEL(visit_object)(search *world, uint32_t index, uint32_t lanes, limn_vf near) {
    const placed_object *object = &world->tracer->objects[index];
    if ((object->layers & world->layers) == 0) {
        return;
    }
    if (object->kind == OBJECT_BALL) {
        visit_ball(world, index, lanes, near);
    } else if (object->kind == OBJECT_ROD) {
        visit_rod(world, index, lanes, near);
    } else if (object->kind == OBJECT_SHAPE) {
        visit_shape(world, index, lanes, near);
    } else if (object_is_operation(object)) {
        visit_operation(world, index, lanes, near);
    } else {
        visit_mesh(world, index, lanes, near);
    }
}

void KERNEL(visit_object_in_batch)(search *worlds, uint32_t index, uint64_t lanes, const limn_vf *near) {
    const placed_object *object = &worlds->tracer->objects[index];
    if ((object->kind == OBJECT_MESH || object->kind == OBJECT_INSTANCE) &&
        (object->layers & worlds->layers) != 0) {
        visit_mesh_in_batch(worlds, index, lanes, near);
        return;
    }
    FOR_VECTORS (v, lanes) {
        KERNEL(visit_object)(&worlds[v], index, lanes_in(lanes, v), near[v]);
    }
}

static void search_world(search *worlds, uint64_t lanes) {
    const object_group *group = worlds->tracer->groups;
    for (const bvh_box *item = group->listed; item < group->listed + group->listed_count; item++) {
        limn_vf near[VECTORS];
        uint64_t met = 0;
        FOR_VECTORS (v, lanes) {
            const box_ray ray = packet_box_ray(worlds[v].rays);
            const interval within =
                box_clip(&ray, box_splat(*item), (interval){worlds[v].rays->t_min, worlds[v].hits.t});
            near[v] = within.near;
            met |= lanes_from(interval_bits(within), v) & lanes;
        }
        if (met != 0) {
            KERNEL(visit_object_in_batch)(worlds, bvh_item_id(item), met, near);
        }
    }
    if (worlds->nodes != NULL) {
        uint64_t searching = 0;
        FOR_VECTORS (v, lanes) {
            searching |= lanes_from(simd_less_bits(limn_splat(0), worlds[v].hits.t), v);
        }
        KERNEL(walk_batch)(worlds, lanes & searching);
    }
}

// Begins the search of the vector of rays at `i`, and returns those that take part.
LIMN_INLINE uint32_t enter_world(const limn_tracer *tracer, const limn_ray_batch *rays, int32_t i, bool any,
                                 search *world, ray_packet *packet) {
    world->rays = packet;
    world->nodes = tracer->groups->tree.nodes;
    world->items = tracer->objects;
    world->item_size = sizeof(placed_object);
    world->any = any;
    world->mesh = NULL;
    world->tracer = tracer;
    world->layers = rays->layers != 0 ? rays->layers : UINT32_MAX;
    world->cull = rays->cull;
    const limn_vf t_min = limn_max(limn_load(rays->t_min, i), limn_splat(0));
    const limn_vf t_max = limn_load(rays->t_max, i);
    const limn_vi live =
        (simd_lane_numbers() + i < rays->count) & (t_min < t_max) & (limn_load(rays->t_min, i) < t_max);
    // The float just under t_max is the last that counts.
    world->hits.t = (limn_vf)(((limn_vi)t_max & live) + live);
    world->hits.u = world->hits.v = limn_splat(0);
    world->hits.object = limn_splat_int(NOTHING);
    world->hits.primitive = limn_splat_int(0);
    if (!limn_any(live)) {
        return 0;
    }
    const lane_ray ray = {limn_load3(rays->origin, i), limn_load3(rays->direction, i)};
    if (tracer->has_balls) {
        const limn_vf factor = moderating_factor(ray.direction);
        const limn_vf3 direction = limn_scale3(ray.direction, factor);
        const limn_vf inverse_length = 1.0F / limn_length(direction);
        world->unit_direction = limn_scale3(direction, inverse_length);
        world->inverse_length = inverse_length * factor;
    }
    return limn_mask_bits(live) & packet_set(packet, ray, t_min);
}

void KERNEL(trace_batch)(const limn_tracer *tracer, const limn_ray_batch *rays, limn_hit_batch *hits,
                         int32_t *blocked) {
    const int32_t count = MIN(rays->count, LIMN_BATCH);
    ray_packet packets[VECTORS];
    search worlds[VECTORS];
    uint64_t lanes = 0;
    LIMN_FOR_LANES (i, count) {
        const int32_t v = i / LIMN_LANES;
        lanes |= lanes_from(enter_world(tracer, rays, i, hits == NULL, &worlds[v], &packets[v]), v);
    }
    if (lanes != 0) {
        search_world(worlds, lanes);
    }
    LIMN_FOR_LANES (i, count) {
        const packet_hits *best = &worlds[i / LIMN_LANES].hits;
        const limn_vi found = best->object != NOTHING;
        if (hits == NULL) {
            limn_store_int(blocked, i, found);
            continue;
        }
        limn_store_int(hits->object, i, (best->object & found) - found);
        limn_store_int(hits->primitive, i, best->primitive);
        limn_store(hits->t, i, best->t);
        limn_store(hits->barycentric[0], i, best->u);
        limn_store(hits->barycentric[1], i, best->v);
    }
}
