// A rehearsal leaves no trace on a scene that passes it. tests/robustness/hostile.c has those that do not.
#include "formats/scene_text.h"
#include "support/files.h"
#include "support/scarce.h"

#include <stdio.h>

// A path of 400 points is costly enough to bring one on. What follows it is read twice.
static const char *write_costly_scene(void) {
    char points[4096] = "";
    for (int32_t i = 0; i < 400; i++) {
        (void)snprintf(points + strlen(points), sizeof points - strlen(points), "[%d, 0],", i);
    }
    write_png("hills.png", (const uint8_t[][4]){{0}, {50}, {100}, {150}, {200}, {250}}, 3, 2);
    (void)test_write_text("odd.obj", "mtllib missing.mtl\n" OBJ_TRIANGLE "f 1 2 3\n");
    return write_scene(
        "costly.json",
        "'objects': [{'type': 'box', 'animate': {'path': [%s], 'basis': 'linear', 'duration': 1}},"
        "{'type': 'terrain', 'height_map': {'file': 'hills.png'}},"
        "{'type': 'model', 'file': 'odd.obj'}]",
        points);
}

static void count_file(void *count, const char *path) {
    (void)path;
    ++*(int32_t *)count;
}

Test(rehearsal, adds_nothing_and_says_nothing) {
    int32_t files = 0;
    const limn_scene *scene =
        load_path(write_costly_scene(), &(limn_load_desc){.uses_file = count_file, .uses_file_user = &files});
    cr_assert_eq(files, 2);
    cr_assert_eq(warning_count(), 1);
    cr_assert(scene->meshes.count == 2 && scene->images.count == 1 && scene->claimed_pixels == 6);
    cr_assert_eq(scene->meshes.items[0].geometry.vertex_count, 6);
    assert_near(scene->meshes.items[0].bounds.max.y, 250 / 255.0, 1e-5);
}

// Both scenes together, placed twice, would be past the limit.
Test(rehearsal, counts_only_the_scene_of_a_gltf_model_that_is_shown) {
    (void)write_costly_scene();
    char kit[] = "{'asset': {}, 'scenes': [{'nodes': [0]}, {'nodes': [1]}], 'accessors': ["
                 "{'componentType': 5126, 'type': 'VEC3', 'count': 3},"
                 "{'componentType': 5126, 'type': 'VEC3', 'count': 1500000}],"
                 "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}], 'nodes': [{'mesh': 0},"
                 "{'mesh': 0, 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': {'SCALE': 1}}}}]}";
    (void)write_json("kit.gltf", kit);
    const limn_scene *scene =
        load_scene("'objects': [{'type': 'model', 'file': 'costly.json'},"
                   "{'type': 'model', 'file': 'kit.gltf'}, {'type': 'model', 'file': 'kit.gltf'}]");
    cr_assert_eq(scene->meshes.count, 3);
}

static bool load(limn_context *context, const void *path, limn_error *error) {
    limn_scene *scene = limn_scene_load(context, path, NULL, error);
    limn_scene_destroy(scene);
    return scene != NULL;
}

Test(rehearsal, any_allocation_may_fail) {
    assert_survives_scarce_memory(load, write_costly_scene());
}
