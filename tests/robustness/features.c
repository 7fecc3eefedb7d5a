#include "robustness/features.h"

#include <stdio.h>

#define CAMERA "'camera': {'position': [1, 2, 7]},"
#define LIGHT "'lights': [{'position': [3, 4, 5]}]," // which spares the studio's making
#define TRIANGLE "'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]]"
#define ARCH "'tolerance': 0.2, 'points': [[1, 0], [2, 1], [1, 2], [1, 0]]"

static const char *const MEMBERS[FEATURE_SETS] = {
    [FEATURES_SURFACES] = LIGHT
    "'render': {'exact_transparency': true}, 'overlays': [{'text': 'a'}, {'image': 'dots.png'}],"
    "'textures': {'t': {'file': 'dots.png'}}, 'objects': ["
    " {'type': 'box', 'material': {'color_map': 't', 'normal_map': 't', 'outline_width': 1}},"
    " {'type': 'disc', 'position': [0, 1.2, 1], 'material': {'opacity': 0.5, 'bump_map': {'type': "
    "'wood'}}},"
    " {" TRIANGLE ", 'position': [1, 0, 1], 'material': {'displacement_map': 't', 'displacement_edge': 0.4}},"
    " {'type': 'model', 'file': 'marks.obj', 'position': [-2, 0, 1], 'material': {'gouraud': true}}]",
    [FEATURES_LIGHT] =
        "'render': {'shadows': true, 'ground': true, 'occlusion_distance': 1}, 'fog': {'density': 0.02},"
        "'lights': [{'type': 'directional', 'direction': [1, -3, -1]}, {'type': 'ambient'},"
        " {'type': 'spot', 'position': [0, 4, 3], 'radius': 0.2}], 'objects': [{'type': 'box'}]",
    [FEATURES_SURROUNDINGS] = "'render': {'stereo': 'anaglyph', 'lens_distortion': [0.2, 0.2]},"
                              "'environment': {'file': 'dots.png'},"
                              "'objects': [{'type': 'box', 'material': {'metallic': 1}}]",
    [FEATURES_FORMS] =
        "'objects': [{'type': 'curve', " ARCH "}, {'type': 'curve', 'radius': 0.1, " ARCH "},"
        " {'type': 'lathe', " ARCH "}, {'type': 'extrusion', " ARCH "}, {'type': 'polyhedron', 'faces': 4},"
        " {'type': 'superellipsoid', 'tolerance': 0.5}, {'type': 'terrain', 'height_map': {'file': "
        "'dots.png'}},"
        " {'type': 'patch', 'tolerance': 1, 'grid': 2, 'degree': 1, 'points': [[0, 0], [1, 0], [0, 1], [1, "
        "1]]},"
        " {'type': 'coons', 'tolerance': 1, 'basis': 'linear',"
        "  'borders': [[[0, 0], [1, 0]], [[0, 1], [1, 1]], [[0, 0], [0, 1]], [[1, 0], [1, 1]]]}]",
    [FEATURES_MOTION] = LIGHT
    "'render': {'time': 0.5, 'clip_planes': [{'position': [2, 0, 0], 'normal': [1, 0, 0]}]}, 'objects': ["
    " {'type': 'particles', 'count': 5, 'spread': 2, 'start_size': 0.5, 'end_opacity': 0},"
    " {'type': 'box', 'size': 1, 'name': 'bone', 'animate': {'path': [[0, 0], [1, 1], [2, 0]], "
    "'duration': 1}},"
    " {" TRIANGLE ", 'joints': ['bone'], 'joint_weights': [[1], [1], [1]]},"
    " {" TRIANGLE ", 'morph_positions': [[[0, 0, 1], [0, 0, 1], [0, 1, 1]]],"
    "  'animate': {'keys': [{'time': 0, 'weights': [0]}, {'time': 1, 'weights': [1]}]}}]",
    [FEATURES_SOLIDS] =
        "'render': {'diffuse_bounces': 1}, 'lights': [{'type': 'area', 'position': [0, 4, 3]}],"
        "'objects': [{'type': 'plane', 'position': [0, -1, 0]}, {'type': 'difference',"
        " 'material': {'transmission': 1}, 'objects': [{'type': 'box'}, {'type': 'torus'}]}]",
};

const char *write_features(feature_set set) {
    write_png("dots.png",
              (const uint8_t[][4]){{255, 0, 0, 255}, {0, 99, 255, 255}, {9, 9, 255, 255}, {99, 255, 99, 255}},
              2, 2);
    (void)test_write_text("marks.obj", OBJ_TRIANGLE "f 1 2 3\nl 1 2\np 3\n");
    char name[32];
    (void)snprintf(name, sizeof name, "features%d.json", set);
    return write_scene(name, CAMERA "%s", MEMBERS[set]);
}

bool engine_draws(limn_engine engine, feature_set set) {
    return set != FEATURES_SOLIDS || engine != LIMN_ENGINE_RASTER;
}
