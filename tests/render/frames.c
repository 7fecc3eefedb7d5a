// Cameras, framing, passes, and the promise of identical pixels.
#include "render/stage.h"

#include <math.h>

// Every material model, map, alpha mode and kind of light, on a floor that runs behind the camera.
static limn_scene *busy_scene(limn_context *context) {
    limn_scene *scene = stage_create(context);
    const limn_id noise = stage_noise(scene, 45);
    for (int32_t i = 0; i < 9; i++) {
        limn_material material = limn_material_default(i % 3);
        material.alpha_mode = i / 3;
        material.specular = (limn_rgb){0.5F, 0.5F, 0.5F};
        material.emissive = (limn_rgb){0.1F, 0, 0};
        material.metallic = 1;
        material.adjusts_specular = i > 0;
        material.sheen.g = material.clearcoat = material.clearcoat_roughness = i > 0 ? 0.5F : 0;
        for (int32_t slot = 0; slot < LIMN_MAP_DISPLACEMENT; slot++) {
            material.maps[slot] =
                (limn_map){.image = noise, .uv_transform = {{2, 0.2F, 0}, {0, slot < 4 ? 1.0F : 2.0F, 0}}};
        }
        const int32_t row = i / 3;
        stage_ball(scene, material, placed_at((limn_vec3){i % 3 * 1.5 - 1.5, 0, row * 1.5 - 1.5}, 0.9));
    }
    limn_material floor = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    floor.maps[LIMN_MAP_COLOR] = (limn_map){.image = noise, .uv_transform = {{20, 0, 0}, {0, 20, 0}}};
    stage_square(scene, floor,
                 limn_mat4_multiply(placed_at((limn_vec3){0, -0.7, 0}, 50),
                                    limn_mat4_rotation((limn_vec3){1, 0, 0}, -LIMN_PI / 2)),
                 (limn_mesh_desc){0});
    for (limn_light_type type = LIMN_LIGHT_POINT; type <= LIMN_LIGHT_SPOT; type++) {
        stage_light(scene, (limn_light_desc){.type = type, .intensity = {2, 1.5F, 1}},
                    (limn_vec3){type * 2.0 - 2, 2, 1});
    }
    stage_node(scene, (limn_node_desc){.transform = limn_mat4_aim((limn_vec3){3, 2, 6}, (limn_vec3){0},
                                                                  (limn_vec3){0, 1, 0}),
                                       .camera = limn_scene_add_camera(scene, NULL, NULL)});
    return scene;
}

static limn_image *draw_busy_scene(limn_context *context, limn_rect region, const void *user) {
    limn_render_desc desc = *(const limn_render_desc *)user;
    desc.width = 200;
    desc.height = 140;
    desc.region = region;
    limn_scene *scene = busy_scene(context);
    limn_image *image = stage_render(scene, desc);
    limn_scene_destroy(scene);
    return image;
}

Test(frames, are_the_same_for_any_threads_instruction_set_and_region) {
    const limn_render_desc settings[] = {
        {.lighting = LIMN_LIGHTING_BOTH},
        {.samples = 1, .anisotropy = 1, .format = LIMN_FORMAT_RGBA32F},
        {.samples = 8,
         .format = LIMN_FORMAT_RGBA32F,
         .tonemap = LIMN_TONEMAP_ACES,
         .background = {.type = LIMN_BACKGROUND_TRANSPARENT}},
        {.pass = LIMN_PASS_NORMAL, .view = LIMN_VIEW_ISO},
    };
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        assert_same_everywhere(draw_busy_scene, 200, 140, &settings[i]);
    }
}

Test(frames, a_renderer_gives_each_frame_as_if_it_were_the_first) {
    limn_scene *scene = busy_scene(test_context());
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    const limn_render_desc settings[] = {{.width = 90, .view = LIMN_VIEW_TOP},
                                         {.width = 90, .pass = LIMN_PASS_DEPTH},
                                         {.width = 90, .anisotropy = 1},
                                         {.width = 60, .height = 90, .view = LIMN_VIEW_TOP}};
    for (size_t i = 0; i < 4; i++) {
        limn_image *expected = stage_render(scene, settings[i]);
        assert_same_pixels(expected, limn_renderer_draw(renderer, &settings[i], NULL), 0, 0, "a later frame");
        cr_assert(limn_renderer_stats(renderer).visible);
        limn_image_destroy(expected);
    }
    cr_assert_not_null(limn_renderer_draw(renderer, &(limn_render_desc){.region = {0, 0, 4, 4}}, NULL));
    cr_assert_not(limn_renderer_stats(renderer).visible);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

static limn_image *draw_ball(limn_mat4 transform, limn_render_desc desc) {
    limn_scene *scene = stage_create(test_context());
    stage_ball(scene, limn_material_default(LIMN_METALLIC_ROUGHNESS), transform);
    desc.background.type = LIMN_BACKGROUND_TRANSPARENT;
    limn_image *image = stage_render(scene, desc);
    limn_scene_destroy(scene);
    return image;
}

Test(frames, framing_fills_nine_tenths_of_the_shorter_side) {
    for (int32_t tall = 0; tall < 2; tall++) {
        const limn_render_desc desc = {.width = tall ? 100 : 300, .height = tall ? 300 : 100, .samples = 1};
        limn_image *image = draw_ball(placed_at((limn_vec3){5, -7, 2}, 3), desc);
        int32_t covered = 0;
        for (int32_t i = 0; i < 100; i++) {
            const bool drawn = limn_image_get(image, tall ? i : 150, tall ? 150 : i).a > 0;
            cr_assert(i >= 4 && i < 96 ? true : !drawn);
            covered += drawn;
        }
        assert_near(covered, 90, 1);
        limn_image_destroy(image);
    }
}

Test(frames, scale_and_distance_from_the_origin_do_not_show) {
    const limn_render_desc desc = {.width = 80};
    limn_image *expected = draw_ball(limn_mat4_identity(), desc);
    const limn_mat4 transforms[] = {placed_at((limn_vec3){0}, 1e-6), placed_at((limn_vec3){0}, 1e8),
                                    placed_at((limn_vec3){6e6, 4e6, -3e5}, 0.05)};
    for (size_t i = 0; i < 3; i++) {
        limn_image *image = draw_ball(transforms[i], desc);
        cr_assert_gt(test_psnr(expected, image), 45, "transform %zu", i);
        limn_image_destroy(image);
    }
    limn_image_destroy(expected);
}

Test(frames, views_look_from_their_side) {
    const struct {
        limn_view view;
        limn_axis up;
        limn_vec3 from;
    } cases[] = {{LIMN_VIEW_FRONT, 0, {0, 0, 1}},
                 {LIMN_VIEW_BACK, 0, {0, 0, -1}},
                 {LIMN_VIEW_LEFT, 0, {-1, 0, 0}},
                 {LIMN_VIEW_RIGHT, 0, {1, 0, 0}},
                 {LIMN_VIEW_TOP, 0, {0, 1, 0}},
                 {LIMN_VIEW_BOTTOM, 0, {0, -1, 0}},
                 {LIMN_VIEW_ISO, 0, {0.577, 0.577, 0.577}},
                 {LIMN_VIEW_FRONT, LIMN_AXIS_Z, {0, -1, 0}},
                 {LIMN_VIEW_TOP, LIMN_AXIS_Z, {0, 0, 1}},
                 {LIMN_VIEW_TOP, LIMN_AXIS_X, {1, 0, 0}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        limn_scene *scene = stage_create(test_context());
        stage_ball(scene, limn_material_default(LIMN_CLASSIC), limn_mat4_identity());
        const limn_rgba n = stage_middle(
            scene, (limn_render_desc){.pass = LIMN_PASS_NORMAL, .view = cases[i].view, .up = cases[i].up});
        cr_assert_gt(limn_vec3_dot((limn_vec3){n.r, n.g, n.b}, cases[i].from), 0.99, "case %zu", i);
    }
}

static limn_scene *square_at(double z, limn_camera_desc camera) {
    limn_scene *scene = stage_create(test_context());
    stage_node(scene, (limn_node_desc){.name = "eye",
                                       .transform = placed_at((limn_vec3){0, 0, 5}, 0.01),
                                       .camera = limn_scene_add_camera(scene, &camera, NULL)});
    stage_square(scene, unlit((limn_rgba){1, 1, 1, 1}), placed_at((limn_vec3){0, 0, z}, 1),
                 (limn_mesh_desc){0});
    return scene;
}

Test(frames, depth_is_in_scene_units_between_the_cameras_limits) {
    for (limn_projection projection = LIMN_PERSPECTIVE; projection <= LIMN_ORTHOGRAPHIC; projection++) {
        const limn_camera_desc camera = {.projection = projection, .height = 1, .near = 1, .far = 10};
        const limn_render_desc depth = {.pass = LIMN_PASS_DEPTH};
        assert_near(stage_middle(square_at(-2, camera), depth).r, 7, 1e-5);
        cr_assert_eq(stage_middle(square_at(4.1, camera), depth).r, 0);
        cr_assert_eq(stage_middle(square_at(-5.1, camera), depth).r, 0);
        cr_assert_eq(stage_middle(square_at(0, camera), (limn_render_desc){.pass = LIMN_PASS_ID}).r, 2);
    }
}

Test(frames, a_camera_is_found_by_name_or_index_and_shapes_the_image) {
    limn_scene *scene = square_at(0, (limn_camera_desc){.aspect = 2});
    stage_front_camera(scene);
    const char *const names[] = {NULL, "eye", "0", "front", "1"};
    for (size_t i = 0; i < 5; i++) {
        limn_image *image = stage_render(scene, (limn_render_desc){.camera = names[i], .width = 40});
        cr_assert_eq(limn_image_describe(image)->height, i < 3 ? 20 : 30);
        limn_image_destroy(image);
    }
    limn_error error;
    cr_assert_null(limn_render(test_context(), scene, &(limn_render_desc){.camera = "2"}, &error));
    cr_assert_str_eq(error.message, "the scene has no camera '2'; its cameras are 0 'eye', 1 'front'");
    cr_assert_null(limn_render(test_context(), scene,
                               &(limn_render_desc){.width = 8, .height = 8, .region = {4, 0, 5, 1}}, &error));
    assert_contains(error.message, "region 4,0,5,1 does not lie within the 8x8 frame");
    limn_scene_destroy(scene);
}
