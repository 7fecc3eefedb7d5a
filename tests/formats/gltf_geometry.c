// Containers, buffers, accessors and primitives.
#include "formats/loading.h"

#include <math.h>
#include <stdio.h>

static const float TRIANGLE[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};

static const limn_scene *load_gltf(const char *members, const void *buffer, size_t size) {
    return load_path(write_gltf(members, buffer, size), NULL);
}

Test(gltf_geometry, a_bare_triangle) {
    const limn_scene *scene = load_gltf("", TRIANGLE, sizeof TRIANGLE);
    expect_floats(corner_of(scene, MESH_POSITION, 2), 0, 1, 0);
    cr_assert_null(scene->meshes.items[0].geometry.attributes[MESH_NORMAL]);
    const limn_material *material = limn_scene_material(scene, scene->nodes.items[0].desc.material);
    cr_assert(material->metallic == 1 && material->roughness == 1 && !material->double_sided);
}

Test(gltf_geometry, uris) {
    (void)test_write("a b.bin", TRIANGLE, sizeof TRIANGLE);
    (void)test_write("100%.bin", TRIANGLE, sizeof TRIANGLE);
    (void)test_write("50%25.bin", TRIANGLE, sizeof TRIANGLE);
    const char *uris[] = {
        "a%20b.bin", "a b.bin",
        "100%.bin",  "100%25.bin",
        "50%25.bin", "data:application/gltf-buffer;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"};
    for (size_t i = 0; i < COUNT_OF(uris); i++) {
        char members[200];
        (void)snprintf(members, sizeof members, "'buffers':[{'uri':'%s','byteLength':36}]", uris[i]);
        expect_floats(corner_of(load_gltf(members, (const float[9]){0}, 36), MESH_POSITION, 1), 1, 0, 0);
    }
}

Test(gltf_geometry, glb_padded_with_nul_and_cut_anywhere) {
    const struct {
        uint32_t header[5];
        char json[320];
        uint32_t chunk[2];
        float data[9];
    } glb = {
        {0x46546C67, 2, sizeof glb, sizeof glb.json, 0x4E4F534A},
        "{\"asset\":{\"version\":\"2.0\"},\"buffers\":[{\"byteLength\":36}],\"nodes\":[{\"mesh\":0}],"
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],\"meshes\":[{\"primitives\":[{\"attributes\":"
        "{\"POSITION\":0}}]}],\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"type\":\"VEC3\","
        "\"count\":3}]}",
        {36, 0x004E4942},
        {0, 0, 0, 1, 0, 0, 0, 5, 0}};
    expect_floats(corner_of(load_path(test_write("unnamed", &glb, sizeof glb), NULL), MESH_POSITION, 2), 0, 5,
                  0);
    for (size_t size = 4; size < sizeof glb; size++) {
        char message[100];
        (void)snprintf(message, sizeof message, "byte %zu: the file is cut short", size);
        expect_load_error(test_write("cut.glb", &glb, size), message);
    }
}

Test(gltf_geometry, interleaved_and_quantized_with_a_short_last_stride) {
    const struct {
        int16_t position[4];
        uint16_t color[4];
        int8_t normal[4];
        uint8_t uv[2], unused[6];
    } vertices[3] = {[2] = {{-300, 2, 3}, {65535, 13107, 0}, {-128, 127, 0}, {51, 255}, {0}}};
    const limn_scene *scene = load_gltf(
        "'extensionsRequired':['KHR_mesh_quantization'],'bufferViews':[{'buffer':0,'byteLength':78,'"
        "byteStride':28}],"
        "'accessors':[{'bufferView':0,'componentType':5122,'type':'VEC3','count':3},"
        "{'bufferView':0,'byteOffset':8,'componentType':5123,'type':'VEC3','count':3},"
        "{'bufferView':0,'byteOffset':16,'componentType':5120,'normalized':true,'type':'VEC3','count':3},"
        "{'bufferView':0,'byteOffset':20,'componentType':5121,'normalized':true,'type':'VEC2','count':3},"
        "{'bufferView':0,'byteOffset':20,'componentType':5121,'type':'VEC2','count':3},"
        "{'bufferView':0,'byteOffset':16,'componentType':5120,'normalized':true,'type':'VEC4','count':3}],"
        "'meshes':[{'primitives':[{'attributes':"
        "{'POSITION':0,'COLOR_0':1,'NORMAL':2,'TEXCOORD_0':3,'TEXCOORD_1':4,'TANGENT':5}}]}]",
        vertices, 78);
    expect_floats(corner_of(scene, MESH_POSITION, 2), -300, 2, 3);
    expect_floats(corner_of(scene, MESH_COLOR, 2), 1, 0.2, 0, 1);
    expect_floats(corner_of(scene, MESH_NORMAL, 2), -1, 1, 0);
    expect_floats(corner_of(scene, MESH_TANGENT, 2), -1, 1, 0, 0);
    expect_floats(corner_of(scene, MESH_UV0, 2), 0.2, 1);
    expect_floats(corner_of(scene, MESH_UV1, 2), 51, 255);
}

Test(gltf_geometry, sparse_over_zeros) {
    const struct {
        uint16_t indices[2];
        float values[6];
    } data = {{0, 2}, {1, 2, 3, 4, 5, 6}};
    const limn_scene *scene = load_gltf(
        "'accessors':[{'componentType':5126,'type':'VEC3','count':3,'sparse':{'count':2,"
        "'indices':{'bufferView':0,'componentType':5123},'values':{'bufferView':0,'byteOffset':4}}}]",
        &data, sizeof data);
    expect_floats(corner_of(scene, MESH_POSITION, 0), 1, 2, 3);
    expect_floats(corner_of(scene, MESH_POSITION, 1), 0, 0, 0);
    expect_floats(corner_of(scene, MESH_POSITION, 2), 4, 5, 6);
}

// Vertex n lies at x = n. Checks which one each corner gets.
static void expect_corners(int32_t mode, const char *indices, const char *corners, uint32_t vertex_count) {
    struct {
        float positions[10][3];
        uint8_t indices[8];
    } data = {0};
    for (size_t i = 0; i < 10; i++) {
        data.positions[i][0] = (float)i;
    }
    for (size_t i = 0; indices[i] != '\0'; i++) {
        data.indices[i] = (uint8_t)(indices[i] - '0');
    }
    char members[400];
    (void)snprintf(members, sizeof members,
                   "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':10},"
                   "{'bufferView':0,'byteOffset':120,'componentType':5121,'type':'SCALAR','count':%zu}],"
                   "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1,'mode':%d}]}]",
                   strlen(indices), mode);
    const limn_scene *scene = load_gltf(members, &data, sizeof data);
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert_eq(mode >= 4 ? info.triangles * 3 : (mode >= 1 ? info.lines * 2 : info.points),
                 strlen(corners));
    cr_assert_eq(info.vertices, vertex_count);
    for (uint32_t i = 0; corners[i] != '\0'; i++) {
        expect_floats(corner_of(scene, MESH_POSITION, i), corners[i] - '0');
    }
}

Test(gltf_geometry, modes_keep_the_winding_and_only_the_vertices_in_use) {
    expect_corners(4, "345546", "345546", 4);
    expect_corners(4, "905", "905", 3);
    expect_corners(5, "01234", "012132234", 5);
    expect_corners(6, "01234", "120230340", 5);
    expect_corners(5, "0", "", 0);
    expect_corners(0, "94", "94", 2);
    expect_corners(1, "0123", "0123", 4);
    expect_corners(2, "123", "122331", 3);
    expect_corners(2, "1", "", 0);
    expect_corners(3, "123", "1223", 3);
    cr_assert_str_empty(test_warnings());
    expect_corners(1, "012", "01", 2);
    assert_contains(test_warnings(), "meshes[0].primitives[0]: 3 corners do not make whole lines");
}

Test(gltf_geometry, nan_is_left_out_with_a_warning) {
    const float data[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, NAN, 0, 0};
    const limn_scene *scene =
        load_gltf("'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':4}],"
                  "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'NORMAL':0},'mode':5}]}]",
                  data, sizeof data);
    cr_assert_eq(limn_scene_describe(scene).triangles, 1);
    cr_assert_null(scene->meshes.items[0].geometry.attributes[MESH_NORMAL]);
    assert_contains(test_warnings(), "model.gltf: meshes[0].primitives[0]: left out 1 triangle whose");
    assert_contains(test_warnings(), "attributes: NORMAL has values that are not finite");
}

#define ACCESSOR(members) "'accessors':[{'componentType':5126,'type':'VEC3'," members "}]"
#define PRIMITIVE(members) "'meshes':[{'primitives':[{'attributes':{'POSITION':0}," members "}]}]"

Test(gltf_geometry, errors_name_place_and_cause) {
    static const char *const cases[][2] = {
        {"'asset':{'version':'1.0'}", "asset.version: is 1.0, but only glTF 2 is read"},
        {"'extensionsRequired':['KHR_draco_mesh_compression']",
         "extensionsRequired[0]: the file needs KHR_draco_mesh_compression"},
        {"'buffers':[{'uri':'gone.bin'}]", "buffers[0].uri: gone.bin: not found"},
        {"'buffers':[{'uri':'data:;base64,AA*A'}]", "buffers[0].uri: character 3 of the data is not base64"},
        {"'buffers':[{'uri':'data.bin','byteLength':40}]", "buffers[0]: data.bin is cut short"},
        {"'buffers':[{'byteLength':36}]", "buffers[0]: has no uri"},
        {"'bufferViews':[{'buffer':0,'byteOffset':4,'byteLength':36}]", "bufferViews[0]: ends at byte 40"},
        {"'bufferViews':[{'buffer':0,'byteLength':36,'byteStride':4}]",
         "bufferViews[0].byteStride: 4 does not"},
        {"'bufferViews':[{'buffer':0,'byteLength':-1}]",
         "bufferViews[0].byteLength: expected a whole number"},
        {ACCESSOR("'bufferView':0,'count':4"), "accessors[0]: its 4 elements end at byte 48"},
        {ACCESSOR("'bufferView':0,'count':4294967299"), "accessors[0].count: is 4294967299"},
        {ACCESSOR("'bufferView':0"), "accessors[0].count: is missing"},
        {ACCESSOR("'count':2100000000"), "meshes[0].primitives[0]: the model would take far more memory"},
        {ACCESSOR("'count':3,'type':'VEC2'"),
         "meshes[0].primitives[0].attributes.POSITION: cannot use an accessor of type VEC2"},
        {ACCESSOR("'count':3,'sparse':{'count':2,'indices':{'bufferView':0,'componentType':5121},'values'"
                  ":{'bufferView':0}}"),
         "accessors[0].sparse.indices: item 1 is 0, but they must rise"},
        {PRIMITIVE("'indices':7"), "meshes[0].primitives[0].indices: index 7 is out of range"},
        {PRIMITIVE("'material':'red'"),
         "meshes[0].primitives[0].material: expected a number, but found a string"},
        {PRIMITIVE("'mode':7"), "meshes[0].primitives[0].mode: 7 is not a primitive mode"},
        {ACCESSOR("'count':3},{'bufferView':0,'byteOffset':12,'componentType':5121,'type':'SCALAR','"
                  "count':3") "," PRIMITIVE("'indices':1"),
         "meshes[0].primitives[0].indices: item 2 is out of range: it is 128"},
        {ACCESSOR("'count':3},{'componentType':5126,'type':'VEC3','count':2") "," PRIMITIVE(
             "'attributes':{'POSITION':0,'NORMAL':1}"),
         "meshes[0].primitives[0].attributes.NORMAL: has 2 elements, but POSITION has 3"},
        {"'nodes':[{'children':[1]},{'children':[0]}]", "nodes[0]: its ancestors form a cycle"},
        {"'nodes':[{'children':[1]},{'children':[1]}]", "nodes[1].children[0]: node 1 is already a child"},
        {"'nodes':[{'scale':[1,1]}]", "nodes[0].scale: expected 3 numbers, but found 2"},
        {"'nodes':[{'scale':[1e30,1,1],'children':[1]},{'scale':[1e30,1,1]}]",
         "nodes[1]: the transform is not finite"},
        {"'scene':0", "scene: index 0 is out of range"},
        {"'materials':[{'alphaMode':'CLEAR'}]",
         "materials[0].alphaMode: \"CLEAR\" is not one of OPAQUE, MASK, BLEND"},
        {"'bufferViews':[{'buffer':0,'byteLength':36}],'x':[", "line 1: invalid JSON"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(write_gltf(cases[i][0], TRIANGLE, sizeof TRIANGLE), cases[i][1]);
    }
    expect_load_error(test_write_text("cut.gltf", "{\n\"asset\": {"), "line 2: the JSON is cut short");
    expect_load_error(test_write_text("other.gltf", "{}"), "asset: is missing");
}
