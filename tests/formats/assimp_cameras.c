// The cameras and lights of formats that Assimp hands over in ways of their own.
#include "formats/collada_text.h"
#include "formats/loading.h"
#include "support/assimp.h"

#include <math.h>

TestSuite(assimp_cameras, .init = require_assimp);

static void expect_point(limn_vec3 found, limn_vec3 expected) {
    cr_expect_lt(limn_vec3_length(limn_vec3_sub(found, expected)), 1e-4, "found %g %g %g", found.x, found.y,
                 found.z);
}

// Where a point of the first camera's own space is in the world.
static limn_vec3 from_camera(const limn_scene *scene, limn_vec3 point) {
    cr_assert_eq(limn_scene_describe(scene).cameras, 1);
    return limn_mat4_point(&scene_camera_node(scene, 0)->world, point);
}

// 3DS is chunks within chunks, each an id and its size.
typedef struct chunks {
    uint8_t data[1024];
    size_t size, open[8], depth;
} chunks;

static void put(chunks *file, const void *data, size_t size) {
    memcpy(file->data + file->size, data, size);
    file->size += size;
}

static void begin(chunks *file, uint16_t id, const void *data, size_t size) {
    file->open[file->depth++] = file->size;
    put(file, (uint16_t[3]){id}, 6);
    put(file, data, size);
}

static void end(chunks *file, int32_t levels) {
    for (; levels > 0; levels--) {
        const size_t start = file->open[--file->depth];
        memcpy(file->data + start + 2, &(uint32_t){(uint32_t)(file->size - start)}, 4);
    }
}

static void put_track(chunks *file, uint16_t id, const char name[2], const float place[3], uint16_t keys) {
    begin(file, id, "", 0);
    begin(file, 0xB010, name, 2);
    put(file, (uint16_t[]){0, 0, UINT16_MAX}, 6);
    end(file, 1);
    begin(file, 0xB020, (uint16_t[7]){[5] = keys}, 14);
    for (uint16_t frame = 0; frame < keys; frame++) {
        put(file, (uint16_t[3]){frame}, 6);
        put(file, (float[]){place[0] + (float)frame, place[1], place[2]}, 12);
    }
    end(file, 2);
}

// A triangle, a camera with a lens of 40 mm, and a light. With keys, each has a node too.
static const limn_scene *load_3ds(uint16_t keys) {
    const float camera[8] = {0, -10, 1, 0, 0, 1, 0, 40};
    const float light[3] = {1, 2, 3};
    chunks file = {0};
    begin(&file, 0x4D4D, "", 0);
    begin(&file, 0x3D3D, "", 0);
    begin(&file, 0x4000, "a", 2);
    begin(&file, 0x4100, "", 0);
    begin(&file, 0x4110, (uint16_t[]){3}, 2);
    put(&file, (float[]){0, 0, 0, 1, 0, 0, 0, 0, 5}, 36);
    end(&file, 1);
    begin(&file, 0x4120, (uint16_t[]){1, 0, 1, 2, 0}, 10);
    end(&file, 3);
    begin(&file, 0x4000, "c", 2);
    begin(&file, 0x4700, camera, sizeof camera);
    end(&file, 2);
    begin(&file, 0x4000, "l", 2);
    begin(&file, 0x4600, light, sizeof light);
    end(&file, 3);
    if (keys > 0) {
        begin(&file, 0xB000, "", 0);
        put_track(&file, 0xB002, "a", (float[3]){0}, 1);
        put_track(&file, 0xB003, "c", camera, keys);
        put_track(&file, 0xB005, "l", light, 1);
        end(&file, 1);
    }
    end(&file, 1);
    return load_path(test_write("nameless", file.data, file.size), NULL);
}

Test(assimp_cameras, a_3ds_file_stands_upright_with_its_camera_and_light) {
    for (uint16_t keys = 0; keys < 2; keys++) {
        const limn_scene *scene = load_3ds(keys);
        assert_near(limn_scene_describe(scene).bounds.max.y, 5, 1e-6);
        expect_point(from_camera(scene, (limn_vec3){0}), (limn_vec3){0, 1, 10});
        expect_point(from_camera(scene, (limn_vec3){0, 2, -3}), (limn_vec3){0, 3, 7});
        assert_near(tan(scene->cameras.items[0].fov / 2) * 4 / 3, tan(LIMN_PI / 6), 1e-6);
        expect_point(limn_mat4_point(&scene->nodes.items[scene->nodes.count - 1].world, (limn_vec3){0}),
                     (limn_vec3){1, 3, -2});
    }
}

Test(assimp_cameras, a_3ds_camera_that_has_lost_its_target_is_left_out) {
    cr_assert_eq(limn_scene_describe(load_3ds(2)).cameras, 0);
}

Test(assimp_cameras, an_ase_camera_looks_down_its_z_axis) {
    const limn_scene *scene = load_text(
        "a.ase",
        "*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*NODE_NAME \"a\"\n*MESH {\n*MESH_NUMVERTEX 3\n"
        "*MESH_NUMFACES 1\n*MESH_VERTEX_LIST {\n*MESH_VERTEX 0 0 0 0\n*MESH_VERTEX 1 1 0 0\n"
        "*MESH_VERTEX 2 0 1 0\n}\n*MESH_FACE_LIST {\n*MESH_FACE 0: A: 0 B: 1 C: 2 *MESH_MTLID 0\n}\n}\n}\n"
        "*CAMERAOBJECT {\n*NODE_NAME \"c\"\n*NODE_TM {\n*NODE_NAME \"c\"\n*TM_ROW0 1 0 0\n"
        "*TM_ROW1 0 1 0\n*TM_ROW2 0 0 1\n*TM_ROW3 0 0 5\n}\n}\n");
    expect_point(from_camera(scene, (limn_vec3){0, 0, -1}), (limn_vec3){0, 4, 0});
}

Test(assimp_cameras, the_lengths_of_a_collada_camera_are_in_the_unit_of_its_file) {
    const limn_scene *scene = load_text(
        "a.dae", COLLADA("<asset><unit meter='0.01'/></asset>" GEOMETRY
                         "<library_cameras><camera id='c'><optics><technique_common><perspective>"
                         "<xfov>30</xfov><znear>10</znear></perspective></technique_common></optics></camera>"
                         "</library_cameras>",
                         "<node id='a'>" PLACED "</node><node id='eye'><translate>0 0 500</translate>"
                         "<instance_camera url='#c'/></node>"));
    expect_point(from_camera(scene, (limn_vec3){0}), (limn_vec3){0, 0, 5});
    assert_near(scene->cameras.items[0].near, 0.1, 1e-6);
}
