#include "support/support.h"

#include <math.h>

static limn_scene *scene;
static limn_error error;

static void create_scene(void) {
    scene = limn_scene_create(test_context(), &error);
    cr_assert_not_null(scene);
}

static void destroy_scene(void) {
    limn_scene_destroy(scene);
}

TestSuite(building, .init = create_scene, .fini = destroy_scene);

static const float TRIANGLE[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};

static limn_id add_triangle(void) {
    return limn_scene_add_mesh(scene, &(limn_mesh_desc){3, 1, .positions = TRIANGLE}, &error);
}

static void expect_refusal(limn_id id, const char *cause) {
    cr_assert_eq(id, 0, "%s", cause);
    cr_assert_eq(error.status, LIMN_ERROR_ARGUMENT);
    assert_contains(error.message, cause);
}

Test(building, an_empty_scene_has_empty_bounds) {
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert_gt(info.bounds.min.x, info.bounds.max.x);
    cr_assert_null(limn_scene_material(scene, 1));
    cr_assert_null(limn_scene_camera_name(scene, 0));
}

Test(building, a_mesh_counts_for_each_node_and_parents_act_last) {
    const limn_id triangle = add_triangle();
    const limn_node_desc parent = {.mesh = triangle, .transform = limn_mat4_scaling((limn_vec3){2, 2, 2})};
    const limn_node_desc child = {.parent = limn_scene_add_node(scene, &parent, &error),
                                  .transform = limn_mat4_translation((limn_vec3){5, 0, 0}),
                                  .mesh = triangle};
    cr_assert_eq(limn_scene_add_node(scene, &child, &error), 2);
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.meshes == 1 && info.triangles == 2 && info.vertices == 6);
    cr_assert(info.bounds.min.x == 0 && info.bounds.max.x == 12 && info.bounds.max.y == 2);
}

Test(building, bounds_fit_the_turned_triangles_not_their_turned_box) {
    const limn_node_desc node = {.mesh = add_triangle(),
                                 .transform = limn_mat4_rotation((limn_vec3){0, 0, 1}, LIMN_PI / 4)};
    cr_assert(limn_scene_add_node(scene, &node, &error));
    cr_assert_float_eq(limn_scene_describe(scene).bounds.max.y, sqrt(0.5), 1e-12);
}

Test(building, triangles_that_are_not_finite_go_with_a_warning) {
    const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, NAN, 9, 9};
    const uint32_t indices[] = {0, 1, 3, 0, 1, 2};
    const limn_id id =
        limn_scene_add_mesh(scene, &(limn_mesh_desc){4, 2, indices, .positions = positions}, &error);
    cr_assert(limn_scene_add_node(scene, &(limn_node_desc){.mesh = id}, &error));
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.triangles == 1 && info.bounds.max.y == 1);
    assert_contains(test_warnings(), "not finite");
}

Test(building, names_are_copied_and_cameras_fall_back_on_their_nodes) {
    char name[] = "wide";
    const limn_id named = limn_scene_add_camera(scene, &(limn_camera_desc){.name = name}, &error);
    const limn_id unnamed = limn_scene_add_camera(scene, NULL, &error);
    name[0] = 's';
    cr_assert(limn_scene_add_node(scene, &(limn_node_desc){"tripod", .camera = unnamed}, &error));
    cr_assert(limn_scene_add_node(scene, &(limn_node_desc){"crane", .camera = named}, &error));
    cr_assert_str_eq(limn_scene_camera_name(scene, 0), "tripod");
    cr_assert_str_eq(limn_scene_camera_name(scene, 1), "wide");
}

Test(building, a_null_descriptor_is_the_default_or_an_error) {
    cr_assert_eq(limn_scene_add_light(scene, NULL, &error), 1);
    expect_refusal(limn_scene_add_mesh(scene, NULL, &error), "positions is NULL");
    expect_refusal(limn_scene_add_material(scene, NULL, &error), "material is NULL");
    expect_refusal(limn_scene_add_form(scene, NULL, &error), "desc is NULL");
    expect_refusal(limn_scene_add_channel(scene, NULL, &error), "desc is NULL");
    expect_refusal(limn_scene_set_skin(scene, 1, NULL, &error), "desc is NULL");
    expect_refusal(limn_curve_create(test_context(), NULL, &error) != NULL, "desc is NULL");
    limn_pass *pass = limn_pass_begin(test_context(), NULL, &error);
    expect_refusal(limn_pass_draw(pass, NULL, &error), "draw is NULL");
    limn_pass_cancel(pass);
}

Test(building, a_null_image_or_path_is_an_error) {
    limn_image *image = limn_render(test_context(), scene, &(limn_render_desc){.width = 4}, &error);
    expect_refusal(limn_image_save(NULL, test_path("a.png"), NULL, &error), "image is NULL");
    expect_refusal(limn_image_save(image, NULL, NULL, &error), "path is NULL");
    expect_refusal(limn_image_save(image, NULL, &(limn_save_desc){.type = LIMN_FILE_PPM}, &error),
                   "path is NULL");
    expect_refusal(limn_image_load(test_context(), NULL, &error) != NULL, "path is NULL");
    expect_refusal(limn_write_file(NULL, "", 0, &error), "path is NULL");
    limn_image_destroy(image);
}

Test(building, each_part_of_a_pose_has_a_default) {
    const limn_id triangle = limn_scene_add_mesh(scene, &(limn_mesh_desc){3, .positions = TRIANGLE}, &error);
    cr_assert(
        limn_scene_add_node(scene, &(limn_node_desc){.mesh = triangle, .pose.translation.x = 3}, &error));
    cr_assert_eq(limn_scene_describe(scene).bounds.max.x, 4);
    cr_assert(limn_scene_add_node(scene, &(limn_node_desc){.mesh = triangle, .pose.rotation.z = 1}, &error));
    cr_assert_eq(limn_scene_describe(scene).bounds.min.x, -1);
    cr_assert(limn_scene_add_node(scene, &(limn_node_desc){.mesh = triangle, .pose.scale.y = 7}, &error));
    cr_assert_eq(limn_scene_describe(scene).bounds.max.y, 7);
}

static limn_render_desc planned_settings(void) {
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, &error);
    limn_frame_info info;
    cr_assert(limn_renderer_plan(renderer, NULL, &info, &error));
    limn_renderer_destroy(renderer);
    return info.settings;
}

Test(building, defaults_add_up_until_they_are_cleared) {
    cr_assert(limn_scene_set_defaults(scene, &(limn_render_desc){.width = 20, .samples = 2}, &error));
    cr_assert(limn_scene_set_defaults(scene, &(limn_render_desc){.samples = 8}, &error));
    cr_assert(planned_settings().width == 20 && planned_settings().samples == 8);
    cr_assert(limn_scene_set_defaults(scene, NULL, &error));
    cr_assert(planned_settings().width == 1024 && planned_settings().exposure == 1);
}

Test(building, wrong_meshes_and_nodes_are_refused) {
    expect_refusal(limn_scene_add_mesh(scene, &(limn_mesh_desc){.vertex_count = 3}, &error), "positions");
    expect_refusal(limn_scene_add_mesh(scene, &(limn_mesh_desc){2, 1, .positions = TRIANGLE}, &error),
                   "vertex 2");
    expect_refusal(limn_scene_add_node(scene, &(limn_node_desc){.parent = 1}, &error), "parent");
    expect_refusal(limn_scene_add_node(scene, &(limn_node_desc){.mesh = 1}, &error), "mesh");
    limn_node_desc node = {.transform = limn_mat4_translation((limn_vec3){NAN, 0, 0})};
    expect_refusal(limn_scene_add_node(scene, &node, &error), "not finite");
    node.transform = limn_mat4_perspective(1, 1, 1, 2);
    expect_refusal(limn_scene_add_node(scene, &node, &error), "last row");
    cr_assert_eq(limn_scene_describe(scene).nodes, 0);
}

Test(building, wrong_materials_cameras_and_lights_are_refused) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.maps[LIMN_MAP_NORMAL].image = 1;
    expect_refusal(limn_scene_add_material(scene, &material, &error), "image");
    material.shininess = INFINITY;
    expect_refusal(limn_scene_add_material(scene, &material, &error), "shininess");
    expect_refusal(limn_scene_add_image(scene, NULL, &error), "image");
    expect_refusal(limn_scene_add_camera(scene, &(limn_camera_desc){.fov = 45}, &error), "field of view");
    expect_refusal(limn_scene_add_camera(scene, &(limn_camera_desc){.near = 2, .far = 1}, &error),
                   "near < far");
    expect_refusal(limn_scene_add_light(scene, &(limn_light_desc){.range = -1}, &error), "range");
    expect_refusal(limn_scene_add_light(scene, &(limn_light_desc){.inner_angle = 1}, &error), "inner angle");
}
