// Lines and points: their area on paper, and the two engines against each other.
#include "render/stage.h"
#include "support/scarce.h"

#include <math.h>

static const limn_rgba WHITE = {1, 1, 1, 1};
static const limn_engine ENGINES[] = {LIMN_ENGINE_RASTER, LIMN_ENGINE_RAY};
static const limn_render_desc ON_BLACK = {.width = 100,
                                          .height = 100,
                                          .format = LIMN_FORMAT_RGBA32F,
                                          .samples = 8,
                                          .tonemap = LIMN_TONEMAP_NONE,
                                          .background = {.type = LIMN_BACKGROUND_COLOR},
                                          .viewpoint = {.position = {0, 0, 4}, .fov = LIMN_PI / 2}};

// A white material that would be lit, were there normals.
static void add_marks(limn_scene *scene, limn_mesh_desc marks, limn_mat4 transform) {
    limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    material.color = WHITE;
    limn_error error;
    const limn_id mesh = limn_scene_add_mesh(scene, &marks, &error);
    cr_assert(mesh != 0, "%s", error.message);
    stage_node(scene, (limn_node_desc){
                          .mesh = mesh, .material = stage_material(scene, material), .transform = transform});
}

static double red_sum(const limn_image *image) {
    double sum = 0;
    for (int32_t i = 0; i < ON_BLACK.width * ON_BLACK.height; i++) {
        sum += *(const float *)test_pixel(image, i % ON_BLACK.width, i / ON_BLACK.width);
    }
    return sum;
}

static void assert_covers(const limn_scene *scene, limn_render_desc desc, double pixels) {
    for (size_t i = 0; i < 2; i++) {
        desc.engine = ENGINES[i];
        limn_image *image = stage_render(scene, desc);
        assert_near(red_sum(image), pixels, pixels * 0.03);
        limn_image_destroy(image);
    }
}

Test(marks, points_have_one_size_near_and_far_and_under_any_transform) {
    limn_scene *scene = stage_create(test_context());
    const float positions[] = {0, 0, 0, 9, 9, -20, 0.1F, 0.1F, 3.5F, 0, 0, 5}; // the last is behind the eye
    add_marks(scene, (limn_mesh_desc){.vertex_count = 4, .point_count = 4, .positions = positions},
              limn_mat4_scaling((limn_vec3){-2, 0.5, 1}));
    cr_assert_eq(limn_scene_describe(scene).points, 4);
    limn_render_desc desc = ON_BLACK;
    assert_covers(scene, desc, 3 * 9);
    desc.point_size = 8;
    assert_covers(scene, desc, 3 * 64);
    limn_scene_destroy(scene);
}

Test(marks, a_line_keeps_its_width_into_the_distance_and_past_the_eye) {
    limn_scene *scene = stage_create(test_context());
    const float positions[] = {0.6F, 0.8F, -6, 0.6F, 0.8F, 20};
    add_marks(scene, (limn_mesh_desc){.vertex_count = 2, .line_count = 1, .positions = positions},
              limn_mat4_identity());
    limn_render_desc desc = ON_BLACK;
    desc.line_width = 4;
    assert_covers(scene, desc, 4 * (50 / 0.8 - 5)); // from 5 pixels off the middle to the top
    limn_scene_destroy(scene);
}

Test(marks, with_normals_they_are_lit_but_cast_no_shadow) {
    const float positions[] = {0, 0, 1};
    const float normals[] = {-0.8F, 0, -0.6F}; // either side counts
    limn_material matte = limn_material_default(LIMN_CLASSIC);
    matte.color = WHITE;
    limn_rgba seen[3];
    for (int32_t i = 0; i < 3; i++) { // a wall, a point before it, and both from the side
        limn_scene *scene = stage_create(test_context());
        stage_square(scene, matte, limn_mat4_identity(), (limn_mesh_desc){0});
        const limn_mesh_desc point = {
            .vertex_count = 1, .point_count = i > 0, .positions = positions, .normals = normals};
        stage_node(scene, (limn_node_desc){.mesh = limn_scene_add_mesh(scene, &point, NULL),
                                           .material = stage_material(scene, matte)});
        stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {1, 1, 1}},
                    (limn_vec3){0, 0, 1});
        seen[i] = stage_middle(
            scene, (limn_render_desc){.point_size = 2, .viewpoint = {.position = {i == 2 ? 2 : 0, 0, 3}}});
    }
    cr_assert(seen[0].r > 0.1);
    assert_near(seen[1].r, 0.6 * seen[0].r, 1e-3);
    assert_near(seen[2].r, seen[0].r, 1e-3);
}

static bool draw_from_two_sides(limn_context *context, const void *scene, limn_error *error) {
    limn_renderer *renderer = limn_renderer_create(context, scene, error);
    limn_render_desc desc = ON_BLACK;
    desc.engine = LIMN_ENGINE_RAY;
    desc.samples = 1;
    desc.point_size = 4;
    bool ok = renderer != NULL;
    for (int32_t side = 0; ok && side < 2; side++) {
        desc.viewpoint.position = (limn_vec3){side * 9, 0, 1 - side};
        const limn_image *image = limn_renderer_draw(renderer, &desc, error);
        ok = image != NULL;
        cr_assert(!ok || red_sum(image) == 16);
    }
    limn_renderer_destroy(renderer);
    return ok;
}

Test(marks, traced_points_follow_the_camera_even_if_memory_is_scarce) {
    limn_scene *scene = stage_create(test_context());
    add_marks(scene, (limn_mesh_desc){.vertex_count = 1, .point_count = 1, .positions = (float[]){0, 0, 0}},
              limn_mat4_identity());
    assert_survives_scarce_memory(draw_from_two_sides, scene);
    limn_scene_destroy(scene);
}

Test(marks, a_mesh_has_one_kind_and_loses_what_is_not_finite) {
    limn_scene *scene = stage_create(test_context());
    limn_mesh_desc desc = {
        .vertex_count = 4, .line_count = 2, .point_count = 1, .positions = (float[12]){[9] = NAN}};
    limn_error error;
    cr_assert_eq(limn_scene_add_mesh(scene, &desc, &error), 0);
    assert_contains(error.message, "only one of them");
    desc.point_count = 0;
    add_marks(scene, desc, limn_mat4_identity());
    cr_assert_eq(limn_scene_describe(scene).lines, 1);
    assert_contains(test_warnings(), "left out 1 lines");
    limn_scene_destroy(scene);
}
