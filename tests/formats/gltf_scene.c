// Nodes, cameras, lights and materials.
#include "formats/loading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const limn_scene *load_members(const char *members) {
    // A triangle, then a matrix that moves by -1 along x.
    static const float data[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1};
    return load_path(write_gltf(members, data, sizeof data), NULL);
}

static void expect_bounds(const limn_scene *scene, limn_vec3 min, limn_vec3 max) {
    const limn_box bounds = limn_scene_describe(scene).bounds;
    cr_assert_lt(limn_vec3_length(limn_vec3_sub(bounds.min, min)), 1e-9);
    cr_assert_lt(limn_vec3_length(limn_vec3_sub(bounds.max, max)), 1e-9);
}

Test(gltf_scene, scale_then_rotation_then_translation_then_the_parent) {
    const limn_scene *scene = load_members(
        "'nodes':[{'mesh':0,'scale':[2,3,1],'rotation':[0,0,0.7071,0.7071],'translation':[10,0,0]},"
        "{'children':[0],'matrix':[1,0,0,0, 0,0,1,0, 0,-1,0,0, 0,5,0,1]}]");
    expect_bounds(scene, (limn_vec3){7, 5, 0}, (limn_vec3){10, 5, 2});
}

Test(gltf_scene, a_scale_of_zero_is_real) {
    const limn_scene *scene = load_members("'nodes':[{'mesh':0,'scale':[0,0,0],'translation':[1,2,3]}]");
    expect_bounds(scene, (limn_vec3){1, 2, 3}, (limn_vec3){1, 2, 3});
}

Test(gltf_scene, the_default_scene_is_placed_and_shares_its_mesh) {
    const limn_scene_info info =
        limn_scene_describe(load_members("'nodes':[{'mesh':0},{'mesh':0},{'mesh':0,'scale':[-1,1,1]}],'"
                                         "scenes':[{'nodes':[0]},{'nodes':[1,2]}],'scene':1"));
    cr_assert(info.triangles == 2 && info.meshes == 1 && info.bounds.min.x == -1);
}

Test(gltf_scene, depth_needs_no_stack) {
    enum {
        DEPTH = 50000
    };
    char *members = malloc(DEPTH * 50);
    char *end = stpcpy(members, "'nodes':[");
    for (int32_t i = 1; i < DEPTH; i++) {
        end += sprintf(end, "{'children':[%d],'translation':[0,0,1]},", i);
    }
    (void)stpcpy(end, "{'mesh':0}]");
    expect_bounds(load_members(members), (limn_vec3){0, 0, DEPTH - 1}, (limn_vec3){1, 1, DEPTH - 1});
    free(members);
}

Test(gltf_scene, a_skinned_mesh_follows_its_joint_not_its_node) {
    const limn_scene *scene =
        load_members("'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3},"
                     "{'bufferView':0,'byteOffset':36,'componentType':5126,'type':'MAT4','count':1}],"
                     "'nodes':[{'mesh':0,'skin':0,'translation':[50,0,0]},{'translation':[1,0,2]}],"
                     "'skins':[{'joints':[1],'inverseBindMatrices':1}]");
    expect_bounds(scene, (limn_vec3){0, 0, 2}, (limn_vec3){1, 1, 2});
}

Test(gltf_scene, cameras_and_lights) {
    const limn_scene *scene =
        load_members("'cameras':[{'name':'eye','type':'perspective','perspective':{'yfov':0.5,'znear':0.1,'"
                     "aspectRatio':1.5}},"
                     "{'type':'orthographic','orthographic':{'xmag':4,'ymag':2,'znear':0,'zfar':9}},"
                     "{'type':'perspective','perspective':{'yfov':45}}],"
                     "'extensions':{'KHR_lights_punctual':{'lights':[{'type':'directional'},{'type':'spot','"
                     "color':[1,0.5,0],"
                     "'intensity':8,'range':3,'spot':{'innerConeAngle':0.25,'outerConeAngle':0.5}}]}},"
                     "'nodes':[{'camera':0,'extensions':{'KHR_lights_punctual':{'light':1}}},{'camera':2},"
                     "{'camera':1,'extensions':{'KHR_lights_punctual':{'light':0}}}]");
    const limn_camera_desc *cameras = scene->cameras.items;
    cr_assert_str_eq(limn_scene_camera_name(scene, 0), "eye");
    cr_assert(cameras[0].fov == 0.5 && cameras[0].near == 0.1 && cameras[0].far == 0 &&
              cameras[0].aspect == 1.5);
    cr_assert(cameras[1].projection == LIMN_ORTHOGRAPHIC && cameras[1].height == 4 && cameras[1].aspect == 2);
    assert_contains(test_warnings(), "cameras[2]: the field of view");
    const limn_light_desc *lights = scene->lights.items;
    cr_assert(lights[0].type == LIMN_LIGHT_SPOT && lights[0].intensity.g == 4 && lights[0].range == 3);
    cr_assert(lights[0].inner_angle == 0.25F && lights[0].outer_angle == 0.5F);
    cr_assert(lights[1].type == LIMN_LIGHT_DIRECTIONAL && lights[1].intensity.b == 1);
}

#define TEXTURES                                                                                             \
    "'images':[{'uri':'t.png'},{'uri':'./t.png'},{'uri':'gone.png'}],"                                       \
    "'samplers':[{'magFilter':9728,'minFilter':9985,'wrapS':33071,'wrapT':33648},{'minFilter':9728}],"       \
    "'textures':[{'source':0,'sampler':0},{'source':1,'sampler':1},{'source':2}],"

static const limn_material *load_material(const char *members) {
    write_png("t.png", (const uint8_t[][4]){{1, 2, 3, 4}}, 1, 1);
    char text[1000];
    (void)snprintf(text, sizeof text, TEXTURES "'materials':[{%s}]", members);
    const limn_scene *scene = load_members(text);
    cr_assert_leq(scene->images.count, 1, "one file is one image");
    return limn_scene_material(scene, 1);
}

Test(gltf_scene, metallic_roughness) {
    const limn_material *m = load_material(
        "'pbrMetallicRoughness':{'baseColorFactor':[1,0.5,0,0.25],'metallicFactor':0.5,'roughnessFactor':0."
        "75,"
        "'baseColorTexture':{'index':0},'metallicRoughnessTexture':{'index':1,'texCoord':1}},"
        "'normalTexture':{'index':0,'scale':2},'occlusionTexture':{'index':0,'strength':0.5},"
        "'emissiveTexture':{'index':0},'emissiveFactor':[1,0.5,0],'alphaMode':'MASK','alphaCutoff':0.25,"
        "'doubleSided':true,'extensions':{'KHR_materials_emissive_strength':{'emissiveStrength':4}}");
    cr_assert(m->color.g == 0.5F && m->color.a == 0.25F && m->metallic == 0.5F && m->roughness == 0.75F);
    cr_assert(m->normal_scale == 2 && m->occlusion_strength == 0.5F && m->emissive.g == 2);
    cr_assert(m->alpha_mode == LIMN_ALPHA_MASK && m->alpha_cutoff == 0.25F && m->double_sided);
    for (limn_map_slot slot = 0; slot < LIMN_MAP_SLOTS; slot++) {
        cr_assert_eq(m->maps[slot].image,
                     slot != LIMN_MAP_OPACITY && slot != LIMN_MAP_SPECULAR && slot < LIMN_MAP_TRANSMISSION);
    }
    const limn_sampler *first = &m->maps[LIMN_MAP_COLOR].sampler;
    cr_assert(first->mag_filter == LIMN_FILTER_NEAREST && first->min_filter == LIMN_FILTER_LINEAR);
    cr_assert(first->mip_filter == LIMN_MIP_NEAREST && first->wrap_u == LIMN_WRAP_CLAMP &&
              first->wrap_v == LIMN_WRAP_MIRROR);
    const limn_map *second = &m->maps[LIMN_MAP_ROUGHNESS];
    cr_assert(second->uv_set == 1 && second->sampler.mip_filter == LIMN_MIP_NONE);
}

Test(gltf_scene, material_extensions) {
    cr_assert_eq(load_material("'extensions':{'KHR_materials_unlit':{}}")->type, LIMN_UNLIT);
    const limn_material *m = load_material("'extensions':{'KHR_materials_pbrSpecularGlossiness':{'"
                                           "glossinessFactor':0.25,'diffuseTexture':{'index':0,"
                                           "'extensions':{'KHR_texture_transform':{'offset':[5,6],'rotation':"
                                           "1.5707963,'scale':[2,3],'texCoord':1}}}}}");
    const limn_map *map = &m->maps[LIMN_MAP_COLOR];
    cr_assert(m->metallic == 0 && m->roughness == 0.75F && map->image == 1 && map->uv_set == 1);
    // A quarter turn counter-clockwise takes u, to the right, to -v, upwards.
    expect_floats(map->uv_transform[0], 0, 3, 5);
    expect_floats(map->uv_transform[1], -2, 0, 6);
}

Test(gltf_scene, specular_glossiness_wins_over_its_fallback) {
    const limn_material *m =
        load_material("'pbrMetallicRoughness':{'baseColorTexture':{'index':0}},"
                      "'extensions':{'KHR_materials_pbrSpecularGlossiness':{'specularFactor':[1,0.5,0],"
                      "'specularGlossinessTexture':{'index':0}}}");
    cr_assert(m->adjusts_specular && m->specular_strength == 1 && m->metallic == 0 && m->roughness == 0);
    assert_near(m->specular.g * 0.04, 0.5, 1e-6);
    cr_assert(m->maps[LIMN_MAP_SPECULAR].image == 1 && m->maps[LIMN_MAP_GLOSSINESS].image == 1);
    cr_assert_eq(m->maps[LIMN_MAP_COLOR].image, 0);

    m = load_material("'extensions':{'KHR_materials_pbrSpecularGlossiness':{"
                      "'specularGlossinessTexture':{'index':2}}}");
    cr_assert(!m->adjusts_specular && m->roughness == 0.5F, "a missing map must not leave a mirror");
}

Test(gltf_scene, specular) {
    cr_assert_not(load_material("'name':'plain'")->adjusts_specular);
    const limn_material *m = load_material(
        "'extensions':{'KHR_materials_specular':{'specularFactor':0.5,'specularColorFactor':[3,2,1],"
        "'specularTexture':{'index':0,'texCoord':1},'specularColorTexture':{'index':0}}}");
    cr_assert(m->adjusts_specular && m->specular_strength == 0.5F && m->specular.r == 3);
    cr_assert(m->maps[LIMN_MAP_SPECULAR_STRENGTH].uv_set == 1 && m->maps[LIMN_MAP_SPECULAR].image == 1);
    m = load_material("'extensions':{'KHR_materials_specular':{'specularColorFactor':[0.5,0,0]},"
                      "'KHR_materials_ior':{'ior':0}}");
    assert_near(m->specular.r * 0.04, 0.5, 1e-6);
}

Test(gltf_scene, sheen_and_clearcoat) {
    const limn_material *m = load_material(
        "'extensions':{'KHR_materials_sheen':{'sheenColorFactor':[1,0.5,0],'sheenRoughnessFactor':0.25,"
        "'sheenColorTexture':{'index':0},'sheenRoughnessTexture':{'index':0,'texCoord':1}},"
        "'KHR_materials_clearcoat':{'clearcoatFactor':0.75,'clearcoatRoughnessFactor':0.125,"
        "'clearcoatTexture':{'index':0},'clearcoatRoughnessTexture':{'index':0,'texCoord':1},"
        "'clearcoatNormalTexture':{'index':0,'scale':2}}}");
    cr_assert(m->sheen.g == 0.5F && m->sheen_roughness == 0.25F && m->clearcoat == 0.75F);
    cr_assert(m->clearcoat_roughness == 0.125F && m->clearcoat_normal_scale == 2 && m->normal_scale == 1);
    for (limn_map_slot slot = LIMN_MAP_SHEEN; slot <= LIMN_MAP_CLEARCOAT_NORMAL; slot++) {
        cr_assert_eq(m->maps[slot].image, 1);
        cr_assert_eq(m->maps[slot].uv_set,
                     slot == LIMN_MAP_SHEEN_ROUGHNESS || slot == LIMN_MAP_CLEARCOAT_ROUGHNESS);
    }
}

Test(gltf_scene, a_missing_image_is_one_warning_and_does_not_glow) {
    const limn_material *m =
        load_material("'emissiveFactor':[1,1,1],'emissiveTexture':{'index':2},'normalTexture':{'index':2}");
    cr_assert(m->maps[LIMN_MAP_NORMAL].image == 0 && m->emissive.r == 0);
    assert_contains(test_warnings(), "model.gltf: images[2]: gone.png: not found");
    cr_assert_eq(warning_count(), 1);
}

Test(gltf_scene, glass) {
    write_png("mask.png", (const uint8_t[][4]){{9, 0, 0, 255}}, 1, 1);
    const limn_scene *scene = load_members(
        "'extensionsRequired':['KHR_materials_transmission','KHR_materials_ior','KHR_materials_volume'],"
        "'images':[{'uri':'mask.png'}],'textures':[{'source':0}],'materials':["
        "{'extensions':{'KHR_materials_transmission':{'transmissionFactor':0.75,"
        "'transmissionTexture':{'index':0}},'KHR_materials_ior':{'ior':1.25},'KHR_materials_volume':"
        "{'thicknessFactor':0.1,'attenuationDistance':2,'attenuationColor':[1,0.5,0]}}},"
        "{'extensions':{'KHR_materials_transmission':{'transmissionFactor':7},'KHR_materials_ior':{'ior':0},"
        "'KHR_materials_volume':{'attenuationDistance':2,'attenuationColor':[0,0,0]}}},"
        "{'extensions':{'KHR_materials_transmission':{},"
        "'KHR_materials_volume':{'thicknessFactor':1,'attenuationColor':[0,0,0]}}}]");
    const limn_material *solid = limn_scene_material(scene, 1);
    cr_assert(solid->transmission == 0.75F && solid->ior == 1.25F && !solid->thin && solid->double_sided);
    cr_assert_eq(solid->maps[LIMN_MAP_TRANSMISSION].image, 1);
    cr_assert(solid->absorption.r == 0 && solid->absorption.b > 10);
    assert_near(exp(-2.0 * solid->absorption.g), 0.5, 1e-6);
    const limn_material *sheet = limn_scene_material(scene, 2);
    cr_assert(sheet->transmission == 1 && sheet->ior == 1.5F && sheet->thin && !sheet->double_sided);
    cr_assert_eq(sheet->absorption.r, 0);
    const limn_material *defaults = limn_scene_material(scene, 3);
    cr_assert(defaults->transmission == 0 && defaults->absorption.r == 0);
}
