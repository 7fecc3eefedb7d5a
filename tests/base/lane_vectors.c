#include "support/support.h"

#include <limn/lanes.h>

#include <math.h>

static void assert_lanes(limn_vf4 got, limn_rgba expected) {
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        assert_near(got.x[lane], expected.r, 1e-6);
        assert_near(got.y[lane], expected.g, 1e-6);
        assert_near(got.z[lane], expected.b, 1e-6);
        assert_near(got.w[lane], expected.a, 1e-6);
    }
}

static void assert_pair(limn_vf2 got, float x, float y) {
    assert_lanes((limn_vf4){.x = got.x, .y = got.y}, (limn_rgba){x, y, 0, 0});
}

static void assert_triple(limn_vf3 got, double x, double y, double z) {
    assert_lanes(limn_make4(got, limn_splat(0)), (limn_rgba){(float)x, (float)y, (float)z, 0});
}

Test(lanes, pairs_work_by_component) {
    const limn_vf2 a = {limn_splat(3), limn_splat(4)};
    const limn_vf2 b = {limn_splat(-1), limn_splat(12)};
    assert_pair(limn_add2(a, b), 2, 16);
    assert_pair(limn_sub2(a, b), 4, -8);
    assert_pair(limn_mul2(a, b), -3, 48);
    assert_pair(limn_scale2(a, limn_splat(2)), 6, 8);
    assert_pair(limn_mix2(a, b, limn_splat(0.25F)), 2, 6);
    assert_pair(limn_make2(limn_dot2(a, b), limn_length2(a)), 45, 5);

    limn_floats rows[2] = {0};
    limn_store2(rows, 16, b);
    cr_assert(rows[0][16] == -1 && rows[1][16] == 12 && rows[1][15] == 0);
    assert_pair(limn_load2(rows, 16), -1, 12);
}

Test(lanes, fours_work_by_component) {
    const limn_vf4 a = limn_splat_rgba((limn_rgba){1, 2, 3, 4});
    const limn_vf4 b = limn_splat_rgba((limn_rgba){5, -2, 0.5F, 8});
    assert_lanes(limn_add4(a, b), (limn_rgba){6, 0, 3.5F, 12});
    assert_lanes(limn_sub4(a, b), (limn_rgba){-4, 4, 2.5F, -4});
    assert_lanes(limn_mul4(a, b), (limn_rgba){5, -4, 1.5F, 32});
    assert_lanes(limn_scale4(a, limn_splat(-2)), (limn_rgba){-2, -4, -6, -8});
    assert_lanes(limn_mix4(a, b, limn_splat(0.25F)), (limn_rgba){2, 1, 2.375F, 5});
    assert_lanes(limn_saturate4(b), (limn_rgba){1, 0, 0.5F, 1});
    cr_assert_eq(limn_dot4(a, b)[0], 34.5F);
    cr_assert_eq(limn_distance(limn_xyz(a), limn_splat3((limn_vec3){3, -1, 9}))[0], 7);
}

Test(lanes, refraction_obeys_snell_up_to_the_critical_angle) {
    const limn_vf3 up = limn_splat3((limn_vec3){0, 1, 0});
    for (int32_t degrees = 0; degrees < 90; degrees += 5) {
        const double angle = degrees * LIMN_PI / 180;
        const limn_vf3 incident = limn_splat3((limn_vec3){sin(angle), -cos(angle), 0});
        const double entering = asin(sin(angle) / 1.5);
        assert_triple(limn_refract(incident, up, limn_splat(1 / 1.5F)), sin(entering), -cos(entering), 0);
        const double leaving = asin(sin(angle) * 1.5);
        const bool passes = degrees < 42;
        assert_triple(limn_refract(incident, up, limn_splat(1.5F)), passes ? sin(leaving) : 0,
                      passes ? -cos(leaving) : 0, 0);
    }
}

Test(lanes, faceforward_goes_by_the_reference) {
    const limn_vf3 normal = limn_splat3((limn_vec3){1, 2, 3});
    const limn_vf3 up = limn_splat3((limn_vec3){0, 1, 0});
    assert_triple(limn_faceforward(normal, up, limn_negate3(up)), 1, 2, 3);
    assert_triple(limn_faceforward(normal, up, up), -1, -2, -3);
}

Test(lanes, transforms_use_the_whole_matrix) {
    const limn_mat4 matrix = {{{1, 2, 3, 4}, {5, 6, 7, 8}, {9, 10, 11, 12}, {13, 14, 15, 16}}};
    assert_lanes(limn_transform4(&matrix, limn_splat_rgba((limn_rgba){1, -1, 2, 3})),
                 (limn_rgba){17, 37, 57, 77});
    assert_lanes(limn_transform_point(&matrix, limn_splat3((limn_vec3){1, -1, 2})),
                 (limn_rgba){9, 21, 33, 45});
    float plain[4];
    limn_mat4_project(&matrix, (limn_vec3){1, -1, 2}, plain);
    cr_assert(plain[0] == 9 && plain[1] == 21 && plain[2] == 33 && plain[3] == 45);
}
