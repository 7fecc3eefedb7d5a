// Animations, skins, morph targets, instances, and the choice of scene and variant.
#include "formats/loading.h"

#include "scene/posed.h"

#include <math.h>
#include <stdio.h>

typedef struct motion_data {
    float triangle[9], times[2], moves[6], slopes[18], binds[32], lift[3];
    int16_t turns[8];
    uint8_t joints[12], weights[12], morphs[4], second_vertex[4];
} motion_data;

static const motion_data DATA = {
    .triangle = {0, 0, 0, 1, 0, 0, 0, 1, 0},
    .times = {1, 3},
    .moves = {2, 2, 2, 4, 6, 10},
    .slopes = {3, 0, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 0, 27, 0, 0}, // x is the cube of the time
    .binds = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0,  0,  1,
              1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -2, -2, -2, 1},
    .lift = {0, 0, 8},
    .turns = {0, 0, 0, 32767, 0, 0, 32767, 0}, // half a turn about z
    .joints = {0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0},
    .weights = {255, 0, 0, 0, 204, 51, 0, 0, 255, 0, 0, 0},
    .morphs = {0, 0, 255, 51},
    .second_vertex = {1},
};

// Accessors: 0 triangle, 1 times, 2 moves, 3 slopes, 4 binds, 5 turns, 6 joints, 7 weights, 8 morphs,
// 9 the lift of the second vertex.
static const char *write_motion(const char *members) {
    char text[3000];
    (void)snprintf(
        text, sizeof text,
        "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5126,'type':'SCALAR','count':2},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5126,'type':'VEC3','count':2},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5126,'type':'VEC3','count':6},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5126,'type':'MAT4','count':2},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5122,'normalized':true,'type':'VEC4','count':2},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5121,'type':'VEC4','count':3},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5121,'normalized':true,'type':'VEC4','count':3},"
        "{'bufferView':0,'byteOffset':%zu,'componentType':5121,'normalized':true,'type':'SCALAR','count':4},"
        "{'componentType':5126,'type':'VEC3','count':3,'sparse':{'count':1,"
        "'indices':{'bufferView':0,'byteOffset':%zu,'componentType':5121},"
        "'values':{'bufferView':0,'byteOffset':%zu}}}],%s",
        offsetof(motion_data, times), offsetof(motion_data, moves), offsetof(motion_data, slopes),
        offsetof(motion_data, binds), offsetof(motion_data, turns), offsetof(motion_data, joints),
        offsetof(motion_data, weights), offsetof(motion_data, morphs), offsetof(motion_data, second_vertex),
        offsetof(motion_data, lift), members);
    return write_gltf(text, &DATA, sizeof DATA);
}

static const limn_scene *load_motion(const char *members) {
    return load_path(write_motion(members), NULL);
}

// The lowest and then the highest corner of the box around the scene at a time.
static const float *bounds_at(const limn_scene *scene, double time) {
    static float corners[6];
    posed_scene posed;
    cr_assert(posed_scene_init(&posed, test_context(), scene, NULL));
    posed_scene_set_time(&posed, time);
    const limn_box bounds = limn_scene_describe(&posed.still).bounds;
    posed_scene_free(&posed);
    limn_vec3_store(bounds.min, corners);
    limn_vec3_store(bounds.max, corners + 3);
    return corners;
}

#define ANIMATION(node, path, sampler)                                                                       \
    "'animations':[{'name':'go','channels':[{'sampler':0,'target':{'node':" node ",'path':'" path            \
    "'}}],'samplers':[{" sampler "}]}]"
#define MOVE(node) ANIMATION(node, "translation", "'input':1,'output':2")

Test(gltf_motion, each_interpolation) {
    const limn_scene *scene = load_motion(MOVE("0"));
    cr_assert_str_eq(limn_scene_animation(scene, 1).name, "go");
    cr_assert_eq(limn_scene_animation(scene, 1).duration, 3);
    expect_floats(bounds_at(scene, 2), 3, 4, 6);
    scene = load_motion(ANIMATION("0", "translation", "'input':1,'output':2,'interpolation':'STEP'"));
    expect_floats(bounds_at(scene, 2.9), 2, 2, 2);
    scene = load_motion(ANIMATION("0", "translation", "'input':1,'output':3,'interpolation':'CUBICSPLINE'"));
    expect_floats(bounds_at(scene, 1.5), 3.375, 0, 0);
}

Test(gltf_motion, a_channel_replaces_one_part_of_the_pose) {
    const limn_scene *scene =
        load_motion("'nodes':[{'mesh':0,'translation':[5,0,0],'scale':[2,-3,1]}]," ANIMATION(
            "0", "rotation", "'input':1,'output':5"));
    expect_floats(bounds_at(scene, 2), 5, 0, 0, 8, 2, 0);
    scene = load_motion(
        "'nodes':[{'children':[1],'rotation':[0,0,0,0]},{'mesh':0,'translation':[1,0,0]}]," ANIMATION(
            "0", "scale", "'input':1,'output':2"));
    expect_floats(bounds_at(scene, 3), 4, 0, 0, 8, 6, 0);
}

// Each of two primitives has one target that moves it.
#define MORPHS                                                                                               \
    "'meshes':[{'weights':[0.5,0],'primitives':[{'attributes':{'POSITION':0},'targets':[{},{'POSITION':0}]}" \
    ","                                                                                                      \
    "{'attributes':{'POSITION':0},'targets':[{'POSITION':9}]}]}],"

Test(gltf_motion, weights_come_from_channel_node_or_mesh_and_reach_every_primitive) {
    expect_floats(bounds_at(load_motion(MORPHS), 0), 0, 0, 0, 1, 1, 4);
    expect_floats(bounds_at(load_motion(MORPHS "'nodes':[{'mesh':0,'weights':[-1,2]}]"), 0), 0, 0, -8, 3, 3,
                  0);
    const limn_scene *scene = load_motion(MORPHS ANIMATION("0", "weights", "'input':1,'output':8"));
    expect_floats(bounds_at(scene, 2.5), 0, 0, 0, 1.15, 1.15, 6);
}

#define SKINNED(sets)                                                                                        \
    "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'JOINTS_0':6,'WEIGHTS_0':7" sets "}}]}],"          \
    "'nodes':[{'mesh':0,'skin':0,'translation':[50,0,0]},{'children':[2]},{'translation':[2,2,2]}],"         \
    "'skins':[{'joints':[1,2],'inverseBindMatrices':4}],"

Test(gltf_motion, vertices_follow_their_joints_and_not_their_node) {
    const char *const twins[] = {SKINNED("") MOVE("2"), SKINNED(",'JOINTS_1':6,'WEIGHTS_1':7") MOVE("2"),
                                 SKINNED("") MOVE("2") ",'scenes':[{'nodes':[0]}]"};
    for (size_t i = 0; i < COUNT_OF(twins); i++) {
        const limn_scene *scene = load_motion(twins[i]);
        expect_floats(bounds_at(scene, 1), 0, 0, 0, 1, 1, 0);
        expect_floats(bounds_at(scene, 3), 0, 0, 0, 2, 5, 8);
    }
    // The second vertex takes a fifth of the second joint's move.
    const limn_scene *scene =
        load_motion(SKINNED("") "'nodes':[{'mesh':0,'skin':0},{},{'translation':[-3,2,2]}]");
    expect_floats(bounds_at(scene, 0), -5, 0, 0, 0, 1, 0);
    cr_assert_str_empty(test_warnings());
}

#define INSTANCES(attributes)                                                                                \
    "'extensionsRequired':['EXT_mesh_gpu_instancing'],'nodes':[{'mesh':0,'scale':[1,1,2],"                   \
    "'extensions':{'EXT_mesh_gpu_instancing':{'attributes':{" attributes "}}}}],"

Test(gltf_motion, instances_share_a_mesh_and_lie_within_their_node) {
    const limn_scene *scene = load_motion(INSTANCES("'TRANSLATION':2,'ROTATION':5,'SCALE':2"));
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.triangles == 2 && info.meshes == 1);
    expect_floats(bounds_at(scene, 0), 0, 0, 4, 4, 6, 20);
    expect_floats(bounds_at(load_motion(MORPHS INSTANCES("'TRANSLATION':2") MOVE("0")), 1), 4, 4, 6, 7, 9,
                  30);
}

Test(gltf_motion, what_cannot_move_is_still_drawn) {
    static const char *const cases[][2] = {
        {ANIMATION("0", "pointer", ""), ""},
        {ANIMATION("0", "weights", "'input':1,'output':8"), ""},
        {"'nodes':[{'mesh':0},{}],'scenes':[{'nodes':[0]}]," MOVE("1"), ""},
        {ANIMATION("0", "scale", "'input':1,'output':3"),
         "animations[0].channels[0]: its 2 keys need 2 values, but have 6"},
        {"'meshes':[{'primitives':[{'attributes':{'POSITION':0},'targets':[{}]}]}]," ANIMATION(
             "0", "weights", "'input':8,'output':8"),
         "animations[0].channels[0]: key 3 is at 0.2 s, before the one at 1 s"},
        {SKINNED("") "'skins':[{'joints':[1]}]", "nodes[0]: a vertex follows joint 1, but the skin has 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const size_t warned = warning_count();
        expect_floats(bounds_at(load_motion(cases[i][0]), 2), 0, 0, 0, 1, 1, 0);
        cr_assert_eq(warning_count() - warned, cases[i][1][0] != '\0');
        assert_contains(test_warnings(), cases[i][1]);
    }
}

Test(gltf_motion, errors_name_place_and_cause) {
    static const char *const cases[][2] = {
        {MOVE("4"), "animations[0].channels[0].target.node: index 4 is out of range"},
        {ANIMATION("0", "rotation", "'input':1,'output':2"),
         "animations[0].samplers[0].output: cannot use an accessor of type VEC3"},
        {ANIMATION("0", "scale", "'output':2"), "animations[0].samplers[0].input: is missing"},
        {SKINNED("") "'skins':[{'joints':[9]}]", "skins[0].joints[0]: index 9 is out of range"},
        {SKINNED("") "'skins':[{}]", "skins[0].joints: is missing or empty"},
        {SKINNED("") "'skins':[]", "nodes[0].skin: index 0 is out of range"},
        {SKINNED("") "'skins':[{'joints':[0,1,2],'inverseBindMatrices':4}]",
         "skins[0].inverseBindMatrices: has 2 elements, but there are 3 joints"},
        {"'meshes':[{'primitives':[{'attributes':{'POSITION':0},'targets':[{'NORMAL':2}]}]}]",
         "meshes[0].primitives[0].targets[0].NORMAL: has 2 elements, but POSITION has 3"},
        {INSTANCES("'TRANSLATION':0,'SCALE':2"),
         "nodes[0].extensions.EXT_mesh_gpu_instancing.attributes.SCALE: has 2 elements, but there are 3"},
        {INSTANCES("'SCALE':1") "'accessors':[{'componentType':5126,'type':'VEC3','count':3},{'componentType'"
                                ":5126,'type':'VEC3','count':2000000000}]",
         "nodes[0]: would make 2000000001 nodes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(write_motion(cases[i][0]), cases[i][1]);
    }
}

static void expect_refusal(const char *path, limn_load_desc desc, const char *message) {
    limn_error error;
    cr_assert_null(limn_scene_load(test_context(), path, &desc, &error));
    assert_contains(error.message, message);
}

Test(gltf_motion, a_scene_is_chosen_by_name_or_else_by_index) {
    const char *path = write_motion(
        "'nodes':[{'mesh':0},{'mesh':0,'translation':[1,0,0]},{'mesh':0,'translation':[2,0,0]}],"
        "'scene':1,'scenes':[{'nodes':[0],'name':'day'},{'nodes':[1]},{'nodes':[2],'name':'0'}]");
    const char *const wanted[] = {"day", "1", "0"};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        expect_floats(bounds_at(load_path(path, &(limn_load_desc){.scene = wanted[i]}), 0), (double)i);
    }
    expect_refusal(path, (limn_load_desc){.scene = "3"}, "has no scene '3'; it has 0 'day', 1 '', 2 '0'");
    expect_refusal(path, (limn_load_desc){.variant = "red"}, "has no variant 'red'; it has none");
    expect_refusal(test_write_text("a.obj", OBJ_TRIANGLE), (limn_load_desc){.scene = "day"},
                   "only glTF files have scenes and variants");
}

Test(gltf_motion, a_variant_replaces_the_materials_that_it_maps) {
    const char *path = write_motion(
        "'extensions':{'KHR_materials_variants':{'variants':[{'name':'red'},{'name':'pink'},{'name':'other'}]"
        "}},"
        "'materials':[{'name':'own'},{'name':'mapped'}],'meshes':[{'primitives':[{'attributes':{'POSITION':0}"
        ",'material':0,"
        "'extensions':{'KHR_materials_variants':{'mappings':[{'material':1,'variants':[0,1]}]}}}]}]");
    const char *const cases[][2] = {{NULL, "own"}, {"pink", "mapped"}, {"0", "mapped"}, {"other", "own"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const limn_scene *scene = load_path(path, &(limn_load_desc){.variant = cases[i][0]});
        cr_assert_str_eq(limn_scene_material(scene, scene->nodes.items[0].desc.material)->name, cases[i][1]);
    }
    expect_refusal(path, (limn_load_desc){.variant = "blue"}, "it has 0 'red', 1 'pink', 2 'other'");
}

Test(gltf_motion, any_allocation_may_fail) {
    expect_safe_shortage(write_motion(SKINNED("") MOVE("2")));
    expect_safe_shortage(
        write_motion(MORPHS INSTANCES("'SCALE':2") ANIMATION("0", "weights", "'input':1,'output':8")));
}
