// Shapes and CSG against a slow twin in doubles, which knows only whether a point is inside.
#include "trace/cast.h"

#include <stdlib.h>

enum {
    RAYS = 640,
    MAX_OBJECTS = 400,
    MARCHES = 1500,
};

typedef struct twin {
    limn_trace_object objects[MAX_OBJECTS];
    limn_mat4 inverses[MAX_OBJECTS];
    uint32_t count;
} twin;

static uint32_t twin_add(twin *model, limn_trace_object object) {
    cr_assert_lt(model->count, MAX_OBJECTS);
    (void)limn_mat4_invert(object.transform, &model->inverses[model->count]);
    model->objects[model->count] = object;
    return ++model->count;
}

static bool is_in_shape(const limn_shape *shape, limn_vec3 p) {
    const double radial = sqrt(p.x * p.x + p.z * p.z);
    switch (shape->type) {
    case LIMN_SHAPE_SPHERE:
        return limn_vec3_length(p) < 1;
    case LIMN_SHAPE_BOX:
        return fabs(p.x) < 1 && fabs(p.y) < 1 && fabs(p.z) < 1;
    case LIMN_SHAPE_CYLINDER:
        return fabs(p.y) < 1 && radial < 1;
    case LIMN_SHAPE_CONE:
        return fabs(p.y) < 1 && radial < 1 + (shape->top_radius - 1.0) * (p.y + 1) / 2;
    case LIMN_SHAPE_TORUS:
        return hypot(radial - 1, p.y) < shape->tube_radius;
    default:
        return p.y < 0;
    }
}

static bool is_in_operand(const twin *model, uint32_t index, limn_vec3 p) {
    return is_in_shape(&model->objects[index].shape, limn_mat4_point(&model->inverses[index], p));
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool is_inside(const twin *model, uint32_t index, limn_vec3 p) {
    const limn_csg operation = model->objects[index].operation;
    if (operation == LIMN_CSG_NONE) {
        return is_in_operand(model, index, p);
    }
    bool inside = false;
    bool first = true;
    for (uint32_t i = index + 1; i < model->count; i++) {
        if (model->objects[i].operand_of == index + 1) {
            inside = first || operation == LIMN_CSG_UNION
                         ? inside || is_inside(model, i, p)
                         : inside && is_inside(model, i, p) == (operation == LIMN_CSG_INTERSECTION);
            first = false;
        }
    }
    return inside;
}

static limn_vec3 along(limn_vec3 origin, limn_vec3 direction, double t) {
    return limn_vec3_add(origin, limn_vec3_scale(direction, t));
}

// Whether the ray stays in or out up to its hit, or while it is within `size` times 4 of where it aimed.
static bool is_clear(const twin *model, test_ray ray, const test_hit *hit, double size, double tolerance) {
    const double length = limn_vec3_length(ray.direction);
    const double start = fmax(0, 1 - 4 * size / length);
    const double end =
        fmin(1 + 4 * size / length, hit->object != 0 ? hit->t - 10 * tolerance / length : INFINITY);
    const bool at_origin = is_inside(model, 0, ray.origin);
    for (int32_t i = 0; i <= MARCHES && start < end; i++) {
        if (is_inside(model, 0, along(ray.origin, ray.direction, start + (end - start) * i / MARCHES)) !=
            at_origin) {
            return false;
        }
    }
    return true;
}

// Whether the solid, and the operand that is named, end at the hit as its normal says.
static bool is_on_surface(const twin *model, const test_hit *hit) {
    const limn_vec3 above = along(hit->position, hit->normal, hit->clearance);
    const limn_vec3 below = along(hit->position, hit->normal, -hit->clearance);
    return !is_inside(model, 0, above) && is_inside(model, 0, below) &&
           is_in_operand(model, hit->object - 1, above) != is_in_operand(model, hit->object - 1, below);
}

// Returns the number of hits. Rays that graze an edge may go either way, so `doubtful` of them may differ.
static int32_t assert_matches_twin(const twin *model, uint64_t *seed, double size, double distance,
                                   int32_t doubtful) {
    limn_tracer *tracer = test_tracer(test_context(), NULL, model->objects, model->count);
    test_ray *rays = random_rays(seed, RAYS, size, size * distance);
    test_hit *hits = cast_all(tracer, rays, RAYS, (test_query){0});
    int32_t found = 0;
    for (size_t i = 0; i < RAYS; i++) {
        const double tolerance = 3e-6 * size * distance * fmax(hits[i].t, 1);
        bool right = is_clear(model, rays[i], &hits[i], size, tolerance);
        if (hits[i].object != 0) {
            const limn_vec3 error =
                limn_vec3_sub(along(rays[i].origin, rays[i].direction, hits[i].t), hits[i].position);
            assert_near(limn_vec3_length(error), 0, tolerance + 1e-5 * size);
            assert_near(limn_vec3_length(hits[i].normal), 1, 1e-6);
            right &= is_on_surface(model, &hits[i]);
            found++;
        }
        if (!right && doubtful-- == 0) {
            cr_assert_fail("ray %zu hit object %d at %g (first shape %d, size %g, distance %g)", i,
                           hits[i].object, hits[i].t, model->objects[0].shape.type, size, distance);
        }
    }
    free(hits);
    free(rays);
    limn_tracer_destroy(tracer);
    return found;
}

Test(shapes, solids_match_their_twin_at_any_scale_and_distance) {
    static twin model;
    uint64_t seed = 1;
    const double sizes[] = {1, 1e-4, 1e4, 1};
    for (int32_t shape = 0; shape < TEST_SOLIDS; shape++) {
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            model.count = 0;
            twin_add(&model,
                     (limn_trace_object){random_transform(&seed, sizes[i], i % 2 == 0 ? 2 : 1, sizes[i] / 4),
                                         .shape = test_shapes[shape]});
            cr_assert_gt(assert_matches_twin(&model, &seed, sizes[i], i < 3 ? 3 : 1000, i < 3 ? 0 : 2), 5);
        }
    }
}

static test_hit hit_shape(limn_shape shape, limn_vec3 origin, limn_vec3 direction) {
    limn_tracer *tracer = test_tracer(test_context(), NULL, &(limn_trace_object){.shape = shape}, 1);
    const test_hit hit = cast_one(tracer, origin, direction);
    limn_tracer_destroy(tracer);
    return hit;
}

Test(shapes, faces_and_distances_are_as_worked_out_by_hand) {
    const limn_shape cone = {.type = LIMN_SHAPE_CONE};
    const limn_shape tube = {LIMN_SHAPE_CYLINDER, .open = true};
    const limn_vec3 down = {0, -1, 0};
    const limn_vec3 left = {-1, 0, 0};
    const struct {
        limn_shape shape;
        limn_vec3 origin, direction;
        double t; // 0 for a miss
        int32_t face;
        limn_vec3 normal;
    } cases[] = {
        {{.type = LIMN_SHAPE_SPHERE}, {0.6, 3, 0}, down, 2.2, 0, {0.6, 0.8, 0}},
        {{.type = LIMN_SHAPE_SPHERE}, {0, 0, 0}, {0, 0, 1e-25}, 1e25, 0, {0, 0, 1}},
        {{.type = LIMN_SHAPE_PLANE}, {1e6, -2, 0}, {1, 1, 0}, 2, 0, {0, 1, 0}},
        {{.type = LIMN_SHAPE_PLANE}, {0, -2, 0}, left, .t = 0},
        {{.type = LIMN_SHAPE_SQUARE}, {0.9, 3, 0.9}, down, 3, 0, {0, 1, 0}},
        {{.type = LIMN_SHAPE_SQUARE}, {2, 1, 0}, {-0.9, -1, 0}, .t = 0},
        {{.type = LIMN_SHAPE_DISC}, {0.7, -3, 0.7}, {0, 2, 0}, 1.5, 0, {0, 1, 0}},
        {{.type = LIMN_SHAPE_DISC}, {0.8, 3, 0.8}, down, .t = 0},
        {{.type = LIMN_SHAPE_BOX}, {3, 0, 0}, left, 2, 1, {1, 0, 0}},
        {{.type = LIMN_SHAPE_BOX}, {0, 0, 0}, {0, 0, -1}, 1, 4, {0, 0, -1}},
        {{.type = LIMN_SHAPE_CYLINDER}, {0.5, 3, 0}, down, 2, LIMN_FACE_TOP, {0, 1, 0}},
        {{.type = LIMN_SHAPE_CYLINDER}, {0.8, 3, 0.8}, down, .t = 0},
        {tube, {0.5, 3, 0}, down, .t = 0},
        {tube, {0, 2, 0}, {0.5, -1, 0}, 2, LIMN_FACE_SIDE, {1, 0, 0}},
        {tube, {3, 0, 0}, left, 2, LIMN_FACE_SIDE, {1, 0, 0}},
        {cone, {0.5, 3, 0}, down, 3, LIMN_FACE_SIDE, {sqrt(0.8), sqrt(0.2), 0}},
        {cone, {0, 0, 0}, down, 1, LIMN_FACE_BOTTOM, down},
        {cone, {-1, 2, 0}, {0.5, -1, 0}, 1.5, LIMN_FACE_SIDE, {-sqrt(0.8), sqrt(0.2), 0}},
        {{.type = LIMN_SHAPE_TORUS}, {3, 0, 0}, left, 1.75, 0, {1, 0, 0}},
        {{.type = LIMN_SHAPE_TORUS}, {0, 0, 0}, left, 0.75, 0, {1, 0, 0}},
        {{.type = LIMN_SHAPE_TORUS}, {1, 3, 0}, down, 2.75, 0, {0, 1, 0}},
        {{.type = LIMN_SHAPE_TORUS}, {0, 3, 0}, down, .t = 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const test_hit hit = hit_shape(cases[i].shape, cases[i].origin, cases[i].direction);
        cr_assert(fabs(hit.t - cases[i].t) <= 1e-6 * cases[i].t && hit.primitive == cases[i].face &&
                      limn_vec3_length(limn_vec3_sub(hit.normal, cases[i].normal)) < 1e-5,
                  "case %zu: face %d at %g", i, hit.primitive, hit.t);
    }
}

// NOLINTNEXTLINE(misc-no-recursion)
static void add_random_solid(twin *model, uint64_t *seed, uint32_t parent, int32_t depth, double size) {
    if (depth == 0) {
        const limn_shape shape = test_shapes[test_random(seed) % TEST_SOLIDS];
        twin_add(model, (limn_trace_object){random_transform(seed, 0.7 * size, 1.5, 0.6 * size),
                                            .shape = shape, .operand_of = parent});
        return;
    }
    const limn_csg operation = LIMN_CSG_UNION + test_random(seed) % 3;
    const uint32_t self = twin_add(model, (limn_trace_object){.operation = operation, .operand_of = parent});
    for (uint32_t left = operation == LIMN_CSG_INTERSECTION ? 2 : 2 + test_random(seed) % 5; left > 0;
         left--) {
        add_random_solid(model, seed, self, (int32_t)(test_random(seed) % depth), size);
    }
}

Test(csg, random_solids_match_their_twin) {
    static twin model;
    uint64_t seed = 2;
    int32_t found = 0;
    for (int32_t i = 0; i < 18; i++) {
        const double size = pow(1e4, i % 3 - 1);
        model.count = 0;
        add_random_solid(&model, &seed, 0, 1 + i / 6, size);
        found += assert_matches_twin(&model, &seed, size, 2, 1);
    }
    cr_assert_gt(found, RAYS * 3);
}

Test(csg, hundreds_of_operands_match_their_twin) {
    static twin model;
    uint64_t seed = 3;
    twin_add(&model, (limn_trace_object){.operation = LIMN_CSG_DIFFERENCE});
    twin_add(&model,
             (limn_trace_object){limn_mat4_identity(), .shape.type = LIMN_SHAPE_BOX, .operand_of = 1});
    while (model.count < 200) {
        twin_add(&model, (limn_trace_object){random_transform(&seed, 0.2, 2, 1),
                                             .shape = test_shapes[model.count % 3], .operand_of = 1});
    }
    cr_assert_gt(assert_matches_twin(&model, &seed, 1, 2, 1), RAYS / 2);
}

// Each level takes the next from a sphere, which leaves shells like an onion's.
Test(csg, operations_nest_64_deep_and_no_deeper) {
    limn_trace_object objects[130];
    for (uint32_t i = 0; i < 130; i += 2) {
        const double radius = 100 - i / 2.0;
        objects[i] = (limn_trace_object){.operation = LIMN_CSG_DIFFERENCE, .operand_of = i > 0 ? i - 1 : 0};
        objects[i + 1] = (limn_trace_object){limn_mat4_scaling((limn_vec3){radius, radius, radius}),
                                             .shape.type = LIMN_SHAPE_SPHERE, .operand_of = i + 1};
    }
    limn_tracer *tracer = test_tracer(test_context(), NULL, objects, 128);
    for (int32_t level = 0; level < 64; level++) {
        const test_hit hit = cast_one(tracer, (limn_vec3){100.5 - level, 0, 0}, (limn_vec3){-1, 0, 0});
        cr_assert_eq(hit.object, 2 * level + 2);
        assert_near(hit.normal.x, level % 2 == 0 ? 1 : -1, 1e-6);
    }
    limn_tracer_destroy(tracer);
    limn_error error;
    cr_assert_null(limn_tracer_create(test_context(),
                                      &(limn_tracer_desc){.objects = objects, .object_count = 130}, &error));
    cr_assert_str_eq(error.message, "object 129: operations are nested more than 64 deep");
}

// The operands are given in the space of a part, which is then placed in many ways. Rays go down through the
// square of its top that is within 0.2 of the middle.
static void assert_always_hits(const limn_trace_object *operands, size_t count, int32_t object) {
    uint64_t seed = 4;
    for (int32_t trial = 0; trial < 60; trial++) {
        const double size = pow(1e4, trial % 3 - 1);
        const limn_mat4 part =
            trial == 1 ? limn_mat4_identity() : random_transform(&seed, size, 2, size * (trial % 4) * 10);
        limn_trace_object objects[4];
        for (size_t i = 0; i < count; i++) {
            objects[i] = operands[i];
            objects[i].transform = i > 0 ? limn_mat4_multiply(part, operands[i].transform) : part;
        }
        test_ray rays[256];
        for (size_t i = 0; i < COUNT_OF(rays); i++) {
            const limn_vec3 direction = limn_vec3_add((limn_vec3){0, -1, 0}, random_point(&seed, 0.2));
            const limn_vec3 origin = along(random_point(&seed, 0.2), direction, i % 2 == 0 ? -2 : -200);
            rays[i] = ray_from(limn_mat4_point(&part, origin), limn_mat4_direction(&part, direction));
        }
        limn_tracer *tracer = test_tracer(test_context(), NULL, objects, count);
        test_hit *hits = cast_all(tracer, rays, COUNT_OF(rays), (test_query){0});
        for (size_t i = 0; i < COUNT_OF(rays); i++) {
            if (hits[i].object != object) {
                cr_assert_fail("trial %d: ray %zu hit object %d, not %d", trial, i, hits[i].object, object);
            }
        }
        free(hits);
        limn_tracer_destroy(tracer);
    }
}

Test(csg, coincident_faces_leave_no_skin_or_speckle) {
    const limn_trace_object plate = {placed((limn_vec3){0.3, 0, 0.1}, (limn_vec3){3, 0.3, 2}),
                                     .shape.type = LIMN_SHAPE_BOX, .operand_of = 1};
    const limn_trace_object drill = {placed((limn_vec3){0}, (limn_vec3){0.9, 0.3, 0.9}),
                                     .shape.type = LIMN_SHAPE_CYLINDER, .operand_of = 1};
    limn_trace_object resting = drill;
    resting.transform.m[1][3] = 0.6;
    limn_trace_object ball = drill;
    ball.shape.type = LIMN_SHAPE_SPHERE;
    const limn_trace_object difference = {.operation = LIMN_CSG_DIFFERENCE};
    assert_always_hits((limn_trace_object[]){difference, plate, drill}, 3, 0);
    assert_always_hits((limn_trace_object[]){difference, ball, ball}, 3, 0);
    assert_always_hits((limn_trace_object[]){difference, plate, resting}, 3, 2);
    assert_always_hits((limn_trace_object[]){{.operation = LIMN_CSG_UNION}, drill, plate}, 3, 2);
    assert_always_hits((limn_trace_object[]){{.operation = LIMN_CSG_INTERSECTION}, plate, resting}, 3, 0);
}

Test(csg, a_union_has_no_inner_faces_and_operands_keep_their_layers_and_sides) {
    const limn_trace_object objects[] = {{.operation = LIMN_CSG_UNION},
                                         {.shape.type = LIMN_SHAPE_BOX, .operand_of = 1, .layers = 1},
                                         {limn_mat4_translation((limn_vec3){2, 0, 0}),
                                          .shape.type = LIMN_SHAPE_BOX, .operand_of = 1, .layers = 2,
                                          .one_sided = true}};
    limn_tracer *tracer = test_tracer(test_context(), NULL, objects, 3);
    const test_ray ray = ray_from((limn_vec3){-5, 0, 0}, (limn_vec3){1, 0, 0});
    const test_query queries[] = {{.cull = true}, {.layers = 2}, {.layers = 2, .cull = true}};
    const float distances[] = {4, 8, 0};
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        test_hit *hit = cast_all(tracer, &ray, 1, queries[i]);
        cr_assert_eq(hit->t, distances[i], "query %zu", i);
        free(hit);
    }
    limn_tracer_destroy(tracer);
}
