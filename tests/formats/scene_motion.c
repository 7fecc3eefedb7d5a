// Animation in the scene file, judged by where things are at a time.
#include "formats/scene_text.h"

#include "scene/posed.h"

#include <math.h>

#define SLIDE(name, x)                                                                                       \
    "{'name': '" name "', 'keys': [{'time': 0, 'position': [0, 0, 0]}, {'time': 2, 'position': [" #x         \
    ", 0, 0]}]}"
#define TRIANGLE "'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]]"

static posed_scene posed;

static void drop_pose(void) {
    if (posed.source != NULL) {
        posed_scene_free(&posed);
    }
    posed = (posed_scene){0};
}

// Where a point of a placed node is.
static limn_vec3 point_at(const limn_scene *scene, const char *animation, double time, size_t node,
                          limn_vec3 local) {
    cr_assert(posed_scene_init(&posed, test_context(), scene, NULL) &&
              posed_scene_select(&posed, animation, NULL));
    posed_scene_set_time(&posed, time);
    const scene_node *placed = placed_node(&posed.still, node);
    if (placed->desc.mesh != 0) { // of a mesh, its vertex local.x
        const float *vertex =
            posed.still.meshes.items[placed->desc.mesh - 1].geometry.attributes[MESH_POSITION] +
            3 * (size_t)local.x;
        local = (limn_vec3){vertex[0], vertex[1], vertex[2]};
    }
    const limn_vec3 world = limn_mat4_point(&placed->world, local);
    drop_pose();
    return world;
}

static void expect_at(limn_vec3 found, limn_vec3 expected, int32_t line) {
    cr_assert(limn_vec3_length(limn_vec3_sub(found, expected)) < 1e-5, "line %d: found %g, %g, %g", line,
              found.x, found.y, found.z);
}
#define expect_place(found, ...) expect_at(found, (limn_vec3){__VA_ARGS__}, __LINE__)

static const limn_vec3 ORIGIN = {0}, RIGHT = {1, 0, 0}, UP = {0, 1, 0}, AHEAD = {0, 0, -1};

Test(scene_motion, a_camera_follows_its_path_at_an_even_speed) {
    const limn_scene *scene =
        load_scene("'camera': {'position': [0, 0, 1], 'animate': {'duration': 3,"
                   "'path': [[1, 0, 0], [1, 0, 1], [0, 0, 1]], 'point_weights': [1, 0.70710678, 1]}}");
    for (int32_t time = 0; time <= 3; time++) {
        expect_place(point_at(scene, "main", time, 0, ORIGIN), cos(time * LIMN_PI / 6), 0,
                     sin(time * LIMN_PI / 6));
        expect_place(point_at(scene, "main", time, 0, AHEAD), 0, 0, 0);
    }
}

Test(scene_motion, each_interpolation_has_its_curve) {
    static const struct {
        const char *name, *slope;
        double x;
    } cases[] = {{"step", "", 0},
                 {"linear", "", 2},
                 {"cubic", "", 8 * 5.0 / 32},
                 {"cubic", ", 'slope_out': {'position': [4, 0, 0]}", 8 * 5.0 / 32 + 8 * 9.0 / 64}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const limn_scene *scene =
            load_scene("'objects': [{'type': 'sphere', 'animate': {'interpolation': '%s', 'keys': ["
                       "{'time': 1, 'position': [0, 0, 0]%s}, {'time': 3, 'position': [8, 0, 0]}]}}]",
                       cases[i].name, cases[i].slope);
        expect_place(point_at(scene, NULL, 1.5, 0, ORIGIN), cases[i].x, 0, 0);
        expect_place(point_at(scene, NULL, 9, 0, ORIGIN), 8, 0, 0);
        cr_assert_eq(limn_scene_animation(scene, 1).duration, 3);
    }
}

Test(scene_motion, keys_keep_the_measures_and_whatever_they_do_not_name) {
    const limn_scene *scene = load_scene(
        "'objects': [{'type': 'sphere', 'radius': 2, 'position': [0, 0, 5], 'scale': [1, -3, 1],"
        " 'animate': {'keys': [{'time': 0, 'rotation': [0, 0, 0]}, {'time': 8, 'rotation': [0, 0, 720]}]}}]");
    expect_place(point_at(scene, NULL, 1, 0, RIGHT), 0, 2, 5);
    expect_place(point_at(scene, NULL, 1, 0, UP), 6, 0, 5);
}

Test(scene_motion, a_camera_on_a_path_faces_its_target_and_keeps_its_up) {
    const limn_scene *scene = load_scene(
        "'render': {'up': 'z'}, 'camera': {'position': [9, 9, 9], 'target': [0, 0, 1], 'animate': {'keys':"
        " [{'time': 0, 'position': [4, -2, 1]}, {'time': 2, 'position': [4, 2, 1]}]}},"
        "'lights': [{'type': 'spot', 'position': [0, 0, 3], 'animate': {'keys': [{'time': 0, 'target': [0, "
        "7, 3]}]}}]");
    expect_place(point_at(scene, NULL, 1, 0, AHEAD), 3, 0, 1);
    expect_place(point_at(scene, NULL, 1, 0, UP), 4, 0, 2);
    expect_place(point_at(scene, "none", 1, 0, ORIGIN), 9, 9, 9);
    expect_place(point_at(scene, NULL, 1, 1, AHEAD), 0, 1, 3);
}

Test(scene_motion, a_moving_camera_that_looks_straight_down_has_x_to_its_right) {
    const limn_scene *scene = load_scene(
        "'camera': {'position': [0, 9, 0], 'animate': {'keys': [{'time': 0, 'position': [0, 5, 0]}]}}");
    expect_place(point_at(scene, NULL, 1, 0, RIGHT), 1, 5, 0);
}

Test(scene_motion, each_placing_chooses_its_own_animation) {
    (void)write_scene("actor.json", "'objects': [{'type': 'sphere', 'animate': [" SLIDE("walk", 2) ", " SLIDE(
                                        "run", 8) "]}]");
    const limn_scene *scene =
        load_scene("'objects': [{'type': 'model', 'file': 'actor.json'},"
                   "{'type': 'model', 'file': 'actor.json', 'animation': 'run', 'position': [0, 1, 0]},"
                   "{'type': 'model', 'file': 'actor.json', 'animation': 'none'}]");
    expect_place(point_at(scene, NULL, 1, 0, ORIGIN), 1, 0, 0);
    expect_place(point_at(scene, NULL, 1, 1, ORIGIN), 4, 1, 0);
    expect_place(point_at(scene, NULL, 1, 2, ORIGIN), 0, 0, 0);
    expect_place(point_at(scene, "run", 1, 0, ORIGIN), 4, 0, 0);
    expect_load_error(
        write_scene("bad.json", "'objects': [{'type': 'model', 'file': 'actor.json', 'animation': 'fly'}]"),
        "objects[0].animation: nothing here has an animation \"fly\"");
}

Test(scene_motion, a_mesh_follows_its_morphs_and_the_joints_of_its_own_instance) {
    const limn_scene *scene = load_scene(
        "'groups': {'arm': {'objects': [{" TRIANGLE
        ", 'morph_positions': [[[0, 0, 4], [0, 0, 0], [0, 0, 0]]],"
        " 'weights': [0.25], 'animate': {'keys': [{'time': 0, 'weights': [0]}, {'time': 2, 'weights': [1]}]},"
        " 'joints': ['fixed', 'hinge'], 'joint_weights': [[1, 0], [1, 1], [0, 1]]}, {'name': 'fixed', "
        "'objects': []},"
        " {'name': 'hinge', 'objects': [], 'position': [0, -1, 0], 'animate': {'keys': [{'time': 0, "
        "'rotation': [90, 0, 0]}]}}]}},"
        "'objects': [{'type': 'instance', 'group': 'arm'}, {'type': 'instance', 'group': 'arm', 'position': "
        "[10, 0, 0]}]");
    expect_place(point_at(scene, "none", 1, 0, ORIGIN), 0, 0, 1);
    expect_place(point_at(scene, NULL, 1, 0, ORIGIN), 0, 0, 2);
    expect_place(point_at(scene, NULL, 1, 1, (limn_vec3){.x = 1}), 11, -0.5, 0.5);
    expect_place(point_at(scene, NULL, 1, 1, (limn_vec3){.x = 2}), 10, -1, 2);
}

Test(scene_motion, faults_name_their_place) {
    static const char *const cases[][2] = {
        {"'type': 'box', 'animate': {'keys': [{'time': 2, 'scale': 1}, {'time': 1}]}",
         "objects[0].animate.keys[1].time: is 1, but"},
        {"'type': 'box', 'animate': {'keys': [{'time': 2}]}", "objects[0].animate.keys: needs a key"},
        {"'type': 'box', 'animate': 3", "objects[0].animate: expected"},
        {"'type': 'box', 'animate': {'keys': [{'time': 0, 'weights': [1]}]}",
         "objects[0].animate.keys[0].weights: needs a mesh"},
        {"'type': 'box', 'animate': {'keys': [{'time': 0, 'scale': 1, 'slope_in': {}}]}",
         "objects[0].animate.keys[0].slope_in: needs"},
        {"'type': 'box', 'animate': [" SLIDE("a", 1) ", " SLIDE("a", 2) "]",
         "objects[0].animate: two entries"},
        {"'camera': {'position': [0, 0, 1], 'animate': {'keys': [{'time': 0, 'scale': 1}]}}",
         "objects[0].camera.animate.keys[0].scale: a camera"},
        {TRIANGLE ", 'morph_positions': [[[0, 0, 1]]]", "objects[0].morph_positions: item 0 needs"},
        {TRIANGLE ", 'weights': [1]", "objects[0].weights: needs an item"},
        {TRIANGLE ", 'joints': ['a']", "objects[0].joint_weights: is missing"},
        {TRIANGLE ", 'joints': ['a'], 'joint_weights': [[1], [1], [1]]", "objects[0].joints: nothing in"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(write_scene("bad.json", "'objects': [{%s}]", cases[i][0]), cases[i][1]);
    }
    expect_load_error(write_scene("bad.json", "'render': {'animation': 'walk'}"),
                      "render.animation: \"walk\" is not among");
}

// The mesh's one joint slides along X in the first animation and along Y in the second.
Test(scene_motion, a_placed_gltf_keeps_its_skin_and_animations) {
    static const struct {
        float positions[9], weights[12], times[2], along_x[6], along_y[6];
        uint8_t joints[12];
    } data = {
        {0, 0, 0, 1, 0, 0, 0, 1, 0}, {1, 0, 0, 0, 1, 0, 0, 0, 1}, {0, 2}, {0, 0, 0, 4}, {0, 0, 0, 0, 6}, {0}};
    const char *model = write_gltf(
        "'nodes': [{'mesh': 0, 'skin': 0}, {}], 'scenes': [{'nodes': [0, 1]}], 'skins': [{'joints': [1]}],"
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'WEIGHTS_0': 1, 'JOINTS_0': 5}}]}],"
        "'bufferViews': [{'buffer': 0, 'byteLength': 152}], 'accessors': ["
        "{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'},"
        "{'bufferView': 0, 'byteOffset': 36, 'componentType': 5126, 'count': 3, 'type': 'VEC4'},"
        "{'bufferView': 0, 'byteOffset': 84, 'componentType': 5126, 'count': 2, 'type': 'SCALAR'},"
        "{'bufferView': 0, 'byteOffset': 92, 'componentType': 5126, 'count': 2, 'type': 'VEC3'},"
        "{'bufferView': 0, 'byteOffset': 116, 'componentType': 5126, 'count': 2, 'type': 'VEC3'},"
        "{'bufferView': 0, 'byteOffset': 140, 'componentType': 5121, 'count': 3, 'type': 'VEC4'}], "
        "'animations': ["
        "{'samplers': [{'input': 2, 'output': 3}], 'channels': [{'sampler': 0, 'target': {'node': 1, 'path': "
        "'translation'}}]},"
        "{'samplers': [{'input': 2, 'output': 4}], 'channels': [{'sampler': 0, 'target': {'node': 1, 'path': "
        "'translation'}}]}]",
        &data, sizeof data);
    const limn_scene *scene =
        load_scene("'objects': [{'type': 'sphere', 'animate': " SLIDE(
                       "roll", 2) "},"
                                  "{'type': 'model', 'file': '%s', 'animation': '1', 'position': [0, 0, 9]}, "
                                  "{'type': 'model', 'file': '%s'}]",
                   model, model);
    expect_place(point_at(scene, NULL, 1, 0, ORIGIN), 1, 0, 0);
    expect_place(point_at(scene, NULL, 1, 1, ORIGIN), 0, 3, 9);
    expect_place(point_at(scene, NULL, 1, 2, ORIGIN), 2, 0, 0);
}
