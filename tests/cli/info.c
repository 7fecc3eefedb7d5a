#include "cli/shell.h"

Test(info, lists_what_the_model_holds) {
    const char *text = assert_runs("limn info square.gltf");
    assert_contains(text,
                    "triangles   2\nvertices    4\nshapes      0\nbounds      (-1, -1, 0) to (1, 1, 0)\n");
    assert_contains(text, "materials   1\n  0  red  [unlit, opaque]\ncameras     2\n  0  near\n  1  away\n");
    assert_contains(text, "animations  0\n");
}

Test(info, json_has_the_same) {
    json_t *report = json_printed_by("limn info --json - <square.gltf");
    int triangles = 0;
    int vertices = 0;
    double low = 0;
    double high = 0;
    const char *material = NULL;
    const char *cameras[2] = {NULL};
    cr_assert_eq(json_unpack(report, "{si si s{s[f] s[f]} s[{ss}!] s[{ss}{ss}!] s[!]}", "triangles",
                             &triangles, "vertices", &vertices, "bounds", "min", &low, "max", &high,
                             "materials", "name", &material, "cameras", "name", &cameras[0], "name",
                             &cameras[1], "animations"),
                 0);
    cr_assert(triangles == 2 && vertices == 4 && low == -1 && high == 1);
    cr_assert_str_eq(material, "red");
    cr_assert_str_eq(cameras[1], "away");
    json_decref(report);
}

Test(info, an_empty_scene_has_no_bounds) {
    test_write_text("empty.gltf", "{\"asset\": {\"version\": \"2.0\"}, \"scenes\": [{}]}");
    assert_contains(shell("limn info empty.gltf").out, "bounds      none");
    assert_contains(shell("limn info empty.gltf --json").out, "\"bounds\": null");
}

#define ODD_NAME "caf\xE9\"\x1B[2J\x9B\xED\xA0\x80"

Test(info, any_bytes_in_a_name_are_safe) {
    test_write_text("odd.mtl", "newmtl " ODD_NAME "\nKd 1 0 0\n");
    assert_runs("printf '%s\\n' 'mtllib odd.mtl' 'usemtl " ODD_NAME "' | cat - wedge.obj >odd.obj");
    assert_contains(assert_runs("limn info odd.obj"), "caf\xC3\xA9\"?[2J");
    cr_assert_str_eq(assert_runs("limn info odd.obj --json | LC_ALL=C tr -d '\\n -~'"), "");
    json_t *report = json_printed_by("limn info odd.obj --json");
    const json_t *material = json_array_get(json_object_get(report, "materials"), 0);
    assert_contains(json_string_value(json_object_get(material, "name")), "caf\xC3\xA9\"\x1B[2J");
    json_decref(report);
}

Test(info, failures_are_errors) {
    assert_fails("head -c 99 square.gltf >cut.gltf; limn info cut.gltf", "cut.gltf: ");
    assert_fails("limn info wedge.obj >/dev/full", "No space left");
    assert_fails("limn info wedge.obj --json >/dev/full", "No space left");
}

Test(info, names_materials_as_a_scene_file_does) {
    test_write_text("a.json", "{\"version\": 1, \"objects\": [{\"type\": \"box\", \"material\":"
                              " {\"type\": \"metallic_roughness\", \"alpha_mode\": \"add\"}}]}");
    const char *text = assert_runs("limn info a.json --json");
    assert_contains(text, "\"type\": \"metallic_roughness\"");
    assert_contains(text, "\"alpha_mode\": \"add\"");
}

Test(info, reads_windows_1252_beside_utf_8) {
    test_write_text(
        "a.json",
        "{\"version\": 1, \"camera\": {\"position\": [0, 0, 1], \"name\": \"\x80 \x96 \xE9 \x9F €\"}}");
    assert_contains(assert_runs("limn info a.json"), "  0  € – é Ÿ €\n");
}
