// What comes over from Assimp's scene, tried with Collada and FBX.
#include "formats/collada_text.h"
#include "formats/loading.h"
#include "support/assimp.h"

#include <stdio.h>
#include <stdlib.h>

TestSuite(assimp_scenes, .init = require_assimp);

#define IDENTITY "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1"

static const char *write_collada(const char *name, const char *libraries, const char *nodes) {
    char *text = NULL;
    cr_assert_gt(asprintf(&text, COLLADA("%s", "%s"), libraries, nodes), 0);
    const char *path = test_write_text(name, text);
    free(text);
    return path;
}

static const limn_scene *load_collada(const char *libraries, const char *nodes) {
    return load_path(write_collada("model.dae", libraries, nodes), NULL);
}

static void expect_vertex(const limn_scene *scene, double time, size_t index, limn_vec3 expected) {
    limn_vec3 found[12];
    cr_assert_gt(posed_vertices(scene, NULL, time, found, COUNT_OF(found)), index);
    cr_expect_lt(limn_vec3_length(limn_vec3_sub(found[index], expected)), 1e-5,
                 "at %g s, vertex %zu is at %g %g %g", time, index, found[index].x, found[index].y,
                 found[index].z);
}

Test(assimp_scenes, nodes_nest_and_share_meshes) {
    const limn_scene *scene =
        load_collada(GEOMETRY, "<node id='a'><translate>10 0 0</translate>" PLACED
                               "<node id='b'><scale>2 2 2</scale>" PLACED "</node></node>");
    cr_assert_eq(scene->meshes.count, 1);
    expect_vertex(scene, 0, 1, (limn_vec3){11, 0, 0});
    expect_vertex(scene, 0, 4, (limn_vec3){12, 0, 0});
    expect_floats(corner_of(scene, MESH_UV0, 2), 0, 0.75);
}

Test(assimp_scenes, a_model_joins_a_scene_that_has_others) {
    limn_scene *scene =
        limn_scene_load(test_context(), test_write_text("first.off", OFF_TRIANGLE), NULL, NULL);
    const char *path = write_collada(
        "second.dae", "<library_geometries>" TRIANGLE("g", "0 0 0 7 0 0 0 1 0") "</library_geometries>",
        "<node id='a'>" PLACED "</node>");
    const limn_instance_desc placement = {.transform = limn_mat4_translation((limn_vec3){0, 0, 3})};
    cr_assert_neq(limn_scene_add_model(scene, path, NULL, &placement, NULL), 0);
    expect_vertex(scene, 0, 1, (limn_vec3){1, 0, 0});
    expect_vertex(scene, 0, 4, (limn_vec3){7, 0, 3});
    limn_scene_destroy(scene);
}

Test(assimp_scenes, lines_stay_lines) {
    const limn_scene *scene = load_collada(
        "<library_geometries>" MESH("g", "0 0 0 1 0 0 0 4 0",
                                    "<lines count='2'><input semantic='VERTEX' source='#g-v' "
                                    "offset='0'/><p>0 1 1 2</p></lines>") "</library_geometries>",
        "<node id='a'>" PLACED "</node>");
    cr_assert_eq(limn_scene_describe(scene).triangles, 0);
    assert_near(limn_scene_describe(scene).bounds.max.y, 4, 0);
}

static const limn_material *load_textured(const char *image, const char *parameters,
                                          const limn_load_desc *desc) {
    char libraries[3000];
    (void)snprintf(libraries, sizeof libraries, TEXTURED("%s", "%s"), image, parameters);
    const limn_scene *scene = load_path(write_collada("models/model.dae", libraries, TEXTURED_NODE), desc);
    return limn_scene_material(scene, scene->nodes.items[scene->nodes.count - 1].desc.material);
}

Test(assimp_scenes, materials_have_their_textures_unless_confined) {
    write_png("textures/wood.png", (const uint8_t[][4]){{200, 100, 0, 255}}, 1, 1);
    const limn_material *material = load_textured("../textures/wood.png", "", NULL);
    cr_assert_neq(material->maps[LIMN_MAP_COLOR].image, 0);
    expect_floats(((const float[]){material->color.r, material->specular.g, material->shininess}), 1, 0.25,
                  20);
    cr_assert_str_empty(test_warnings());

    material = load_textured("../textures/wood.png", "", &(limn_load_desc){.confine = test_path("models")});
    cr_assert_eq(material->maps[LIMN_MAP_COLOR].image, 0);
    assert_contains(test_warnings(), "to which reading is confined");
}

Test(assimp_scenes, a_sampler_or_surface_may_have_the_name_of_its_image) {
    write_png("models/wood.png", (const uint8_t[][4]){{200, 100, 0, 255}}, 1, 1);
    const char *const parameters[] = {SURFACE("i", "i") SAMPLER("s", "i"),
                                      SURFACE("s", "i") SAMPLER("i", "s"), "<!--" SAMPLER("i", "i") "-->"};
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        cr_expect_neq(load_textured("wood.png", parameters[i], NULL)->maps[LIMN_MAP_COLOR].image, 0, "%zu",
                      i);
    }
}

Test(assimp_scenes, what_is_its_own_source_is_refused) {
    const char *const libraries[] = {
        "<library_controllers><controller name='id' id='a'><skin "
        "source='#a'/></controller></library_controllers>",
        "<library_controllers><controller id='a'><skin source='#b'/></controller><controller id='b'><morph "
        "source='#a'/></controller></library_controllers>",
        "<library_effects><effect id='e'><profile_COMMON>" SAMPLER("a", "b")
            SAMPLER("b", "a") "</profile_COMMON></effect></library_effects>"};
    for (size_t i = 0; i < COUNT_OF(libraries); i++) {
        expect_load_error(write_collada("model.dae", libraries[i], ""), "\"a\" is its own source");
    }
}

Test(assimp_scenes, cameras_and_lights_hang_on_their_nodes) {
    const limn_scene *scene = load_collada(
        GEOMETRY
        "<library_cameras><camera id='c'><optics><technique_common><perspective><yfov>30</yfov>"
        "<aspect_ratio>2</aspect_ratio><znear>1</znear></perspective></technique_common></optics></camera></"
        "library_cameras>"
        "<library_lights><light id='l'><technique_common><directional><color>1000 500 0</color></directional>"
        "</technique_common></light></library_lights>",
        "<node id='a'>" PLACED
        "</node><node id='eye'><translate>0 0 5</translate><instance_camera url='#c'/></node>"
        "<node id='sun'><rotate>1 0 0 -90</rotate><instance_light url='#l'/></node>");
    cr_assert_str_eq(limn_scene_camera_name(scene, 0), "eye");
    assert_near(scene->cameras.items[0].fov, LIMN_PI / 6, 1e-6);
    assert_near(limn_mat4_point(&scene_camera_node(scene, 0)->world, (limn_vec3){0, 0, -1}).z, 4, 1e-6);
    cr_assert_eq(scene->lights.items[0].type, LIMN_LIGHT_DIRECTIONAL);
    assert_near(scene->lights.items[0].intensity.g, LIMN_PI / 2, 1e-6);
    assert_near(
        limn_mat4_direction(&scene->nodes.items[scene->nodes.count - 1].world, (limn_vec3){0, 0, -1}).y, -1,
        1e-6);
}

Test(assimp_scenes, a_skin_follows_its_joint_and_leaves_other_vertices) {
    const limn_scene *scene = load_collada(
        GEOMETRY "<library_controllers><controller id='k'><skin source='#g'>" SOURCE(
            "j", "Name", 1, "bone", 1, 1, "<param name='JOINT' type='name'/>")
            SOURCE("b", "float", 16, IDENTITY, 1, 16, "<param name='TRANSFORM' type='float4x4'/>") SOURCE(
                "w", "float", 1, "1", 1, 1,
                NUMBER(
                    "WEIGHT")) "<joints><input semantic='JOINT' source='#j'/><input "
                               "semantic='INV_BIND_MATRIX' source='#b'/></joints>"
                               "<vertex_weights count='3'><input semantic='JOINT' source='#j' offset='0'/>"
                               "<input semantic='WEIGHT' source='#w' offset='1'/><vcount>0 1 1</vcount><v>0 "
                               "0 0 0</v></vertex_weights>"
                               "</skin></controller></library_controllers><library_animations><animation "
                               "id='move'>" SOURCE("in", "float", 2, "0 2", 2, 1, NUMBER("TIME")) SOURCE(
                                   "out", "float", 2, "0 8", 2, 1,
                                   NUMBER(
                                       "Z")) "<sampler id='p'><input semantic='INPUT' source='#in'/><input "
                                             "semantic='OUTPUT' source='#out'/></sampler>"
                                             "<channel source='#p' "
                                             "target='bone/t.Z'/></animation></library_animations>",
        "<node id='bone' sid='bone' type='JOINT'><translate sid='t'>0 0 0</translate></node>"
        "<node id='a'><instance_controller url='#k'/></node>");
    expect_vertex(scene, 0.5, 0, (limn_vec3){0, 0, 0});
    expect_vertex(scene, 0.5, 1, (limn_vec3){1, 0, 2});
}

// A folded quad with Z up. A blend shape grows in over a second, and the texture is a red PPM pixel in
// base64.
static const char FBX[] =
    "; FBX 7.4.0 project file\nFBXHeaderExtension: {\n FBXVersion: 7400\n}\n"
    "GlobalSettings: {\n Properties70: {\n P: 'UpAxis', 'int', 'Integer', '',2\n P: 'TimeMode', 'enum', '', "
    "'',11\n }\n}\n"
    "Objects: {\n"
    " Geometry: 1, 'Geometry::g', 'Mesh' {\n Vertices: *12 {\n a: 0,0,0,1,0,0,0,0,1,1,-1,0\n }\n"
    " PolygonVertexIndex: *4 {\n a: 1,2,0,-4\n }\n LayerElementMaterial: 0 {\n MappingInformationType: "
    "'AllSame'\n"
    " ReferenceInformationType: 'IndexToDirect'\n Materials: *1 {\n a: 0\n }\n }\n"
    " Layer: 0 {\n LayerElement: {\n Type: 'LayerElementMaterial'\n TypedIndex: 0\n }\n }\n }\n"
    " Model: 2, 'Model::face', 'Mesh' {\n Version: 232\n }\n"
    " Geometry: 3, 'Geometry::smile', 'Shape' {\n Indexes: *1 {\n a: 1\n }\n Vertices: *3 {\n a: 4,0,0\n }\n"
    " Normals: *3 {\n a: 0,0,0\n }\n }\n"
    " Deformer: 4, 'Deformer::shapes', 'BlendShape' {\n Version: 100\n }\n"
    " Deformer: 5, 'SubDeformer::smile', 'BlendShapeChannel' {\n DeformPercent: 0\n }\n"
    " AnimationStack: 6, 'AnimStack::grin', '' {\n Version: 100\n }\n"
    " AnimationLayer: 7, 'AnimLayer::base', '' {\n Version: 100\n }\n"
    " AnimationCurveNode: 8, 'AnimCurveNode::DeformPercent', '' {\n Version: 100\n }\n"
    " AnimationCurve: 9, 'AnimCurve::', '' {\n KeyTime: *2 {\n a: 0,46186158000\n }\n"
    " KeyValueFloat: *2 {\n a: 0,100\n }\n }\n"
    " Material: 10, 'Material::paint', '' {\n ShadingModel: 'phong'\n }\n"
    " Texture: 11, 'Texture::red', '' {\n FileName: 'C:/gone/red.ppm'\n RelativeFilename: 'red.ppm'\n }\n"
    " Video: 12, 'Video::red', 'Clip' {\n RelativeFilename: 'red.ppm'\n Content: , 'UDYKMSAxCjI1NQr/AAA='\n "
    "}\n}\n"
    "Connections: {\n C: 'OO',2,0\n C: 'OO',1,2\n C: 'OO',4,1\n C: 'OO',5,4\n C: 'OO',3,5\n C: 'OO',7,6\n"
    " C: 'OO',8,7\n C: 'OP',8,5, 'DeformPercent'\n C: 'OP',9,8, 'd|DeformPercent'\n C: 'OO',10,2\n"
    " C: 'OP',11,10, 'DiffuseColor'\n C: 'OO',12,11\n}\n";

static const limn_scene *load_fbx(void) {
    char text[sizeof FBX];
    return load_path(write_json("model", memcpy(text, FBX, sizeof FBX)), NULL);
}

Test(assimp_scenes, fbx_stands_upright_and_morphs) {
    const limn_scene *scene = load_fbx();
    cr_assert_str_eq(limn_scene_animation(scene, 1).name, "grin");
    expect_vertex(scene, 0, 1, (limn_vec3){0, 1, 0});
    // Vertices 4 and 5 are the copies of 0 and 2 on the other side of the fold.
    for (size_t vertex = 0; vertex < 6; vertex += 4) {
        expect_vertex(scene, 0, vertex, (limn_vec3){1, 0, 0});
        expect_vertex(scene, 0.5, vertex, (limn_vec3){3, 0, 0});
    }
    expect_vertex(scene, 0.5, 5, (limn_vec3){0, 0, 0});
}

Test(assimp_scenes, fbx_holds_its_own_texture) {
    const limn_scene *scene = load_fbx();
    cr_assert_str_empty(test_warnings());
    cr_assert_eq(scene->images.count, 1);
    const limn_rgba texel = limn_image_get(scene->images.items[0].image, 0, 0);
    cr_assert(texel.r == 1 && texel.g == 0);
}
