// Clip planes, and see-through surfaces that cut through one another.
#include "render/stage.h"
#include "support/scarce.h"

static const limn_engine ENGINES[] = {LIMN_ENGINE_RASTER, LIMN_ENGINE_RAY, LIMN_ENGINE_HYBRID};

Test(cuts, planes_keep_the_points_behind_all_of_them) {
    limn_scene *scene = stage_create(test_context());
    stage_square(scene, unlit((limn_rgba){1, 0, 0, 1}), placed_at((limn_vec3){0, 0, 2}, 1),
                 (limn_mesh_desc){0});
    stage_square(scene, unlit((limn_rgba){0, 1, 0, 1}), placed_at((limn_vec3){0}, 1), (limn_mesh_desc){0});
    stage_front_camera(scene);
    limn_render_desc desc = {
        .width = 20,
        .height = 20,
        .samples = 1,
        .format = LIMN_FORMAT_RGBA32F,
        .clip_planes = {{{0, 0, 1}, {0, 0, 3}}, {{0.52, 0, 0}, {1, 1, 0}}, [5] = {{-0.5, 0, 0}, {-1, 0, 0}}}};
    for (size_t e = 0; e < 3; e++) {
        desc.engine = ENGINES[e];
        limn_image *image = stage_render(scene, desc);
        for (int32_t row = 0; row < 20; row++) {
            for (int32_t column = 0; column < 20; column++) {
                const double x = column * 0.1 - 0.95;
                const double y = 0.95 - row * 0.1;
                const limn_rgba seen = limn_image_get(image, column, row);
                cr_assert(seen.r < 0.1F && (seen.g > 0.9F) == (x + y < 0.52 && x > -0.5), "%zu: %g, %g", e, x,
                          y);
            }
        }
        limn_image_destroy(image);
    }
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    limn_pick pick;
    cr_assert(limn_renderer_pick(renderer, &desc, 10, 11, &pick, NULL) && pick.node != 0);
    assert_near(pick.position.z, 0, 1e-5);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

// The second square is behind the camera, where only shadows and the mirror can show it.
static float mirror_brightness(limn_render_desc desc, bool with_obstacle) {
    limn_scene *scene = stage_create(test_context());
    limn_material mirror = limn_material_default(LIMN_CLASSIC);
    mirror.reflection = (limn_rgb){0.5F, 0.5F, 0.5F};
    mirror.double_sided = true;
    stage_square(scene, mirror, placed_at((limn_vec3){0}, 1), (limn_mesh_desc){0});
    if (with_obstacle) {
        stage_square(scene, mirror, placed_at((limn_vec3){0, 0, 6}, 1), (limn_mesh_desc){0});
    }
    stage_front_camera(scene);
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {1, 1, 1}},
                (limn_vec3){0, 0, 9});
    return stage_middle(scene, desc).g;
}

Test(cuts, what_is_cut_away_has_no_shadow_and_no_reflection) {
    for (size_t e = 0; e < 3; e++) {
        limn_render_desc desc = {.engine = ENGINES[e], .shadows = LIMN_SWITCH_ON};
        const float alone = mirror_brightness(desc, false);
        cr_assert_lt(mirror_brightness(desc, true), alone / 2);
        desc.clip_planes[0] = (limn_clip_plane){{0, 0, 5.5}, {0, 0, 1}};
        assert_near(mirror_brightness(desc, true), alone, 1e-4);
    }
}

// A red and a blue veil that cross at x = 0, and a green one that the white wall hides.
static limn_scene *crossed_veils(void) {
    limn_scene *scene = stage_create(test_context());
    const limn_rgba colors[] = {{1, 0, 0, 0.5F}, {0, 0, 1, 0.5F}, {0, 1, 0, 0.5F}};
    for (int32_t i = 0; i < 3; i++) {
        limn_material veil = unlit(colors[i]);
        veil.alpha_mode = LIMN_ALPHA_BLEND;
        stage_square(scene, veil,
                     i < 2 ? limn_mat4_rotation((limn_vec3){0, 1, 0}, i - 0.5)
                           : placed_at((limn_vec3){0, 0, -2}, 0.8),
                     (limn_mesh_desc){0});
    }
    stage_square(scene, unlit((limn_rgba){1, 1, 1, 1}), placed_at((limn_vec3){0, 0, -1}, 0.8),
                 (limn_mesh_desc){0});
    stage_front_camera(scene);
    return scene;
}

Test(cuts, crossed_veils_blend_in_order_on_both_sides) {
    limn_scene *scene = crossed_veils();
    const limn_render_desc desc = {
        .width = 20, .height = 20, .format = LIMN_FORMAT_RGBA32F, .exact_transparency = LIMN_SWITCH_ON};
    limn_image *image = stage_render(scene, desc);
    for (int32_t column = 4; column < 16; column++) { // a half of the nearer, a quarter each of the rest
        const limn_rgba seen = limn_image_get(image, column, 8);
        assert_near(seen.r, column < 10 ? 0.5 : 0.75, 1e-5);
        assert_near(seen.g, 0.25, 1e-5);
        assert_near(seen.b, column < 10 ? 0.75 : 0.5, 1e-5);
    }
    limn_image_destroy(image);
    limn_scene_destroy(scene);
}

Test(cuts, exact_transparency_draws_what_rays_do) {
    limn_scene *scene = crossed_veils();
    for (int32_t i = 0; i < 3; i++) {
        limn_render_desc desc = {.width = 90, .height = 70, .samples = 4, .view = LIMN_VIEW_ISO};
        desc.tonemap = i == 1 ? LIMN_TONEMAP_ACES : LIMN_TONEMAP_NONE;
        desc.background.type = i == 2 ? LIMN_BACKGROUND_TRANSPARENT : LIMN_BACKGROUND_DEFAULT;
        limn_image *sorted = stage_render(scene, desc);
        desc.exact_transparency = LIMN_SWITCH_ON;
        limn_image *exact = stage_render(scene, desc);
        desc.engine = LIMN_ENGINE_RAY;
        limn_image *traced = stage_render(scene, desc);
        cr_assert(test_psnr(traced, exact) > 45 && test_psnr(traced, sorted) < 40, "%d: %g and %g dB", i,
                  test_psnr(traced, exact), test_psnr(traced, sorted));
        limn_image_destroy(sorted);
        limn_image_destroy(exact);
        limn_image_destroy(traced);
    }
    limn_scene_destroy(scene);
}

static const limn_render_desc BOTH = {.width = 70,
                                      .height = 50,
                                      .samples = 2,
                                      .view = LIMN_VIEW_ISO,
                                      .exact_transparency = LIMN_SWITCH_ON,
                                      .clip_planes = {{{0, 0.3, 0}, {1, 2, 0}}}};

static limn_image *draw_region(limn_context *context, limn_rect region, const void *scene) {
    limn_render_desc desc = BOTH;
    desc.region = region;
    return limn_render(context, scene, &desc, NULL);
}

Test(cuts, pixels_are_the_same_everywhere_and_memory_may_run_out) {
    limn_scene *scene = crossed_veils();
    assert_same_everywhere(draw_region, 70, 50, scene);
    assert_render_survives_scarce_memory(scene, BOTH);
    limn_scene_destroy(scene);
}
