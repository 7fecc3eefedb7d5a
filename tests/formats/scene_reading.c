// What the keys of a scene file mean.
#include "formats/scene_text.h"

#include "support/pictures.h"

#include <math.h>
#include <stdio.h>

Test(scene_file, content_tells_it_from_gltf) {
    cr_assert_eq(load_text("a.json", "{\"nodes\": [{}, {}], \"asset\": {\"version\": \"2.0\"}}")->nodes.count,
                 2);
    const char *text =
        "// \"asset\": none\n/* { */ {\"groups\": {\"asset\": {\"objects\": []}}, \"version\": 1,\r\n"
        "\"objects\": [{\"type\": \"box\", \"name\": \"asset\", \"size\": .5,},],}";
    cr_assert_eq(limn_scene_describe(load_text("b.JSON", text)).shapes, 1);
    cr_assert_not_null(freopen(test_write_text("input", text), "rb", stdin));
    cr_assert_eq(limn_scene_describe(load_path("-", NULL)).shapes, 1);
}

Test(scene_file, transforms_scale_then_turn_then_move) {
    const limn_scene *scene = load_scene(
        "'objects': [{'type': 'sphere', 'scale': [2, 3, 4], 'rotation': [90, 90, 0], 'position': [10, 0, 0]},"
        " {'matrix': [[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]],"
        "  'objects': [{'type': 'sphere', 'radius': 2, 'position': [1, 0, 0]}]}]");
    expect_point(placed_node(scene, 0), 0, 1, 0, 13, 0, 0); // Y turns to Z, and that to X
    expect_point(placed_node(scene, 0), 1, 0, 0, 10, 0, -2);
    expect_point(placed_node(scene, 1), 1, 0, 0, 5, 9, 7);
}

Test(scene_file, shapes_have_their_measures) {
    const limn_scene *scene = load_scene(
        "'objects': [{'type': 'box', 'size': [2, 4, 6]}, {'type': 'box', 'from': [3, 0, 0], 'to': [1, 1, 5]},"
        " {'type': 'cylinder', 'radius': 3, 'from': [1, 2, 3], 'to': [1, 2, 9], 'open': true},"
        " {'type': 'cone', 'radius': 1, 'top_radius': 4, 'height': 6},"
        " {'type': 'torus', 'radius': 4, 'tube_radius': 2},"
        " {'type': 'rectangle', 'size': [4, 2], 'normal': [5, 0, 0]}]");
    expect_point(placed_node(scene, 0), 1, 1, 1, 1, 2, 3);
    expect_point(placed_node(scene, 1), 1, 1, 1, 3, 1, 5);
    expect_point(placed_node(scene, 1), -1, -1, -1, 1, 0, 0);
    expect_point(placed_node(scene, 2), 0, -1, 0, 1, 2, 3);
    expect_point(placed_node(scene, 2), 1, 1, 0, 4, 2, 9);
    cr_assert(placed_node(scene, 2)->desc.shape.open);
    expect_point(placed_node(scene, 3), 1, -1, 0, 4, 3, 0); // the wide end is at the top
    cr_assert_eq(placed_node(scene, 3)->desc.shape.top_radius, 0.25F);
    cr_assert_eq(placed_node(scene, 4)->desc.shape.tube_radius, 0.5F);
    expect_point(placed_node(scene, 5), -1, 0, -1, 0, 1, 2); // the image's top left, seen from +X
}

Test(scene_file, cameras_look_at_their_target) {
    const limn_scene *scene =
        load_scene("'cameras': [{'name': 'map', 'type': 'orthographic', 'position': [0, 9, 0]}], 'render': "
                   "{'camera': 'map'},"
                   " 'camera': {'position': [5, 1, 0], 'target': [1, 1, 0], 'fov': 90, 'aperture': 0.5}");
    expect_point(placed_node(scene, 0), 0, 1, -4, 1, 2, 0);
    assert_near(scene->cameras.items[0].fov, LIMN_PI / 2, 1e-12);
    assert_near(scene->cameras.items[0].focus_distance, 4, 1e-12);
    expect_point(placed_node(scene, 1), 1, 2, -9, 1, 0, -2);
    assert_near(scene->cameras.items[1].height, 18 * tan(LIMN_PI / 9), 1e-9);
    cr_assert_str_eq(scene->defaults.camera, "map");

    scene = load_scene("'camera': {'position': [0, -5, 0]}, 'render': {'up': 'z'}");
    expect_point(placed_node(scene, 0), 0, 1, 0, 0, -5, 1);
}

// The value of a white matt floor at the origin.
static float floor_under(const char *light) {
    const limn_scene *scene = load_scene(
        "'camera': {'type': 'orthographic', 'height': 0.001, 'position': [0, 1, 0]}, 'lights': [%s], "
        "'objects': [{'type': "
        "'mesh', 'positions': [[-1, 0, 1], [1, 0, 1], [0, 0, -1]], 'material': {'type': 'classic'}}]",
        light);
    const limn_render_desc desc = {.width = 1, .height = 1, .format = LIMN_FORMAT_RGBA32F};
    limn_image *image = limn_render(test_context(), scene, &desc, NULL);
    cr_assert_not_null(image);
    const float value = limn_image_get(image, 0, 0).g;
    limn_image_destroy(image);
    return value;
}

Test(scene_file, intensity_is_what_a_white_surface_shows_at_the_target) {
    assert_near(floor_under("{'position': [0, 700, 0]}"), 1, 1e-3);
    assert_near(floor_under("{'position': [0, 3, 4], 'intensity': 0.5}"), 0.5 * 0.6, 1e-3);
    assert_near(floor_under("{'position': [0, 4, 0], 'target': [0, 2, 0]}"), 0.25, 1e-3);
    assert_near(floor_under("{'position': [0, 4, 0], 'intensity_at': 1}"), 1.0 / 16, 1e-3);
    assert_near(floor_under("{'type': 'spot', 'position': [0, 5, 0], 'color': [0, 0.3, 0]}"), 0.3, 1e-3);
    assert_near(floor_under("{'type': 'directional', 'direction': [4, -3, 0]}"), 0.6, 1e-3);
    assert_near(floor_under("{'type': 'directional', 'position': [3, 4, 0]}"), 0.8, 1e-3);
    assert_near(floor_under("{'type': 'directional'}"), 1, 1e-3);
}

Test(scene_file, lights_keep_their_details) {
    const limn_scene *scene = load_scene(
        "'lights': [{'type': 'ambient'}, {'type': 'area', 'position': [0, 2, 0], 'size': [3, 5], 'shadows': "
        "false},"
        " {'type': 'spot', 'position': [0, 9, 0], 'outer_angle': 60, 'falloff': false, 'radius': 2},"
        " {'type': 'directional', 'angular_radius': 18}]");
    const limn_light_desc *lights = scene->lights.items;
    expect_floats(&lights[0].intensity.r, 0.2);
    cr_assert(lights[1].width == 3 && lights[1].height == 5 && lights[1].no_shadows);
    expect_point(placed_node(scene, 1), 1, 0, -2, 1, 0, 0);
    expect_floats(&lights[2].intensity.r, LIMN_PI);
    expect_floats(&lights[2].inner_angle, LIMN_PI / 4);
    cr_assert(lights[2].no_falloff && lights[2].radius == 2);
    expect_floats(&lights[3].radius, LIMN_PI / 10);
}

Test(scene_file, materials_are_translated) {
    const limn_scene *scene =
        load_scene("'materials': {'glass': {'type': 'classic', 'color': '#FF8000', 'transmission': 0.75, "
                   "'reflection': 0.5,"
                   "   'highlight': 'phong', 'absorption_color': [1, 0.5, 0], 'absorption_distance': 2},"
                   " 'veil': {'opacity': 0.5, 'emissive': [1, 2, 3], 'emissive_strength': 2},"
                   " 'leaf': {'alpha_cutoff': 0.3, 'metallic_map': {'type': 'checker'}}}");
    const limn_material *glass = limn_scene_material(scene, 1);
    cr_assert(strcmp(glass->name, "glass") == 0 && glass->highlight == LIMN_HIGHLIGHT_PHONG);
    expect_floats(&glass->color.r, 1, 0.21586, 0, 1);
    expect_floats(&glass->reflection.r, 0.5, 0.5, 0.5);
    cr_assert(glass->diffuse == 0.25F && glass->absorption.r == 0 && glass->alpha_mode == LIMN_ALPHA_OPAQUE);
    assert_near(exp(-2.0 * glass->absorption.g), 0.5, 1e-6);
    assert_near(exp(-2.0 * glass->absorption.b), 0, 1e-6);
    cr_assert_eq(limn_scene_material(scene, 2)->alpha_mode, LIMN_ALPHA_BLEND);
    expect_floats(&limn_scene_material(scene, 2)->emissive.r, 2, 4, 6);
    cr_assert(limn_scene_material(scene, 3)->alpha_mode == LIMN_ALPHA_MASK &&
              limn_scene_material(scene, 3)->metallic == 1);
}

Test(scene_file, textures_share_their_images) {
    write_png("in/maps/a.png", (const uint8_t[][4]){{1, 2, 3, 255}, {4, 5, 6, 255}}, 2, 1);
    const char *path = write_scene(
        "in/scene.json",
        "'textures': {'a': {'file': 'maps/a.png', 'wrap': 'clamp', 'wrap_v': 'mirror', 'filter': 'nearest',"
        "   'scale': [2, 3], 'rotation': 90, 'offset': 0.5}, 'b': {'type': 'checker', 'colors': [[1, 0, 0], "
        "0.5]}},"
        " 'materials': {'m': {'color_map': 'a', 'normal_map': {'file': './maps/a.png'}, 'emissive_map': "
        "'b'}}");
    const limn_scene *scene = load_path(path, NULL);
    const limn_map *maps = limn_scene_material(scene, 1)->maps;
    const limn_sampler *sampler = &maps[LIMN_MAP_COLOR].sampler;
    cr_assert(scene->images.count == 2 && maps[LIMN_MAP_NORMAL].image == maps[LIMN_MAP_COLOR].image);
    cr_assert(sampler->wrap_u == LIMN_WRAP_CLAMP && sampler->wrap_v == LIMN_WRAP_MIRROR);
    cr_assert(sampler->mag_filter == LIMN_FILTER_NEAREST && sampler->min_filter == LIMN_FILTER_NEAREST);
    expect_floats(maps[LIMN_MAP_COLOR].uv_transform[0], 0, 3, 0.5);
    expect_floats(maps[LIMN_MAP_COLOR].uv_transform[1], -2, 0, 0.5);
    const limn_image *checker = scene->images.items[maps[LIMN_MAP_EMISSIVE].image - 1].image;
    const int32_t half = limn_image_describe(checker)->width / 2;
    cr_assert(limn_image_get(checker, half - 1, half - 1).r == 1 &&
              limn_image_get(checker, half, half).r == 1);
    cr_assert(limn_image_get(checker, half, half - 1).r == 0.5F &&
              limn_image_get(checker, 0, half).r == 0.5F);
}

Test(scene_file, meshes_are_written_out) {
    const limn_scene *scene = load_scene("'objects': [{'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], "
                                         "[0, 2, 0]], 'triangles': [[2, 0, 1]],"
                                         " 'uvs': [[0, 0], [0, 0], [3, 4]], 'colors': [0, 0, '#00ff00'], "
                                         "'normals': [[0, 0, 1], [0, 0, 1], [1, 0, 0]]}]");
    expect_floats(corner_of(scene, MESH_POSITION, 0), 0, 2, 0);
    expect_floats(corner_of(scene, MESH_UV0, 0), 3, 4);
    expect_floats(corner_of(scene, MESH_COLOR, 0), 0, 1, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 0), 1, 0, 0);
}

Test(scene_file, instances_share_and_inherit) {
    const limn_scene *scene = load_scene(
        "'objects': [{'type': 'instance', 'group': 'pair', 'material': 'red', 'position': [0, 5, 0]},"
        "   {'material': 'blue', 'objects': [{'type': 'instance', 'group': 'pair'}]}],"
        " 'groups': {'pair': {'objects': [{'type': 'instance', 'group': 'leaf'}, {'type': 'box', 'material': "
        "'own'}]},"
        "   'leaf': {'type': 'mesh', 'position': [1, 0, 0], 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]]}},"
        " 'materials': {'red': {}, 'blue': {}, 'own': {}}");
    cr_assert(scene->meshes.count == 1 && scene->materials.count == 3);
    static const limn_id materials[] = {1, 3, 2, 3};
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        cr_assert_eq(placed_node(scene, i)->desc.material, materials[i]);
    }
    expect_point(placed_node(scene, 0), 0, 0, 0, 1, 5, 0);
    expect_point(placed_node(scene, 2), 0, 0, 0, 1, 0, 0);
}

Test(scene_file, solids_take_their_operands_in_order) {
    const limn_scene *scene = load_scene("'objects': [{'type': 'difference', 'objects': [{'type': "
                                         "'intersection', 'objects': [{'type': 'box', 'size': 9},"
                                         " {'type': 'sphere', 'radius': 2}]}, {'type': 'union', 'objects': "
                                         "[{'type': 'sphere', 'radius': 7}]}]}]");
    assert_near(limn_scene_describe(scene).bounds.max.x, 2, 1e-9);
    cr_assert_eq(scene->nodes.items[placed_node(scene, 2)->desc.parent - 1].desc.operation, LIMN_CSG_UNION);
}

static void count_file(void *user, const char *path) {
    (void)path;
    ++*(int32_t *)user;
}

Test(scene_file, models_are_read_once_and_restyled) {
    (void)test_write_text("parts/a.mtl", "newmtl own\nKd 1 0 0\n");
    (void)test_write_text("parts/a.obj", "mtllib a.mtl\nusemtl own\n" OBJ_TRIANGLE "f 1 2 3\n");
    (void)write_scene("parts/set.json",
                      "'camera': {'position': [0, 0, 1]}, 'lights': [{'type': 'ambient'}], 'render': "
                      "{'samples': 2}, 'objects': [{'type': 'model', 'file': 'a.obj', 'scale': 2}]");
    const char *path = write_scene(
        "scene.json",
        "'materials': {'new': {}}, 'objects': [{'type': 'model', 'file': 'parts/a.obj', 'material': 'new'},"
        " {'material': 'new', 'objects': [{'type': 'model', 'file': 'parts/a.obj', 'position': [3, 0, 0]}]},"
        " {'type': 'model', 'file': 'parts/set.json', 'material': 'new'},"
        " {'type': 'model', 'file': 'parts/set.json', 'keep_cameras': true, 'keep_lights': false}]");
    int32_t files = 0;
    const limn_scene *scene =
        load_path(path, &(limn_load_desc){.uses_file = count_file, .uses_file_user = &files});
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.meshes == 1 && info.triangles == 4 && info.cameras == 1 && info.lights == 1);
    cr_assert(scene->defaults.samples == 0 && files >= 3);
    static const struct {
        size_t node;
        const char *material;
    } expected[] = {{0, "new"}, {1, "own"}, {3, "new"}, {5, "own"}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        const limn_id material = placed_node(scene, expected[i].node)->desc.material;
        cr_assert_str_eq(limn_scene_material(scene, material)->name, expected[i].material);
    }
    expect_point(placed_node(scene, 1), 1, 0, 0, 4, 0, 0);
    expect_point(placed_node(scene, 5), 1, 0, 0, 2, 0, 0);
}

Test(scene_file, settings_become_defaults) {
    const limn_render_desc *set = &load_scene("'background': 'transparent', 'render': {'engine': 'ray', "
                                              "'view': 'iso', 'up': 'x', 'lighting': 'both',"
                                              " 'tonemap': 'aces', 'pass': 'id', 'srgb': false, 'shadows': "
                                              "true, 'min_weight': 0, 'max_depth': 7}")
                                       ->defaults;
    cr_assert(set->engine == LIMN_ENGINE_RAY && set->view == LIMN_VIEW_ISO && set->up == LIMN_AXIS_X);
    cr_assert(set->lighting == LIMN_LIGHTING_BOTH && set->tonemap == LIMN_TONEMAP_ACES &&
              set->pass == LIMN_PASS_ID);
    cr_assert(set->srgb == LIMN_SWITCH_OFF && set->shadows == LIMN_SWITCH_ON && set->max_depth == 7);
    cr_assert(set->min_weight == LIMN_NONE && set->background.type == LIMN_BACKGROUND_TRANSPARENT);

    const limn_scene *scene = load_scene("'background': '#ff0000', 'render': {'width': 5, 'height': 3}");
    for (int32_t flag = 0; flag <= 8; flag += 8) {
        limn_image *image = limn_render(test_context(), scene, &(limn_render_desc){.width = flag}, NULL);
        cr_assert_eq(limn_image_describe(image)->width, flag > 0 ? flag : 5);
        cr_assert_arr_eq(test_pixel(image, 0, 0), "\xFF\0\0\xFF", 4);
        limn_image_destroy(image);
    }
}

Test(scene_reading, specular_sheen_and_clearcoat) {
    const limn_scene *scene = load_scene(
        "'textures':{'t':{'type':'checker'}},'objects':["
        "{'type':'sphere','material':{'sheen':[1,0.5,0],'clearcoat_map':'t','clearcoat_roughness':0.25}},"
        "{'type':'sphere','material':{'specular_strength':0.5}}]");
    const limn_material *m = limn_scene_material(scene, placed_node(scene, 0)->desc.material);
    cr_assert(m->sheen.g == 0.5F && m->clearcoat == 1 && m->clearcoat_roughness == 0.25F);
    cr_assert(m->maps[LIMN_MAP_CLEARCOAT].image != 0 && !m->adjusts_specular);
    m = limn_scene_material(scene, placed_node(scene, 1)->desc.material);
    cr_assert(m->adjusts_specular && m->specular_strength == 0.5F && m->specular.b == 1);
}
