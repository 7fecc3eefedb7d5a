#include "formats/loading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define ASCII "ply\nformat ascii 1.0\n"
#define THREE(type, a, b, c) "property " type " " a "\nproperty " type " " b "\nproperty " type " " c "\n"
#define RGB(type) THREE(type, "red", "green", "blue")
#define VERTICES(count) "element vertex " #count "\n" THREE("float", "x", "y", "z")
#define FACES(count) "element face " #count "\nproperty list uchar int vertex_indices\n"
#define END "end_header\n"
#define CORNERS "0 0 0\n1 0 0\n0 1 0\n"
// A triangle whose vertices have more properties.
#define WITH(properties, a, b, c)                                                                            \
    ASCII VERTICES(3) properties FACES(1) END "0 0 0 " a "\n1 0 0 " b "\n0 1 0 " c "\n3 0 1 2\n"

static const char CLEAN[] = ASCII VERTICES(3) FACES(1) END "10 0 0\n-1 0 0\n0 1 0\n3 0 1 2\n";

#define write_literal(name, literal) test_write(name, literal, sizeof(literal) - 1)

static const limn_scene *load(const char *text) {
    return load_text("a.ply", text);
}

Test(ply, layout_does_not_matter) {
    expect_floats(corner_of(load_text("a.PLY", CLEAN), MESH_POSITION, 1), -1, 0, 0);
    expect_text_forms_agree("a.ply", CLEAN);
    expect_twin(
        test_write_text("a.ply", ASCII
                        "Made by Andr\xE9\ncomment no end_header in C:\\\nelement nothing 999999999999\n"
                        "element face 1\nproperty list uint8 float32 other\nproperty list uint8 uint32 "
                        "vertex_index\n" VERTICES(3) "property int flags\n" END
                                                     "1 .5 3 0 1\n2 1e1 0. .0 7 -1 +0 0 7 0 1 0 7"),
        CLEAN);
    cr_assert_str_empty(test_warnings());
    expect_twin(test_write_text("a.ply", ASCII VERTICES(3) FACES(1) END "10,0 0 0\n-1 0 0\n0 1 0\n3 0 1 2 9"),
                CLEAN);
    assert_contains(test_warnings(), "line 10: taking commas");
    assert_contains(test_warnings(), "more data than the header describes");
}

#define BYTES_HEADER(end)                                                                                    \
    "ply" end "format binary_little_endian 1.0" end "element vertex 3" end "property char x" end             \
    "property uchar y" end "property int8 z" end "element face 1" end                                        \
    "property list uchar uchar vertex_index" end "end_header" end
#define BYTES "\n\0\0\xFF\0\0\0\1\0\3\0\1\2"

Test(ply, exactly_one_line_end_comes_before_binary_data) {
    expect_twin(write_literal("a.ply", BYTES_HEADER("\n") BYTES), CLEAN);
    expect_twin(write_literal("nameless", BYTES_HEADER("\r\n") BYTES "\r\n"), CLEAN);
    cr_assert_not_null(freopen(write_literal("input", BYTES_HEADER("\r") BYTES), "rb", stdin));
    expect_twin("-", CLEAN);
    cr_assert_str_empty(test_warnings());
}

#define MIXED_TYPES                                                                                          \
    "element vertex 3\nproperty double x\nproperty float32 y\nproperty short z\nelement note 1\n"            \
    "property list ushort char text\nelement face 1\nproperty list int uint16 vertex_indices\n" END
#define Z4 "\0\0\0\0"
#define Z6 "\0\0" Z4

static const char BIG_ENDIAN_FILE[] = "ply\nformat binary_big_endian 1.0\n" MIXED_TYPES "\x40\x24" Z6 Z6
                                      "\xBF\xF0" Z6 Z6 Z4 Z4 "\x3F\x80" Z4 "\0\2hi\0\0\0\3\0\0\0\1\0\2";

Test(ply, any_type_in_either_byte_order) {
    expect_twin(write_literal("a.ply", BIG_ENDIAN_FILE), CLEAN);
    expect_twin(write_literal("a.ply", "ply\nformat binary_little_endian 1.0\n" MIXED_TYPES Z6
                                       "\x24\x40" Z6 Z6 "\xF0\xBF" Z6 Z4 Z6 "\x80\x3F\0\0"
                                       "\2\0hi\3\0\0\0\0\0\1\0\2\0"),
                CLEAN);
    cr_assert_str_empty(test_warnings());
}

Test(ply, concave_faces_and_strips_keep_their_winding) {
    const char *const texts[] = {
        ASCII VERTICES(4) FACES(1) END "0 0 0\n2 1 0\n4 0 0\n2 4 0\n4 0 1 2 3\n",
        ASCII VERTICES(4) "element tristrips 1\nproperty list int int vertex_indices\n" END CORNERS
                          "1 1 0\n9 0 0 1 -1 0 1 2 3 -1\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const limn_scene *scene = load(texts[i]);
        cr_assert_eq(limn_scene_describe(scene).triangles, 2);
        for (uint32_t corner = 0; corner < 6; corner++) {
            expect_floats(corner_of(scene, MESH_NORMAL, corner), 0, 0, 1);
        }
    }
}

Test(ply, missing_normals_are_smooth_up_to_a_crease) {
    const limn_scene *scene = load(ASCII VERTICES(4) FACES(2) END CORNERS "-1 0 .1\n3 0 1 2\n3 0 2 3\n");
    expect_floats(corner_of(scene, MESH_NORMAL, 0), sin(atan(0.1) / 2), 0, cos(atan(0.1) / 2));
    cr_assert_eq(limn_scene_describe(scene).vertices, 4);
    scene = load(ASCII VERTICES(4) FACES(2) END CORNERS "0 0 1\n3 0 1 2\n3 0 2 3\n");
    expect_floats(corner_of(scene, MESH_NORMAL, 2), 0, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 4), 1, 0, 0);
    expect_floats(corner_of(scene, MESH_POSITION, 4), 0, 1, 0);
    scene = load(WITH(THREE("float", "nx", "ny", "nz"), "0 3 0", "0 0 0", "nan 0 0"));
    expect_floats(corner_of(scene, MESH_NORMAL, 0), 0, 1, 0);
    expect_floats(corner_of(scene, MESH_NORMAL, 1), 0, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 2), 0, 0, 1);
}

Test(ply, colours_are_srgb_in_any_type) {
    const char *const texts[] = {
        WITH(RGB("uchar"), "255 51 0", "0 0 0", "0 0 0"),
        WITH(RGB("float"), "1 .2 0", "0 0 0", "0 0 0"),
        WITH(RGB("float"), "255 51 0", "0 0 0", "0 0 0"),
        WITH(RGB("ushort"), "65535 13107 0", "0 0 0", "0 0 0"),
        WITH(THREE("uchar", "r", "g", "b") "property uchar alpha\n", "255 51 0 0", "0 0 0 0", "0 0 0 0"),
        ASCII VERTICES(3) FACES(1) RGB("uchar") END CORNERS "3 0 1 2 255 51 0\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const limn_scene *scene = load(texts[i]);
        expect_floats(corner_of(scene, MESH_COLOR, 0), 1, 0.0331, 0, 1);
        cr_assert_eq(scene->materials.items[0].alpha_mode, LIMN_ALPHA_OPAQUE);
    }
    const limn_scene *scene =
        load(WITH(RGB("uchar") "property uchar alpha\n", "0 0 0 51", "0 0 0 255", "0 0 0 0"));
    expect_floats(corner_of(scene, MESH_COLOR, 0), 0, 0, 0, 0.2);
    cr_assert_eq(scene->materials.items[0].alpha_mode, LIMN_ALPHA_BLEND);
}

Test(ply, uvs_go_by_many_names) {
#define UVS(u, v) WITH("property float " u "\nproperty float " v "\n", ".25 .125", "0 0", "0 0")
    const char *const texts[] = {UVS("s", "t"), UVS("u", "v"), UVS("texture_u", "texture_v"),
                                 ASCII VERTICES(3) FACES(1) "property list uchar float texcoord\n" END CORNERS
                                                            "3 0 1 2 6 .25 .125 0 0 0 0\n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        expect_floats(corner_of(load(texts[i]), MESH_UV0, 0), 0.25, 0.875);
    }
}

static const char TEXTURED[] =
    ASCII "comment TextureFile C:\\scans\\My Wood.PNG\ncomment TextureFile b.png\n" VERTICES(4)
        FACES(2) "property list uchar float texcoord\nproperty int texnumber\n" RGB("uchar") END CORNERS
    "1 1 0\n"
    "3 0 1 2 0 1 9 9 9\n4 0 1 3 2 8 .5 0 .5 0 .5 0 .5 0 0 9 9 9\n";

static void write_textures(void) {
    write_png("my wood.png", (const uint8_t[][4]){{200, 100, 0, 255}}, 1, 1);
    write_png("b.png", (const uint8_t[][4]){{0, 0, 255, 255}}, 1, 1);
}

Test(ply, comments_name_the_textures) {
    cr_assert_not_null(corner_of(load(TEXTURED), MESH_COLOR, 0), "colours stand in for a missing texture");
    cr_assert_eq(warning_count(), 2);
    write_textures();
    const limn_scene *scene = load(TEXTURED);
    cr_assert_eq(scene->nodes.count, 2);
    for (uint32_t i = 0; i < 2; i++) {
        cr_assert_eq(scene->meshes.items[i].geometry.triangle_count, 2 - i);
        cr_assert_eq(
            scene->materials.items[scene->nodes.items[i].desc.material - 1].maps[LIMN_MAP_COLOR].image,
            i + 1);
    }
    expect_floats(corner_of(scene, MESH_UV0, 5), 0.5, 1);
    cr_assert_null(scene->meshes.items[0].geometry.attributes[MESH_COLOR]);
}

Test(ply, survey_coordinates_keep_their_detail) {
    const limn_scene *scene =
        load(ASCII VERTICES(3) FACES(1) END "5000000.01 0 0\n5000000.03 0 0\n5000000.01 .02 0\n3 0 1 2\n");
    assert_near(limn_scene_describe(scene).bounds.min.x, 5000000.01, 1e-6);
    assert_near(limn_scene_describe(scene).bounds.max.x, 5000000.03, 1e-6);
}

Test(ply, faces_that_cannot_be_drawn_are_left_out) {
    expect_twin(test_write_text("a.ply", ASCII VERTICES(4) FACES(3) END
                                "10 0 0\n-1 0 0\n0 1 0\nnan 0 0\n2 0 1\n4 0 1 2 3\n3 0 1 2\n"),
                CLEAN);
    assert_contains(test_warnings(), "fewer than three corners");
    assert_contains(test_warnings(), "left out 1 face whose positions are not finite");
}

Test(ply, errors_name_the_place) {
    static const char *const cases[][2] = {
        {ASCII VERTICES(3) FACES(1) END CORNERS "3 0 1 3\n",
         "line 13: vertex index 3 is out of range: the file has 3"},
        {ASCII VERTICES(3) FACES(1) END CORNERS "3 0 1 .5\n", "line 13: vertex index 0.5 is"},
        {ASCII VERTICES(3) FACES(1) END CORNERS "-3 0 1 2\n", "line 13: a list cannot have -3 items"},
        {ASCII VERTICES(3) FACES(1) END CORNERS "4000000000 0\n",
         "line 13: expected a number for face 1 of 1, but the"},
        {ASCII VERTICES(3) END "0 0 0\n0 x 0\n",
         "line 9: expected a number for vertex 2 of 3, but found \"x\""},
        {ASCII VERTICES(99999999999) END CORNERS, "line 10: expected a number for vertex 4 of 99999999999"},
        {BYTES_HEADER("\n") "abcd", "byte 171: expected vertex 2 of 3, but the file ends"},
        {ASCII VERTICES(-1) END, "line 3: expected the element's count"},
        {ASCII VERTICES(0) END, "the file has no vertices"},
        {ASCII VERTICES(3) "property text name\n" END, "line 7: \"text\" is not a type"},
        {ASCII "element vertex 1\n" END, "header: the vertices need the properties x, y and z"},
        {"ply\nformat zip 1.0\n" END, "line 2: the format \"zip\" is not"},
        {ASCII VERTICES(3), "found no \"end_header\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(test_write_text("a.ply", cases[i][0]), cases[i][1]);
    }
}

Test(ply, a_long_text_is_read_in_order) {
    enum {
        COUNT = 50000
    };
    char *text = malloc((size_t)COUNT * 32);
    cr_assert_not_null(text);
    char *end = stpcpy(text, ASCII VERTICES(50000) FACES(1) END);
    for (int32_t i = 0; i < COUNT; i++) {
        end += sprintf(end, "%d 0.25 -%d\n", i, i % 7);
    }
    (void)stpcpy(end, "3 0 1 49999\n");
    const float *positions = load(text)->meshes.items[0].geometry.attributes[MESH_POSITION];
    int32_t misplaced = 0;
    for (size_t i = 0; i < COUNT; i++) {
        misplaced += positions[i * 3] != (float)i || positions[i * 3 + 1] != 0.25F;
    }
    cr_assert_eq(misplaced, 0);
    strstr(text, "\n20000 ")[1] = '?';
    expect_load_error(test_write_text("a.ply", text), "line 20010: expected a number for vertex 20001 of");
    free(text);
}

Test(ply, fails_safely) {
    write_textures();
    expect_safe_failures(test_write_text("a.ply", TEXTURED));
    expect_safe_failures(write_literal("a.ply", BIG_ENDIAN_FILE));
    expect_safe_failures(test_write_text("a.ply", ASCII VERTICES(4) FACES(2) RGB("uchar") END CORNERS
                                         "0 0 1\n3 0 1 2 1 2 3\n3 0 2 3 4 5 6\n"));
}

Test(ply, without_faces_there_are_edges_or_points) {
    limn_scene_info info = limn_scene_describe(load(ASCII VERTICES(4) FACES(0) END CORNERS "inf 0 0\n"));
    cr_assert(info.points == 3 && info.lines == 0 && info.triangles == 0);
    assert_contains(test_warnings(), "left out 1 point whose");
    const char *path = test_write_text(
        "a.ply", ASCII VERTICES(3) "element edge 2\nproperty int vertex1\nproperty int vertex2\n" END CORNERS
                                   "0 1\n1 2\n");
    info = limn_scene_describe(load_path(path, NULL));
    cr_assert(info.points == 0 && info.lines == 2 && info.triangles == 0);
    expect_safe_failures(path);
}
