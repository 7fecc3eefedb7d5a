// Small files that ask for very much. Each is refused before the memory is taken.
#include "formats/scene_text.h"
#include "image/codecs.h"
#include "support/files.h"
#include "support/scarce.h"

#include <endian.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    FEW_MIB = 16,
    PROMISED_MIB = 240, // of 256 MB
};

static bool load_and_draw(limn_context *context, const void *path, limn_error *error) {
    limn_scene *scene = limn_scene_load(context, path, NULL, error);
    limn_image *image =
        scene != NULL ? limn_render(context, scene, &(limn_render_desc){.width = 8}, error) : NULL;
    limn_image_destroy(image);
    limn_scene_destroy(scene);
    return image != NULL;
}

static void expect_refusal(const char *path, const char *cause) {
    assert_refused_within(FEW_MIB, load_and_draw, path, cause);
}

// The copies are numbered from 0, by any %d in `item`. The text lasts until the next call.
static const char *repeated(const char *item, int32_t count) {
    static char *text;
    size_t size = 0;
    free(text);
    FILE *stream = open_memstream(&text, &size);
    const char *mark = strstr(item, "%d");
    for (int32_t i = 0; i < count; i++) {
        (void)(mark != NULL ? fprintf(stream, "%.*s%d%s,", (int)(mark - item), item, i, mark + 2)
                            : fprintf(stream, "%s,", item));
    }
    cr_assert_eq(fclose(stream), 0);
    return text;
}

// Places the object 100,000 times.
static const char *write_crowd(const char *object) {
#define TWICE(text) text text
#define PLACE(group) "{'type': 'instance', 'group': '" group "'},"
#define TEN(name, group) "'" name "': {'objects': [" TWICE(TWICE(TWICE(PLACE(group))) PLACE(group)) "]},"
    return write_scene("crowd.json",
                       "'groups': {'0': %s," TEN("1", "0") TEN("2", "1") TEN("3", "2") TEN("4", "3")
                           TEN("5", "4") "}, 'objects': [" PLACE("5") "]",
                       object);
}

#define ZEROS(count) "{'componentType': 5126, 'type': 'VEC3', 'count': " #count "},"
#define INSTANCED "{'mesh': 0, 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': {'SCALE': 1}}}}"
#define PRIMITIVE "{'attributes': {'POSITION': 0}}"
#define MORPHED "{'attributes': {'POSITION': 0}, 'targets': [{'POSITION': 0}]}"

static const char *write_model(const char *accessors, const char *primitives, const char *nodes) {
    char *text = NULL;
    cr_assert_gt(asprintf(&text,
                          "{'asset': {}, 'accessors': [%s], 'meshes': [{'primitives': [%s]}], 'nodes': [%s]}",
                          accessors, primitives, nodes),
                 0);
    const char *path = write_json("model.gltf", text);
    free(text);
    return path;
}

Test(hostile, instances_in_a_scene_file_are_counted_before_they_are_made) {
#define MODEL "{'type': 'model', 'file': 'model.gltf'}"
    (void)write_model(ZEROS(300003), PRIMITIVE, "{'mesh': 0}");
    expect_refusal(write_crowd(MODEL), "10000100000 triangles, but the limit is 10000000000");
    (void)write_model(ZEROS(1002), MORPHED, "{'mesh': 0}");
    expect_refusal(write_crowd(MODEL), "100200000 skinned or morphed vertices, but the limit is 100000000");
    expect_refusal(write_crowd("{'type': 'particles', 'count': 11}"),
                   "1100000 particles, but the limit is 1000000");
    expect_refusal(
        write_scene("a.json", "'objects': [%s]", repeated("{'type': 'particles', 'count': 1000000}", 2)),
        "2000000 particles");
    expect_refusal(write_crowd("{'camera': {'position': [0, 0, 1]}}"), "cameras, but the limit is 10000");
    char moving[4096];
    (void)snprintf(moving, sizeof moving, "{'type': 'box', 'animate': [%s]}",
                   repeated("{'name': 'a%d', 'keys': [{'time': 0, 'scale': 1}]}", 41));
    expect_refusal(write_crowd(moving), "4100000 animated properties, but the limit is 4000000");
}

Test(hostile, instances_in_gltf_are_counted_before_they_are_made) {
    expect_refusal(write_model(ZEROS(3) ZEROS(10000), PRIMITIVE, repeated(INSTANCED, 300)),
                   "nodes[199]: would make 2000200 nodes, but the limit is 2000000");
    expect_refusal(write_model(ZEROS(3) ZEROS(1001), repeated(PRIMITIVE, 2000), INSTANCED), "2002001 nodes");
    expect_refusal(write_model(ZEROS(300003) ZEROS(100000), PRIMITIVE, INSTANCED), "10000100000 triangles");
    expect_refusal(write_model(ZEROS(1002) ZEROS(100000), MORPHED, INSTANCED),
                   "100200000 skinned or morphed");
    // Without a skin, joints move nothing.
    (void)load_path(
        write_model(ZEROS(9999) ZEROS(10002), "{'attributes': {'POSITION': 0, 'JOINTS_0': 0}}", INSTANCED),
        NULL);
}

Test(hostile, gltf_accessors_without_data_are_bounded) {
    const char *cause = "far more memory than its size explains";
    expect_refusal(write_model(ZEROS(2000000001), PRIMITIVE, "{'mesh': 0}"), cause);
    assert_refused_within(PROMISED_MIB, load_and_draw,
                          write_model(ZEROS(99999), repeated(MORPHED, 500), "{'mesh': 0}"), cause);
}

Test(hostile, the_meshes_of_gltf_come_before_its_instances) {
    char *text = NULL;
    cr_assert_gt(asprintf(&text,
                          "{'asset': {}, 'accessors': [" ZEROS(3) ZEROS(10000)
                              ZEROS(300000000) "], 'meshes': ["
                                               "{'primitives': [" PRIMITIVE
                                               "]}, {'primitives': [{'attributes': {'POSITION': 2}}]}], "
                                               "'nodes': [%s {'mesh': 1}]}",
                          repeated(INSTANCED, 150)),
                 0);
    expect_refusal(write_json("model.gltf", text), "far more memory than its size explains");
    free(text);
}

Test(hostile, forms_are_counted_before_they_are_made) {
    const char *cause = "forms and paths need more than 50000000 vertices";
    expect_refusal(
        write_scene("patches.json",
                    "'objects': [{'type': 'patch', 'tolerance': 1e-9, 'grid': 3, 'patches': [%s], 'points': ["
                    "[0,0,0], [1,1,0], [2,0,0], [0,1,1], [1,3,1], [2,1,1], [0,0,2], [1,1,2], [2,0,2]]}]",
                    repeated("[0, 1, 2, 3, 4, 5, 6, 7, 8]", 100)),
        "the form needs more than 2097152 vertices");
    expect_refusal(write_scene("many.json", "'objects': [%s]",
                               repeated("{'type': 'superellipsoid', 'tolerance': 1.%de-5}", 300)),
                   cause);
    expect_refusal(write_scene("lines.json", "'objects': [%s]",
                               repeated("{'type': 'curve', 'tolerance': 1e-9, 'radius': 0.1%d, 'basis': "
                                        "'natural', 'points': [[0, 0], [1, 1], [2, 0], [3, 1]]}",
                                        200)),
                   cause);

    limn_image *hills =
        limn_image_create(test_context(), &(limn_image_desc){.width = 1000, .height = 1000}, NULL);
    cr_assert(limn_image_save(hills, test_path("hills.png"), NULL, NULL));
    limn_image_destroy(hills);
    expect_refusal(
        write_scene("land.json", "'objects': [%s]",
                    repeated("{'type': 'terrain', 'height_map': {'file': 'hills.png'}, 'size': 1%d}", 51)),
        "objects[50]: the file's forms");
}

Test(hostile, displacement_is_counted_before_it_is_made) {
#define DISPLACED(object, edge)                                                                              \
    "'objects': [{" object                                                                                   \
    ", 'material': {'displacement_map': {'type': 'noise'}, 'displacement_edge': " #edge "}}]"
    const char *cause = "displacement needs more than 10000000 vertices";
    // A face of 2 by 2 with edges of 0.0027 is 1024 by 1024 squares, of 4 triangles each: 25 million in all.
    expect_refusal(write_scene("box.json", DISPLACED("'type': 'box'", 0.0027)), cause);
    expect_refusal(
        write_scene("sliver.json",
                    DISPLACED("'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [2, 0, 0]]", 1e-8)),
        cause);
    expect_refusal(write_scene("many.json",
                               "'materials': {'m': {'displacement_map': {'type': 'noise'}}}, 'objects': [%s]",
                               repeated("{'type': 'sphere', 'material': 'm', 'radius': 1%d}", 2000)),
                   cause);
}

Test(hostile, counts_past_the_end_of_a_model_cost_nothing) {
#define PLY(format, elements) "ply\nformat " format " 1.0\n" elements "end_header\n0 0 0 0 0 0\n"
#define VERTICES(count) "element vertex " #count "\nproperty float x\nproperty float y\nproperty float z\n"
#define FACES "element face 1000000000\nproperty list uint int vertex_indices\n"
    const char *const files[][2] = {
        {"a.ply", PLY("ascii", VERTICES(1000000000))},
        {"b.ply", PLY("binary_little_endian", VERTICES(1000000000))},
        {"c.ply", PLY("ascii", VERTICES(2) FACES)},
        {"d.ply", PLY("binary_big_endian", VERTICES(1) FACES)},
        {"e.nff", "p 1000000000\n0 0 0\n"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        expect_refusal(test_write_text(files[i][0], files[i][1]), "but the file ends");
    }
    const uint8_t stl[154] = {[83] = 0x3F};
    expect_refusal(test_write("f.stl", stl, sizeof stl), "but the file ends");
}

Test(hostile, nesting_and_devices_are_bounded) {
    char deep[20000] = "{\"version\":";
    memset(deep + strlen(deep), '[', sizeof deep - strlen(deep) - 1);
    expect_refusal(test_write_text("deep.json", deep), "maximum parsing depth");
    char *solid = strdup("{'type': 'box'}");
    for (int32_t depth = 0; depth < 65; depth++) {
        char *inner = solid;
        cr_assert_gt(asprintf(&solid, "{'type': 'union', 'objects': [%s]}", inner), 0);
        free(inner);
    }
    expect_refusal(write_crowd(solid), "CSG is nested more than 64 deep");
    free(solid);
    assert_refused_within(100, load_and_draw, "/dev/zero", "longer than 16 MiB");
}

static bool decode(limn_context *context, const void *user, limn_error *error) {
    const bytes *file = user;
    limn_image *image = image_decode(context, file->data, file->size, error);
    limn_image_destroy(image);
    return image != NULL;
}

Test(hostile, an_image_header_cannot_claim_more_than_its_file_holds) {
#define HEADER(text)                                                                                         \
    { (uint8_t[400]){text}, 400 }
    const bytes files[] = {
        HEADER("BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\0\x3F\0\0\0\x3F\0\0\1\0\x18"),
        HEADER("\0\0\x0A\0\0\0\0\0\0\0\0\0\0\x3F\0\x3F\x20"),
        HEADER("GIF89a\0\x3F\0\x3F\x80\0\0\0\0\0\0\0\0,"),
        HEADER("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 9000 +X 9000\n"),
        HEADER("\xFF\xD8\xFF\xC0\0\x0B\x08\x3F\0\x3F\0\1\1\x11\0"),
        HEADER("\xFF\xD8\xFF\xC0\0\x0B\x08\x02\0\x02\0\1\1\x11\0"),
        HEADER("PF\n16000 16000\n-1\n"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_refused_within(FEW_MIB, decode, &files[i], "image is truncated");
    }
}

static uint8_t *put_chunk(uint8_t *out, const char *type, const void *data, size_t size) {
    const uint32_t length = htobe32((uint32_t)size);
    uint8_t *start = mempcpy(out, &length, 4);
    uint8_t *end = mempcpy(mempcpy(start, type, 4), data, size);
    const uint32_t crc = htobe32(libdeflate_crc32(0, start, end - start));
    return mempcpy(end, &crc, 4);
}

// Its header says 16384 by 16384, in grey and alpha, and its data is a sound stream of so many bytes of
// noise.
static bytes hollow_png(uint8_t depth, size_t held) {
    uint8_t *rows = malloc(held);
    uint64_t seed = 1;
    for (size_t i = 0; i < held; i++) {
        rows[i] = (uint8_t)test_random(&seed);
    }
    const size_t room = 2 * held + 100;
    uint8_t *stream = malloc(room);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    const size_t size = libdeflate_zlib_compress(compressor, rows, held, stream, room);
    libdeflate_free_compressor(compressor);
    const uint8_t header[13] = {0, 0, 0x40, 0, 0, 0, 0x40, 0, depth, 4};
    uint8_t *file = malloc(room);
    uint8_t *end = put_chunk(mempcpy(file, "\x89PNG\r\n\x1A\n", 8), "IHDR", header, sizeof header);
    end = put_chunk(put_chunk(end, "IDAT", stream, size), "IEND", "", 0);
    free(stream);
    free(rows);
    return (bytes){file, end - file};
}

Test(hostile, nor_can_that_of_a_png) {
    for (uint8_t depth = 8; depth <= 16; depth += 8) {
        const bytes file = hollow_png(depth, 3000000);
        assert_refused_within(FEW_MIB, decode, &file, "truncated");
        free(file.data);
    }
}

// 0.png to 16.png, of which the last is one too many. To decode one would give another error.
static void write_large_images(void) {
    const bytes png = hollow_png(8, 1);
    for (int32_t i = 0; i < 17; i++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%d.png", i);
        (void)test_write(name, png.data, png.size);
    }
    free(png.data);
}

#define TOO_MANY_PIXELS "would make 4563402752 pixels of textures, but the limit is 4294967296"

Test(hostile, textures_are_added_up_before_they_are_decoded) {
    write_large_images();
    FILE *library = fopen(test_path("a.mtl"), "we");
    FILE *model = fopen(test_path("a.obj"), "we");
    (void)fputs("mtllib a.mtl\n" OBJ_TRIANGLE, model);
    for (int32_t i = 0; i < 17; i++) {
        (void)fprintf(library, "newmtl %d\nmap_Kd %d.png\nmap_Ks %d.png\n", i, i, i);
        (void)fprintf(model, "usemtl %d\nf 1 2 3\n", i);
    }
    cr_assert(fclose(library) == 0 && fclose(model) == 0);
    expect_refusal(test_path("a.obj"), TOO_MANY_PIXELS);
    expect_refusal(
        write_scene("a.json", "'objects': [%s]",
                    repeated("{'type': 'box', 'material': {'color_map': {'file': '%d.png'}}}", 17)),
        "a.json: objects[16].material.color_map.file: 16.png: " TOO_MANY_PIXELS);
}

Test(hostile, the_textures_of_gltf_are_added_up_before_its_instances_are_made) {
    write_large_images();
    const char *const lists[][2] = {{"images", "{'uri': '%d.png'}"},
                                    {"textures", "{'source': %d}"},
                                    {"materials", "{'emissiveTexture': {'index': %d}}"}};
    char *text = NULL;
    size_t size = 0;
    FILE *model = open_memstream(&text, &size);
    (void)fputs("{'asset': {}, 'accessors': [" ZEROS(3)
                    ZEROS(10000) "], 'meshes': [{'primitives': [" PRIMITIVE "]}],",
                model);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        (void)fprintf(model, "'%s': [%s],", lists[i][0], repeated(lists[i][1], 17));
    }
    (void)fprintf(model, "'nodes': [%s]}", repeated(INSTANCED, 150));
    cr_assert_eq(fclose(model), 0);
    expect_refusal(write_json("a.gltf", text), TOO_MANY_PIXELS);
    free(text);
}

Test(hostile, the_models_of_a_scene_are_added_up_before_they_are_made) {
    write_large_images();
    for (int32_t i = 0; i < 17; i++) {
        char name[32];
        char text[200];
        (void)snprintf(name, sizeof name, "%d.gltf", i);
        (void)snprintf(text, sizeof text,
                       "{'asset': {}, 'images': [{'uri': '%d.png'}], 'textures': [{'source': 0}], "
                       "'materials': [{'emissiveTexture': {'index': 0}}]}",
                       i);
        (void)write_json(name, text);
    }
    expect_refusal(
        write_scene("a.json", "'objects': [%s]", repeated("{'type': 'model', 'file': '%d.gltf'}", 17)),
        "a.json: objects[16].file: 16.gltf: " TOO_MANY_PIXELS);
    (void)write_model(ZEROS(3) ZEROS(10000), PRIMITIVE, repeated(INSTANCED, 150));
    expect_refusal(write_scene("b.json", "'objects': [" MODEL "," MODEL "]"),
                   "b.json: objects: would make 3000303 nodes");
    expect_refusal(write_scene("c.json", "'objects': [" MODEL ", {'type': 'model', 'file': 'c.json'}]"),
                   "would contain itself");
    char ring[] = "{'asset': {}, 'nodes': [{'children': [1]}, {'children': [0]}]}";
    (void)write_json("ring.gltf", ring);
    expect_refusal(write_scene("d.json", "'objects': [" MODEL ", {'type': 'model', 'file': 'ring.gltf'}]"),
                   "its ancestors form a cycle");
}
