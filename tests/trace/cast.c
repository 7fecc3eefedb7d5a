#include "trace/cast.h"

#include "base/numbers.h"

#include <stdlib.h>

const limn_shape test_shapes[TEST_SHAPES] = {
    {.type = LIMN_SHAPE_SPHERE},
    {.type = LIMN_SHAPE_BOX},
    {.type = LIMN_SHAPE_CYLINDER},
    {.type = LIMN_SHAPE_CONE},
    {.type = LIMN_SHAPE_CONE, .top_radius = 0.6F},
    {.type = LIMN_SHAPE_TORUS, .tube_radius = 0.25F},
    {.type = LIMN_SHAPE_TORUS, .tube_radius = 0.02F},
    {.type = LIMN_SHAPE_TORUS, .tube_radius = 1},
    {.type = LIMN_SHAPE_PLANE},
    {.type = LIMN_SHAPE_SQUARE},
    {.type = LIMN_SHAPE_DISC},
    {.type = LIMN_SHAPE_CYLINDER, .open = true},
    {.type = LIMN_SHAPE_CONE, .top_radius = 0.3F, .open = true},
};

limn_tracer *test_tracer(limn_context *context, const limn_trace_mesh *meshes,
                         const limn_trace_object *objects, size_t count) {
    limn_tracer_desc desc = {meshes, objects, .object_count = (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        desc.mesh_count = MAX(desc.mesh_count, objects[i].mesh);
    }
    limn_error error;
    limn_tracer *tracer = limn_tracer_create(context, &desc, &error);
    cr_assert_not_null(tracer, "%s", error.message);
    return tracer;
}

static void put(limn_floats *rows, int32_t i, limn_vec3 v) {
    rows[0][i] = (float)v.x;
    rows[1][i] = (float)v.y;
    rows[2][i] = (float)v.z;
}

static limn_vec3 get(limn_floats *rows, int32_t i) {
    return (limn_vec3){rows[0][i], rows[1][i], rows[2][i]};
}

static void cast_batch(const limn_tracer *tracer, const limn_ray_batch *batch, test_hit *results) {
    limn_hit_batch hits;
    limn_contact_batch contacts;
    limn_ints blocked;
    limn_trace_closest(tracer, batch, &hits);
    limn_trace_any(tracer, batch, blocked);
    limn_trace_contacts(tracer, batch, &hits, &contacts);
    for (int32_t i = 0; i < batch->count; i++) {
        if (blocked[i] != -(hits.object[i] != 0)) {
            cr_assert_fail("any gives %d, and closest gives object %d", blocked[i], hits.object[i]);
        }
        if (hits.object[i] != 0) {
            results[i] = (test_hit){hits.object[i], hits.primitive[i], hits.t[i], hits.barycentric[0][i],
                                    .v = hits.barycentric[1][i]};
        }
        results[i].clearance = contacts.clearance[i];
        results[i].position = get(contacts.position, i);
        results[i].normal = get(contacts.normal, i);
    }
}

test_hit *cast_all(const limn_tracer *tracer, const test_ray *rays, size_t count, test_query query) {
    test_hit *results = calloc(count, sizeof *results);
    const size_t step = query.batch != 0 ? query.batch : LIMN_BATCH;
    for (size_t first = 0; first < count; first += step) {
        limn_ray_batch batch;
        memset(&batch, 0x4B, sizeof batch); // what lies past the count must not matter
        batch.count = (int32_t)MIN(step, count - first);
        batch.layers = query.layers;
        batch.cull = query.cull;
        for (int32_t i = 0; i < batch.count; i++) {
            put(batch.origin, i, rays[first + i].origin);
            put(batch.direction, i, rays[first + i].direction);
            batch.t_min[i] = (float)rays[first + i].t_min;
            batch.t_max[i] = (float)rays[first + i].t_max;
        }
        cast_batch(tracer, &batch, results + first);
    }
    return results;
}

test_hit cast_one(const limn_tracer *tracer, limn_vec3 origin, limn_vec3 direction) {
    const test_ray ray = ray_from(origin, direction);
    test_hit *hits = cast_all(tracer, &ray, 1, (test_query){0});
    const test_hit hit = *hits;
    free(hits);
    return hit;
}

void assert_same_hit(const test_hit *actual, const test_hit *expected, size_t ray) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c): the bits must agree
    if (memcmp(actual, expected, sizeof *actual) != 0) {
        cr_assert_fail("ray %zu hit %d.%d at %a, not %d.%d at %a", ray, actual->object, actual->primitive,
                       actual->t, expected->object, expected->primitive, expected->t);
    }
}

static limn_vec3 rounded(limn_vec3 v) {
    const volatile float xyz[3] = {(float)v.x, (float)v.y,
                                   (float)v.z}; // so that no optimizer skips the rounding
    return (limn_vec3){xyz[0], xyz[1], xyz[2]};
}

test_ray ray_from(limn_vec3 origin, limn_vec3 direction) {
    return (test_ray){rounded(origin), rounded(direction), 0, INFINITY};
}

limn_vec3 random_point(uint64_t *seed, double size) {
    const double x = test_uniform(seed, -size, size);
    const double y = test_uniform(seed, -size, size);
    return (limn_vec3){x, y, test_uniform(seed, -size, size)};
}

test_ray *random_rays(uint64_t *seed, size_t count, double size, double distance) {
    test_ray *rays = calloc(count, sizeof *rays);
    limn_vec3 origin = {0};
    limn_vec3 target = {0};
    for (size_t i = 0; i < count; i++) {
        if (i % 64 >= 32 || i % 16 == 0) {
            origin = random_point(seed, distance);
            target = random_point(seed, size);
        }
        rays[i] =
            ray_from(origin, limn_vec3_sub(limn_vec3_add(target, random_point(seed, size / 20)), origin));
    }
    return rays;
}

limn_mat4 placed(limn_vec3 position, limn_vec3 size) {
    return limn_mat4_multiply(limn_mat4_translation(position), limn_mat4_scaling(size));
}

limn_mat4 random_transform(uint64_t *seed, double size, double stretch, double shift) {
    limn_mat4 turns[2];
    for (int32_t i = 0; i < 2; i++) {
        const limn_vec3 axis = random_point(seed, 1);
        turns[i] = limn_mat4_rotation(axis, test_uniform(seed, 0, 7));
    }
    limn_vec3 factors = {test_random(seed) % 2 == 0 ? size : -size, size, size};
    factors.y *= test_uniform(seed, 1, stretch);
    factors.z /= test_uniform(seed, 1, stretch);
    const limn_mat4 linear =
        limn_mat4_multiply(turns[0], limn_mat4_multiply(limn_mat4_scaling(factors), turns[1]));
    return limn_mat4_multiply(limn_mat4_translation(random_point(seed, shift)), linear);
}

static void set_vertex(float *positions, size_t vertex, limn_vec3 p) {
    memcpy(positions + vertex * 3, (float[]){(float)p.x, (float)p.y, (float)p.z}, 3 * sizeof(float));
}

limn_trace_mesh test_soup(uint64_t *seed, uint32_t triangles) {
    float *positions = calloc(triangles, 9 * sizeof(float));
    for (size_t i = 0; i < triangles; i++) {
        const limn_vec3 centre = random_point(seed, 1);
        const double size = (i % 16 == 0 ? 8 : 2) / sqrt(triangles);
        for (size_t corner = 0; corner < 3; corner++) {
            set_vertex(positions, i * 3 + corner, limn_vec3_add(centre, random_point(seed, size)));
        }
    }
    return (limn_trace_mesh){positions, NULL, triangles * 3, triangles, false};
}

limn_trace_mesh test_globe(uint32_t rings) {
    const uint32_t around = 2 * rings;
    float *positions = calloc((size_t)around * (rings + 1), 3 * sizeof(float));
    uint32_t *indices = calloc((size_t)around * rings, 6 * sizeof(uint32_t));
    for (uint32_t i = 0; i < around * (rings + 1); i++) {
        const uint32_t ring = i / around;
        const double radius = ring % rings == 0 ? 0 : sin(LIMN_PI * ring / rings);
        const double angle = 2 * LIMN_PI * (i % around) / around;
        set_vertex(positions, i,
                   (limn_vec3){radius * cos(angle), cos(LIMN_PI * ring / rings), radius * sin(angle)});
        if (ring < rings) {
            const uint32_t next = ring * around + (i + 1) % around;
            memcpy(indices + (size_t)i * 6,
                   (uint32_t[]){i, next, next + around, i, next + around, i + around}, 6 * sizeof(uint32_t));
        }
    }
    return (limn_trace_mesh){positions, indices, around * (rings + 1), 2 * around * rings, false};
}

void test_mesh_free(limn_trace_mesh *generated) {
    free((void *)generated->positions);
    free((void *)generated->indices);
}

limn_vec3 test_corner(const limn_trace_mesh *source, uint32_t triangle, uint32_t corner) {
    const size_t at = (size_t)triangle * 3 + corner;
    return limn_vec3_load(source->positions + 3 * (source->indices != NULL ? source->indices[at] : at));
}
