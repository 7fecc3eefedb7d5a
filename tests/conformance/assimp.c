// The samples that are read through Assimp.
#include "support/assimp.h"
#include "conformance/samples.h"

#include "base/memory.h"

#include <math.h>

enum {
    MOST_VERTICES = 2000
};

Test(assimp_samples, load_without_warnings, .init = require_assimp) {
    static const struct {
        const char *path;
        uint64_t triangles;
        uint32_t animations;
    } models[] = {
        {"other/Wuson.off", 3732, 0},
        {"other/fels.3ds", 768, 0},
        {"other/animation_with_skeleton.fbx", 2112, 1},
        {"other/library_animation_clips.dae", 52, 2},
        {"other/fbx-sausage/blender_279_sausage_7400_binary.fbx", 576, 3},
        {"other/iqm-guy/guy.iqm", 120, 0},
    };
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        cr_expect_str_empty(test_warnings()); // only the last names a texture that is not there
        limn_scene *scene = load_sample(models[i].path);
        const limn_scene_info info = limn_scene_describe(scene);
        cr_expect_eq(info.triangles, models[i].triangles, "%s has %ju", models[i].path,
                     (uintmax_t)info.triangles);
        cr_expect_eq(info.animations, models[i].animations, "%s has %u", models[i].path, info.animations);
        limn_scene_destroy(scene);
    }
}

// How far the worst of some points is from the nearest of the others.
static double farthest(const limn_vec3 *points, size_t count, const limn_vec3 *others, size_t other_count) {
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        double nearest = INFINITY;
        for (size_t k = 0; k < other_count; k++) {
            nearest = fmin(nearest, limn_vec3_length(limn_vec3_sub(points[i], others[k])));
        }
        worst = fmax(worst, nearest);
    }
    return worst;
}

// Blender wrote the OBJ files at these frames, of which there are 24 a second.
Test(assimp_samples, the_sausage_takes_its_expected_poses, .init = require_assimp) {
    static const struct {
        const char *animation, *expected;
        double frame;
    } poses[] = {{"Skeleton|Base", "other/fbx-sausage/blender_279_sausage_base_0.obj", 0},
                 {"Skeleton|Spin", "other/fbx-sausage/blender_279_sausage_spin_15.obj", 15},
                 {"Skeleton|Wiggle", "other/fbx-sausage/blender_279_sausage_wiggle_20.obj", 20}};
    static limn_vec3 found[MOST_VERTICES];
    static limn_vec3 expected[MOST_VERTICES];
    limn_scene *sausage = load_sample("other/fbx-sausage/blender_279_sausage_7400_binary.fbx");
    for (size_t i = 0; i < COUNT_OF(poses); i++) {
        limn_scene *twin = load_sample(poses[i].expected);
        const size_t found_count =
            posed_vertices(sausage, poses[i].animation, poses[i].frame / 24, found, MOST_VERTICES);
        const size_t expected_count = posed_vertices(twin, NULL, 0, expected, MOST_VERTICES);
        const double distance = fmax(farthest(found, found_count, expected, expected_count),
                                     farthest(expected, expected_count, found, found_count));
        cr_expect(found_count > 0 && distance < 1e-5, "%s is off by %g", poses[i].animation, distance);
        limn_scene_destroy(twin);
    }
    limn_scene_destroy(sausage);
}
