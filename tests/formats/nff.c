#include "formats/loading.h"

#include "base/vector.h"

#include <math.h>

#define VIEW "v\nfrom 0 -5 0\nat 0 0 0\nup 0 0.1 1\nangle 30\nhither 0.5\nresolution 40 20\n"
#define TRIANGLE "p 3\n0 0 0\n1 0 0\n0 1 0\n"

static void expect_point(const limn_mat4 *transform, limn_vec3 point, limn_vec3 expected) {
    assert_near(limn_vec3_length(limn_vec3_sub(limn_mat4_point(transform, point), expected)), 0, 1e-9);
}

// Signed, as seen from +Z, and without the sign.
static void measure_area(const limn_scene *scene, double *signed_area, double *covered) {
    *signed_area = *covered = 0;
    for (uint32_t i = 0; i < scene->meshes.items[0].geometry.triangle_count * 3; i += 3) {
        const float *a = corner_of(scene, MESH_POSITION, i);
        const float *b = corner_of(scene, MESH_POSITION, i + 1);
        const float *c = corner_of(scene, MESH_POSITION, i + 2);
        const double area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
        *signed_area += area;
        *covered += fabs(area);
    }
}

Test(nff, the_view_becomes_a_camera_and_the_defaults) {
    const limn_scene *scene = load_text("a.nff", "b .1 .2 .3\n" VIEW "v from 1 1 1 at 0 0 0 resolution 9 9");
    const limn_camera_desc *camera = &scene->cameras.items[0];
    cr_assert(camera->fov_between_centers && camera->near == 0.5 && scene->cameras.count == 2);
    assert_near(camera->fov, LIMN_PI / 6, 1e-12);
    expect_point(&scene->nodes.items[0].world, (limn_vec3){1, 2, -5}, (limn_vec3){1, 0, 2});
    const limn_render_desc *defaults = &scene->defaults;
    cr_assert(defaults->width == 40 && defaults->height == 20 && defaults->up == LIMN_AXIS_Z);
    cr_assert(defaults->srgb == LIMN_SWITCH_OFF && defaults->engine == LIMN_ENGINE_DEFAULT);
    cr_assert(defaults->background.type == LIMN_BACKGROUND_COLOR && defaults->background.color.g == 0.2F);
}

Test(nff, lights_without_a_colour_share_their_strength) {
    const limn_scene *scene = load_text("a.nff", "l 1 2 3\nl 0 0 0 1 .5 0\nl 0 0 0 # plain\nl 0 0 0");
    const limn_light_desc *lights = scene->lights.items;
    cr_assert(scene->lights.count == 4 && lights[0].no_falloff && lights[0].type == LIMN_LIGHT_POINT);
    expect_floats(&lights[2].intensity.b, LIMN_PI / 2);
    expect_floats(&lights[1].intensity.r, LIMN_PI);
    expect_point(&scene->nodes.items[0].world, (limn_vec3){0}, (limn_vec3){1, 2, 3});
}

Test(nff, materials) {
    const limn_scene *scene = load_text("a.nff", "f 1 .5 .25 .125 .375 20 .75 1.1\nf 1 .5 0 .75 0 0 0 0");
    const limn_material *glass = limn_scene_material(scene, 1);
    cr_assert(glass->type == LIMN_CLASSIC && glass->highlight == LIMN_HIGHLIGHT_PHONG && !glass->fresnel);
    cr_assert(glass->color.b == 0.25F && glass->diffuse == 0.125F && glass->reflection.g == 0.375F);
    cr_assert(glass->specular.r == 0.375F && glass->shininess == 20 && glass->emissive.r == 0);
    cr_assert(glass->transmission == 0.75F && glass->ior == 1.1F && glass->double_sided);
    const limn_material *matt = limn_scene_material(scene, 2);
    cr_assert(matt->ior == 1 && matt->emissive.g == 0.125F);
}

Test(nff, polygons_gather_by_material_and_kind) {
    const limn_scene *scene =
        load_text("a.nff", "f 1 0 0 1 0 0 0 0\n" TRIANGLE "f 0 1 0 1 0 0 0 0\n" TRIANGLE
                           "f 1. 0 -0 1 0 0 0 0\n" TRIANGLE "pp 3\n0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 1\n");
    cr_assert(scene->materials.count == 2 && scene->meshes.count == 3);
    const mesh *flat = &scene->meshes.items[0].geometry;
    cr_assert(flat->triangle_count == 2 && flat->attributes[MESH_NORMAL] == NULL);
    cr_assert(scene->nodes.items[1].desc.material == 2 && scene->nodes.items[2].desc.material == 1);
}

Test(nff, a_concave_polygon_covers_only_its_inside) {
    double area = 0;
    double covered = 0;
    measure_area(load_text("a.nff", "p 8\n0 0 0\n3 0 0\n3 3 0\n2 3 0\n2 1 0\n1 1 0\n1 3 0\n0 3 0"), &area,
                 &covered);
    cr_assert(area == 7 && covered == 7);
}

Test(nff, a_patch_faces_the_way_of_its_normals) {
    const limn_scene *scene = load_text("a.nff", "pp 3\n0 0 0 0 3 -4\n2 0 0 0 0 0\n0 1 0 0 0 -1\n");
    double area = 0;
    double covered = 0;
    measure_area(scene, &area, &covered);
    cr_assert_eq(area, -1);
    for (uint32_t corner = 0; corner < 3; corner++) {
        const float *position = corner_of(scene, MESH_POSITION, corner);
        const bool first = position[0] + position[1] == 0;
        expect_floats(corner_of(scene, MESH_NORMAL, corner), 0, first ? 0.6 : 0, first ? -0.8 : -1);
    }
}

Test(nff, far_polygons_keep_their_detail) {
    const limn_scene *scene = load_text("a.nff", "p 3 5000000.01 0 0 5000000.03 0 0 5000000.01 .02 0");
    assert_near(limn_scene_describe(scene).bounds.max.x, 5000000.03, 1e-6);
}

Test(nff, spheres_and_cones_are_shapes) {
    const limn_scene *scene = load_text("a.nff", "s 1 2 3 -2\nc\n0 0 0 1\n0 3 4 4\nc 0 0 0 -2 1 0 0 -2\n"
                                                 "s 0 0 0 0\nc 1 1 1 1 1 1 1 2\nc 0 0 0 0 1 1 1 0");
    const scene_node *nodes = scene->nodes.items;
    cr_assert(scene->nodes.count == 3 && nodes[0].desc.shape.type == LIMN_SHAPE_SPHERE);
    expect_point(&nodes[0].world, (limn_vec3){1, 1, 1}, (limn_vec3){3, 4, 5});
    const limn_shape cone = nodes[1].desc.shape;
    cr_assert(cone.type == LIMN_SHAPE_CONE && cone.open && cone.top_radius == 0.25F);
    expect_point(&nodes[1].world, (limn_vec3){0, -1, 0}, (limn_vec3){0, 3, 4});
    expect_point(&nodes[1].world, (limn_vec3){0, 1, 0}, (limn_vec3){0});
    assert_near(limn_vec3_length(mat4_column(&nodes[1].world, 0)), 4, 1e-9);
    assert_near(mat4_determinant3(&nodes[1].world), 4 * 4 * 2.5, 1e-9);
    cr_assert(nodes[2].desc.shape.type == LIMN_SHAPE_CYLINDER && nodes[2].desc.shape.open);
    assert_contains(test_warnings(), "a.nff: line 6: leaving out");
    cr_assert_eq(warning_count(), 1);
}

Test(nff, odd_text_without_an_extension) {
    const limn_scene *scene =
        load_text("scene", "\xEF\xBB\xBF# hello\r\rb 0 0 1\rv# view\r\tfrom +1 .5 5.\rat 0 0 0 \r"
                           "s 0,5 0 1e-3 1#ball");
    expect_point(&scene->nodes.items[0].world, (limn_vec3){0}, (limn_vec3){1, 0.5, 5});
    expect_point(&scene->nodes.items[1].world, (limn_vec3){0}, (limn_vec3){0.5, 0, 0.001});
    assert_contains(test_warnings(), "line 7: taking commas");
}

Test(nff, errors_name_the_line) {
    static const char *const cases[][2] = {
        {VIEW "box 1 2", "line 8: expected v, b, l, f, c, s, p or pp, but found \"box\""},
        {"p 4\n0 0 0\n1 0 0\n0 1 0\ns 0 0 0 1", "line 5: expected a number, but found \"s\""},
        {"p 99999999\n0 0", "line 2: expected a number, but the file ends"},
        {"p 2\n0 0 0\n1 1 1", "line 1: the number of vertices must be a whole number from 3"},
        {"\ns 0 nan 0 1", "line 2: a number is not finite"},
        {"v\nfrom 1 1 1\nat 1 1 1\ns 0 0 0 1", "line 1: a view needs"},
        {"v\nfrom 1 1 1\nangle 180\n", "line 3: the angle must be"},
        {"v\nfrom 1 1 1\nresolution 512 0\n", "line 3: the height must be"},
        {"nff\nversion 2.1\n", "line 1: is WorldToolKit's NFF"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_load_error(test_write_text("a.NFF", cases[i][0]), cases[i][1]);
    }
}
