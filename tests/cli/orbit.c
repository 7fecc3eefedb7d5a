// The viewer's camera, checked by where points of the world then lie in the picture.
#include "viewer/orbit.h"

#include "support/support.h"

#include <math.h>

static const limn_vec3 UP = {0, 1, 0};
static const view_point MIDDLE = {0, 0};

// At (1, 2, 8), facing -z. Its 90 degrees see 5 to each side at the pivot.
static orbit level_camera(limn_projection projection) {
    return (orbit){{1, 2, 3}, limn_mat4_identity(), 5, 90, projection};
}

static void assert_at(limn_vec3 actual, limn_vec3 expected) {
    cr_assert_lt(limn_vec3_length(limn_vec3_sub(actual, expected)), 1e-9, "%g,%g,%g is not %g,%g,%g",
                 actual.x, actual.y, actual.z, expected.x, expected.y, expected.z);
}

static void assert_seen_at(const orbit *camera, limn_vec3 point, view_point expected) {
    const limn_mat4 to_camera =
        limn_mat4_look_at(orbit_eye(camera), camera->pivot, matrix_axis(&camera->turn, 1));
    const limn_vec3 seen = limn_mat4_point(&to_camera, point);
    const double depth = camera->projection == LIMN_PERSPECTIVE ? -seen.z : camera->distance;
    assert_at((limn_vec3){seen.x / depth, seen.y / depth, 0}, (limn_vec3){expected.x, expected.y, 0});
}

Test(orbit, pan_and_zoom_keep_a_point_under_the_pointer) {
    for (limn_projection projection = LIMN_PERSPECTIVE; projection <= LIMN_ORTHOGRAPHIC; projection++) {
        orbit camera = level_camera(projection);
        orbit_arcball(&camera, MIDDLE, (view_point){0.3, 0.2});
        const limn_vec3 point =
            limn_vec3_add(camera.pivot, limn_mat4_direction(&camera.turn, (limn_vec3){2, -1, 0}));
        assert_seen_at(&camera, point, (view_point){0.4, -0.2});
        orbit_pan(&camera, (view_point){0.4, -0.2}, (view_point){-0.7, 0.5});
        assert_seen_at(&camera, point, (view_point){-0.7, 0.5});
        orbit_zoom(&camera, 0.25, (view_point){-0.7, 0.5});
        assert_seen_at(&camera, point, (view_point){-0.7, 0.5});
        assert_near(camera.distance, 1.25, 1e-12);
    }
}

Test(orbit, the_turntable_stays_level_and_stops_at_the_poles) {
    orbit camera = level_camera(LIMN_PERSPECTIVE);
    orbit_turntable(&camera, MIDDLE, (view_point){1, 0}, UP);
    assert_at(orbit_eye(&camera), (limn_vec3){-4, 2, 3});
    for (int32_t i = 0; i < 3; i++) {
        orbit_turntable(&camera, MIDDLE, (view_point){0, -0.8}, UP);
    }
    assert_near(orbit_eye(&camera).y, 7, 1e-9);
    orbit_turntable(&camera, MIDDLE, (view_point){0, 1}, UP);
    assert_near(orbit_eye(&camera).x, -4, 1e-6);

    orbit_arcball(&camera, (view_point){0.9, 0}, (view_point){0.8, 0.4});
    cr_assert_gt(fabs(matrix_axis(&camera.turn, 0).y), 0.1);
    orbit_turntable(&camera, MIDDLE, (view_point){0.1, 0.1}, UP);
    assert_near(matrix_axis(&camera.turn, 0).y, 0, 1e-9);
}

Test(orbit, the_arcball_turns_twice_the_arc_and_can_be_undone) {
    orbit camera = level_camera(LIMN_PERSPECTIVE);
    orbit_arcball(&camera, MIDDLE, (view_point){0.5, 0}); // 30 degrees on the ball
    assert_at(orbit_eye(&camera), (limn_vec3){1 - 5 * sqrt(0.75), 2, 3 + 2.5});
    orbit_arcball(&camera, (view_point){0.5, 0}, (view_point){-1.4, 0.9});
    orbit_arcball(&camera, (view_point){-1.4, 0.9}, MIDDLE);
    assert_at(orbit_eye(&camera), (limn_vec3){1, 2, 8});
    assert_at(matrix_axis(&camera.turn, 1), UP);
}

Test(orbit, flying_follows_the_camera_and_a_new_pivot_keeps_the_eye) {
    orbit camera = level_camera(LIMN_PERSPECTIVE);
    orbit_turntable(&camera, MIDDLE, (view_point){1, 0}, UP);
    orbit_fly(&camera, (limn_vec3){0, 1, -2});
    assert_at(orbit_eye(&camera), (limn_vec3){-2, 3, 3});
    orbit_set_pivot(&camera, (limn_vec3){4, 0, 1});
    assert_at(orbit_eye(&camera), (limn_vec3){-2, 3, 3});
    assert_near(camera.distance, 7, 1e-12);
}

Test(orbit, framing_brings_the_outermost_corner_near_the_edge) {
    for (limn_projection projection = LIMN_PERSPECTIVE; projection <= LIMN_ORTHOGRAPHIC; projection++) {
        orbit camera = level_camera(projection);
        orbit_frame(&camera, (limn_box){{0, 0, 0}, {8, 2, 6}}, 2);
        assert_seen_at(&camera, (limn_vec3){8, 2, 6}, (view_point){1.9, 0.475});
        orbit_frame(&camera, (limn_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}},
                    2);
        assert_at(camera.pivot, (limn_vec3){4, 1, 3});
    }
}

Test(orbit, endless_zoom_leaves_eye_and_target_apart) {
    static const double factors[] = {0.01, 100};
    for (size_t i = 0; i < 2; i++) {
        orbit camera = level_camera(LIMN_PERSPECTIVE);
        for (int32_t notch = 0; notch < 500; notch++) {
            orbit_zoom(&camera, factors[i], (view_point){0.3, 0.3});
        }
        const limn_viewpoint from = orbit_viewpoint(&camera);
        const double apart = limn_vec3_length(limn_vec3_sub(from.position, from.target));
        cr_assert(apart > 0 && isfinite(apart));
    }
}

Test(orbit, an_orthographic_camera_is_taken_over_with_its_height) {
    const limn_frame_info frame = {
        .camera = {.projection = LIMN_ORTHOGRAPHIC, .fov = LIMN_PI / 2, .height = 6},
        .camera_to_world = limn_mat4_translation((limn_vec3){0, 0, 10}),
        .bounds = {{0, 0, 0}, {2, 2, 2}},
    };
    const orbit camera = orbit_from_frame(&frame);
    assert_at(camera.pivot, (limn_vec3){0, 0, 1});
    assert_seen_at(&camera, (limn_vec3){-1.5, 3, -4}, (view_point){-0.5, 1});
}
