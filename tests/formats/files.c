// Choosing the format, finding other files, and failing cleanly.
#include "formats/scene_text.h"

#include "formats/model.h"
#include "support/files.h"
#include "support/scarce.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

Test(files, the_format_comes_from_the_extension_or_the_content) {
    cr_assert_eq(load_text("A.OBJ", OBJ_TRIANGLE "f 1 2 3")->meshes.count, 1);
    cr_assert_eq(load_text("download", "# header\r\r v .5 0 0\r" OBJ_TRIANGLE "f 1 2 3")->meshes.count, 1);
    const char *json = test_write_text("input", "\xEF\xBB\xBF {\"asset\": {}, \"nodes\": [{}, {}]}");
    cr_assert_not_null(freopen(json, "rb", stdin));
    cr_assert_eq(load_path("-", NULL)->nodes.count, 2);
    expect_load_error(test_write_text("notes.txt", "very little\n"), "is not in a format that limn reads");
    expect_load_error(test_path("absent.obj"), "cannot open");
}

Test(files, a_model_goes_under_a_node_of_an_existing_scene) {
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_node_desc shelf = {.transform = limn_mat4_translation((limn_vec3){0, 0, 7})};
    const limn_id parent = limn_scene_add_node(scene, &shelf, NULL);
    const float triangle[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    cr_assert(model_load(scene, parent, test_write_text("a.obj", OBJ_TRIANGLE "f 1 2 3"), NULL, NULL));
    cr_assert(model_load(scene, parent, write_gltf("", triangle, sizeof triangle), NULL, NULL));
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.triangles == 2 && info.bounds.min.z == 7 && info.bounds.max.z == 7);
    limn_scene_destroy(scene);
}

static limn_error problem;

static bool finds(const char *name, const char *confine) {
    file_path found;
    return locate_file(path_folder(test_path("in/model/a.obj")).text, name, confine, &found, &problem);
}

Test(files, names_from_other_machines_are_found) {
    (void)test_write_text("in/model/Maps/Wood é.png", "x");
    (void)test_write_text("in/model/stone.png", "x");
    const char *names[] = {".\\maps\\WOOD É.PNG",
                           "C:\\Users\\me\\Maps\\Wood é.png",
                           "/home/me/art/stone.png",
                           "file:///C:/art/Stone.png",
                           "//stone.png",
                           "../shared.png",
                           test_write_text("in/shared.png", "x")};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        cr_assert(finds(names[i], NULL), "%s", problem.message);
    }
}

Test(files, only_regular_files_are_read) {
    cr_assert_eq(mkfifo(test_path("in/model/pipe.png"), 0600), 0);
    (void)test_write_text("in/model/folder.png/x", "x");
    cr_assert_not(finds("pipe.png", NULL));
    assert_contains(problem.message, "pipe.png: is not a regular file");
    cr_assert_not(finds("folder.png", NULL));
    cr_assert_not(finds("https://example.invalid/x.png", NULL));
    assert_contains(problem.message, "is a URL");
}

Test(files, confinement_resolves_links) {
    const char *confine = test_path("in");
    const char *outside = test_write_text("in-not/secret.obj", OBJ_TRIANGLE);
    (void)test_write_text("in/shared.png", "x");
    cr_assert_eq(symlink(outside, test_path("in/model/link.obj")), 0);
    cr_assert(finds("../shared.png", confine));
    const char *escapes[] = {outside, "../../in-not/secret.obj", "..\\..\\IN-NOT\\secret.obj", "link.obj"};
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        cr_assert(finds(escapes[i], NULL), "%s", problem.message);
        cr_assert_not(finds(escapes[i], confine), "%s", escapes[i]);
    }
    const limn_load_desc desc = {.confine = confine};
    cr_assert_null(limn_scene_load(test_context(), test_path("in/model/link.obj"), &desc, &problem));
    assert_contains(problem.message, "to which reading is confined");
    (void)test_write_text("outside.mtl", "newmtl a\n");
    const char *model =
        test_write_text("in/a.obj", "mtllib ../outside.mtl\nusemtl a\n" OBJ_TRIANGLE "f 1 2 3");
    cr_assert_eq(load_path(model, NULL)->materials.count, 1);
    cr_assert_eq(load_path(model, &desc)->materials.count, 0);
}

static const char *write_textured_obj(void) {
    write_png("t.png", (const uint8_t[][4]){{9, 9, 9, 255}, {99, 99, 99, 0}}, 2, 1);
    (void)test_write_text("a.mtl",
                          "newmtl é\nTr .5\nmap_Ks t.png\nbump t.png\nmap_d -s 2 2 t.png\nmap_Ke gone.png\n");
    return test_write_text("a.obj", "mtllib a.mtl\nusemtl é\n" OBJ_TRIANGLE
                                    "v 1 1 0 1 0 0\nvt 0 1\nvn 0 0 1\ns 1\nf 1/1 2/1/1 -1 3\nf 1 2 3\n");
}

static const char *write_textured_gltf(void) {
    const float data[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0};
    return write_gltf(
        "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3,'sparse':{'count':1,"
        "'indices':{'bufferView':0,'componentType':5121},'values':{'bufferView':0,'byteOffset':4}}}],"
        "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'COLOR_0':0},'material':0},"
        "{'attributes':{'POSITION':0},'mode':5}]}],'images':[{'uri':'t.png'}],'textures':[{'source':0}],"
        "'materials':[{'name':'m','emissiveTexture':{'index':0}}],'skins':[{'joints':[0]}],"
        "'cameras':[{'type':'perspective','perspective':{'yfov':1}}],'scenes':[{'nodes':[0]}],"
        "'nodes':[{'children':[1],'camera':0},{'mesh':0,'skin':0,'scale':[1,2,3]}],",
        data, sizeof data);
}

Test(files, skipped_images_are_one_white_pixel) {
    const limn_scene *scene = load_path(write_textured_obj(), &(limn_load_desc){.skip_images = true});
    const limn_image *image = scene->images.items[0].image;
    cr_assert(limn_image_describe(image)->width == 1 && limn_image_get(image, 0, 0).r == 1);
}

static bool load_whole(limn_context *context, const void *path, limn_error *error) {
    limn_scene *scene = limn_scene_load(context, path, NULL, error);
    const bool loaded = scene != NULL;
    cr_assert(!loaded ||
              (limn_scene_describe(scene).triangles >= 2 && scene->images.count + scene->lights.count > 0));
    limn_scene_destroy(scene);
    return loaded;
}

static const char *write_nff(void) {
    return test_write_text("a.nff",
                           "v\nfrom 0 0 5\nat 0 0 0\nresolution 9 9\nl 1 2 3\nf 1 1 1 1 0 9 0 1\ns 0 0 0 1\n"
                           "c 0 0 0 1 0 1 0 2\np 4 0 0 0 2 1 0 0 2 0 1 1 0\n"
                           "pp 3 0 0 0 0 0 1 1 0 0 0 0 1 0 1 0 0 0 1\n");
}

Test(files, any_allocation_may_fail) {
    assert_survives_scarce_memory(load_whole, write_nff());
    assert_survives_scarce_memory(load_whole, write_textured_obj());
    assert_survives_scarce_memory(load_whole, write_textured_gltf());
}

// Changes or cuts each byte of `name` in turn. Most telling under the sanitizers.
static void load_damaged(const char *model, const char *name) {
    static const char replacements[] = "09-/ \n\\\xFF";
    const bytes text = test_read(test_path(name));
    for (size_t i = 0; i < text.size * 3; i++) {
        const uint8_t original = text.data[i / 3];
        text.data[i / 3] = replacements[i % 3 == 0 ? i / 3 % 2 : i % 8];
        (void)test_write(name, text.data, i % 3 == 2 ? i / 3 : text.size);
        text.data[i / 3] = original;
        limn_scene *scene = limn_scene_load(test_context(), model, NULL, &problem);
        cr_assert(scene != NULL || strncmp(problem.message, model, strlen(model)) == 0, "%s",
                  problem.message);
        for (size_t k = 0; scene != NULL && k < scene->meshes.count; k++) {
            const mesh *geometry = &scene->meshes.items[k].geometry;
            for (uint32_t corner = 0; corner < geometry->triangle_count * 3; corner++) {
                cr_assert_lt(geometry->indices[corner], geometry->vertex_count);
            }
        }
        limn_scene_destroy(scene);
    }
}

Test(files, damage_gives_a_sound_scene_or_an_error) {
    load_damaged(write_textured_obj(), "a.obj");
    load_damaged(write_textured_obj(), "a.mtl");
    load_damaged(write_nff(), "a.nff");
    load_damaged(write_textured_gltf(), "model.gltf");
    load_damaged(write_full_scene(), "full.json");
}
