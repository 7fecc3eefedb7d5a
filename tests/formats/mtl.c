#include "formats/loading.h"

#include <stdio.h>

static const limn_scene *scene;

static const limn_material *load_material(const char *statements) {
    char text[500];
    (void)snprintf(text, sizeof text, "newmtl other\nKd 0 1 0\nnewmtl Material #2\n%s\n", statements);
    (void)test_write_text("lib.mtl", text);
    scene = load_text("a.obj", "mtllib lib.mtl\nusemtl Material #2 # red\n" OBJ_TRIANGLE "f 1 2 3\n");
    cr_assert_eq(scene->nodes.items[0].desc.material, 1);
    return limn_scene_material(scene, 1);
}

static limn_rgba map_texel(const limn_material *material, limn_map_slot slot, int32_t x, int32_t y) {
    cr_assert_neq(material->maps[slot].image, 0);
    return limn_image_get(scene->images.items[material->maps[slot].image - 1].image, x, y);
}

static const uint8_t RED[][4] = {{255, 0, 0, 255}};

Test(mtl, values) {
    const limn_material *material =
        load_material("Ka 9 9 9\nKd .1 .2 .3 # dark\nKs .5\nKe 1 2 3\nNs 50\nillum 2");
    cr_assert(material->type == LIMN_CLASSIC && material->double_sided &&
              material->alpha_mode == LIMN_ALPHA_OPAQUE);
    cr_assert_str_eq(material->name, "Material #2");
    cr_assert(material->color.g == 0.2F && material->specular.b == 0.5F && material->emissive.b == 3);
    cr_assert(material->shininess == 50 && material->ambient.r == 1);
    cr_assert_eq(load_material("Ks 1 1 1\nillum 1")->specular.r, 0);
    cr_assert_eq(load_material("Ks 1 1 1\nNs 0")->specular.r, 0);
    cr_assert_str_empty(test_warnings());
}

Test(mtl, d_wins_over_tr) {
    cr_assert_eq(load_material("d 0.25\nTr 0.5")->color.a, 0.25F);
    cr_assert_eq(load_material("Tr 1\nd 1")->alpha_mode, LIMN_ALPHA_OPAQUE);
    cr_assert_eq(load_material("Tr 0.25\nKd 1 1 1")->color.a, 0.75F);
    cr_assert_eq(load_material("Tr 0.25")->alpha_mode, LIMN_ALPHA_BLEND);
    cr_assert_str_empty(test_warnings());
    cr_assert_eq(load_material("Tr 1")->color.a, 1);
    assert_contains(test_warnings(), "a.obj: lib.mtl: line 4: \"Tr 1\"");
}

Test(mtl, mirrors) {
    cr_assert_eq(load_material("Ks .75 .5 .25\nNs 0\nillum 3")->reflection.g, 0.5F);
    cr_assert_eq(load_material("Ks 9\nillum 5")->reflection.r, 1);
    cr_assert_eq(load_material("Ks .5\nillum 8")->reflection.r, 0.5F);
    cr_assert_eq(load_material("Ks .5\nillum 2")->reflection.r, 0);
}

Test(mtl, glass) {
    const limn_material *ball = load_material("Kd .01\nKs .3\nTf .1 .1 .1\nNi 2.5\nillum 7");
    cr_assert(ball->transmission == 1 && ball->ior == 2.5F && !ball->thin && ball->fresnel);
    cr_assert(ball->color.r == 1 && ball->diffuse == 0 && ball->reflection.r == 0 &&
              ball->specular.r == 0.3F);
    expect_floats(&load_material("Tf .1 .5 .25\nNi 1.3\nillum 6")->color.b, 0.5);
    const limn_material *pane = load_material("Kd .5 .25 .25\nd .25\nNi 0\nillum 4");
    cr_assert(pane->transmission == 0.75F && pane->thin && pane->ior == 1.5F && pane->diffuse == 0.125F);
    cr_assert(pane->color.g == 0.75F && pane->color.a == 1 && pane->alpha_mode == LIMN_ALPHA_OPAQUE);
    const limn_material *veil = load_material("Tr .5\nillum 9");
    cr_assert(veil->transmission == 0.5F && !veil->fresnel);
}

Test(mtl, what_exporters_write_on_anything_makes_no_glass) {
    write_png("red.png", RED, 1, 1);
    const limn_material *maya = load_material("illum 4\nKd .5\nKs .5\nTf 1 1 1\nNi 1");
    cr_assert(maya->transmission == 0 && maya->reflection.r == 0 && maya->color.r == 0.5F);
    cr_assert_eq(load_material("illum 2\nNi 1.45\nTf 1 1 1\nd .5")->transmission, 0);
    cr_assert_eq(load_material("illum 7\nNi 1\nTf 1 1 1")->transmission, 0);
    cr_assert_eq(load_material("illum 7\nNi 1.5\nTf 0 0 0")->transmission, 0);
    cr_assert_eq(load_material("illum 6\nNi 1.45\nmap_d red.png")->transmission, 0);
    const limn_material *decal = load_material("illum 9\nd .5\nmap_Kd red.png");
    cr_assert(decal->transmission == 0 && decal->alpha_mode == LIMN_ALPHA_BLEND);
}

Test(mtl, illum_0_is_unlit_only_with_a_picture) {
    write_png("red.png", RED, 1, 1);
    cr_assert_eq(load_material("illum 0\nmap_Kd red.png")->type, LIMN_UNLIT);
    cr_assert_eq(load_material("illum 1\nmap_Kd red.png")->type, LIMN_CLASSIC);
    cr_assert_eq(load_material("illum 0.0\nKd 1 0 0")->type, LIMN_CLASSIC);
}

Test(mtl, physical_values) {
    const limn_material *paint =
        load_material("Pr .25\nPm 7\nPs .125\nPc .5\nPcr .75\nNi 1.25\nKs .5\nillum 3");
    cr_assert(paint->type == LIMN_METALLIC_ROUGHNESS && paint->roughness == 0.25F && paint->metallic == 1);
    cr_assert(paint->sheen.b == 0.125F && paint->clearcoat == 0.5F && paint->clearcoat_roughness == 0.75F);
    cr_assert(paint->ior == 1.25F && paint->reflection.r == 0 && !paint->adjusts_specular);
    assert_near(load_material("Pm 1\nNs 30")->roughness, 0.5, 1e-6);
    cr_assert_eq(load_material("Pr 0\nNi 1")->ior, 1.5F);
    cr_assert_eq(load_material("Pr 0\nd .25\nillum 7")->transmission, 0.75F);
    cr_assert_eq(load_material("Pm 1\nd .25\nillum 6")->alpha_mode, LIMN_ALPHA_BLEND);
    cr_assert_str_empty(test_warnings());
}

Test(mtl, physical_maps) {
    write_png("packed.png", (const uint8_t[][4]){{51, 102, 153, 204}}, 1, 1);
    const limn_material *all =
        load_material("Pm 0\nPr .5\nmap_Pr packed.png\nmap_Pm packed.png\nmap_Ps packed.png\n"
                      "map_Pc packed.png\nmap_Pcr packed.png\nmap_ao packed.png");
    cr_assert(all->roughness == 0.5F && all->metallic == 1 && all->sheen.r == 1 && all->clearcoat == 1 &&
              all->clearcoat_roughness == 1 && all->maps[LIMN_MAP_OCCLUSION].image == 1);
    const limn_material *orm = load_material("map_ORM packed.png");
    cr_assert(orm->roughness == 1 && orm->metallic == 1 && orm->maps[LIMN_MAP_OCCLUSION].image == 1);
    assert_near(map_texel(load_material("map_Pr -imfchan r packed.png"), LIMN_MAP_ROUGHNESS, 0, 0).g, 0.2,
                1e-6);
    assert_near(map_texel(load_material("map_Pm -imfchan m packed.png"), LIMN_MAP_METALLIC, 0, 0).b, 0.8,
                1e-6);
    assert_near(map_texel(load_material("map_d -imfchan b packed.png"), LIMN_MAP_OPACITY, 0, 0).r, 0.6, 1e-6);
    assert_near(map_texel(load_material("map_Ns packed.png"), LIMN_MAP_GLOSSINESS, 0, 0).a, 0.4, 1e-6);
    cr_assert_str_empty(test_warnings());
    cr_assert_eq(load_material("Pr .5\nmap_Pm gone.png")->metallic, 0);
}

Test(mtl, blender_has_its_own_meaning_for_two_maps) {
    write_png("red.png", RED, 1, 1);
    cr_assert_eq(load_material("refl red.png")->type, LIMN_CLASSIC);
    (void)test_write_text("b.mtl",
                          "# Blender 4.0 MTL File\nnewmtl a\nNs 250\nmap_Ns red.png\nmap_refl red.png\n");
    const limn_material *material =
        limn_scene_material(load_text("b.obj", "usemtl a\n" OBJ_TRIANGLE "f 1 2 3\n"), 1);
    cr_assert(material->maps[LIMN_MAP_ROUGHNESS].image == 1 && material->roughness == 1 &&
              material->metallic == 1);
    cr_assert_eq(material->maps[LIMN_MAP_GLOSSINESS].image, 0);
}

Test(mtl, a_normal_map_comes_before_bump_and_displacement) {
    write_png("red.png", RED, 1, 1);
    cr_assert_eq(load_material("norm -bm 2 red.png\nbump -bm 3 red.png")->normal_scale, 2);
    cr_assert_eq(load_material("bump -bm 3 red.png\nnorm -bm 2 red.png")->normal_scale, 2);
    cr_assert_eq(load_material("disp -bm 4 red.png")->normal_scale, 4);
}

Test(mtl, a_texture_without_a_colour_is_not_darkened) {
    write_png("red.png", RED, 1, 1);
    cr_assert_eq(load_material("map_Kd red.png")->color.r, 1);
    cr_assert_eq(load_material("map_Kd red.png\nKd 0 0 0")->color.r, 1);
    cr_assert_eq(load_material("map_Kd red.png\nKd .5 .5 .5")->color.r, 0.5F);
    cr_assert_eq(load_material("map_Kd red.png\nmap_Ke ./RED.png\nKe 0 0 0")->emissive.r, 1);
    cr_assert_eq(scene->images.count, 1);
}

Test(mtl, options_come_before_a_name_with_spaces) {
    write_png("2 red bricks.png", RED, 1, 1);
    const limn_material *material =
        load_material("map_Kd -blendu on -mm 0 1 -s 2 3 1 -o .25 .5 -clamp on 2 red bricks.png");
    const limn_map *map = &material->maps[LIMN_MAP_COLOR];
    cr_assert(map->image == 1 && map->sampler.wrap_v == LIMN_WRAP_CLAMP);
    // OBJ's v of 0 is 1 here and must go to its 0.5; its 1 is 0 here and must go to its 3.5.
    expect_floats(map->uv_transform[0], 2, 0, 0.25);
    expect_floats(map->uv_transform[1], 0, 3, 1 - 3.5);
    cr_assert_eq(load_material("bump -bm 0.5 2 red bricks.png")->normal_scale, 0.5F);
    cr_assert_eq(load_material("bump 2 red bricks.png -bm 2")->normal_scale, 2);
    cr_assert_str_empty(test_warnings());
}

Test(mtl, a_grey_bump_map_is_height) {
    enum {
        SIZE = 50
    };
    static uint8_t ramp[SIZE * SIZE][4];
    for (int32_t i = 0; i < SIZE * SIZE; i++) {
        memset(ramp[i], i % SIZE * 2 + i / SIZE * 3, 3);
        ramp[i][3] = 255;
    }
    write_png("ramp.png", ramp, SIZE, SIZE);
    // The surface rises to the right and downwards, so its normal leans left and up.
    const limn_rgba normal = map_texel(load_material("map_Bump -bm 1 ramp.png"), LIMN_MAP_NORMAL, 9, 9);
    cr_assert(normal.r < 0.5F && normal.g > 0.5F && normal.b > 0.99F);
    write_png("red.png", RED, 1, 1);
    cr_assert_eq(map_texel(load_material("map_bump red.png"), LIMN_MAP_NORMAL, 0, 0).g, 0);
}

Test(mtl, alpha_in_maps) {
    write_png("leaf.png", (const uint8_t[][4]){{0, 99, 0, 255}, {0, 99, 0, 0}}, 2, 1);
    write_png("gloss.png", (const uint8_t[][4]){{0, 99, 0, 51}, {0, 99, 0, 150}}, 2, 1);
    write_png("stencil.png", (const uint8_t[][4]){{0, 0, 0, 255}, {255, 255, 255, 255}}, 2, 1);
    cr_assert_eq(load_material("map_Kd leaf.png")->alpha_mode, LIMN_ALPHA_MASK);
    cr_assert_eq(load_material("map_Kd gloss.png")->alpha_mode, LIMN_ALPHA_OPAQUE);
    cr_assert_eq(load_material("map_d stencil.png")->alpha_mode, LIMN_ALPHA_MASK);
    const limn_material *material = load_material("map_Kd gloss.png\nmap_d gloss.png");
    cr_assert(material->alpha_mode == LIMN_ALPHA_BLEND && material->maps[LIMN_MAP_OPACITY].image == 0);
    cr_assert_float_eq(map_texel(load_material("map_d gloss.png"), LIMN_MAP_OPACITY, 0, 0).r, 0.2, 1e-6);
}

Test(mtl, faults_are_warnings_given_once) {
    (void)test_write_text("broken.png", "no image");
    const limn_material *material =
        load_material("Kd nan 0 0\nmap_Kd gone.png\nmap_Ke gone.png\nmap_d broken.png");
    cr_assert(scene->images.count == 0 && material->emissive.r == 0 &&
              material->alpha_mode == LIMN_ALPHA_OPAQUE);
    assert_contains(test_warnings(), "a.obj: lib.mtl: line 4: a number is not finite");
    assert_contains(test_warnings(), "a.obj: lib.mtl: line 5: gone.png: not found");
    assert_contains(test_warnings(), "a.obj: lib.mtl: line 7: broken.png: ");
    cr_assert_eq(warning_count(), 3);
}

Test(mtl, one_name_then_a_list_then_the_stem) {
#define BODY OBJ_TRIANGLE "usemtl a\nf 1 2 3\nusemtl b\nf 1 2 3\nusemtl a\nf 1 2 3\n"
    (void)test_write_text("x.mtl", "newmtl a\nNs 1\n");
    (void)test_write_text("y.mtl", "newmtl b\nNs 2\n");
    scene = load_text("a.obj", "mtllib x.mtl y.mtl\n" BODY);
    cr_assert(scene->materials.items[1].shininess == 2 &&
              scene->meshes.items[0].geometry.triangle_count == 2);
    (void)test_write_text("x.mtl y.mtl", "newmtl a\nnewmtl b\nNs 3\n");
    cr_assert_eq(load_text("a.obj", "mtllib x.mtl y.mtl\n" BODY)->materials.items[1].shininess, 3);
    (void)test_write_text("renamed.mtl", "newmtl a\nnewmtl b\nNs 4\n");
    cr_assert_eq(load_text("renamed.obj", "mtllib old.mtl\n" BODY)->materials.items[1].shininess, 4);
    cr_assert_str_empty(test_warnings());
    cr_assert_eq(load_text("a.obj", "mtllib old.mtl\nmtllib old.mtl\n" BODY)->materials.count, 0);
    assert_contains(test_warnings(), "a.obj: line 1: old.mtl: not found");
    cr_assert_eq(warning_count(), 1);
    (void)load_text("a.obj", "mtllib x.mtl\n" BODY);
    assert_contains(test_warnings(), "line 7: no library defines \"b\"");
}
