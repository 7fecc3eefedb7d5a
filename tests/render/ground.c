// The ground that only catches shadows.
#include "render/stage.h"

#include <math.h>

// Seen from above, a unit ball's shadow lies beside it. Of a light of 1 on the ground, the sun gives 0.75.
static limn_scene *ball_in_the_sun(limn_vec3 eye, limn_projection projection) {
    limn_scene *scene = stage_create(test_context());
    const float sun = (float)(0.75 * LIMN_PI * 5 / 3);
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, unlit((limn_rgba){1, 0, 0, 1}),
                placed_at((limn_vec3){0, 1, 0}, 1));
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {sun, sun, sun}},
                (limn_vec3){-4, 3, 0});
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.25F, 0.25F, 0.25F}},
                (limn_vec3){0, 1, 1});
    stage_camera(scene, (limn_camera_desc){.projection = projection, .height = 8}, eye, (limn_vec3){2, 0, 0});
    return scene;
}

Test(ground, takes_the_share_of_light_that_is_blocked) {
    for (int32_t i = 0; i < 8; i++) {
        const bool transparent = i & 2;
        limn_scene *scene =
            ball_in_the_sun((limn_vec3){2, 9, 1}, i & 4 ? LIMN_ORTHOGRAPHIC : LIMN_PERSPECTIVE);
        const limn_background_type type = transparent ? LIMN_BACKGROUND_TRANSPARENT : LIMN_BACKGROUND_COLOR;
        limn_image *image = stage_render(scene, (limn_render_desc){.width = 33,
                                                                   .height = 33,
                                                                   .format = LIMN_FORMAT_RGBA32F,
                                                                   .engine = LIMN_ENGINE_RASTER + i % 2,
                                                                   .background = {type, {0.8F, 0.8F, 0.8F}},
                                                                   .ground = LIMN_SWITCH_ON});
        const limn_rgba shadow = limn_image_get(image, 16, 16);
        const limn_rgba open = limn_image_get(image, 30, 2);
        cr_expect_float_eq(shadow.g, transparent ? 0 : 0.2, 1e-3, "%d: %g", i, shadow.g);
        cr_expect_float_eq(shadow.a, transparent ? 0.75 : 1, 1e-3, "%d: %g", i, shadow.a);
        cr_expect_float_eq(open.g, transparent ? 0 : 0.8, 1e-6, "%d: %g", i, open.g);
        cr_expect_float_eq(open.a, transparent ? 0 : 1, 1e-6, "%d: %g", i, open.a);
        limn_image_destroy(image);
        limn_scene_destroy(scene);
    }
}

Test(ground, has_shadows_that_fade_in_fog) {
    const limn_render_desc desc = {.background.type = LIMN_BACKGROUND_TRANSPARENT,
                                   .ground = LIMN_SWITCH_ON,
                                   .samples = 1,
                                   .fog = {.type = LIMN_FOG_EXPONENTIAL, .density = 0.1F}};
    const limn_rgba shadow = stage_middle(ball_in_the_sun((limn_vec3){2, 8, 6}, LIMN_PERSPECTIVE), desc);
    assert_near(shadow.a, 0.75 * exp(-0.1 * 10), 1e-3);
}

Test(ground, is_not_seen_from_below) {
    const limn_rgba middle = stage_middle(
        ball_in_the_sun((limn_vec3){2, -9, 1}, LIMN_PERSPECTIVE),
        (limn_render_desc){.background.type = LIMN_BACKGROUND_TRANSPARENT, .ground = LIMN_SWITCH_ON});
    cr_assert_eq(middle.a, 0);
}

static limn_image *draw_ball(limn_context *context, limn_rect region, const void *engine) {
    limn_scene *scene = ball_in_the_sun((limn_vec3){2, 2, 6}, LIMN_PERSPECTIVE);
    const limn_render_desc desc = {.width = 96,
                                   .height = 72,
                                   .region = region,
                                   .engine = *(const limn_engine *)engine,
                                   .occlusion_distance = 1,
                                   .ground = LIMN_SWITCH_ON};
    limn_image *image = limn_render(context, scene, &desc, NULL);
    limn_scene_destroy(scene);
    return image;
}

Test(ground, is_the_same_everywhere) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_RAY; engine++) {
        assert_same_everywhere(draw_ball, 96, 72, &engine);
    }
}
