// Constructive solid geometry, without lists of spans. A probe steps along the ray from one operand's surface
// to the next, and the first step that takes it into or out of the whole solid is the hit.
//
// Each crossing is known only to within its rounding error, and a step passes every crossing that may be at
// the same place. So faces that are meant to coincide are crossed together, and leave no skin between them.
#include "trace/search.h"
#include "trace/shapes.h"
#include "trace/surface.h"

// A grazing ray's error along itself grows without limit, but a step must not skip what lies beyond.
static const float MAX_GRAZING = 1024;

enum {
    REMEMBERED_SHAPES = 32
};

// Where the rays cross one shape. Every step asks, so the answer is kept.
typedef struct crossings {
    limn_vf t[4], slack[4];
    limn_vi face[4];
    int32_t count;
} crossings;

typedef struct probe {
    const search *world;
    box_ray ray;
    interval step;  // from where it was to where it is
    interval next;  // the earliest and latest that the next crossing may be
    uint32_t lanes; // the rays that are still under way
    uint32_t
        remembered[REMEMBERED_SHAPES]; // each shape has one place, by its index; 0 is none, else index + 1
    crossings *of_shapes;
} probe;

// What a step means for one solid. Where `was` and `is` differ, the rest names the surface that was crossed.
typedef struct passage {
    uint32_t was, is; // the rays that were inside, and those that now are
    limn_vf t;
    limn_vi object, face;
} passage;

// The rounding of a ray on its way into a shape's space is at most at_origin + t * growth.
typedef struct ray_error {
    limn_vf3 at_origin, growth;
} ray_error;

static ray_error error_in_space(lane_ray ray, lane_space space) {
    const lane_matrix spread = matrix_abs(space.to_local);
    const limn_vf3 offset =
        limn_scale3(abs3(limn_sub3(ray.origin, space.position)), limn_splat(4 * ROUNDING));
    const limn_vf3 placing = limn_add_scaled3(offset, abs3(space.position), limn_splat(2 * ROUNDING));
    return (ray_error){matrix_apply(spread, placing),
                       matrix_apply(spread, limn_scale3(abs3(ray.direction), limn_splat(4 * ROUNDING)))};
}

static limn_vf crossing_error(const placed_object *object, const lane_ray *ray, const ray_error *error,
                              limn_vf t, limn_vi face) {
    const surface_point point = on_shape(object->shape, limn_splat(object->radius), face, ray_at(*ray, t));
    const limn_vf3 spread = limn_add_scaled3(error->at_origin, error->growth, limn_abs(t));
    const limn_vf across = limn_dot(abs3(point.normal), spread) + point.error;
    return limn_min(across / limn_abs(limn_dot(point.normal, ray->direction)),
                    (largest(spread) + point.error) * MAX_GRAZING / largest(abs3(ray->direction)));
}

static void find_crossings(const probe *walk, uint32_t index, crossings *out) {
    const placed_object *object = &walk->world->tracer->objects[index];
    const lane_space space = object_space(object);
    const lane_ray ray = ray_into_space(packet_ray(walk->world->rays), space);
    const ray_error error = error_in_space(packet_ray(walk->world->rays), space);
    span spans[2];
    out->count = 2 * shape_spans(object, ray, walk->lanes, spans);
    for (int32_t i = 0; i < out->count; i++) {
        const limn_vf t = out->t[i] = i % 2 == 0 ? spans[i / 2].enter : spans[i / 2].leave;
        const limn_vi face = out->face[i] = i % 2 == 0 ? spans[i / 2].enter_face : spans[i / 2].leave_face;
        const uint32_t finite = walk->lanes & simd_less_bits(limn_abs(t), limn_splat(INFINITY));
        out->slack[i] = finite == 0 ? limn_splat(0)
                                    : simd_select_bits(finite, crossing_error(object, &ray, &error, t, face),
                                                       limn_splat(0));
    }
}

static void probe_shape(probe *walk, uint32_t index, uint32_t lanes, passage *result) {
    crossings *shape = &walk->of_shapes[index % REMEMBERED_SHAPES];
    if (walk->remembered[index % REMEMBERED_SHAPES] != index + 1) {
        walk->remembered[index % REMEMBERED_SHAPES] = index + 1;
        find_crossings(walk, index, shape);
    }
    *result = (passage){.object = limn_splat_int((int32_t)index)};
    for (int32_t i = 0; i < shape->count; i++) {
        const limn_vf t = shape->t[i];
        const limn_vf slack = shape->slack[i];
        const limn_vi face = shape->face[i];
        const uint32_t passed_before = lanes & simd_less_equal_bits(t - slack, walk->step.near);
        const uint32_t passed = lanes & simd_less_equal_bits(t - slack, walk->step.far);
        result->was ^= passed_before;
        result->is ^= passed;
        result->t = simd_select_bits(passed & ~passed_before, t, result->t);
        result->face = simd_select_int_bits(passed & ~passed_before, face, result->face);
        const uint32_t sooner = lanes & ~passed & simd_less_bits(t - slack, walk->next.near);
        walk->next.near = simd_select_bits(sooner, t - slack, walk->next.near);
        walk->next.far = simd_select_bits(sooner, t + slack, walk->next.far);
    }
}

// The operands of one operation, as they are gathered.
typedef struct tally {
    passage all;     // `was` and `is` are of any operand
    limn_vi operand; // the first that was crossed, whose surface counts
} tally;

static void probe_object(probe *walk, uint32_t index, uint32_t lanes, passage *result);

// The rays for which a box matters: it is neither behind the step nor beyond the next crossing.
LIMN_INLINE uint32_t probe_box(const probe *walk, bvh_box box) {
    const limn_vf limit = limn_min(walk->next.near * (1 + 8 * ROUNDING * MAX_GRAZING), limn_splat(FLT_MAX));
    return interval_bits(box_clip(&walk->ray, box_splat(box), (interval){walk->step.near, limit}));
}

// NOLINTBEGIN(misc-no-recursion): operations nest at most MAX_NESTING deep
static void tally_operand(probe *walk, uint32_t index, uint32_t lanes, tally *sum) {
    if (lanes == 0) {
        return;
    }
    passage one;
    probe_object(walk, index, lanes, &one);
    const uint32_t first = (one.was ^ one.is) & limn_mask_bits((int32_t)index < sum->operand);
    sum->operand = simd_select_int_bits(first, limn_splat_int((int32_t)index), sum->operand);
    sum->all =
        (passage){sum->all.was | one.was, sum->all.is | one.is, simd_select_bits(first, one.t, sum->all.t),
                  simd_select_int_bits(first, one.object, sum->all.object),
                  simd_select_int_bits(first, one.face, sum->all.face)};
}

static void tally_tree(probe *walk, const bvh_node *nodes, uint32_t index, uint32_t lanes, tally *sum) {
    const bvh_node *node = &nodes[index];
    for (int32_t slot = 0; slot < node->count; slot++) {
        const uint32_t child = node->children[slot];
        const uint32_t within = lanes & probe_box(walk, bvh_child_box(node, slot));
        if (bvh_is_leaf(child)) {
            tally_operand(walk, bvh_leaf_first(child), within, sum);
        } else if (within != 0) {
            tally_tree(walk, nodes, child, within, sum);
        }
    }
}

// A point must be in all of an intersection's operands and in the first of a difference's. While a ray is
// outside one of those, the later operands cannot matter.
static void probe_operation(probe *walk, const placed_object *operation, uint32_t lanes, passage *result) {
    const object_group *group = &walk->world->tracer->groups[operation->index];
    tally sum = {.operand = limn_splat_int(NOTHING)};
    uint32_t was = lanes;
    uint32_t is = lanes;
    for (uint32_t i = 0; i < group->listed_count && lanes != 0; i++) {
        tally_operand(walk, bvh_item_id(&group->listed[i]), lanes & probe_box(walk, group->listed[i]), &sum);
        if (operation->kind == OBJECT_INTERSECTION || (operation->kind == OBJECT_DIFFERENCE && i == 0)) {
            lanes &= sum.all.was | sum.all.is;
            was &= sum.all.was;
            is &= sum.all.is;
            sum.all.was = sum.all.is = 0;
        }
    }
    if (group->tree.nodes != NULL && lanes != 0) {
        tally_tree(walk, group->tree.nodes, 0, lanes, &sum);
    }
    *result = sum.all;
    if (operation->kind != OBJECT_UNION) {
        result->was = was & ~sum.all.was;
        result->is = is & ~sum.all.is;
    }
}

static void probe_object(probe *walk, uint32_t index, uint32_t lanes, passage *result) {
    const placed_object *object = &walk->world->tracer->objects[index];
    if (object_is_operation(object)) {
        probe_operation(walk, object, lanes, result);
    } else {
        probe_shape(walk, index, lanes, result);
    }
}
// NOLINTEND(misc-no-recursion)

// The rays that crossed a surface which their query sees.
static uint32_t visible_crossings(const search *world, const passage *solid) {
    uint32_t visible = 0;
    for (uint32_t crossed = solid->was ^ solid->is; crossed != 0;) {
        const int32_t lane = take_lowest_bit(&crossed);
        const placed_object *operand = &world->tracer->objects[solid->object[lane]];
        const bool culled = world->cull && operand->one_sided && (solid->was >> lane & 1) != 0;
        visible |= (uint32_t)((operand->layers & world->layers) != 0 && !culled) << lane;
    }
    return visible;
}

uint32_t KERNEL(csg_hits)(const search *world, uint32_t index, uint32_t lanes, packet_hits *found) {
    crossings of_shapes[REMEMBERED_SHAPES];
    probe walk = {world, packet_box_ray(world->rays), .step = {world->rays->t_min, world->rays->t_min},
                  .of_shapes = of_shapes};
    limn_vf earliest = world->rays->t_min;
    uint32_t hit = 0;
    while (lanes != 0) {
        walk.lanes = lanes;
        walk.next = (interval){limn_splat(INFINITY), limn_splat(INFINITY)};
        passage solid;
        probe_object(&walk, index, lanes, &solid);
        const uint32_t arrived = visible_crossings(world, &solid);
        found->t = simd_select_bits(arrived, limn_max(solid.t, earliest), found->t);
        found->object = simd_select_int_bits(arrived, solid.object, found->object);
        found->primitive = simd_select_int_bits(arrived, solid.face, found->primitive);
        hit |= arrived;
        lanes &= ~arrived & simd_less_equal_bits(walk.next.near, world->hits.t);
        earliest = walk.next.near;
        walk.step = (interval){walk.step.far, walk.next.far};
    }
    return hit;
}
