// The hybrid engine against its slow twin, which traces every eye ray.
#include "render/stage.h"
#include "support/scarce.h"

static limn_scene *mixed_scene(void) {
    limn_scene *scene = stage_create(test_context());
    limn_material mirror = limn_material_default(LIMN_CLASSIC);
    mirror.reflection = (limn_rgb){0.5F, 0.5F, 0.5F};
    limn_material veil = unlit((limn_rgba){1, 0, 0, 0.5F});
    veil.alpha_mode = LIMN_ALPHA_BLEND;
    stage_square(scene, mirror, placed_at((limn_vec3){0}, 2), (limn_mesh_desc){0});
    stage_square(scene, veil, placed_at((limn_vec3){0, -0.6, 1.5}, 0.7), (limn_mesh_desc){0});
    stage_ball(scene, mirror, placed_at((limn_vec3){-0.7, 0.3, 0.6}, -0.6));
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, mirror,
                placed_at((limn_vec3){0.8, 0, 0.6}, 0.6));
    return scene;
}

Test(hybrid, draws_what_the_ray_engine_draws_with_each_pattern_of_samples) {
    limn_scene *scene = mixed_scene();
    for (int32_t samples = 1; samples <= 8; samples *= 2) {
        limn_render_desc desc = {.engine = LIMN_ENGINE_RAY, .width = 120, .height = 90, .samples = samples};
        desc.viewpoint.projection = samples == 2 ? LIMN_ORTHOGRAPHIC : LIMN_PERSPECTIVE;
        limn_image *traced = stage_render(scene, desc);
        desc.engine = LIMN_ENGINE_HYBRID;
        limn_image *hybrid = stage_render(scene, desc);
        cr_assert(test_psnr(traced, hybrid) > 42, "%d samples: %g dB", samples, test_psnr(traced, hybrid));
        limn_image_destroy(traced);
        limn_image_destroy(hybrid);
    }
    limn_scene_destroy(scene);
}

// An edge a hair beyond the sample covers it for a ray. Snapped to the grid it runs through the sample, which
// then belongs to only one side.
Test(hybrid, it_is_the_rasterizer_that_decides_what_is_missed) {
    int32_t disagreements = 0;
    for (int32_t side = -1; side <= 1; side += 2) {
        limn_scene *scene = stage_create(test_context());
        stage_square(scene, unlit((limn_rgba){1, 1, 1, 1}),
                     limn_mat4_translation((limn_vec3){side * (1 - 2e-5), 0.3, 0}), (limn_mesh_desc){0});
        stage_front_camera(scene);
        limn_render_desc desc = {.engine = LIMN_ENGINE_RAY, .width = 9, .height = 9, .samples = 1};
        limn_image *traced = stage_render(scene, desc);
        desc.engine = LIMN_ENGINE_HYBRID;
        disagreements += stage_middle(scene, desc).r < 1 && *(const uint8_t *)test_pixel(traced, 4, 4) == 255;
        limn_image_destroy(traced);
    }
    cr_assert_eq(disagreements, 1); // by the top-left rule
}

static limn_image *draw_hybrid(limn_context *context, limn_rect region, const void *scene) {
    return limn_render(
        context, scene,
        &(limn_render_desc){.engine = LIMN_ENGINE_HYBRID, .width = 70, .height = 50, .region = region}, NULL);
}

Test(hybrid, pixels_are_the_same_everywhere_and_memory_may_run_out) {
    limn_scene *scene = mixed_scene();
    assert_same_everywhere(draw_hybrid, 70, 50, scene);
    assert_render_survives_scarce_memory(
        scene, (limn_render_desc){.engine = LIMN_ENGINE_HYBRID, .width = 8, .height = 8});
    limn_scene_destroy(scene);
}
