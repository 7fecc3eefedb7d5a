// The hierarchies must change nothing but the time: every answer is compared bit for bit.
#include "trace/cast.h"
#include "trace/tracer.h"

#include <stdlib.h>

enum {
    RAYS = 4096,
    OBJECTS = 90,
};

// Brute force: the same rays on a tracer with one primitive, which replaces only a further hit.
static void keep_nearer(test_hit *best, const limn_trace_mesh *source, limn_trace_object object,
                        const test_ray *rays, test_query query, test_hit name) {
    object.mesh = source != NULL;
    limn_tracer *alone = test_tracer(test_context(), source, &object, 1);
    test_hit *hits = cast_all(alone, rays, RAYS, query);
    for (size_t i = 0; i < RAYS; i++) {
        if (hits[i].object != 0 && (best[i].object == 0 || hits[i].t < best[i].t)) {
            best[i] = hits[i];
            best[i].object = name.object;
            best[i].primitive += name.primitive;
        }
    }
    free(hits);
    limn_tracer_destroy(alone);
}

static void assert_equals_brute_force(const limn_trace_mesh *meshes, const limn_trace_object *objects,
                                      int32_t count, const test_ray *rays, test_query query) {
    test_hit *expected = calloc(RAYS, sizeof *expected);
    for (int32_t i = 0; i < count; i++) {
        if (objects[i].mesh == 0) {
            keep_nearer(expected, NULL, objects[i], rays, query, (test_hit){.object = i + 1});
            continue;
        }
        for (uint32_t id = 0; id < meshes[objects[i].mesh - 1].triangle_count; id++) {
            limn_trace_mesh one = meshes[objects[i].mesh - 1];
            one.indices = one.indices != NULL ? one.indices + (size_t)id * 3
                                              : (uint32_t[]){id * 3, id * 3 + 1, id * 3 + 2};
            one.triangle_count = 1;
            keep_nearer(expected, &one, objects[i], rays, query, (test_hit){i + 1, .primitive = (int32_t)id});
        }
    }
    limn_tracer *tracer = test_tracer(test_context(), meshes, objects, count);
    test_hit *hits = cast_all(tracer, rays, RAYS, query);
    size_t found = 0;
    for (size_t i = 0; i < RAYS; i++) {
        assert_same_hit(&hits[i], &expected[i], i);
        found += hits[i].object != 0;
    }
    cr_assert_gt(found, RAYS / 10);
    free(hits);
    free(expected);
    limn_tracer_destroy(tracer);
}

static test_ray *rays_with_ranges(uint64_t *seed, double size) {
    test_ray *rays = random_rays(seed, RAYS, size, 2 * size);
    for (size_t i = 0; i < RAYS / 2; i++) { // whole batches that travel as beams, from one point or from many
        const test_ray leader = rays[i | (LIMN_BATCH - 1)];
        rays[i] = ray_from(limn_vec3_add(leader.origin, random_point(seed, i < RAYS / 4 ? 0 : size / 10)),
                           limn_vec3_add(leader.direction, random_point(seed, size / 10)));
    }
    for (size_t i = 0; i < RAYS; i += 3) {
        rays[i].t_min = test_uniform(seed, 0, 1);
        rays[i].t_max = test_uniform(seed, 0.5, 2);
    }
    return rays;
}

// Shapes, and instances of two meshes. Every tenth repeats the one before, to make ties.
static void scatter_objects(uint64_t *seed, limn_trace_object objects[OBJECTS]) {
    for (uint32_t i = 0; i < OBJECTS; i++) {
        objects[i] = (limn_trace_object){.transform = random_transform(seed, 0.5, i % 2 == 0 ? 1 : 2, 3),
                                         .layers = 1 + i % 7,
                                         .one_sided = i % 5 < 2};
        if (i % 10 == 9) {
            objects[i] = objects[i - 1];
        } else if (i % 3 == 0) {
            objects[i].mesh = 1 + i % 2;
        } else {
            objects[i].shape = test_shapes[i < 2 * TEST_SHAPES ? i % TEST_SHAPES : i % 4];
        }
    }
}

Test(hierarchy, a_mesh_equals_brute_force) {
    uint64_t seed = 1;
    limn_trace_mesh soup = test_soup(&seed, 1500);
    test_ray *rays = rays_with_ranges(&seed, 1);
    assert_equals_brute_force(&soup, &(limn_trace_object){.mesh = 1}, 1, rays, (test_query){0});
    free(rays);
    test_mesh_free(&soup);
}

Test(hierarchy, overlapping_triangles_in_one_plane_equal_brute_force) {
    for (int32_t tilt = 0; tilt < 2; tilt++) {
        uint64_t seed = 2;
        limn_trace_mesh soup = test_soup(&seed, 400);
        for (float *p = (float *)soup.positions; p < soup.positions + (size_t)soup.vertex_count * 3; p += 3) {
            p[1] = 0.1F + 0.3F * (float)tilt * p[0];
        }
        test_ray *rays = rays_with_ranges(&seed, 1);
        assert_equals_brute_force(&soup, &(limn_trace_object){.mesh = 1}, 1, rays, (test_query){0});
        free(rays);
        test_mesh_free(&soup);
    }
}

Test(hierarchy, instances_and_shapes_equal_brute_force) {
    uint64_t seed = 3;
    limn_trace_mesh meshes[2] = {test_soup(&seed, 20), test_globe(3)};
    limn_trace_object objects[OBJECTS];
    scatter_objects(&seed, objects);
    test_ray *rays = rays_with_ranges(&seed, 3);
    assert_equals_brute_force(meshes, objects, OBJECTS, rays, (test_query){0});
    assert_equals_brute_force(meshes, objects, OBJECTS, rays, (test_query){.layers = 4, .cull = true});
    free(rays);
    test_mesh_free(&meshes[0]);
    test_mesh_free(&meshes[1]);
}

static void assert_same_in_any_batch(const limn_tracer *tracer, const test_ray *rays,
                                     const test_hit *expected) {
    test_ray *mixed = calloc(RAYS, sizeof *mixed);
    const size_t strides[] = {1, 1, 1, 1237};
    const int32_t batches[] = {64, 1, 23, 64};
    for (size_t variant = 0; variant < COUNT_OF(batches); variant++) {
        for (size_t i = 0; i < RAYS; i++) {
            mixed[i] = rays[i * strides[variant] % RAYS];
        }
        test_hit *hits = cast_all(tracer, mixed, RAYS, (test_query){.cull = true, .batch = batches[variant]});
        for (size_t i = 0; i < RAYS; i++) {
            assert_same_hit(&hits[i], &expected[i * strides[variant] % RAYS], i);
        }
        free(hits);
    }
    free(mixed);
}

static void assert_same_tree(const bvh *a, const bvh *b) {
    cr_assert_eq(a->node_count, b->node_count);
    for (uint32_t i = 0; i < a->node_count; i++) {
        if (memcmp((const uint8_t *)&a->nodes[i], (const uint8_t *)&b->nodes[i], offsetof(bvh_node, count)) !=
            0) {
            cr_assert_fail("node %u differs", i);
        }
    }
}

Test(hierarchy, hits_do_not_depend_on_instruction_set_threads_or_batch) {
    uint64_t seed = 4;
    limn_trace_mesh meshes[2] = {test_soup(&seed, 200), test_globe(140)};
    limn_trace_object objects[OBJECTS + 40] = {[OBJECTS] = {.operation = LIMN_CSG_DIFFERENCE}};
    scatter_objects(&seed, objects);
    for (uint32_t i = 1; i < 40; i++) {
        objects[OBJECTS + i] =
            (limn_trace_object){random_transform(&seed, i == 1 ? 2 : 0.4, 2, i == 1 ? 0 : 2),
                                .shape = test_shapes[i % 8], .operand_of = OBJECTS + 1};
    }
    test_ray *rays = rays_with_ranges(&seed, 3);
    limn_tracer *first = test_tracer(test_context(), meshes, objects, COUNT_OF(objects));
    test_hit *expected = cast_all(first, rays, RAYS, (test_query){.cull = true});
    for (limn_isa isa = LIMN_ISA_BASE; isa <= LIMN_ISA_AVX512; isa++) {
        limn_error error;
        limn_context *context =
            limn_context_create(&(limn_context_desc){.threads = 3 * (int32_t)isa - 2, .isa = isa}, &error);
        if (context == NULL) {
            note_skipped_part(error.message);
            continue;
        }
        limn_tracer *tracer = test_tracer(context, meshes, objects, COUNT_OF(objects));
        assert_same_tree(&tracer->meshes[1].tree, &first->meshes[1].tree);
        assert_same_in_any_batch(tracer, rays, expected);
        limn_tracer_destroy(tracer);
        limn_context_destroy(context);
    }
    limn_tracer_destroy(first);
    free(expected);
    free(rays);
    test_mesh_free(&meshes[0]);
    test_mesh_free(&meshes[1]);
}

// Also checks that every item is in one leaf.
static int32_t depth_of_tree(bvh_box *items, uint32_t count) {
    bvh tree;
    cr_assert(bvh_build(test_context(), items, count, 1, &tree, NULL));
    int32_t *depths = calloc(tree.node_count, sizeof *depths);
    bool *seen = calloc(count, sizeof *seen);
    int32_t deepest = 0;
    uint32_t distinct = 0;
    for (uint32_t i = 0; i < tree.node_count; i++) {
        deepest = MAX(deepest, depths[i] + 1);
        for (int32_t slot = 0; slot < tree.nodes[i].count; slot++) {
            const uint32_t child = tree.nodes[i].children[slot];
            if (bvh_is_leaf(child)) {
                distinct += !seen[tree.order[bvh_leaf_first(child)]];
                seen[tree.order[bvh_leaf_first(child)]] = true;
            } else {
                depths[child] = depths[i] + 1;
            }
        }
    }
    cr_assert_eq(distinct, count);
    free(seen);
    free(depths);
    bvh_free(test_context(), &tree);
    return deepest;
}

Test(hierarchy, depth_is_bounded_whatever_the_boxes) {
    const uint32_t count = 20000;
    bvh_box *items = calloc(count, sizeof *items);
    for (int32_t kind = 0; kind < 3; kind++) {
        for (uint32_t i = 0; i < count; i++) {
            // All one point; ever further out along each axis in turn; ever larger around one corner.
            const float size = kind == 0 ? 0 : (float)pow(kind == 1 ? 1.008 : 1.00801, (double)i - 10000);
            bvh_box box = {{0}, {size, size, size}};
            if (kind == 1) {
                box.low[i % 3] = size;
            }
            items[i] = bvh_item(box, i);
        }
        cr_assert_leq(depth_of_tree(items, count), kind == 0 ? 6 : BVH_MAX_DEPTH);
    }
    free(items);
}
