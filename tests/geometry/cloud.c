#include "support/scarce.h"
#include "support/support.h"

#include "geometry/cloud.h"

#include <math.h>

enum {
    POINTS = 4000
};

static float positions[POINTS * 3];
static uint32_t indices[POINTS];

static mesh points_on_a_sphere(double radius) {
    uint64_t seed = 1;
    for (uint32_t i = 0; i < POINTS; i++) {
        const double z = test_uniform(&seed, -1, 1);
        const double angle = test_uniform(&seed, 0, 2 * LIMN_PI);
        const limn_vec3 direction = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
        limn_vec3_store(limn_vec3_scale(direction, radius), positions + i * 3);
        indices[i] = i;
    }
    return (mesh){
        .vertex_count = POINTS, .point_count = POINTS, .indices = indices, .attributes = {positions}};
}

Test(cloud, normals_of_a_sphere_of_any_size_lie_along_its_radii) {
    const double radii[] = {1e-12, 1, 1e12};
    for (size_t i = 0; i < 3; i++) {
        mesh cloud = points_on_a_sphere(radii[i]);
        cr_assert(cloud_estimate_normals(test_context(), &cloud, NULL));
        double agreement = 0;
        for (size_t k = 0; k < POINTS * 3; k += 3) {
            agreement += fabs(limn_vec3_dot(limn_vec3_load(cloud.attributes[MESH_NORMAL] + k),
                                            limn_vec3_load(positions + k)));
        }
        assert_near(agreement / radii[i] / POINTS, 1, 0.01);
        memory_free(test_context(), cloud.attributes[MESH_NORMAL]);
    }
}

static bool estimate_for_one_place(limn_context *context, const void *user, limn_error *error) {
    mesh cloud = *(const mesh *)user;
    const bool ok = cloud_estimate_normals(context, &cloud, error);
    cr_assert(!ok || limn_vec3_length(limn_vec3_load(cloud.attributes[MESH_NORMAL])) == 1);
    memory_free(context, cloud.attributes[MESH_NORMAL]);
    return ok;
}

Test(cloud, points_in_one_place_get_a_unit_normal_even_if_memory_is_scarce) {
    const mesh cloud = points_on_a_sphere(0);
    assert_survives_scarce_memory(estimate_for_one_place, &cloud);
}

Test(cloud, colours_are_left_as_they_are) {
    static float colors[POINTS * 4];
    mesh cloud = points_on_a_sphere(1);
    cloud.attributes[MESH_COLOR] = colors;
    cr_assert(cloud_estimate_normals(test_context(), &cloud, NULL));
    cr_assert_null(cloud.attributes[MESH_NORMAL]);
}
