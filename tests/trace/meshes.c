#include "trace/cast.h"

#include <stdlib.h>

static const float SQUARE[] = {-1, 0, 1, 1, 0, 1, 1, 0, -1, -1, 0, -1};
static const uint32_t SQUARE_INDICES[] = {0, 1, 2, 0, 2, 3};
static const limn_trace_mesh FLOOR = {SQUARE, SQUARE_INDICES, 4, 2, false};

// Moeller and Trumbore's test in doubles. The margin is the least weight of a corner: negative for a miss.
typedef struct plain_hit {
    double t, u, v, margin;
} plain_hit;

static plain_hit plain_intersect(const limn_trace_mesh *source, uint32_t id, const limn_mat4 *transform,
                                 test_ray ray) {
    const limn_vec3 a = limn_mat4_point(transform, test_corner(source, id, 0));
    const limn_vec3 ab = limn_vec3_sub(limn_mat4_point(transform, test_corner(source, id, 1)), a);
    const limn_vec3 ac = limn_vec3_sub(limn_mat4_point(transform, test_corner(source, id, 2)), a);
    const limn_vec3 p = limn_vec3_cross(ray.direction, ac);
    const limn_vec3 q = limn_vec3_cross(limn_vec3_sub(ray.origin, a), ab);
    const double volume = limn_vec3_dot(ab, p);
    const double u = limn_vec3_dot(limn_vec3_sub(ray.origin, a), p) / volume;
    const double v = limn_vec3_dot(ray.direction, q) / volume;
    return (plain_hit){limn_vec3_dot(ac, q) / volume, u, v, fmin(fmin(u, v), 1 - u - v)};
}

Test(meshes, hits_agree_with_a_plain_test_in_doubles) {
    uint64_t seed = 1;
    limn_trace_mesh soup = test_soup(&seed, 500);
    const limn_trace_object object = {random_transform(&seed, 1, 2, 0.2), .mesh = 1};
    limn_tracer *tracer = test_tracer(test_context(), &soup, &object, 1);
    const size_t count = 2000;
    test_ray *rays = random_rays(&seed, count, 1, 3);
    test_hit *hits = cast_all(tracer, rays, count, (test_query){0});
    for (size_t i = 0; i < count; i++) {
        for (uint32_t id = 0; id < soup.triangle_count; id++) {
            const plain_hit plain = plain_intersect(&soup, id, &object.transform, rays[i]);
            if (hits[i].object != 0 && hits[i].primitive == (int32_t)id) {
                assert_near(hits[i].t, plain.t, 1e-4);
                assert_near(hits[i].u, plain.u, 1e-2);
                assert_near(hits[i].v, plain.v, 1e-2);
                cr_assert_gt(plain.margin, -1e-4);
            } else if (plain.margin > 1e-4 && plain.t > 1e-5) {
                cr_assert(hits[i].object != 0 && hits[i].t < plain.t + 1e-5, "ray %zu missed triangle %u", i,
                          id);
            }
        }
    }
    free(hits);
    free(rays);
    limn_tracer_destroy(tracer);
    test_mesh_free(&soup);
}

// Aims at every corner and at points on every edge, from inside.
static void assert_watertight(const limn_trace_mesh *closed, limn_mat4 transform, uint64_t *seed) {
    limn_tracer *tracer = test_tracer(test_context(), closed, &(limn_trace_object){transform, .mesh = 1}, 1);
    const size_t count = (size_t)closed->triangle_count * 48;
    test_ray *rays = calloc(count, sizeof *rays);
    for (uint32_t i = 0; i < count; i++) {
        const limn_vec3 from = test_corner(closed, i / 48, i % 3);
        const limn_vec3 edge = limn_vec3_sub(test_corner(closed, i / 48, (i + 1) % 3), from);
        const limn_vec3 target =
            limn_vec3_add(from, limn_vec3_scale(edge, i % 2 == 0 ? 0 : test_uniform(seed, 0, 1)));
        // From the centre, from anywhere, and from just under the surface.
        const limn_vec3 inside = i % 48 < 6    ? (limn_vec3){0}
                                 : i % 48 < 36 ? random_point(seed, 0.3)
                                               : limn_vec3_scale(target, 0.999);
        const limn_vec3 origin = ray_from(limn_mat4_point(&transform, inside), inside).origin;
        rays[i] = ray_from(origin, limn_vec3_sub(limn_mat4_point(&transform, target), origin));
    }
    test_hit *hits = cast_all(tracer, rays, count, (test_query){0});
    for (size_t i = 0; i < count; i++) {
        assert_near(hits[i].t, 1, 0.01);
    }
    free(hits);
    free(rays);
    limn_tracer_destroy(tracer);
}

Test(meshes, no_ray_escapes_through_an_edge_or_vertex) {
    uint64_t seed = 2;
    const uint32_t rings[] = {2, 7, 40};
    const double scales[] = {1e-4, 1, 1e4};
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        limn_trace_mesh globe = test_globe(rings[i]);
        assert_watertight(&globe, limn_mat4_identity(), &seed);
        for (size_t j = 0; j < COUNT_OF(scales); j++) {
            assert_watertight(&globe, random_transform(&seed, scales[j], 2, scales[j]), &seed);
        }
        test_mesh_free(&globe);
    }
}

Test(meshes, a_mirrored_instance_keeps_its_outside) {
    limn_trace_mesh globe = test_globe(8);
    // The last is so thin, and so askew, that the mesh is copied into world space.
    const limn_mat4 turn = limn_mat4_rotation((limn_vec3){1, 2, 3}, 1);
    const limn_mat4 transforms[] = {limn_mat4_identity(), limn_mat4_scaling((limn_vec3){-1, 1, 1}),
                                    limn_mat4_multiply(limn_mat4_scaling((limn_vec3){1, 1, -1e-4}), turn)};
    for (size_t i = 0; i < COUNT_OF(transforms); i++) {
        const limn_trace_object object = {transforms[i], .mesh = 1, .one_sided = true};
        limn_tracer *tracer = test_tracer(test_context(), &globe, &object, 1);
        const test_ray rays[2] = {ray_from((limn_vec3){0.1, 0.1, 3}, (limn_vec3){0, 0, -1}),
                                  ray_from((limn_vec3){0.1, 0.1, 0}, (limn_vec3){0, 0, -1})};
        test_hit *hits = cast_all(tracer, rays, 2, (test_query){.cull = true});
        cr_assert(hits[0].object == 1 && hits[0].t < 3 && hits[0].normal.z > 0.9);
        cr_assert_eq(hits[1].object, 0);
        cr_assert_lt(cast_one(tracer, rays[1].origin, rays[1].direction).normal.z, -0.9);
        free(hits);
        limn_tracer_destroy(tracer);
    }
    test_mesh_free(&globe);
}

Test(meshes, a_flattened_mesh_is_hit_but_a_flattened_shape_is_not) {
    const limn_trace_object objects[] = {
        {placed((limn_vec3){0, 2, 0}, (limn_vec3){3, 0, 3}), .shape.type = LIMN_SHAPE_SPHERE},
        {placed((limn_vec3){0, 1, 0}, (limn_vec3){3, 0, 3}), .mesh = 1}};
    limn_tracer *tracer = test_tracer(test_context(), &FLOOR, objects, 2);
    const test_hit hit = cast_one(tracer, (limn_vec3){2, 5, 0}, (limn_vec3){0, -1, 0});
    cr_assert(hit.object == 2 && hit.t == 4 && hit.normal.y == 1);
    limn_tracer_destroy(tracer);
}

Test(meshes, a_range_leaves_out_its_ends_and_layers_choose_objects) {
    const limn_trace_object objects[] = {
        {.mesh = 1, .layers = 1}, {limn_mat4_translation((limn_vec3){0, -1, 0}), .mesh = 1, .layers = 6}};
    limn_tracer *tracer = test_tracer(test_context(), &FLOOR, objects, 2);
    const limn_vec3 origin = {0.5, 2, 0};
    const limn_vec3 down = {0, -1, 0};
    const test_ray rays[] = {
        {origin, down, 0, 2}, {origin, down, 0, 2.001}, {origin, down, 2, 9}, {origin, down, 9, 1}};
    const int32_t expected[2][4] = {{0, 1, 2, 0}, {0, 0, 2, 0}};
    for (uint32_t layers = 0; layers < 2; layers++) {
        test_hit *hits = cast_all(tracer, rays, 4, (test_query){.layers = 2 * layers});
        for (int32_t i = 0; i < 4; i++) {
            cr_assert_eq(hits[i].object, expected[layers][i], "ray %d", i);
        }
        free(hits);
    }
    limn_tracer_destroy(tracer);
}

Test(meshes, damaged_triangles_do_not_hide_the_others) {
    uint64_t seed = 3;
    limn_trace_mesh soup = test_soup(&seed, 3000);
    limn_trace_mesh sound = soup;
    sound.triangle_count = 2000;
    const float damage[] = {NAN, INFINITY, -INFINITY, 3e38F, -1e36F, 1e25F, 1e-42F, 0};
    for (size_t i = (size_t)2000 * 9; i < (size_t)3000 * 9; i++) {
        ((float *)soup.positions)[i] = i / 9 % 2 == 0 || i % 3 == 0 ? damage[i / 18 % COUNT_OF(damage)] : 50;
    }
    limn_tracer *tracers[2] = {test_tracer(test_context(), &sound, &(limn_trace_object){.mesh = 1}, 1),
                               test_tracer(test_context(), &soup, &(limn_trace_object){.mesh = 1}, 1)};
    test_ray *rays = random_rays(&seed, 2000, 1, 3);
    test_hit *expected = cast_all(tracers[0], rays, 2000, (test_query){0});
    test_hit *hits = cast_all(tracers[1], rays, 2000, (test_query){0});
    for (size_t i = 0; i < 2000; i++) {
        assert_same_hit(&hits[i], &expected[i], i);
    }
    free(hits);
    free(expected);
    free(rays);
    limn_tracer_destroy(tracers[0]);
    limn_tracer_destroy(tracers[1]);
    test_mesh_free(&soup);
}
