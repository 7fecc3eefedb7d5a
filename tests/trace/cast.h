// Casting rays in tests, any number at a time.
#ifndef TRACE_CAST_H
#define TRACE_CAST_H

#include "base/memory.h"
#include "base/vector.h"
#include "support/support.h"

#include <math.h>

// The numbers are rounded to floats when they are cast.
typedef struct test_ray {
    limn_vec3 origin, direction;
    double t_min, t_max;
} test_ray;

// All zero for a miss.
typedef struct test_hit {
    int32_t object, primitive;
    float t, u, v, clearance;
    limn_vec3 position, normal;
} test_hit;

typedef struct test_query {
    uint32_t layers;
    bool cull;
    int32_t batch; // rays a call; default: LIMN_BATCH
} test_query;

// Ends the test if the objects are refused. `meshes` holds as many as the objects name.
limn_tracer *test_tracer(limn_context *context, const limn_trace_mesh *meshes,
                         const limn_trace_object *objects, size_t count);

// Also checks that limn_trace_any agrees. The caller frees the result.
test_hit *cast_all(const limn_tracer *tracer, const test_ray *rays, size_t count, test_query query);
test_hit cast_one(const limn_tracer *tracer, limn_vec3 origin, limn_vec3 direction);
void assert_same_hit(const test_hit *actual, const test_hit *expected, size_t ray);

// Without an end, and already rounded to floats.
test_ray ray_from(limn_vec3 origin, limn_vec3 direction);
// Half are in narrow bundles, which travel as packets. All aim within `size` of the origin, from up to
// `distance` away. The caller frees them.
test_ray *random_rays(uint64_t *seed, size_t count, double size, double distance);

limn_vec3 random_point(uint64_t *seed, double size);
// Turns, stretches by up to `stretch` and perhaps mirrors, then moves by up to `shift`.
limn_mat4 random_transform(uint64_t *seed, double size, double stretch, double shift);
limn_mat4 placed(limn_vec3 position, limn_vec3 size);

// Both are freed by test_mesh_free. The soup's triangles are of many sizes, within about 1 of the origin.
limn_trace_mesh test_soup(uint64_t *seed, uint32_t triangles);
// A closed, convex mesh on the unit sphere, with 4 * rings * rings triangles.
limn_trace_mesh test_globe(uint32_t rings);
void test_mesh_free(limn_trace_mesh *generated);
limn_vec3 test_corner(const limn_trace_mesh *source, uint32_t triangle, uint32_t corner);

// One of each type, the solids first.
enum {
    TEST_SOLIDS = 9,
    TEST_SHAPES = 13,
};
extern const limn_shape test_shapes[TEST_SHAPES];

#endif
