#include "formats/loading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FACET(a, b, c)                                                                                       \
    "facet normal 0 0 1\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet\n"
#define FIRST FACET("0 0 0", "1 0 0", "0 1 0")
#define SECOND FACET("0 0 0", "0 1 0", "-0.5 0 5")

static const char CLEAN[] = "solid part\n" FIRST SECOND "endsolid part\n";
static const float CORNERS[2][9] = {{0, 0, 0, 1, 0, 0, 0, 1, 0}, {0, 0, 0, 0, 1, 0, -0.5F, 0, 5}};

typedef struct binary_form {
    const char *header;
    uint32_t count;
    uint8_t attribute;
    int32_t extra_bytes;
    float last_x; // added to the last corner
    float all_y;  // added to every corner
} binary_form;

static void put_word(uint8_t *out, const void *value) {
    uint32_t word = 0;
    memcpy(&word, value, sizeof word);
    for (int32_t i = 0; i < 4; i++) {
        out[i] = (uint8_t)(word >> (8 * i));
    }
}

static const char *write_binary(const char *name, binary_form form) {
    uint8_t data[200] = {0};
    (void)snprintf((char *)data, 80, "%s", form.header != NULL ? form.header : "");
    put_word(data + 80, &form.count);
    for (size_t i = 0; i < 18; i++) {
        const float value =
            CORNERS[i / 9][i % 9] + (i == 15 ? form.last_x : 0) + (i % 3 == 1 ? form.all_y : 0);
        put_word(data + 84 + i / 9 * 50 + 12 + i % 9 * 4, &value);
    }
    data[84 + 48] = form.attribute;
    return test_write(name, data, 184 + form.extra_bytes);
}

Test(stl, triangles_are_flat_and_keep_their_winding) {
    const limn_scene *scene = load_text("a.STL", CLEAN);
    cr_assert_eq(limn_scene_describe(scene).triangles, 2);
    expect_floats(corner_of(scene, MESH_POSITION, 1), 1, 0, 0);
    expect_floats(corner_of(scene, MESH_POSITION, 5), -0.5, 0, 5);
    cr_assert_null(scene->meshes.items[0].geometry.attributes[MESH_NORMAL]);
    cr_assert_str_empty(test_warnings());
}

Test(stl, layout_does_not_matter) {
    expect_text_forms_agree("a.stl", CLEAN);
    expect_twin(
        test_write_text("a.stl", "solid vertex \xE9 facet\n" FIRST "end solid\nsolid\n" SECOND "endsolid"),
        CLEAN);
    expect_twin(
        test_write_text("a.stl",
                        "SOLID A FACET NORMAL 0 0 0 OUTER LOOP VERTEX 0 0 0 VERTEX +1 0. .0 VERTEX 0 1E0 0 "
                        "END LOOP END FACET facet normal nan -1.#IND ? outer loop vertex 0 0 0 "
                        "vertex 0 1 0 vertex -.5 0 5000e-3 endloop endfacet END SOLID A"),
        CLEAN);
    cr_assert_str_empty(test_warnings());
    expect_twin(test_write_text("a.stl", "solid\n" FIRST FACET("0 0 0", "0 1 0", "-0,5 0 5")), CLEAN);
    assert_contains(test_warnings(), "line 13: taking commas as decimal points");
    assert_contains(test_warnings(), "line 15: there is no \"endsolid\"");
}

Test(stl, binary_may_start_with_anything) {
    expect_twin(write_binary("a.stl", (binary_form){.header = "solid part\nfacet", .count = 2}), CLEAN);
    expect_twin(write_binary("nameless", (binary_form){.header = "{", .count = 2}), CLEAN);
    cr_assert_not_null(freopen(write_binary("input", (binary_form){.count = 2}), "rb", stdin));
    expect_twin("-", CLEAN);
    cr_assert_str_empty(test_warnings());
}

Test(stl, the_length_is_trusted) {
    expect_twin(write_binary("nameless", (binary_form){.header = "solid", .count = 0}), CLEAN);
    assert_contains(test_warnings(), "the header counts 0 triangles, but the file holds 2");
    expect_twin(write_binary("a.stl", (binary_form){.count = UINT32_MAX}), CLEAN);
    expect_twin(write_binary("a.stl", (binary_form){.count = 2, .attribute = 50}), CLEAN);
    assert_contains(test_warnings(), "attribute fields are not zero");
    expect_twin(write_binary("a.stl", (binary_form){.count = 2, .extra_bytes = 2}), CLEAN);
    assert_contains(test_warnings(), "byte 184: what follows the last triangle");
}

Test(stl, a_facet_may_be_a_concave_polygon) {
    const limn_scene *scene =
        load_text("a.stl", "solid\n" FACET("0 0 0", "2 1 0", "4 0 0 vertex 2 4 0") "endsolid");
    for (uint32_t i = 0; i < 6; i += 3) {
        const float *a = corner_of(scene, MESH_POSITION, i);
        assert_near((a[3] - a[0]) * (a[7] - a[1]) - (a[4] - a[1]) * (a[6] - a[0]), 6, 0);
    }
}

Test(stl, survey_coordinates_keep_their_detail) {
    const limn_scene *scene = load_text(
        "a.stl", "solid\n" FACET("5000000.01 0 0", "5000000.03 0 0", "5000000.01 .02 0") "endsolid");
    assert_near(limn_scene_describe(scene).bounds.max.x, 5000000.03, 1e-6);
    scene = load_path(write_binary("a.stl", (binary_form){.count = 2, .all_y = 4e6F}), NULL);
    expect_floats(corner_of(scene, MESH_POSITION, 0), -0.25, -0.5, -2.5);
    assert_near(limn_scene_describe(scene).bounds.max.y, 4000001, 0);
}

Test(stl, triangles_that_are_not_finite_are_left_out) {
    expect_twin(write_binary("a.stl", (binary_form){.count = 2, .last_x = NAN}), FIRST "endsolid");
    expect_twin(test_write_text("b.stl", FACET("1e99 0 0", "1 0 0", "0 1 0") FIRST "endsolid"),
                FIRST "endsolid");
    assert_contains(test_warnings(), "a.stl: left out 1 triangle whose");
    assert_contains(test_warnings(), "b.stl: left out 1 triangle whose");
}

Test(stl, errors_name_the_place) {
    expect_load_error(test_write_text("a.stl", "solid\n" FACET("0 0 0", "1 O 0", "0 1 0")),
                      "line 5: expected a number, but found \"O\"");
    expect_load_error(test_write("a.stl", CLEAN, 54), "line 4: expected \"vertex\", but the file ends");
    expect_load_error(test_write_text("a.stl", "<html>\n"), "line 1: expected \"solid\", \"facet\" or");
    expect_load_error(test_write_text("a.stl", "solid\nendsolid\n"), "the file has no triangles");
    expect_load_error(write_binary("a.stl", (binary_form){.count = UINT32_MAX, .extra_bytes = -9}),
                      "byte 175: the header counts 4294967295 triangles, but the file ends after 1");
}

enum {
    MANY = 30000 // triangles: enough for a file to be read in pieces
};

// Triangle i must start at x = first_x + i.
static void expect_many(const char *path, double first_x) {
    const limn_scene *scene = load_path(path, NULL);
    cr_assert_eq(limn_scene_describe(scene).triangles, MANY);
    const float *positions = scene->meshes.items[0].geometry.attributes[MESH_POSITION];
    const double origin = scene->nodes.items[0].desc.transform.m[0][3];
    int32_t misplaced = 0;
    for (size_t i = 0; i < MANY; i++) {
        misplaced += origin + positions[i * 9] != first_x + (double)i;
    }
    cr_assert_eq(misplaced, 0, "%s", path);
}

Test(stl, a_long_text_is_read_in_order) {
    char *text = malloc((size_t)MANY * 160);
    cr_assert_not_null(text);
    char *end = text;
    for (int32_t i = 0; i < MANY; i++) {
        end += sprintf(end, "solid\r\n" FACET("%d.5 0 0", "9e7 1 0", "9e7 0 1") "endsolid\n", 90000000 + i);
    }
    expect_many(test_write_text("a.stl", text), 90000000.5);
    expect_many(test_write_text("nameless", text), 90000000.5);
    cr_assert_str_empty(test_warnings());
    expect_many(test_write("a.stl", text, end - text - strlen("endsolid\n")), 90000000.5);
    assert_contains(test_warnings(), "line 269999: there is no");
    *strrchr(text, '.') = ',';
    expect_many(test_write_text("a.stl", text), 90000000.5);
    assert_contains(test_warnings(), "line 269995: taking commas");
    end[-2] = '?';
    expect_load_error(test_write_text("a.stl", text), "line 270000: expected");
    free(text);
}

Test(stl, a_long_binary_file_is_read_in_order) {
    const uint32_t count = MANY + 1;
    uint8_t *data = calloc(count + 2, 50);
    cr_assert_not_null(data);
    put_word(data + 80, &count);
    for (size_t i = 0; i < count; i++) {
        const float x = i == 7 ? NAN : (float)(i - (i > 7));
        put_word(data + 84 + i * 50 + 12, &x);
    }
    expect_many(test_write("a.stl", data, 84 + (size_t)count * 50), 0);
    expect_many(test_write("a.stl", data, 85 + (size_t)count * 50), 0);
    free(data);
}

Test(stl, fails_safely) {
    expect_safe_failures(
        test_write_text("a.stl", "solid\n" FACET("0 0 0", "2 1 0", "4 0 0 vertex 2 4 0") "endsolid"));
    expect_safe_failures(write_binary("a.stl", (binary_form){.count = 2}));
}
