#include "base/vector.h"
#include "support/support.h"

#include <math.h>

static void assert_at(limn_vec3 got, limn_vec3 expected) {
    cr_assert(limn_vec3_length(limn_vec3_sub(got, expected)) < 1e-9,
              "got (%g, %g, %g), expected (%g, %g, %g)", got.x, got.y, got.z, expected.x, expected.y,
              expected.z);
}

static limn_vec3 random_vector(uint64_t *seed) {
    const double x = test_uniform(seed, -2, 2);
    const double y = test_uniform(seed, -2, 2);
    return (limn_vec3){x, y, test_uniform(seed, -2, 2)};
}

static limn_vec3 projected(limn_mat4 matrix, limn_vec3 point) {
    const double w = matrix.m[3][2] * point.z + matrix.m[3][3];
    return limn_vec3_scale(limn_mat4_point(&matrix, point), 1 / w);
}

Test(matrix, the_right_factor_acts_first) {
    const limn_mat4 turn = limn_mat4_rotation((limn_vec3){0, 0, 1}, LIMN_PI / 2);
    const limn_mat4 both = limn_mat4_multiply(limn_mat4_translation((limn_vec3){10, 0, 0}), turn);
    assert_at(limn_mat4_point(&both, (limn_vec3){1, 0, 0}), (limn_vec3){10, 1, 0});
    assert_at(limn_mat4_direction(&both, (limn_vec3){1, 0, 0}), (limn_vec3){0, 1, 0});
}

Test(matrix, quaternions_agree_with_axis_and_angle) {
    uint64_t seed = 1;
    for (int32_t i = 0; i < 200; i++) {
        const limn_vec3 axis = random_vector(&seed);
        const double angle = test_uniform(&seed, -7, 7);
        const limn_vec3 v = limn_vec3_scale(limn_vec3_normalize(axis), 3 * sin(angle / 2));
        const limn_mat4 a = limn_mat4_from_quat((limn_quat){v.x, v.y, v.z, 3 * cos(angle / 2)});
        const limn_mat4 b = limn_mat4_rotation(axis, angle);
        const limn_vec3 point = random_vector(&seed);
        assert_at(limn_mat4_point(&a, point), limn_mat4_point(&b, point));
    }
}

Test(matrix, a_matrix_times_its_inverse_is_the_identity) {
    uint64_t seed = 2;
    for (int32_t trial = 0; trial < 200; trial++) {
        limn_mat4 matrix;
        for (int32_t i = 0; i < 16; i++) {
            matrix.m[i / 4][i % 4] = test_uniform(&seed, -1, 1);
        }
        limn_mat4 inverse;
        cr_assert(limn_mat4_invert(matrix, &inverse));
        const limn_mat4 product = limn_mat4_multiply(matrix, inverse);
        for (int32_t i = 0; i < 16; i++) {
            cr_assert_float_eq(product.m[i / 4][i % 4], i % 5 == 0, 1e-9);
        }
    }
    limn_mat4 unused;
    cr_assert_not(limn_mat4_invert(limn_mat4_scaling((limn_vec3){1, 0, 1}), &unused));
}

Test(matrix, normals_stay_at_right_angles_and_outward) {
    uint64_t seed = 3;
    for (int32_t i = 0; i < 200; i++) {
        const limn_mat4 turn = limn_mat4_rotation(random_vector(&seed), 1);
        const limn_mat4 matrix = limn_mat4_multiply(limn_mat4_scaling(random_vector(&seed)), turn);
        const limn_mat4 for_normals = limn_mat4_for_normals(&matrix);
        const limn_vec3 normal = random_vector(&seed);
        const limn_vec3 carried = limn_mat4_direction(&for_normals, normal);
        cr_assert_float_eq(limn_vec3_dot(carried, limn_mat4_direction(&matrix, vec3_perpendicular(normal))),
                           0, 1e-9);
        cr_assert_gt(limn_vec3_dot(carried, limn_mat4_direction(&matrix, normal)), 0);
    }
}

Test(matrix, a_view_looks_down_minus_z_even_along_up) {
    const limn_mat4 view =
        limn_mat4_look_at((limn_vec3){5, 1, 0}, (limn_vec3){2, 1, 0}, (limn_vec3){0, 1, 0});
    assert_at(limn_mat4_point(&view, (limn_vec3){2, 3, -1}), (limn_vec3){1, 2, -3});
    const limn_mat4 down = limn_mat4_look_at((limn_vec3){0, 4, 0}, (limn_vec3){0}, (limn_vec3){0, 1, 0});
    assert_at(limn_mat4_point(&down, (limn_vec3){0}), (limn_vec3){0, 0, -4});
    cr_assert_float_eq(mat4_determinant3(&down), 1, 1e-12);
}

Test(matrix, projections_give_depth_one_near_and_zero_far) {
    const limn_mat4 perspective = limn_mat4_perspective(LIMN_PI / 2, 2, 1, 10);
    assert_at(projected(perspective, (limn_vec3){2, 1, -1}), (limn_vec3){1, 1, 1});
    assert_at(projected(perspective, (limn_vec3){-20, 5, -10}), (limn_vec3){-1, 0.5, 0});
    assert_at(projected(limn_mat4_perspective(1, 1, 2, 0), (limn_vec3){0, 0, -8}), (limn_vec3){0, 0, 0.25});
    const limn_mat4 orthographic = limn_mat4_orthographic(4, 2, 1, 5);
    assert_at(projected(orthographic, (limn_vec3){2, -1, -1}), (limn_vec3){1, -1, 1});
    assert_at(projected(orthographic, (limn_vec3){0, 0, -5}), (limn_vec3){0, 0, 0});
}

Test(matrix, boxes_follow_transforms) {
    const limn_mat4 turn = limn_mat4_rotation((limn_vec3){0, 0, 1}, LIMN_PI / 4);
    const limn_box turned = box_transformed((limn_box){{0, 0, 2}, {1, 1, 3}}, &turn);
    assert_at(turned.min, (limn_vec3){-sqrt(0.5), 0, 2});
    assert_at(turned.max, (limn_vec3){sqrt(0.5), sqrt(2), 3});
    cr_assert(box_is_empty(box_transformed(box_empty(), &turn)));
}
