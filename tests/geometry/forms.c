// Curves against their formulas, and closed forms against their volumes.
#include "formats/scene_text.h"
#include "scene/form.h"
#include "support/meshes.h"
#include "support/pictures.h"

#include <math.h>
#include <stdio.h>

#define ZIGZAG                                                                                               \
    "'basis': 'natural', 'points': [[1, 0], [2, 1], [1, 2], [2, 3], [1, 4], [2, 5], [1, 6], [2, 7], [1, "    \
    "8], [2, 9], [1, 10]]"

static limn_vec3 point_of(limn_curve_desc desc, double t) {
    limn_curve *curve = limn_curve_create(test_context(), &desc, NULL);
    cr_assert_not_null(curve);
    const limn_vec3 point = limn_curve_point(curve, t);
    limn_curve_destroy(curve);
    return point;
}

Test(forms, curves_follow_their_formulas) {
    const limn_vec3 p[] = {{0, 0, 0}, {1, 1, 0}, {2, 0, 0}, {3, 5, 0}};
    const limn_vec3 arc[] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    const limn_spline uniform = {LIMN_BASIS_BSPLINE, 4, 3, (double[]){0, 1, 2, 3, 4, 5, 6, 7}, 8};
    const limn_curve_desc hermite = {{.basis = LIMN_BASIS_HERMITE, .count = 2}, p, .tangents = arc + 1};
    const limn_curve_desc natural = {{.basis = LIMN_BASIS_NATURAL, .count = 3}, .points = p};
    const limn_curve_desc circle = {
        {.basis = LIMN_BASIS_BSPLINE, .count = 3}, arc, .weights = (double[]){1, sqrt(0.5), 1}};
    for (int32_t i = 0; i <= 10; i++) {
        const double t = i / 10.0;
        const double s = 1 - t;
        const double cube = t * t * t;
        assert_near(point_of((limn_curve_desc){{.count = 4}, .points = p}, t).y, 3 * s * s * t + 5 * cube,
                    1e-12);
        assert_near(point_of((limn_curve_desc){uniform, .points = p}, t).y,
                    (3 * cube - 6 * t * t + 4 + 5 * cube) / 6, 1e-12);
        assert_near(point_of(hermite, t).x, 3 * t * t - 2 * cube + t * s * s, 1e-12);
        assert_near(point_of(natural, t / 2).y, 1.5 * t - 0.5 * cube, 1e-12);
        assert_near(limn_vec3_length(point_of(circle, t)), 1, 1e-12);
    }
}

static const mesh *load_form(const char *members) {
    return &load_scene("'objects': [{%s}]", members)->meshes.items[0].geometry;
}

Test(forms, solids_are_closed_and_have_their_volumes) {
    const double root3 = sqrt(3);
    const struct {
        const char *members;
        double volume, share;
    } cases[] = {
        {"'type': 'polyhedron', 'faces': 4", 8 / (9 * root3), 1e-6},
        {"'type': 'polyhedron', 'faces': 6", 8 / (3 * root3), 1e-6},
        {"'type': 'polyhedron', 'faces': 8", 4.0 / 3, 1e-6},
        {"'type': 'polyhedron', 'faces': 12", 2.7851639, 1e-6},
        {"'type': 'polyhedron', 'faces': 20", 2.5361507, 1e-6},
        {"'type': 'superellipsoid'", 4 * LIMN_PI / 3, 0.005},
        {"'type': 'superellipsoid', 'exponents': 2", 4.0 / 3, 1e-6},
        {"'type': 'superellipsoid', 'exponents': 0.5", 8 * pow(tgamma(1.25), 3) / tgamma(1.75), 0.005},
        {"'type': 'lathe', 'basis': 'linear', 'points': [[0, 0], [1, 0], [0, 3]]", LIMN_PI, 0.005},
        {"'type': 'curve', 'radius': 1, 'points': [[0, 0, 0], [1, 2, 2]]", 3 * LIMN_PI, 0.005},
        {"'type': 'curve', 'radius': 0.3, 'points': [[1, 0], [1, 1], [0, 1]], 'point_weights': [1, "
         "0.70710678, 1]",
         0.045 * LIMN_PI * LIMN_PI, 0.01},
        {"'type': 'extrusion', 'basis': 'linear', 'depth': 2, 'points': [[0, 0], [0, 2], [1, 1], [2, 2], [2, "
         "0], [0, 0]]",
         6, 1e-6},
        {"'type': 'extrusion', 'degree': 2, 'points': [[1, 0], [0, 2], [-1, 0], [0, 0], [1, 0]]", 4.0 / 3,
         0.005},
        // A cushion: the second patch runs the other way round, and bulges more.
        {"'type': 'patch', 'grid': 3, 'points': [[0, 0], [1, -1], [2, 0], [0, 1], [1, 1, 1], [2, 1], [0, 2], "
         "[1, 1], [2, 2], [1, 1, -8]],"
         "'patches': [[0, 1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 0, 5, 9, 3, 8, 7, 6]]",
         4, 0.01},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const mesh *solid = load_form(cases[i].members);
        cr_expect_eq(mesh_open_length(solid), 0, "%s", cases[i].members);
        cr_expect_float_eq(mesh_volume(solid), cases[i].volume, cases[i].volume * cases[i].share, "%s: %g",
                           cases[i].members, mesh_volume(solid));
    }
}

static limn_vec3 on_trefoil(double turns) {
    const double t = 2 * LIMN_PI * turns;
    return (limn_vec3){sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), -sin(3 * t)};
}

// A B-spline whose last three points are its first again, which closes it smoothly.
static const mesh *load_trefoil(double *length) {
    enum {
        PIECES = 20,
        POINTS = PIECES + 3,
        KNOTS = POINTS + 4
    };
    limn_vec3 points[POINTS];
    double knots[KNOTS];
    char text[2000];
    FILE *stream = fmemopen(text, sizeof text, "w");
    for (int32_t i = 0; i < POINTS; i++) {
        points[i] = on_trefoil((double)(i % PIECES) / PIECES);
        (void)fprintf(stream, "[%.9f, %.9f, %.9f],", points[i].x, points[i].y, points[i].z);
    }
    (void)fputs("], 'knots': [", stream);
    for (int32_t i = 0; i < KNOTS; i++) {
        knots[i] = i;
        (void)fprintf(stream, "%d,", i);
    }
    cr_assert_eq(fclose(stream), 0);
    const limn_curve_desc curve = {{LIMN_BASIS_BSPLINE, POINTS, 3, knots, KNOTS}, .points = points};
    *length = 0;
    for (int32_t i = 0; i < 300; i++) {
        *length +=
            limn_vec3_length(limn_vec3_sub(point_of(curve, (i + 1) / 300.0), point_of(curve, i / 300.0)));
    }
    const limn_scene *scene =
        load_scene("'objects': [{'type': 'curve', 'basis': 'bspline', 'radius': 0.3, 'points': [%s]}]", text);
    return &scene->meshes.items[0].geometry;
}

// However it twists, a tube's volume is its cross-section times its length.
Test(forms, a_knotted_tube_joins_up_without_a_jump) {
    double length = 0;
    const mesh *tube = load_trefoil(&length);
    cr_assert_eq(mesh_open_length(tube), 0);
    assert_near(mesh_volume(tube) / (0.09 * LIMN_PI * length), 1, 0.02);
    for (uint32_t i = 0; i < 3 * tube->triangle_count; i += 3) { // at a jump, triangles would lie across it
        const limn_vec3 corner = mesh_corner(tube, i);
        const limn_vec3 facing =
            limn_vec3_normalize(limn_vec3_cross(limn_vec3_sub(mesh_corner(tube, i + 1), corner),
                                                limn_vec3_sub(mesh_corner(tube, i + 2), corner)));
        const float *normal = tube->attributes[MESH_NORMAL] + 3 * (size_t)tube->indices[i];
        cr_assert_gt(limn_vec3_dot(facing, (limn_vec3){normal[0], normal[1], normal[2]}), cos(LIMN_PI / 4));
    }
}

// A mitre moves as much out on one side as in on the other, and so does an elbow, whose inner half is inside
// out.
Test(forms, a_pipe_keeps_its_cross_section_through_every_bend) {
    static const struct {
        const char *points;
        double length;
    } pipes[] = {
        {"[0, 0], [3, 0], [3, 0], [7, 3], [7, 3, 2], [7, 3, 1], [7, 3, 0.5]", 11.5},
        {"[0, 0], [2, 0], [2, 3], [2, 3, 6], [0, 0]", 18},
        {"[0, 0], [5, 0], [9, 3], [0, 3], [-4, 0], [0, 0]", 28},
    };
    for (size_t i = 0; i < COUNT_OF(pipes); i++) {
        const limn_scene *scene = load_scene("'objects': [{'type': 'curve', 'basis': 'linear', 'radius': "
                                             "0.2, 'tolerance': 0.001, 'points': [%s]}]",
                                             pipes[i].points);
        const mesh *made = &scene->meshes.items[0].geometry;
        cr_expect_eq(mesh_open_length(made), 0, "pipe %zu", i);
        assert_near(mesh_volume(made) / (0.04 * LIMN_PI * pipes[i].length), 1, 0.005);
    }
}

Test(forms, terrains_of_one_map_share_a_mesh_whose_size_is_known_without_decoding) {
    write_png("map.png", (const uint8_t[6][4]){{0}}, 3, 2);
#define HILL "{'type': 'terrain', 'height_map': {'file': 'map.png'}"
    const char *path = write_scene("hills.json", "'objects': [" HILL "}," HILL "}," HILL ", 'size': 3}]");
    for (int32_t skips = 0; skips < 2; skips++) {
        const limn_scene_info info =
            limn_scene_describe(load_path(path, &(limn_load_desc){.skip_images = skips}));
        cr_assert(info.meshes == 2 && info.vertices == 18);
    }
    (void)test_write_text("map.png", "no image");
    cr_assert_eq(limn_scene_describe(load_path(path, &(limn_load_desc){.skip_images = true})).vertices, 12);
}

Test(forms, a_saddle_stays_within_the_tolerance) {
    const mesh *saddle =
        load_form("'type': 'coons', 'tolerance': 0.002, 'borders': [[[0, 0], [1, 0]], [[0, 1], [1, 1, 1]],"
                  "[[0, 0], [0, 1]], [[1, 0], [1, 1, 1]]]");
    for (uint32_t i = 0; i < 3 * saddle->triangle_count; i++) {
        const limn_vec3 p = limn_vec3_scale(
            limn_vec3_add(mesh_corner(saddle, i), mesh_corner(saddle, mesh_next_corner(i))), 0.5);
        assert_near((p.z - p.x * p.y) / sqrt(1 + p.x * p.x + p.y * p.y), 0, 0.004);
    }
}

Test(forms, the_height_query_lies_on_the_triangles) {
    const limn_terrain terrain = {(float[]){0, 1, 5, 2, 7, 3}, 3, 2, {4, 2, 6}};
    const mesh *ground = load_form("'type': 'terrain', 'heights': [[0, 1, 5], [2, 7, 3]], 'size': [4, 2, 6]");
    cr_assert_eq(ground->triangle_count, 4);
    for (uint32_t i = 0; i < 12; i += 3) {
        const limn_vec3 sum = limn_vec3_add(
            mesh_corner(ground, i), limn_vec3_add(mesh_corner(ground, i + 1), mesh_corner(ground, i + 2)));
        assert_near(limn_terrain_height(&terrain, sum.x / 3, sum.z / 3), sum.y / 3, 1e-6);
    }
    assert_near(limn_terrain_height(&terrain, 9, -9), 10, 0);
    write_png("map.png", (const uint8_t[][4]){{51, 0, 0, 255}}, 1, 1);
    assert_near(mesh_corner(load_form("'type': 'terrain', 'height_map': {'file': 'map.png'}"), 0).y, 0.2,
                1e-5);
}

Test(forms, bad_ones_are_refused) {
    static const char *const cases[][2] = {
        {"'type': 'curve', 'points': [[0, 0], [1, 0], [2, 0], [3, 0], [4, 0]]",
         "objects[0]: Bezier pieces of degree 3"},
        {"'type': 'curve', 'basis': 'hermite', 'points': [[0, 0], [1, 0]]",
         "objects[0]: a Hermite curve needs"},
        {"'type': 'curve', 'basis': 'bspline', 'points': [[0, 0], [1, 0]], 'knots': [0, 1, 1, 2]",
         "objects[0]: the knots must"},
        {"'type': 'curve', 'basis': 'bspline', 'points': [[0, 0], [1, 0]], 'knots': [0.5, 0, 1, 1]",
         "objects[0]: the knots must never fall"},
        {"'type': 'lathe', 'points': [[0, 0], [1, 0]], 'point_weights': [1]",
         "objects[0].point_weights: needs an item"},
        {"'type': 'patch', 'points': [[0, 0], [1, 0]]", "objects[0]: 2 points do not make"},
        {"'type': 'polyhedron', 'faces': 5", "objects[0]: a Platonic solid has"},
        {"'type': 'terrain', 'heights': [[0, 1], [2]]", "objects[0].heights: expected arrays"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(write_scene("bad.json", "'objects': [{%s}]", cases[i][0]), cases[i][1]);
    }
}

Test(forms, that_are_too_fine_are_refused) {
    static const char *const types[] = {"'superellipsoid'", "'lathe', " ZIGZAG,
                                        "'curve', 'radius': 0.1, " ZIGZAG};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        expect_load_error(write_scene("fine.json", "'objects': [{'tolerance': 1e-9, 'type': %s}]", types[i]),
                          "objects[0]: the form needs more than 2097152 vertices; raise its tolerance");
    }
}

Test(forms, share_a_mesh_only_if_they_are_alike) {
#define ARC(members) "{'type': 'lathe', 'basis': 'bspline', 'points': [[1, 0], [2, 1], [1, 2]], " members "},"
    const limn_scene *scene =
        load_scene("'objects': [" ARC("'name': 'a'") ARC("'scale': 2") ARC("'tolerance': 0.1")
                       ARC("'degree': 1") ARC("'point_weights': [1, 2, 1]") ARC("'point_weights': [1, 3, 1]")
                           ARC("'knots': [0, 1, 2, 3, 4, 5]") "]");
    cr_assert_eq(placed_node(scene, 0)->desc.mesh, placed_node(scene, 1)->desc.mesh);
    cr_assert_eq(scene->meshes.count, 6);
}

Test(forms, have_about_as_many_vertices_as_their_estimate) {
    static const limn_vec3 wave[] = {{1, 0, 0}, {2, 1, 1}, {1, 2, 0}, {3, 3, 0}, {1, 4, 2}};
    static const limn_vec3 saddle[] = {{0, 0, 0}, {1, 1, 0}, {0, 1, 1}, {1, 0, 1}};
    const limn_curve_desc smooth = {{.basis = LIMN_BASIS_NATURAL, .count = 5}, .points = wave};
    const limn_curve_desc kinked = {{.basis = LIMN_BASIS_LINEAR, .count = 5}, .points = wave};
    const limn_form_desc forms[] = {
        {LIMN_FORM_CURVE, .curves = {smooth}},
        {LIMN_FORM_CURVE, .curves = {smooth}, .radius = 0.1},
        {LIMN_FORM_CURVE, .curves = {kinked}, .radius = 0.1},
        {LIMN_FORM_LATHE, .curves = {smooth}},
        {LIMN_FORM_EXTRUSION, .curves = {smooth}},
        {LIMN_FORM_PATCH, .patches = {{.count = 2}, {.count = 2}, .points = saddle, .point_count = 4}},
        {LIMN_FORM_SUPERELLIPSOID, .exponents = {1, 1}},
        {LIMN_FORM_SUPERELLIPSOID, .exponents = {0.2, 0.2}},
        {LIMN_FORM_SUPERELLIPSOID, .exponents = {3, 3}}, // the last has creases
    };
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    for (size_t i = 0; i < 2 * COUNT_OF(forms); i++) {
        limn_form_desc form = forms[i / 2];
        form.tolerance = i % 2 == 0 ? 0 : 1e-3;
        uint64_t estimate = 0;
        cr_assert(form_estimate_vertices(test_context(), &form, &estimate, NULL) &&
                  limn_scene_add_form(scene, &form, NULL));
        const double ratio = scene->meshes.items[i].geometry.vertex_count / (double)estimate;
        cr_expect(ratio > 0.5 && ratio < (i / 2 < COUNT_OF(forms) - 1 ? 2 : 10),
                  "form %zu has %g times its estimate of %d", i, ratio, (int)estimate);
    }
    limn_scene_destroy(scene);
}

static limn_image *draw_forms(limn_context *context, limn_rect region, const void *engine) {
    const limn_render_desc desc = {
        .width = 64, .height = 36, .samples = 1, .region = region, .engine = *(const limn_engine *)engine};
    limn_scene *scene = limn_scene_load(context, test_path("forms.json"), NULL, NULL);
    limn_image *image = limn_render(context, scene, &desc, NULL);
    limn_scene_destroy(scene);
    return image;
}

Test(forms, are_the_same_everywhere) {
    write_scene(
        "forms.json",
        "'objects': [{'type': 'superellipsoid', 'exponents': 0.6, 'tolerance': 0.1},"
        "{'type': 'lathe', 'points': [[2, -1], [1, 0], [2, 0]], 'tolerance': 0.1},"
        "{'type': 'curve', 'radius': 0.2, 'points': [[2, 0], [4, 3, 1], [4, 0, -2], [2, 0]], 'tolerance': "
        "0.1},"
        "{'type': 'curve', 'points': [[-2, 0], [-3, 3], [0, 2]]},"
        "{'type': 'patch', 'grid': 2, 'points': [[-4, 0], [-2, 0], [-4, 2], [-2, 2, 1]], 'tolerance': 0.1},"
        "{'type': 'terrain', 'heights': [[0, 1], [1, 0]], 'position': [0, 1, 0]}]");
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_RAY; engine++) {
        assert_same_everywhere(draw_forms, 64, 36, &engine);
    }
}

Test(forms, fail_safely) {
    expect_safe_failures(write_scene(
        "forms.json",
        "'objects': ["
        "{'type': 'curve', 'basis': 'natural', 'radius': 1, 'tolerance': 9, 'points': [[0, 0], [1, 1]]},"
        "{'type': 'extrusion', 'basis': 'linear', 'points': [[0, 0], [1, 0], [0, 1], [0, 0]], 'animate': "
        "{'duration': 1, 'path': [[0, 0], [1, 1]]}},"
        "{'type': 'patch', 'grid': 2, 'points': [[0, 0], [1, 0], [0, 1]], 'patches': [[0, 1, 2, 2]]}]"));
}
