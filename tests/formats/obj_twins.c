// An odd OBJ or MTL file must give the very picture of its clean twin.
#include "formats/loading.h"

#include <stdio.h>
#include <stdlib.h>

#define SQUARE "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n"
#define ROOF "v 0 0 0\nv 2 0 1\nv 2 2 1\nv 4 0 0.5\n"
#define DART "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\n"
#define UVS "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
#define MAPPED "usemtl m\n" SQUARE UVS "f 1/1 2/2 3/3 4/4\n"
#define TRIANGLE SQUARE "f 1 2 3\n"

typedef struct twins {
    const char *odd, *clean;
    const char *wrong; // what a reader that missed the point would draw; it shows that the picture can tell
} twins;

static limn_image *draw(const limn_scene *scene) {
    limn_error error;
    limn_image *image =
        limn_render(test_context(), scene, &(limn_render_desc){.width = 32, .height = 32}, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

static limn_image *draw_model(const char *text) {
    return draw(load_text("model.obj", text));
}

static limn_image *draw_material(const char *statements) {
    char text[300];
    (void)snprintf(text, sizeof text, "newmtl m\n%s\n", statements);
    (void)test_write_text("lib.mtl", text);
    return draw_model("mtllib lib.mtl\n" MAPPED);
}

static bool same_pixels(const limn_image *a, const limn_image *b) {
    const limn_image_desc *desc = limn_image_describe(a);
    return memcmp(desc->pixels, limn_image_describe(b)->pixels, desc->stride * desc->height) == 0;
}

static void expect_twins(const twins *cases, size_t count, limn_image *(*draw_text)(const char *)) {
    for (size_t i = 0; i < count; i++) {
        limn_image *odd = draw_text(cases[i].odd);
        limn_image *clean = draw_text(cases[i].clean);
        limn_image *wrong = draw_text(cases[i].wrong);
        cr_expect(same_pixels(odd, clean), "not like its twin:\n%s", cases[i].odd);
        cr_expect(!same_pixels(wrong, clean), "no different:\n%s", cases[i].wrong);
        limn_image_destroy(odd);
        limn_image_destroy(clean);
        limn_image_destroy(wrong);
    }
}

static void write_textures(void) {
    write_png("red tiles.png",
              (const uint8_t[][4]){{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {99, 99, 0, 255}}, 2,
              2);
    write_png("tiles.png",
              (const uint8_t[][4]){{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {99, 99, 0, 255}}, 2,
              2);
    write_png("level.png", (const uint8_t[][4]){{40, 40, 40, 255}}, 1, 1);
    write_png("upright.png", (const uint8_t[][4]){{128, 128, 255, 255}}, 1, 1);
}

Test(obj_twins, geometry) {
    static const twins cases[] = {
        {SQUARE UVS "vn 0 0 1\nf 1/1/1 2// 3/1/0\n", TRIANGLE, SQUARE "f 1 2 4\n"},
        {"v 0 0 0\nv 2 0 0\nv 2 2 0\nf -3 -2 -1\nv 0 2 0\n", TRIANGLE, SQUARE "f -3 -2 -1\n"},
        {DART "f 1 2 3 4\n", DART "f 2 3 4\nf 1 2 4\n", DART "f 1 2 3\nf 1 3 4\n"},
        {"\\\nv 0 0 0\nv\\\n2 0 0\ng \\\nv 9 9 9\nv 2 2 0\nf 1 \\\n2 3\n", TRIANGLE, SQUARE "f 1 2 4\n"},
        {SQUARE "vn nan 0 0\nvn 0 0 0\nf 1//1 2//2 3\n", SQUARE "vn 0 0 1\nf 1//1 2//1 3//1\n",
         SQUARE "vn 0 1 1\nf 1//1 2//1 3//1\n"},
        {ROOF "s 1\nf 1 2 3\ns 2\nf 2 4 3\n", ROOF "s off\nf 1 2 3\nf 2 4 3\n",
         ROOF "s 1\nf 1 2 3\nf 2 4 3\n"},
        {"v 0 0 0 255 0 0\nv 2 0 0 0 255 0\nv 2 2 0\nf 1 2 3\n",
         "v 0 0 0 1 0 0\nv 2 0 0 0 1 0\nv 2 2 0 1 1 1\nf 1 2 3\n", TRIANGLE},
        {SQUARE "l 1 2 -2\n", SQUARE "l 1 2\nl 2 3\n", SQUARE "l 1 2 3 1\n"},
        {SQUARE, SQUARE "p 1 2\np 3 4\n", SQUARE "p 1 2 3\n"},
        {"v 8000000 8000000 0\nv 8000000.0625 8000000 0\nv 8000000.0625 8000000.0625 0\nf 1 2 3\n", TRIANGLE,
         SQUARE "f 1 2 4\n"},
        {"v 0,0 0 0\nv 2,5 0 0\nv 2 2 0\nf 1 2 3\n", "v 0 0 0\nv 2.5 0 0\nv 2 2 0\nf 1 2 3\n", TRIANGLE},
    };
    expect_twins(cases, COUNT_OF(cases), draw_model);
}

Test(obj_twins, libraries) {
    (void)test_write_text("two words.mtl", "newmtl m\nKd 1 0 0\n");
    (void)test_write_text("red.mtl", "newmtl m\nKd 1 0 0\n");
    (void)test_write_text("empty.mtl", "# nothing\n");
    static const twins cases[] = {
        {"mtllib two words.mtl\n" MAPPED, "mtllib red.mtl\n" MAPPED, MAPPED},
        {"mtllib empty.mtl red.mtl\n" MAPPED, "mtllib red.mtl\n" MAPPED, MAPPED},
        {"mtllib C:\\work\\RED.MTL\n" MAPPED, "mtllib red.mtl\n" MAPPED, MAPPED},
        {"mtllib gone.mtl\n" MAPPED, SQUARE "f 1 2 3 4\n", "mtllib red.mtl\n" MAPPED},
    };
    expect_twins(cases, COUNT_OF(cases), draw_model);
    (void)test_write_text("model.mtl", "newmtl m\nKd 1 0 0\n");
    expect_twins(&(twins){"mtllib old.mtl\n" MAPPED, "mtllib red.mtl\n" MAPPED, "mtllib empty.mtl\n" MAPPED},
                 1, draw_model);
}

Test(obj_twins, materials) {
    write_textures();
    static const twins cases[] = {
        {"d .25\nTr .5", "d .25", "d .5"},
        {"Tr .25", "d .75", "d .25"},
        {"Tr 1", "d 1", "d 0"},
        {"map_Kd tiles.png", "Kd 1 1 1\nmap_Kd tiles.png", "Kd .8 .8 .8\nmap_Kd tiles.png"},
        {"Kd 0 0 0\nmap_Kd tiles.png", "Kd 1 1 1\nmap_Kd tiles.png", "Kd 0 0 0"},
        {"map_Kd -s 1 1 1 -o 0 0 -bm 1 -clamp off red tiles.png", "map_Kd tiles.png",
         "map_Kd -s 2 2 tiles.png"},
        {"map_Kd C:\\Users\\a\\maps\\TILES.PNG", "map_Kd tiles.png", "Kd 1 1 1"},
        {"map_Kd /home/a/Tiles.png", "map_Kd tiles.png", "Kd 1 1 1"},
        {"bump level.png", "norm upright.png", "norm tiles.png"},
        {"map_Bump tiles.png", "norm tiles.png", "norm upright.png"},
        {"map_bump tiles.png", "norm tiles.png", "norm upright.png"},
        {"Kd 1 0 0\nmap_Kd gone.png", "Kd 1 0 0", "Kd 1 1 1"},
        {"Pr .5\nmap_Pm upright.png", "Pr .5\nPm 1", "Pr .5\nPm 0"},
    };
    expect_twins(cases, COUNT_OF(cases), draw_material);
}

enum {
    STRIP_TRIANGLES = 40000,
    LINES_A_TRIANGLE = 5,
};

// A wavy strip that is read in several chunks. Every line but the last of a face is continued.
static const char *write_strip(const char *ending) {
    const char *path = test_path("strip.obj");
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    (void)fputs("usemtl (null)\ns 1\nv 0 0 0\nv 1 1 1\n", file);
    for (int32_t i = 2; i < STRIP_TRIANGLES + 2; i++) {
        (void)fprintf(file, "v %d %d %d%s\nf \\\n%*d \\\n%*d \\\n-1\n", i, i % 2, i % 3,
                      i == STRIP_TRIANGLES ? " 1 0 0" : "", 110, i % 2 - 3, 110, -2 - i % 2);
    }
    cr_assert(fputs(ending, file) >= 0 && fclose(file) == 0);
    return path;
}

Test(obj_twins, a_long_file_reads_the_same_on_any_number_of_threads) {
    const char *path = write_strip("");
    limn_context *contexts[2] = {limn_context_create(&(limn_context_desc){.threads = 1}, NULL),
                                 limn_context_create(&(limn_context_desc){.threads = 3}, NULL)};
    limn_scene *one = limn_scene_load(contexts[0], path, NULL, NULL);
    limn_scene *many = limn_scene_load(contexts[1], path, NULL, NULL);
    cr_assert(one != NULL && many != NULL && one->meshes.count == 1, "the material carries on");
    cr_assert_eq(one->meshes.items[0].geometry.triangle_count, STRIP_TRIANGLES);
    cr_assert_eq(one->meshes.items[0].geometry.vertex_count, STRIP_TRIANGLES + 2, "the group carries on");
    for (uint32_t i = 0; i < STRIP_TRIANGLES; i++) {
        const float *last = corner_of(many, MESH_POSITION, i * 3 + 2);
        const float *normal = corner_of(many, MESH_NORMAL, i * 3);
        const float *expected = corner_of(one, MESH_NORMAL, i * 3);
        // The normals repeat with the wave, also from one block of vertices to the next.
        const float *earlier =
            corner_of(one, MESH_NORMAL, (i > 12 && i < STRIP_TRIANGLES - 3 ? i - 6 : i) * 3);
        const float green = corner_of(many, MESH_COLOR, i * 3 + 2)[1];
        if (last[0] != (float)(i + 2) || normal[0] != expected[0] || normal[2] != expected[2] ||
            normal[1] != earlier[1] || (green == 0) != (i + 2 == STRIP_TRIANGLES)) {
            cr_assert_fail("triangle %u is wrong", i);
        }
    }
    limn_scene_destroy(one);
    limn_scene_destroy(many);
    limn_context_destroy(contexts[0]);
    limn_context_destroy(contexts[1]);
}

Test(obj_twins, a_long_file_counts_its_lines) {
    char message[80];
    (void)snprintf(message, sizeof message, "line %d: expected a number",
                   STRIP_TRIANGLES * LINES_A_TRIANGLE + 5);
    expect_load_error(write_strip("v x\n"), message);
    // Text that needs decoding only at its very end.
    expect_load_error(write_strip("v 1 2\rv 1 2 3\n"), message);
    (void)snprintf(message + strlen(message), sizeof message - strlen(message), ", but found \"\xC3\xA9\"");
    expect_load_error(write_strip("v \xE9\n"), message);
}
