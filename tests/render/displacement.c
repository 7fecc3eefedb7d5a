// Displaced surfaces against the volumes, depths and slopes that they must have.
#include "render/stage.h"

#include "formats/scene_text.h"
#include "render/prepared.h"
#include "support/meshes.h"

#include <math.h>

#define EVEN "'displacement_map': {'type': 'checker', 'colors': [1, 1]}"
#define ROUGH                                                                                                \
    "'displacement_map': {'type': 'noise', 'scale': 3.3, 'colors': [0, 1]}, 'displacement_edge': 0.2"
#define TETRAHEDRON "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"

static prepared_scene prepared;

static const mesh *prepare(const limn_scene *scene) {
    limn_error error = {0};
    cr_assert(prepared_scene_init(&prepared, test_context(), scene, &error), "%s", error.message);
    return prepared.instances.items[0].geometry;
}

static void finish(void) {
    prepared_scene_free(&prepared);
    prepared = (prepared_scene){0};
}

Test(displacement, an_even_height_makes_a_larger_ball) {
    const mesh *ball = prepare(load_scene("'objects': [{'type': 'sphere', 'radius': 2, 'material': {" EVEN
                                          ", 'displacement_height': 1}}]"));
    for (uint32_t corner = 0; corner < mesh_index_count(ball); corner++) {
        assert_near(2 * limn_vec3_length(mesh_corner(ball, corner)), 3, 1e-3);
    }
    assert_near(8 * mesh_volume(ball), 36 * LIMN_PI, 0.1);
    finish();
}

Test(displacement, opens_no_crack_in_any_kind_of_object) {
    test_write_text("solid.obj", TETRAHEDRON);
    const char *written = "'mesh', 'positions': [[0, 0, 0], [3, 0, 0], [0, 1, 0], [0, 0, 1]],"
                          "'triangles': [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]";
    const char *const objects[] = {"'sphere'",
                                   "'box', 'size': [1, 2, 3]",
                                   "'cylinder'",
                                   "'cone'",
                                   "'torus', 'scale': [1, -2, 1]",
                                   "'polyhedron', 'faces': 12",
                                   "'superellipsoid', 'tolerance': 0.05",
                                   "'model', 'file': 'solid.obj'",
                                   written};
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        const mesh *solid = prepare(load_scene(
            "'objects': [{'type': %s, 'material': {" ROUGH ", 'displacement_height': 1e-9}}]", objects[i]));
        const double volume = mesh_volume(solid);
        finish();
        solid = prepare(load_scene("'objects': [{'type': %s, 'material': {" ROUGH "}}]", objects[i]));
        cr_expect_eq(mesh_open_length(solid), 0, "%s", objects[i]);
        cr_expect_gt(mesh_volume(solid), volume * 1.02, "%s", objects[i]);
        finish();
    }
}

// Heights rise from 0 to 0.5 across a square of side 2, so in its middle the surface is 0.25 high, at a slope
// of 1 in 4.
static limn_rgba see_ramp(limn_engine engine, limn_render_pass pass) {
    limn_scene *scene = stage_create(test_context());
    limn_image *ramp = test_image(test_context(), 16, 1, LIMN_FORMAT_RGBA32F);
    for (int32_t x = 0; x < 16; x++) {
        limn_image_set(ramp, x, 0, (limn_rgba){((float)x + 0.5F) / 16, 0, 0, 1});
    }
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.maps[LIMN_MAP_DISPLACEMENT].image = limn_scene_add_image(scene, ramp, NULL);
    material.displacement_height = 0.5F;
    material.displacement_edge = 0.1F;
    stage_square(scene, material, limn_mat4_scaling((limn_vec3){1, 3, 7}), (limn_mesh_desc){0});
    stage_front_camera(scene);
    return stage_middle(scene, (limn_render_desc){.engine = engine, .pass = pass});
}

Test(displacement, a_ramp_has_its_depth_and_slope_in_every_engine) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        assert_near(see_ramp(engine, LIMN_PASS_DEPTH).r, 4.75, 2e-3);
        assert_near(see_ramp(engine, LIMN_PASS_NORMAL).r, -1 / sqrt(17), 2e-3);
    }
}

// The corner at x = 1 is lifted by 1, half by a morph and half by a joint: so each point rises by its x.
Test(displacement, morphs_and_skins_reach_the_new_vertices) {
    const mesh *sheet = prepare(
        load_scene("'objects': [{'name': 'a', 'type': 'group'}, {'name': 'b', 'type': 'group', 'animate': "
                   "{'keys': [{'time': 0, 'position': [0, 0, 0.5]}]}},"
                   "{'type': 'mesh', 'positions': [[0, 0, 0], [1, 0, 0], [0, 1, 0]],"
                   "'morph_positions': [[[0, 0, 0], [0, 0, 0.5], [0, 0, 0]]], 'weights': [1],"
                   "'joints': ['a', 'b'], 'joint_weights': [[1, 0], [0, 1], [1, 0]], 'material': {" EVEN
                   ", 'displacement_edge': 0.2}}]"));
    cr_assert_gt(sheet->vertex_count, 20);
    for (uint32_t corner = 0; corner < mesh_index_count(sheet); corner++) {
        assert_near(mesh_corner(sheet, corner).z, 0.1 + mesh_corner(sheet, corner).x, 1e-5);
    }
    finish();
}

Test(displacement, copies_of_one_size_share_a_mesh) {
    const mesh *first =
        prepare(load_scene("'materials': {'m': {" ROUGH "}}, 'objects': [{'type': 'box', 'material': 'm'},"
                           "{'type': 'box', 'material': 'm', 'rotation': [10, 20, 30], 'position': [5, 0, "
                           "0]}, {'type': 'box', 'material': 'm', 'scale': 2}]"));
    cr_assert_eq(prepared.instances.items[1].geometry, first);
    cr_assert_neq(prepared.instances.items[2].geometry, first);
    finish();
}

Test(displacement, says_what_it_cannot_do) {
    const char *const cases[][2] = {
        {"'type': 'plane', 'material': {" EVEN "}", "an endless plane"},
        {"'type': 'union', 'objects': [{'type': 'box'}], 'material': {" EVEN "}", "an operand of CSG"},
        {"'type': 'box', 'material': {" EVEN ", 'displacement_edge': 1e-30}",
         "more than 10000000 vertices; raise displacement_edge"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        limn_error error = {0};
        cr_assert_null(
            limn_renderer_create(test_context(), load_scene("'objects': [{%s}]", cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
    }
}
