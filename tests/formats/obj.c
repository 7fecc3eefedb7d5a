#include "formats/loading.h"

#include <math.h>

static uint64_t triangles_in(const char *text) {
    return limn_scene_describe(load_text("model.obj", text)).triangles;
}

Test(obj, each_corner_stands_alone) {
    const limn_scene *scene =
        load_text("a.obj", OBJ_TRIANGLE "vt .25 .125\nvn 0 3 0\nf 1/1/1 2// 3/1/0\nf 1//1 2/1 3\n");
    expect_floats(corner_of(scene, MESH_UV0, 0), 0.25, 0.875);
    expect_floats(corner_of(scene, MESH_NORMAL, 0), 0, 1, 0);
    expect_floats(corner_of(scene, MESH_UV0, 1), 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 1), 0, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 2), 0, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 3), 0, 1, 0);
    expect_floats(corner_of(scene, MESH_UV0, 4), 0.25, 0.875);
    cr_assert_eq(scene->nodes.items[0].desc.material, 0);
    cr_assert_str_empty(test_warnings());
}

Test(obj, negative_indices_count_back_from_their_line) {
    const limn_scene *scene = load_text("a.obj", OBJ_TRIANGLE "f -3 -2 -1\nv 0 0 2\nf -3 -2 -1\nv 9 9 9\n");
    expect_floats(corner_of(scene, MESH_POSITION, 2), 0, 1, 0);
    expect_floats(corner_of(scene, MESH_POSITION, 3), 1, 0, 0);
    expect_floats(corner_of(scene, MESH_POSITION, 5), 0, 0, 2);
    cr_assert_eq(limn_scene_describe(scene).vertices, 6, "the edge is a crease");
}

Test(obj, a_concave_face_is_not_a_fan) {
    const limn_scene *scene = load_text("a.obj", "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nf 1 2 3 4\n");
    for (uint32_t corner = 0; corner < 6; corner++) {
        expect_floats(corner_of(scene, MESH_NORMAL, corner), 0, 0, 1);
    }
    cr_assert_eq(limn_scene_describe(scene).vertices, 4);
}

Test(obj, layout_does_not_matter) {
    cr_assert_eq(
        triangles_in(
            "# from C:\\models\\\n\tv 0 0 0  \r\n\r\nv\t+1 0. .0 1 # w\rV 0 \\\n1e0 0\nf 1 \\ \r\n2 3"),
        1);
    cr_assert_eq(triangles_in("f 1 2 3\n" OBJ_TRIANGLE), 1);
    cr_assert_str_empty(test_warnings());
}

Test(obj, useless_normals_are_computed) {
    const limn_scene *scene =
        load_text("a.obj", OBJ_TRIANGLE "vn nan 0 0\nvn 0 0 0\nvn -1.#IND00 0 0\nf 1//1 2//2 3//3\n");
    for (uint32_t corner = 0; corner < 3; corner++) {
        expect_floats(corner_of(scene, MESH_NORMAL, corner), 0, 0, 1);
    }
}

Test(obj, smoothing_groups_come_before_the_crease_angle) {
#define RIGHT_ANGLE OBJ_TRIANGLE "v 0 0 1\n"
#define SHALLOW OBJ_TRIANGLE "v -1 0 0.1\n"
    const double half = sqrt(0.5);
    const double tilt = atan(0.1) / 2;
    expect_floats(
        corner_of(load_text("a.obj", RIGHT_ANGLE "s 1\nf 1 2 3\nusemtl None\nf 1 3 4\n"), MESH_NORMAL, 0),
        half, 0, half);
    expect_floats(corner_of(load_text("a.obj", RIGHT_ANGLE "f 1 2 3\nf 1 3 4\n"), MESH_NORMAL, 0), 0, 0, 1);
    expect_floats(corner_of(load_text("a.obj", SHALLOW "f 1 2 3\nf 1 3 4\n"), MESH_NORMAL, 0), sin(tilt), 0,
                  cos(tilt));
    expect_floats(corner_of(load_text("a.obj", SHALLOW "s off\nf 1 2 3\nf 1 3 4\n"), MESH_NORMAL, 0), 0, 0,
                  1);
    expect_floats(corner_of(load_text("a.obj", SHALLOW "s 1\nf 1 2 3\ns 2\nf 1 3 4\n"), MESH_NORMAL, 0), 0, 0,
                  1);
}

Test(obj, vertex_colours_are_srgb) {
    const limn_scene *scene = load_text("a.obj", "v 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1 0\nf 1 2 3\n");
    expect_floats(corner_of(scene, MESH_COLOR, 0), 1, 1, 1, 1);
    expect_floats(corner_of(scene, MESH_COLOR, 1), 1, 0.21404, 0, 1);
    expect_floats(corner_of(scene, MESH_COLOR, 2), 1, 1, 1, 1);
    scene = load_text("a.obj", "v 0 0 0 1 1 1\nv 1 0 0 255 128 0\nv 0 1 0 0 0 0\nf 1 2 3\n");
    expect_floats(corner_of(scene, MESH_COLOR, 0), 0.0003, 0.0003, 0.0003, 1);
    expect_floats(corner_of(scene, MESH_COLOR, 1), 1, 0.21586, 0, 1);
}

Test(obj, survey_coordinates_keep_their_centimetres) {
    const limn_scene *scene =
        load_text("a.obj", "v 0 0 0\nv 500000.01 5400000.01 300\nv 500000.04 5400000.01 300\n"
                           "v 500000.01 5400000.08 300\nf 2 3 4\n");
    const limn_box bounds = limn_scene_describe(scene).bounds;
    cr_assert_float_eq(bounds.min.x, 500000.01, 1e-7);
    cr_assert_float_eq(bounds.max.y, 5400000.08, 1e-7);
}

Test(obj, decimal_commas_warn_once) {
    const limn_scene *scene = load_text("a.obj", "v 0 0 0\nv 1,5 0,0 -2,25e1\nv 0 1,0 0\nf 1 2 3\n");
    expect_floats(corner_of(scene, MESH_POSITION, 1), 1.5, 0, -22.5);
    assert_contains(test_warnings(), "a.obj: line 2: taking commas as decimal points");
    cr_assert_eq(warning_count(), 1);
}

Test(obj, what_cannot_be_drawn_is_left_out_with_a_warning) {
    cr_assert_eq(
        triangles_in(
            OBJ_TRIANGLE
            "v nan 0 0\nv 1e300 0 0\nf 1 2 4\nf 1/1 2/1 3/1\nf 1 2 5\nl 1\ncurv 0 1 1 2\nf 1 2\nzz\n"),
        1);
    assert_contains(test_warnings(), "model.obj: line 6: left out 2 elements whose positions are not finite");
    assert_contains(test_warnings(), "line 7: faces refer to vt lines, but the file has none");
    assert_contains(test_warnings(), "line 9: lines with fewer than two vertices");
    assert_contains(test_warnings(), "line 10: free-form curves and surfaces are not drawn");
    assert_contains(test_warnings(), "line 11: faces with fewer than three corners");
    assert_contains(test_warnings(), "line 12: unknown statements such as \"zz\"");
    cr_assert_eq(warning_count(), 6);
}

Test(obj, lines_and_points_get_meshes_of_their_own) {
    const limn_scene *scene =
        load_text("a.obj", OBJ_TRIANGLE "vt 0 0\np 3 -3\nl 1/1 2/1 3/1\nl 3 1\nf 1 2 3\n");
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.triangles == 1 && info.lines == 3 && info.points == 2 && info.meshes == 3);
    const mesh *lines = &scene->meshes.items[1].geometry;
    const double xy[6][2] = {{0, 0}, {1, 0}, {1, 0}, {0, 1}, {0, 1}, {0, 0}};
    for (size_t i = 0; i < COUNT_OF(xy); i++) {
        expect_floats(lines->attributes[MESH_POSITION] + (size_t)lines->indices[i] * 3, xy[i][0], xy[i][1],
                      0);
    }
    cr_assert_null(lines->attributes[MESH_NORMAL]);
    expect_floats(scene->meshes.items[2].geometry.attributes[MESH_POSITION], 0, 1, 0, 0, 0, 0);
    cr_assert_str_empty(test_warnings());
}

Test(obj, vertices_alone_are_a_point_cloud) {
    const limn_scene *scene = load_text("a.obj", "vn 0 2 0\nv 1 2 3 1 0 0\nvn 1 0 0\nv 4 5 6 0 0 1\n");
    cr_assert_eq(limn_scene_describe(scene).points, 2);
    expect_floats(corner_of(scene, MESH_NORMAL, 1), 1, 0, 0);
    expect_floats(corner_of(scene, MESH_COLOR, 1), 0, 0, 1, 1);
    cr_assert_str_empty(test_warnings());
    scene = load_text("a.obj", OBJ_TRIANGLE "v nan 0 0\nvn 0 0 1\n");
    cr_assert(limn_scene_describe(scene).points == 3 &&
              scene->meshes.items[0].geometry.attributes[MESH_NORMAL] == NULL);
    assert_contains(test_warnings(), "left out 1 point ");
}

Test(obj, errors_name_line_and_cause) {
    static const char *const cases[][2] = {
        {OBJ_TRIANGLE "f 1 2 4\n", "line 4: vertex index 4 is out of range: the file has 3"},
        {OBJ_TRIANGLE "f 1 2 -4\n", "line 4: vertex index -4 is out of range"},
        {OBJ_TRIANGLE "f 1 2 4294967297\n", "line 4: vertex index 4294967297 is out of range"},
        {OBJ_TRIANGLE "f 0 1 2\n", "line 4: expected a vertex index, counted from 1, but found \"0\""},
        {OBJ_TRIANGLE "vt 0 0\nf 1/2 2/1 3/1\n", "line 5: texture coordinate index 2 is out of range"},
        {OBJ_TRIANGLE "vn 0 0 1\nf 1//2 2 3\n", "line 5: normal index 2 is out of range"},
        {OBJ_TRIANGLE "f 1 \\\n2 3\nf 1 2", "line 6: expected a face's three corners, but the file ends"},
        {"v 1 2\n", "line 1: expected a number, but the line ends"},
        {"v 1 2 3x\n", "line 1: expected a number, but found \"3x\""},
        {"<html>\n", "line 1: found \"<html>\" and no vertices"},
        {"# nothing\n", "the file has no vertices"},
        {"", "the file is empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(test_write_text("bad.obj", cases[i][0]), cases[i][1]);
    }
    expect_load_error(test_write("bad.obj", "\x89PNG\n\0\1", 7), "line 2: found binary data");
}
