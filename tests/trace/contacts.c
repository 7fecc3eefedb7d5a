// A ray that leaves a contact by its clearance must not hit the surface there again.
#include "trace/cast.h"

#include <stdlib.h>

enum {
    RAYS = 4096
};

// Leaves on the normal's side (1) or the other (-1), at angles down to a hundredth of a radian.
static test_ray spawn(const test_hit *hit, double side, uint64_t *seed) {
    const limn_vec3 tangent = limn_vec3_normalize(limn_vec3_cross(hit->normal, random_point(seed, 1)));
    const double rise = side * pow(10, test_uniform(seed, -2, 1));
    return ray_from(limn_vec3_add(hit->position, limn_vec3_scale(hit->normal, side * hit->clearance)),
                    limn_vec3_add(tangent, limn_vec3_scale(hit->normal, rise)));
}

// A ray that hit where it starts would meet the surface from the wrong side: from behind, if it left in
// front. In a flat or closed surface's own company, nothing else can be met so.
static void assert_no_self_hits(const limn_trace_mesh *meshes, const limn_trace_object *objects, size_t count,
                                double size, uint64_t *seed) {
    const limn_vec3 centre = mat4_column(&objects[count - 1].transform, 3);
    limn_tracer *tracer = test_tracer(test_context(), meshes, objects, count);
    test_ray *rays = random_rays(seed, RAYS, size, size * (test_random(seed) % 2 == 0 ? 3 : 3000));
    for (size_t i = 0; i < RAYS; i++) {
        rays[i].origin = limn_vec3_add(rays[i].origin, centre);
    }
    test_hit *hits = cast_all(tracer, rays, RAYS, (test_query){0});
    size_t found = 0;
    for (size_t i = 0; i < RAYS; i++) {
        rays[i] = hits[i].object != 0 ? spawn(&hits[i], i % 2 == 0 ? 1 : -1, seed) : (test_ray){0};
        found += hits[i].object != 0;
    }
    cr_assert_gt(found, 30);
    test_hit *again = cast_all(tracer, rays, RAYS, (test_query){0});
    for (size_t i = 0; i < RAYS; i++) {
        const double facing = limn_vec3_dot(again[i].normal, rays[i].direction) * (i % 2 == 0 ? 1 : -1);
        if (again[i].object == hits[i].object && facing > 0 &&
            limn_vec3_dot(again[i].normal, hits[i].normal) > 0.99 && again[i].t < 1000 * hits[i].clearance) {
            cr_assert_fail("shape %d of size %g: ray %zu hit again at %g, with a clearance of %g",
                           objects[count - 1].shape.type, size, i, again[i].t, hits[i].clearance);
        }
        const double reach = size + limn_vec3_length(hits[i].position);
        assert_near(hits[i].clearance, 0, 2e-5 * reach + 1e-8 * hits[i].t * size * 3000);
    }
    free(again);
    free(hits);
    free(rays);
    limn_tracer_destroy(tracer);
}

Test(contacts, rays_that_leave_a_shape_or_operand_do_not_hit_it_there) {
    uint64_t seed = 1;
    for (int32_t trial = 0; trial < 18 * TEST_SHAPES; trial++) {
        const double size = pow(1e4, trial % 3 - 1);
        const limn_mat4 transform =
            random_transform(&seed, size, 1 + trial / 3 % 2, trial / 6 % 3 * 20 * size);
        const limn_trace_object object = {transform, .shape = test_shapes[trial / 18]};
        assert_no_self_hits(NULL, &object, 1, size, &seed);
        if (trial / 18 < TEST_SOLIDS) {
            const limn_trace_object hollow[] = {{.operation = LIMN_CSG_DIFFERENCE},
                                                {transform, .shape.type = LIMN_SHAPE_PLANE, .operand_of = 1},
                                                {transform, .shape.type = LIMN_SHAPE_BOX, .operand_of = 1},
                                                {transform, .shape = object.shape, .operand_of = 1}};
            assert_no_self_hits(NULL, hollow, object.shape.type == LIMN_SHAPE_PLANE ? 3 : 4, size, &seed);
        }
    }
}

static void move_vertices(limn_trace_mesh *source, limn_mat4 transform) {
    for (float *p = (float *)source->positions; p < source->positions + (size_t)source->vertex_count * 3;
         p += 3) {
        const limn_vec3 moved = limn_mat4_point(&transform, limn_vec3_load(p));
        memcpy(p, (float[]){(float)moved.x, (float)moved.y, (float)moved.z}, 3 * sizeof(float));
    }
}

Test(contacts, rays_that_leave_a_mesh_do_not_hit_it_there) {
    uint64_t seed = 2;
    for (int32_t trial = 0; trial < 54; trial++) {
        const double size = pow(1e4, trial % 3 - 1);
        limn_trace_mesh globe = test_globe(trial / 18 == 0 ? 2 : 50);
        limn_trace_object object = {random_transform(&seed, size, 3, trial / 3 % 3 * 20 * size), .mesh = 1};
        if (trial / 18 == 2) { // slivers, askew in their own space
            const limn_mat4 askew = limn_mat4_rotation((limn_vec3){1, 2, 3}, 1);
            move_vertices(&globe, limn_mat4_multiply(askew, limn_mat4_scaling((limn_vec3){0.05, 3, 0.05})));
        }
        if (trial / 9 % 2 == 0) {
            object.transform = limn_mat4_identity();
            move_vertices(&globe, limn_mat4_scaling((limn_vec3){size, size, size}));
        }
        assert_no_self_hits(&globe, &object, 1, size, &seed);
        test_mesh_free(&globe);
    }
}

// A sheet a ten-thousandth above the floor, a thousand out from the origin.
Test(contacts, a_huge_floor_still_gets_contact_shadows) {
    const float corners[] = {-1e6F, 0, 1e6F, 1e6F, 0, 1e6F, 0, 0, -1e6F};
    const limn_trace_mesh floor_mesh = {corners, NULL, 3, 1, false};
    const limn_trace_object floors[] = {{.mesh = 1},
                                        {.shape.type = LIMN_SHAPE_PLANE},
                                        {placed((limn_vec3){0}, (limn_vec3){3, 3, 3}), .mesh = 1}};
    for (size_t i = 0; i < COUNT_OF(floors); i++) {
        const limn_trace_object objects[] = {
            floors[i],
            {limn_mat4_translation((limn_vec3){1001.1, 1e-4, 0}), .shape.type = LIMN_SHAPE_SQUARE}};
        limn_tracer *tracer = test_tracer(test_context(), &floor_mesh, objects, 2);
        const test_hit hit = cast_one(tracer, (limn_vec3){997, 2.1, 0.3}, (limn_vec3){1, -0.7, 0});
        cr_assert(hit.object == 1 && hit.position.y == 0 && hit.clearance > 0 && hit.clearance < 1e-6);
        assert_near(hit.position.x, 1000, 1e-3);
        const limn_vec3 start = {hit.position.x, hit.clearance, hit.position.z};
        cr_assert_eq(cast_one(tracer, start, (limn_vec3){1, 2e-4, 0}).object, 2);
        cr_assert_eq(cast_one(tracer, start, (limn_vec3){-1, 2e-4, 0}).object, 0);
        limn_tracer_destroy(tracer);
    }
}
