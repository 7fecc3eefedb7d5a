// Files that other programs have drawn wrongly, as both engines draw them.
#include "formats/loading.h"
#include "render/stage.h"
#include "support/files.h"

// A triangle that faces +Z around the origin, then UVs that lay an image upright on it.
static const float DATA[] = {-1, -1, 0, 1, -1, 0, 0, 1, 0, 0, 1, 1, 1, 0.5F, 0};

static limn_rgba middle_of(const char *path, limn_render_pass pass) {
    limn_error error;
    limn_scene *scene = limn_scene_load(test_context(), path, NULL, &error);
    cr_assert_not_null(scene, "%s", error.message);
    return stage_middle(scene, (limn_render_desc){.pass = pass,
                                                  .viewpoint.position = {0, 0, 9},
                                                  .background.type = LIMN_BACKGROUND_TRANSPARENT});
}

static limn_rgba middle(const char *members, limn_render_pass pass) {
    return middle_of(write_gltf(members, DATA, sizeof DATA), pass);
}

Test(gltf_pictures, each_mirrored_instance_keeps_its_front) {
    cr_assert_eq(
        middle("'nodes':[{'mesh':0,'translation':[5,0,0]},{'mesh':0,'scale':[-1,1,1]}]", LIMN_PASS_COLOR).a,
        1);
    cr_assert_eq(middle("'nodes':[{'mesh':0,'scale':[1,1,-1]}]", LIMN_PASS_COLOR).a, 0);
}

Test(gltf_pictures, polished_metal_is_not_black) {
    cr_assert_gt(middle("'materials':[{'pbrMetallicRoughness':{'roughnessFactor':0}}],"
                        "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'material':0}]}]",
                        LIMN_PASS_COLOR)
                     .g,
                 0.05);
}

#define TEXTURED                                                                                             \
    "'images':[{'uri':'t.png'}],'textures':[{'source':0}],"                                                  \
    "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3},"                            \
    "{'bufferView':0,'byteOffset':36,'componentType':5126,'type':'VEC2','count':3},"                         \
    "{'componentType':5126,'type':'VEC2','count':3}],"                                                       \
    "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'TEXCOORD_0':2,'TEXCOORD_1':1},'material':0}]}],"

Test(gltf_pictures, tangents_come_from_the_normal_maps_own_uvs) {
    write_png("t.png", (const uint8_t[][4]){{204, 204, 195, 255}}, 1, 1); // tilted to the right and upwards
    const limn_rgba plain =
        middle(TEXTURED "'materials':[{'normalTexture':{'index':0,'texCoord':1}}]", LIMN_PASS_NORMAL);
    expect_floats(((const float[]){plain.r, plain.g}), 0.5999, 0.5999);
    const limn_rgba mirrored = middle(
        TEXTURED
        "'materials':[{'normalTexture':{'index':0,'texCoord':1}}],'nodes':[{'mesh':0,'scale':[-1,1,1]}]",
        LIMN_PASS_NORMAL);
    expect_floats(((const float[]){mirrored.r, mirrored.g}), -0.5999, 0.5999);
}

Test(gltf_pictures, utf16_with_cr_and_a_name_in_capitals_is_its_clean_twin) {
    const char *clean =
        write_gltf("\r\t'nodes':[{'mesh':0,'name':'\xE9','translation':[+0,0.,.5e1]}]\r", DATA, sizeof DATA);
    const bytes text = test_read(clean);
    uint8_t wide[2000] = {0xFF, 0xFE};
    for (size_t i = 0; i < text.size; i++) {
        wide[2 + 2 * i] = text.data[i];
    }
    assert_near(middle_of(clean, LIMN_PASS_DEPTH).r, 4, 1e-5);
    assert_near(middle_of(test_write("a b ❤.GLTF", wide, 2 + 2 * text.size), LIMN_PASS_DEPTH).r, 4, 1e-5);
}
