#include "support/support.h"

#include "base/vector.h"
#include "geometry/normals.h"

#include <math.h>

enum {
    MOST = 600
};

// Generates normals with all triangles in one group, and gives each corner's.
static void generate(const mesh *geometry, uint32_t group, limn_vec3 *result) {
    uint32_t groups[MOST];
    uint32_t chosen[MOST * 3];
    for (uint32_t i = 0; i < geometry->triangle_count; i++) {
        groups[i] = group;
    }
    float_array normals = {0};
    cr_assert(normals_generate(test_context(), geometry, groups, &normals, chosen, NULL));
    for (uint32_t i = 0; i < geometry->triangle_count * 3; i++) {
        cr_assert_lt(chosen[i], normals.count / 3);
        result[i] = limn_vec3_load(normals.items + chosen[i] * 3);
    }
    memory_free(test_context(), normals.items);
}

static void expect_direction(limn_vec3 found, limn_vec3 expected) {
    cr_assert_lt(limn_vec3_length(limn_vec3_sub(found, limn_vec3_normalize(expected))), 2e-4,
                 "found %g %g %g", found.x, found.y, found.z);
}

// Three faces of a cube meet at the origin. One is cut in two there, which must not give it more weight.
Test(normals, corner_of_a_cube) {
    float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0};
    uint32_t indices[] = {0, 1, 4, 0, 4, 2, 0, 2, 3, 0, 3, 1};
    const mesh corner = {5, 4, indices, {positions}, 0, 0};
    limn_vec3 normals[12];
    generate(&corner, 7, normals);
    expect_direction(normals[0], (limn_vec3){1, 1, 1});
    const uint32_t sharp[] = {SMOOTH_BY_ANGLE, SMOOTH_NEVER};
    for (size_t i = 0; i < COUNT_OF(sharp); i++) {
        generate(&corner, sharp[i], normals);
        expect_direction(normals[0], (limn_vec3){0, 0, 1});
        expect_direction(normals[6], (limn_vec3){1, 0, 0});
        expect_direction(normals[9], (limn_vec3){0, 1, 0});
    }
}

// No two triangles share a vertex, as in an STL file, and the cap has more of them than a corner looks at.
Test(normals, a_loose_cylinder_is_round_with_a_flat_cap) {
    enum {
        SIDES = MOST / 3
    };
    static const int32_t steps[9] = {0, 1, 1, 0, 1, 0, 0, 1, 0};
    static const float heights[9] = {0, 0, 1, 0, 1, 1, 1, 1, 1};
    static float positions[MOST * 9];
    static uint32_t indices[MOST * 3];
    static limn_vec3 normals[MOST * 3];
    for (uint32_t i = 0; i < MOST * 3; i++) {
        const double angle = 2 * LIMN_PI * ((i / 9 + steps[i % 9]) % SIDES) / SIDES;
        const double radius = i % 9 == 8 ? 0 : 1;
        positions[i * 3] = (float)(radius * cos(angle));
        positions[i * 3 + 1] = (float)(radius * sin(angle));
        positions[i * 3 + 2] = heights[i % 9];
        indices[i] = i;
    }
    generate(&(mesh){MOST * 3, MOST, indices, {positions}, 0, 0}, SMOOTH_BY_ANGLE, normals);
    for (uint32_t i = 0; i < MOST * 3; i++) {
        const limn_vec3 outwards = {positions[i * 3], positions[i * 3 + 1], 0};
        expect_direction(normals[i], i % 9 < 6 ? outwards : (limn_vec3){0, 0, 1});
    }
}

Test(normals, are_unit_for_faces_back_to_back_tiny_or_without_area) {
    float positions[] = {0, 0, 0, 0, 1e-30F, 0, 0, 0, 1e-30F, 5, 5, 5};
    uint32_t indices[] = {0, 1, 2, 0, 2, 1, 3, 3, 3};
    limn_vec3 normals[9];
    generate(&(mesh){4, 3, indices, {positions}, 0, 0}, 1, normals);
    expect_direction(normals[0], (limn_vec3){1, 0, 0});
    expect_direction(normals[3], (limn_vec3){-1, 0, 0});
    cr_assert_eq(limn_vec3_length(normals[6]), 1);
}
