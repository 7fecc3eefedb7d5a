// The rasterizer's shadows and occlusion, against those that rays find.
#include "render/stage.h"

// A ball and a square with holes, over a floor.
static limn_scene *yard(limn_light_desc light, double floor_size) {
    limn_scene *scene = stage_create(test_context());
    limn_material matt = limn_material_default(LIMN_CLASSIC);
    stage_shape(scene, (limn_shape){.type = floor_size > 0 ? LIMN_SHAPE_SQUARE : LIMN_SHAPE_PLANE}, matt,
                placed_at((limn_vec3){0}, floor_size > 0 ? floor_size : 1));
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, matt, placed_at((limn_vec3){1, 0.8, 0}, 0.8));
    matt.maps[LIMN_MAP_OPACITY].image = stage_noise(scene, 4);
    matt.alpha_mode = LIMN_ALPHA_MASK;
    stage_square(scene, matt, placed_at((limn_vec3){-1.2, 1, 0}, 1), (limn_mesh_desc){0});
    stage_light(scene, light, (limn_vec3){-3, 4, -3});
    stage_camera(scene, (limn_camera_desc){0}, (limn_vec3){0, 4, 6}, (limn_vec3){0, 0.5, 0});
    return scene;
}

// Also asserts that the rasterizer is far from the rays with `plain` settings.
static void assert_like_rays(limn_scene *scene, limn_render_desc desc, double gain, int32_t which) {
    limn_image *plain = stage_render(scene, (limn_render_desc){.width = desc.width});
    limn_image *mapped = stage_render(scene, desc);
    desc.engine = LIMN_ENGINE_RAY;
    limn_image *rays = stage_render(scene, desc);
    const double with = test_psnr(mapped, rays);
    const double without = test_psnr(plain, rays);
    cr_expect(with > 25 && with > without + gain, "%d: %.1f dB, from %.1f", which, with, without);
    limn_image_destroy(plain);
    limn_image_destroy(mapped);
    limn_image_destroy(rays);
    limn_scene_destroy(scene);
}

static const limn_light_desc lights[] = {
    {.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {3, 3, 3}},
    {.type = LIMN_LIGHT_SPOT, .intensity = {90, 90, 90}, .outer_angle = 0.6F},
    {.type = LIMN_LIGHT_POINT, .intensity = {90, 90, 90}},
};

Test(depth_maps, shadows_match_traced_ones_for_each_light_and_any_size_of_floor) {
    for (int32_t i = 0; i < 6; i++) {
        assert_like_rays(yard(lights[i % 3], i < 3 ? 0 : 500),
                         (limn_render_desc){.width = 260, .shadows = LIMN_SWITCH_ON}, 10, i);
    }
}

Test(depth_maps, a_floor_does_not_shadow_itself_under_any_slant) {
    for (int32_t i = 0; i < 9; i++) {
        limn_scene *scene = stage_create(test_context());
        stage_square(scene, limn_material_default(LIMN_CLASSIC), limn_mat4_identity(), (limn_mesh_desc){0});
        stage_light(scene, lights[i % 3], (limn_vec3){4, 3, (const double[]){0.3, 3, 30}[i / 3]});
        stage_front_camera(scene);
        limn_image *plain = stage_render(scene, (limn_render_desc){.width = 64});
        limn_image *mapped = stage_render(
            scene, (limn_render_desc){.width = 64, .shadows = LIMN_SWITCH_ON, .occlusion_distance = 1});
        assert_same_pixels(plain, mapped, 0, 0, "a lone square");
        limn_image_destroy(plain);
        limn_image_destroy(mapped);
        limn_scene_destroy(scene);
    }
}

Test(depth_maps, occlusion_comes_near_the_traced_one) {
    assert_like_rays(yard((limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.8F, 0.8F, 0.8F}}, 0),
                     (limn_render_desc){.width = 128, .occlusion_distance = 1, .light_samples = 16}, 2, 0);
}

static limn_image *draw_yard(limn_context *context, limn_rect region, const void *scene) {
    const limn_render_desc desc = {.width = 96,
                                   .height = 72,
                                   .region = region,
                                   .lighting = LIMN_LIGHTING_BOTH,
                                   .shadows = LIMN_SWITCH_ON,
                                   .occlusion_distance = 1};
    return limn_render(context, scene, &desc, NULL);
}

Test(depth_maps, are_the_same_everywhere) {
    limn_scene *scene = yard(lights[1], 20);
    assert_same_everywhere(draw_yard, 96, 72, scene);
    limn_scene_destroy(scene);
}
