// The Khronos feature tests of geometry, nodes and animation show what their READMEs call correct. Each is
// probed at places in its own coordinates, where the numbers in the file say what must be seen.
#include "conformance/samples.h"

#include "base/memory.h"

#include <math.h>

enum {
    PROBE_SIDE = 24
};
static const double DISTANCE = 20;
static const limn_vec3 FRONT = {0, 0, 1};

typedef struct probe {
    limn_renderer *renderer;
    limn_render_desc desc;
} probe;

static void check_in_both_engines(const char *name, void (*check)(probe at)) {
    limn_scene *scene = load_sample(name);
    probe at = {limn_renderer_create(test_context(), scene, NULL),
                {.width = PROBE_SIDE,
                 .height = PROBE_SIDE,
                 .format = LIMN_FORMAT_RGBA32F,
                 .tonemap = LIMN_TONEMAP_NONE,
                 .background.type = LIMN_BACKGROUND_TRANSPARENT}};
    cr_assert_not_null(at.renderer);
    at.desc.engine = LIMN_ENGINE_RASTER;
    check(at);
    at.desc.engine = LIMN_ENGINE_RAY;
    check(at);
    limn_renderer_destroy(at.renderer);
    limn_scene_destroy(scene);
}

static limn_rgba frame_mean(probe at) {
    limn_error error;
    const limn_image *picture = limn_renderer_draw(at.renderer, &at.desc, &error);
    cr_assert_not_null(picture, "%s", error.message);
    const int32_t side = at.desc.width;
    const float share = 1.0F / (float)(side * side);
    limn_rgba sum = {0};
    for (int32_t i = 0; i < side * side; i++) {
        const limn_rgba c = limn_image_get(picture, i % side, i / side);
        sum = (limn_rgba){sum.r + c.r * share, sum.g + c.g * share, sum.b + c.b * share, sum.a + c.a * share};
    }
    return sum;
}

// The mean of a square of this size around a point, seen without perspective from one side.
static limn_rgba look(probe at, limn_render_pass pass, limn_vec3 point, limn_vec3 side, double size) {
    at.desc.pass = pass;
    at.desc.viewpoint = (limn_viewpoint){.position = limn_vec3_add(point, limn_vec3_scale(side, DISTANCE)),
                                         .target = point,
                                         .up = side.y != 0 ? FRONT : (limn_vec3){0, 1, 0},
                                         .fov = 2 * atan(size / 2 / DISTANCE),
                                         .projection = LIMN_ORTHOGRAPHIC};
    return frame_mean(at);
}

static limn_rgba color_at(probe at, double x, double y, double size) {
    return look(at, LIMN_PASS_COLOR, (limn_vec3){x, y, 0}, FRONT, size);
}

// How far what is seen lies in front of the point.
static double height_at(probe at, limn_vec3 point, limn_vec3 side) {
    return DISTANCE - look(at, LIMN_PASS_DEPTH, point, side, 0.01).r;
}

static void expect_top_edge(probe at, double x, double y) {
    cr_expect(color_at(at, x, y - 0.015, 0.002).a > 0.99 && color_at(at, x, y + 0.015, 0.002).a < 0.01,
              "engine %d: no edge at (%g, %g) after %g s", at.desc.engine, x, y, at.desc.time);
}

static void check_orientation(probe at) {
    // The middle of each target, within the side that it is on.
    static const limn_vec3 arrows[][2] = {{{1, 0, 0}, {0, 2.95, -2.14}}, {{-1, 0, 0}, {0, 3.52, 0.34}},
                                          {{0, 1, 0}, {3.34, 0, -1.35}}, {{0, -1, 0}, {-0.82, 0, 3.46}},
                                          {{0, 0, 1}, {-1.02, 3.43, 0}}, {{0, 0, -1}, {1.15, 3.4, 0}}};
    for (size_t i = 0; i < COUNT_OF(arrows); i++) {
        const limn_vec3 side = arrows[i][0];
        const limn_vec3 near_tip = limn_vec3_scale(limn_vec3_normalize(arrows[i][1]), 2.4);
        cr_expect_gt(height_at(at, near_tip, side), 5, "arrow %zu misses its target", i);
        cr_expect_lt(height_at(at, limn_vec3_scale(near_tip, -1), side), 5);
    }
}

Test(gltf_geometry, each_arrow_points_at_its_target) {
    check_in_both_engines("gltf/OrientationTest/glTF-Binary/OrientationTest.glb", check_orientation);
}

static void check_negative_scale(probe at) {
    for (int32_t row = 0; row < 2; row++) {
        for (int32_t column = 0; column < 3; column++) {
            const limn_rgba mark = color_at(at, 1.9 * column, 2.68 - 1.16 * row, 0.7);
            cr_expect_gt(mark.g, mark.r * 1.05, "row %d, column %d has no green tick", row, column);
        }
    }
    // On every ball, mirrored once or twice or not at all, the normals point outwards.
    for (int32_t row = 0; row < 3; row++) {
        for (int32_t column = 0; column < 2; column++) {
            const limn_vec3 point = {1.25 + 2 * column, -0.75 - 1.25 * row, 0};
            const limn_rgba normal = look(at, LIMN_PASS_NORMAL, point, FRONT, 0.01);
            cr_expect(fabs(normal.r - 0.5) < 0.05 && fabs(normal.g - 0.5) < 0.05 && normal.b > 0.6);
        }
    }
}

Test(gltf_geometry, negative_scale_keeps_fronts_and_normals) {
    check_in_both_engines("gltf/NegativeScaleTest/glTF-Binary/NegativeScaleTest.glb", check_negative_scale);
}

static void check_sparse(probe at) {
    for (int32_t peak = 0; peak < 3; peak++) {
        expect_top_edge(at, 0.5 + 2 * peak, 1.5 + 0.5 * peak);
    }
}

Test(gltf_geometry, a_sparse_accessor_raises_three_peaks) {
    check_in_both_engines("gltf/SimpleSparseAccessor/glTF/SimpleSparseAccessor.gltf", check_sparse);
}

static void check_modes(probe at) {
    // Around a hexagon's middle: a corner, the spoke to the first and to the last corner, an edge, the
    // inside.
    static const double places[][2] = {{0, 1}, {0.433, -0.25}, {0, -0.5}, {0.866, 0}, {0.55, 0}};
    static const struct {
        double x, y;
        const char *covered;
    } modes[] = {{0, 3, "x...."},   {-2, 0, "xxx.."}, {0, 0, "xxxx."}, {2, 0, "xx.x."},
                 {-2, -3, "xxxxx"}, {0, -3, "xxxxx"}, {2, -3, "xxxxx"}};
    for (size_t mode = 0; mode < COUNT_OF(modes); mode++) {
        for (size_t i = 0; i < COUNT_OF(places); i++) {
            const float alpha =
                color_at(at, modes[mode].x + places[i][0], modes[mode].y + places[i][1], 0.1).a;
            cr_expect_eq(alpha > 0, modes[mode].covered[i] == 'x', "engine %d: mode %zu, place %zu",
                         at.desc.engine, mode, i);
        }
    }
}

Test(gltf_geometry, each_mode_draws_its_hexagon) {
    check_in_both_engines("gltf/MeshPrimitiveModes/glTF-Embedded/MeshPrimitiveModes.gltf", check_modes);
}

// A unit square that leans back by 45 degrees, from 3 in front of (0.5, 0.5).
static void check_cameras(probe at) {
    const double lean = sqrt(0.5);
    const double trapezium = (1 / 3.0 + 1 / (3 + lean)) / 2 * (0.5 / 3 + (lean - 0.5) / (3 + lean));
    at.desc.width = at.desc.height = 200;
    assert_near(frame_mean(at).a, trapezium / pow(2 * tan(0.35), 2), 0.002);
    at.desc.camera = "1";
    assert_near(frame_mean(at).a, lean / 4, 0.002);
}

Test(gltf_geometry, both_cameras_see_the_square_at_its_size) {
    check_in_both_engines("gltf/Cameras/glTF-Embedded/Cameras.gltf", check_cameras);
}

// The rows scale, turn and rise; the columns are linear, step and cubic. The values follow from the first
// two keys of each by the specification's formulas.
static void check_interpolation(probe at) {
    static const struct {
        double x, scale, degrees, y;
    } columns[] = {{-3.311, 0.8889, 13.5, 7.635}, {0, 1, 0, 6.665}, {3.335, 0.9369, 9.14, 7.366}};
    at.desc.time = 0.125;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const double angle = columns[i].degrees * LIMN_PI / 180;
        expect_top_edge(at, columns[i].x, columns[i].scale);
        expect_top_edge(at, columns[i].x - 0.5, 3.356 + 1 / cos(angle) + 0.5 * tan(angle));
        expect_top_edge(at, columns[i].x, columns[i].y + 1);
    }
}

Test(gltf_geometry, nine_cubes_follow_their_keys) {
    check_in_both_engines("gltf/InterpolationTest/glTF-Binary/InterpolationTest.glb", check_interpolation);
}

// One target pushes the front back by 1.893, and the other its top edge by 1.989.
static void check_morph(probe at) {
    static const struct { double time, thin, tilt; } keys[] = {{0, 0, 0}, {1, 0.684, 0}, {2.5, 0.441, 0.559}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        at.desc.time = keys[i].time;
        assert_near(height_at(at, (limn_vec3){0}, FRONT), 1 - 1.893 * keys[i].thin - 1.989 / 2 * keys[i].tilt,
                    0.005);
    }
    assert_near(look(at, LIMN_PASS_NORMAL, (limn_vec3){0}, FRONT, 0.01).g, sin(atan(1.989 / 2 * 0.559)), 0.1);
}

Test(gltf_geometry, the_cube_thins_and_then_tilts) {
    check_in_both_engines("gltf/AnimatedMorphCube/glTF-Binary/AnimatedMorphCube.glb", check_morph);
}

// After a second, the upper joint has made a quarter turn about (0, 1).
static void check_skin(probe at) {
    expect_top_edge(at, 0, 2);
    at.desc.time = 1;
    expect_top_edge(at, -0.9, 1.5);
    expect_top_edge(at, 0, 1.375); // between two vertices that follow both joints
}

Test(gltf_geometry, the_strip_bends_at_its_joint) {
    check_in_both_engines("gltf/SimpleSkin/glTF-Embedded/SimpleSkin.gltf", check_skin);
}
