// Scene files that must be refused, and what is said about them.
#include "formats/scene_text.h"

#include <stdio.h>
#include <stdlib.h>

#define OBJECT(members) "'objects': [{" members "}]"
#define MESH(members) OBJECT("'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]], " members)

Test(scene_errors, name_place_and_cause) {
    static const char *const cases[][2] = {
        {"'objcts': []", "objcts: unknown key; did you mean \"objects\"?"},
        {"'zzz': []", "zzz: unknown key"},
        {"'render': {}, 'render': {}", "line 1: invalid JSON: duplicate object key"},
        {"'render': null", "render: is null"},
        {"'render': {'engine': 'rays'}",
         "render.engine: \"rays\" is not one of raster, ray, hybrid; did you mean \"ray\"?"},
        {"'render': {'samples': 2.5}", "render.samples: is 2.5, but must be a whole number"},
        {"'render': {'anisotropy': 17}", "render.anisotropy: is 17, but must be at most 16"},
        {"'render': {'camera': 'a', 'view': 'top'}", "render.camera: cannot be given together with \"view\""},
        {"'render': {'camera': 'mian'}, 'camera': {'name': 'main', 'position': [0, 0, 1]}",
         "render.camera: \"mian\" is not among the cameras; did you mean \"main\"?"},
        {"'background': 'blue'", "background: expected \"transparent\" or a colour"},
        {"'background': '#12345'", "background: expected a colour"},
        {"'background': [0, -1, 0]", "background: is -1, but must be at least 0"},
        {"'camera': {}", "camera.position: is missing"},
        {"'camera': {'position': [0, 0, 0]}", "camera.position: is the same as the target"},
        {"'camera': {'position': [0, 1]}", "camera.position: expected an array of 3 numbers"},
        {"'camera': {'position': [0, 1, 1e300]}", "camera.position: 1e+300 is too large"},
        {"'camera': {'position': [0, 1, 1], 'near': 2, 'far': 1}",
         "camera: the camera needs 0 <= near < far"},
        {"'lights': {}", "lights: expected an array, but found an object"},
        {"'lights': [{'type': 'directional', 'direction': [0, 0, 0]}]", "lights[0].direction: is zero"},
        {"'materials': {'a': {'reflection': 1}}", "materials.a.reflection: unknown key for the default type "
                                                  "\"metallic_roughness\", though \"classic\" has it"},
        {"'materials': {'a': {'colour': 1}}", "materials.a.colour: unknown key; did you mean \"color\"?"},
        {"'materials': {'a': true}", "materials.a: expected an object"},
        {"'materials': {'#a': {}}", "materials.#a: a name must not start with #"},
        {"'materials': {'glass': {}}, 'objects': [{'type': 'box'}, {'material': 'glas'}]",
         "objects[1].material: \"glas\" is not among the materials; did you mean \"glass\"?"},
        {"'textures': {'wood': {'type': 'checker'}}, 'materials': {'a': {'color_map': 'Wood'}}",
         "materials.a.color_map: \"Wood\" is not among the textures; did you mean \"wood\"?"},
        {"'textures': {'a': {'file': 'none.png'}}", "textures.a.file: none.png: not found"},
        {"'textures': {'a': {'file': 'scene.json'}}", "textures.a.file: scene.json: "},
        {OBJECT("'type': 'sphere', 'radius': 0"), "objects[0].radius: is 0, but must be more than 0"},
        {OBJECT("'type': 'torus', 'tube_radius': 2"),
         "objects[0].tube_radius: is 2, but must be at most the radius"},
        {OBJECT("'type': 'cone', 'from': [0, 0, 0]"), "objects[0].to: is missing"},
        {OBJECT("'type': 'box', 'from': [0, 0, 0], 'to': [1, 0, 1]"), "objects[0].to: must differ"},
        {OBJECT("'position': [1, 0, 0]"), "objects[0].type: is missing"},
        {OBJECT("'scale': [1, 0, 1]"), "objects[0].scale: must not be 0"},
        {OBJECT("'scale': 1e30, " OBJECT("'type': 'box', 'scale': 1e30")),
         "objects[0].objects[0]: the transform is not finite"},
        {OBJECT("'matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [4, 5, 6, 1]]"),
         "objects[0].matrix: the last row"},
        {OBJECT("'type': 'union', 'objects': [{'type': 'box'}, {'type': 'disc'}]"),
         "objects[0].objects[1]: CSG needs solid shapes"},
        {OBJECT("'type': 'union', 'objects': []"), "objects[0].objects: needs at least one object"},
        {MESH("'triangles': [[0, 1, 3]]"), "objects[0].triangles[0][2]: index 3 is out of range"},
        {MESH("'triangles': [0, 1, 2]"), "objects[0].triangles: expected arrays of 3 numbers"},
        {MESH("'uvs': [[0, 0]]"), "objects[0].uvs: has 1 items, but there are 3 positions"},
        {MESH("'uvs': [[0, 0], [0], [0, 0]]"), "objects[0].uvs[1]: expected 2 numbers"},
        {"'groups': {'a': {" OBJECT(
             "'type': 'instance', 'group': 'b'") "}, 'b': {'type': 'instance', 'group': 'a'}}",
         "groups.b.group: the group \"a\" would contain itself"},
        {OBJECT("'type': 'model', 'file': 'bad.obj'"), "objects[0].file: bad.obj: line 4: vertex index 9"},
        {OBJECT("'type': 'model', 'file': 'there.json'"),
         "objects[0].file: there.json: objects[0].file: scene.json: objects[0].file: there.json: the file "
         "would contain itself"},
        {OBJECT("'type': 'union', " OBJECT("'type': 'model', 'file': 'disc.json'")),
         "objects[0].objects[0]: CSG needs solid shapes"},
    };
    (void)test_write_text("bad.obj", OBJ_TRIANGLE "f 1 2 9\n");
    (void)write_scene("there.json", OBJECT("'type': 'model', 'file': 'scene.json'"));
    (void)write_scene("disc.json", OBJECT("'type': 'disc'"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(write_scene("scene.json", "%s", cases[i][0]), cases[i][1]);
    }
}

static void expect_status(const char *path, const limn_load_desc *desc, limn_status status,
                          const char *cause) {
    limn_error error;
    cr_assert_null(limn_scene_load(test_context(), path, desc, &error));
    assert_contains(error.message, cause);
    cr_assert_eq(error.status, status);
}

Test(scene_errors, the_version_comes_first) {
    expect_status(test_write_text("a.json", "{\"fog\": 1, \"version\": 2}"), NULL, LIMN_ERROR_UNSUPPORTED,
                  "the file needs a newer limn");
    expect_load_error(test_write_text("a.json", "{\"fog\": 1}"), "version: is missing");
    expect_load_error(test_write_text("a.json", "{\"version\": 0}"), "version: is 0, but must be 1");
    expect_load_error(test_write_text("a.json", "{\"version\": \"1\"}"), "version: expected a number");
}

Test(scene_errors, confinement_holds_for_models_and_textures) {
    (void)test_write_text("a.obj", OBJ_TRIANGLE "f 1 2 3\n");
    write_png("a.png", (const uint8_t[][4]){{0}}, 1, 1);
    (void)write_scene("in/inner.json", OBJECT("'type': 'model', 'file': '../a.obj'"));
    const char *const paths[] = {write_scene("in/a.json", OBJECT("'type': 'model', 'file': 'inner.json'")),
                                 write_scene("in/b.json", "'textures': {'a': {'file': '../a.png'}}")};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        (void)load_path(paths[i], NULL);
        expect_status(paths[i], &(limn_load_desc){.confine = test_path("in")}, LIMN_ERROR_IO,
                      "reading is confined");
    }
}

// Group n holds group n + step, `copies` times. The first to be defined is 0, and the last holds `leaf`.
static const char *write_chain(int32_t length, int32_t step, int32_t copies, const char *leaf) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (int32_t n = 0; n < length; n++) {
        const bool is_leaf = n + step < 0 || n + step == length;
        (void)fprintf(stream, "'%d': {%s 'objects': [", n, is_leaf ? leaf : "");
        for (int32_t i = 0; !is_leaf && i < copies; i++) {
            (void)fprintf(stream, "{'type': 'instance', 'group': '%d'},", n + step);
        }
        (void)fputs("]},", stream);
    }
    cr_assert_eq(fclose(stream), 0);
    const char *path = write_scene("chain.json", "'groups': {%s}", text);
    free(text);
    return path;
}

Test(scene_errors, instancing_has_limits) {
    expect_status(write_chain(80, 1, 2, ""), NULL, LIMN_ERROR_LIMIT, "nodes, but the limit is 2000000");
    expect_status(write_chain(6, 1, 10, "'lights': [{'type': 'ambient'}],"), NULL, LIMN_ERROR_LIMIT,
                  "100000 lights, but the limit is 10000");
    for (int32_t step = -1; step <= 1; step += 2) {
        (void)load_path(write_chain(100, step, 1, ""), NULL);
        expect_status(write_chain(20000, step, 1, ""), NULL, LIMN_ERROR_LIMIT, "nested more than 200 deep");
    }
}

// Each level has two files, which both place both of the next.
Test(scene_errors, nested_files_have_limits) {
    for (int32_t i = 0; i < 40; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "%d.json", i);
        const int32_t next = i / 2 * 2 + 2;
#define PLACE "{'type': 'model', 'file': '%1$d.json'}, {'type': 'model', 'file': '%2$d.json'},"
        (void)write_scene(name, next < 40 ? "'objects': [" PLACE PLACE "]" : "'objects': []", next, next + 1);
    }
    expect_status(test_path("0.json"), NULL, LIMN_ERROR_LIMIT, "files are nested more than 16 deep");
    expect_status(test_path("10.json"), NULL, LIMN_ERROR_LIMIT, "nodes, but the limit is 2000000");
    cr_assert_eq(load_path(test_path("34.json"), NULL)->nodes.count, 1 + 4 * (2 + 4 * 2));
}
