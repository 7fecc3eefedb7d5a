#include "support/scarce.h"
#include "trace/cast.h"

#include <stdlib.h>

static const float CORNERS[] = {-1, 0, 1, 1, 0, 1, 0, 0, -1};

static void assert_refused(limn_tracer_desc desc, const char *message) {
    limn_error error;
    cr_assert_null(limn_tracer_create(test_context(), &desc, &error));
    assert_contains(error.message, message);
}

Test(tracer, a_wrong_descriptor_is_named) {
    assert_refused((limn_tracer_desc){.mesh_count = 1}, "meshes is NULL");
    assert_refused((limn_tracer_desc){.object_count = 1}, "objects is NULL");
    const struct {
        limn_trace_mesh source;
        const char *message;
    } meshes[] = {
        {{NULL, NULL, 3, 1, false}, "mesh 1: positions is NULL"},
        {{CORNERS, NULL, 3, 2, false}, "mesh 1: triangle_count is 2"},
        {{CORNERS, NULL, 3, UINT32_MAX, false}, "mesh 1: triangle_count is 4294967295, but the limit"},
        {{CORNERS, (uint32_t[]){0, 1, 3}, 3, 1, false}, "mesh 1: indices holds 3, but vertex_count is 3"},
    };
    for (size_t i = 0; i < COUNT_OF(meshes); i++) {
        assert_refused((limn_tracer_desc){&meshes[i].source, .mesh_count = 1}, meshes[i].message);
    }
    const struct {
        limn_trace_object object;
        const char *message;
    } objects[] = {
        {{.mesh = 2}, "object 2: mesh is 2"},
        {{.layers = 1}, "object 2: it needs exactly one of"},
        {{.mesh = 1, .shape.type = LIMN_SHAPE_BOX}, "object 2: it needs exactly one of"},
        {{.shape.type = (limn_shape_type)99}, "object 2: shape type is 99"},
        {{.shape = {LIMN_SHAPE_CONE, .top_radius = 2}}, "top_radius"},
        {{.operation = (limn_csg)4}, "object 2: operation is 4"},
        {{limn_mat4_translation((limn_vec3){NAN, 0, 0}), .mesh = 1}, "object 2: transform is not finite"},
        {{limn_mat4_perspective(1, 1, 1, 0), .mesh = 1}, "object 2: transform is not affine"},
        {{.operation = LIMN_CSG_UNION, .operand_of = 2}, "object 2: operand_of is 2"},
        {{.mesh = 1, .operand_of = 1}, "object 2: an operand must be a solid"},
        {{.shape = {LIMN_SHAPE_CONE, .open = true}, .operand_of = 1}, "object 2: an operand must be a solid"},
    };
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        const limn_trace_object pair[] = {{.operation = LIMN_CSG_UNION}, objects[i].object};
        assert_refused((limn_tracer_desc){&(limn_trace_mesh){CORNERS, NULL, 3, 1, false}, pair, 1, 2},
                       objects[i].message);
    }
}

Test(tracer, what_is_empty_is_never_hit) {
    const limn_trace_object objects[] = {{.mesh = 1},
                                         {.operation = LIMN_CSG_INTERSECTION},
                                         {.operation = LIMN_CSG_DIFFERENCE},
                                         {.operation = LIMN_CSG_UNION, .operand_of = 3},
                                         {.shape.type = LIMN_SHAPE_BOX, .operand_of = 3}};
    limn_tracer *tracers[] = {limn_tracer_create(test_context(), NULL, NULL),
                              test_tracer(test_context(), &(limn_trace_mesh){0}, objects, COUNT_OF(objects))};
    for (size_t i = 0; i < COUNT_OF(tracers); i++) {
        const test_hit hit = cast_one(tracers[i], (limn_vec3){0, 3, 0}, (limn_vec3){0, -1, 0});
        assert_same_hit(&hit, &(test_hit){0}, i);
        limn_tracer_destroy(tracers[i]);
    }
}

// A bit of everything: each shape, an operation on the solids, and a mesh that is plain, moved and flattened.
enum {
    SAMPLER_OBJECTS = 4 + TEST_SHAPES + TEST_SOLIDS
};

static void fill_sampler(limn_trace_object objects[SAMPLER_OBJECTS]) {
    uint64_t seed = 1;
    objects[0] = (limn_trace_object){.operation = LIMN_CSG_UNION};
    objects[1] = (limn_trace_object){.mesh = 1};
    objects[2] = (limn_trace_object){random_transform(&seed, 1, 2, 1), .mesh = 1};
    objects[3] = (limn_trace_object){limn_mat4_scaling((limn_vec3){1, 0, 1}), .mesh = 1};
    for (int32_t i = 0; i < TEST_SHAPES + TEST_SOLIDS; i++) {
        objects[4 + i] =
            (limn_trace_object){limn_mat4_translation((limn_vec3){i % 3, i % 2, 0}),
                                .shape = test_shapes[i % TEST_SHAPES], .operand_of = i >= TEST_SHAPES};
    }
}

Test(tracer, odd_rays_are_safe, .timeout = 120) {
    limn_trace_mesh globe = test_globe(6);
    limn_trace_object objects[SAMPLER_OBJECTS];
    fill_sampler(objects);
    limn_tracer *tracer = test_tracer(test_context(), &globe, objects, SAMPLER_OBJECTS);
    const double values[] = {0,  -0.0,  0,     1,    -1,    0.5,      2,         -2, 1,
                             -1, 1e-42, 1e-30, 1e30, -3e38, INFINITY, -INFINITY, NAN};
    const size_t count = 20000;
    test_ray *rays = calloc(count, sizeof *rays);
    uint64_t seed = 2;
    for (size_t i = 0; i < count; i++) {
        double v[8];
        for (int32_t j = 0; j < 8; j++) {
            v[j] = values[test_random(&seed) % COUNT_OF(values)];
        }
        rays[i] = (test_ray){
            {v[0], v[1], v[2]}, {v[3], v[4], v[5]}, i % 4 == 0 ? v[6] : 0, i % 4 == 1 ? v[7] : INFINITY};
    }
    test_hit *hits = cast_all(tracer, rays, count, (test_query){0});
    test_hit *alone = cast_all(tracer, rays, count, (test_query){.batch = 1});
    for (size_t i = 0; i < count; i++) {
        const bool sound = vec3_is_finite(rays[i].origin) && vec3_is_finite(rays[i].direction) &&
                           limn_vec3_length(rays[i].direction) > 0;
        if (hits[i].object != 0 && !(sound && hits[i].t > rays[i].t_min && hits[i].t < rays[i].t_max)) {
            cr_assert_fail("ray %zu hit object %d at %g", i, hits[i].object, hits[i].t);
        }
        if (hits[i].object != alone[i].object || hits[i].t != alone[i].t) {
            cr_assert_fail("ray %zu depends on its batch", i);
        }
    }
    free(alone);
    free(hits);
    free(rays);
    limn_tracer_destroy(tracer);
    test_mesh_free(&globe);
}

static bool create_and_destroy(limn_context *context, const void *desc, limn_error *error) {
    limn_tracer *tracer = limn_tracer_create(context, desc, error);
    limn_tracer_destroy(tracer);
    return tracer != NULL;
}

Test(tracer, survives_scarce_memory) {
    limn_trace_mesh meshes[2] = {test_globe(3), test_globe(48)};
    limn_trace_object objects[SAMPLER_OBJECTS];
    fill_sampler(objects);
    assert_survives_scarce_memory(create_and_destroy,
                                  &(limn_tracer_desc){meshes, objects, 2, SAMPLER_OBJECTS});
    test_mesh_free(&meshes[0]);
    test_mesh_free(&meshes[1]);
}
