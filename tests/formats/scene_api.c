// Placing models and instances from C.
#include "formats/scene_text.h"

#include "support/pictures.h"
#include "support/scarce.h"

static limn_mat4 moved(double x, double y, double z) {
    return limn_mat4_translation((limn_vec3){x, y, z});
}

Test(scene_api, draws_what_the_file_draws) {
    const char *model = test_write_text("a.obj", OBJ_TRIANGLE "f 1 2 3\n");
    const limn_scene *read = load_scene(
        "'objects': [{'type': 'model', 'file': 'a.obj', 'position': [1, 0, 0]},"
        " {'type': 'model', 'file': 'a.obj', 'position': [0, 2, 0], 'material': {'color': [1, 0, 0]}}]");
    limn_scene *built = limn_scene_create(test_context(), NULL);
    limn_material red = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    red.color = (limn_rgba){1, 0, 0, 1};
    const limn_id first =
        limn_scene_add_model(built, model, NULL, &(limn_instance_desc){.transform = moved(1, 0, 0)}, NULL);
    const limn_instance_desc second = {.transform = moved(0, 2, 0),
                                       .material = limn_scene_add_material(built, &red, NULL)};
    cr_assert_neq(limn_scene_add_instance(built, first, &second, NULL), 0);
    cr_assert(built->meshes.count == 1 && limn_scene_describe(built).triangles == 2);
    limn_image *expected = limn_render(test_context(), read, &(limn_render_desc){.width = 64}, NULL);
    limn_image *found = limn_render(test_context(), built, &(limn_render_desc){.width = 64}, NULL);
    assert_same_pixels(expected, found, 0, 0, "the scene built in C");
    limn_image_destroy(expected);
    limn_image_destroy(found);
    limn_scene_destroy(built);
}

Test(scene_api, a_model_brings_what_is_asked_for) {
    const char *path = write_scene(
        "a.json",
        "'camera': {'position': [0, 0, 1]}, 'lights': [{'type': 'ambient'}], 'render': {'samples': 2}");
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_id top =
        limn_scene_add_model(scene, path, NULL, &(limn_instance_desc){.no_cameras = true}, NULL);
    cr_assert_neq(limn_scene_add_instance(scene, top, &(limn_instance_desc){.no_lights = true}, NULL), 0);
    const limn_scene_info info = limn_scene_describe(scene);
    cr_assert(info.cameras == 0 && info.lights == 1 && scene->defaults.samples == 0);
    limn_scene_destroy(scene);
}

static limn_id add_shape(limn_scene *scene, limn_id parent, limn_shape_type type, double x) {
    return limn_scene_add_node(
        scene, &(limn_node_desc){.parent = parent, .shape.type = type, .transform = moved(x, 0, 0)}, NULL);
}

Test(scene_api, an_instance_may_lie_in_its_original) {
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_id top = limn_scene_add_node(scene, NULL, NULL);
    const limn_id box = add_shape(scene, top, LIMN_SHAPE_BOX, 1);
    (void)add_shape(scene, 0, LIMN_SHAPE_TORUS, 0);
    (void)add_shape(scene, top, LIMN_SHAPE_SPHERE, 2);
    cr_assert_eq(limn_scene_add_instance(
                     scene, top, &(limn_instance_desc){.parent = box, .transform = moved(0, 5, 0)}, NULL),
                 5);
    cr_assert_eq(scene->nodes.count, 7);
    expect_point(placed_node(scene, 3), 0, 0, 0, 2, 5, 0);
    expect_point(placed_node(scene, 4), 0, 0, 0, 3, 5, 0);
    limn_scene_destroy(scene);
}

Test(scene_api, a_failure_adds_no_node) {
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_id flat = limn_scene_add_node(scene, NULL, NULL);
    (void)add_shape(scene, flat, LIMN_SHAPE_DISC, 0);
    const limn_id solid = limn_scene_add_node(scene, &(limn_node_desc){.operation = LIMN_CSG_UNION}, NULL);
    const limn_instance_desc inside = {.parent = solid};
    limn_error error;
    cr_assert_eq(limn_scene_add_instance(scene, flat, &inside, &error), 0);
    assert_contains(error.message, "CSG needs solid shapes");
    cr_assert_eq(scene->nodes.items[solid - 1].first_operand, 0);
    const limn_id box = add_shape(scene, solid, LIMN_SHAPE_BOX, 0);
    cr_assert_eq(
        limn_scene_add_model(scene, test_write_text("a.obj", OBJ_TRIANGLE "f 1 2 3"), NULL, &inside, NULL),
        0);
    cr_assert_eq(limn_scene_add_model(scene, NULL, NULL, NULL, NULL), 0);
    cr_assert_eq(limn_scene_add_instance(scene, 9, NULL, NULL), 0);
    cr_assert_eq(limn_scene_add_instance(scene, flat, &(limn_instance_desc){.material = 1}, NULL), 0);
    cr_assert(scene->nodes.count == box && scene->nodes.items[box - 1].next_operand == 0);
    (void)add_shape(scene, solid, LIMN_SHAPE_BOX, 5);
    assert_near(limn_scene_describe(scene).bounds.max.x, 6, 0);
    limn_scene_destroy(scene);
}

static bool place_twice(limn_context *context, const void *path, limn_error *error) {
    limn_scene *scene = limn_scene_create(context, error);
    const limn_id top = scene != NULL ? limn_scene_add_model(scene, path, NULL, NULL, error) : 0;
    const bool ok = top != 0 && limn_scene_add_instance(scene, top, NULL, error) != 0;
    limn_scene_destroy(scene);
    return ok;
}

Test(scene_api, survives_scarce_memory) {
    assert_survives_scarce_memory(place_twice, write_full_scene());
    assert_survives_scarce_memory(place_twice, "scenes/playground.json");
}
