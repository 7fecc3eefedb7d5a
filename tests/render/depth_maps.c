// The rasterizer's shadows and occlusion, against those that rays find.
#include "render/stage.h"
#include "support/scarce.h"

#include <math.h>

// A ball and a square with holes, over a floor. All of it is `scale` times as large, and lit alike.
static limn_scene *yard(limn_light_desc light, double floor_size, double scale) {
    limn_scene *scene = stage_create(test_context());
    limn_material matt = limn_material_default(LIMN_CLASSIC);
    stage_shape(scene, (limn_shape){.type = floor_size > 0 ? LIMN_SHAPE_SQUARE : LIMN_SHAPE_PLANE}, matt,
                placed_at((limn_vec3){0}, (floor_size > 0 ? floor_size : 1) * scale));
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, matt,
                placed_at((limn_vec3){scale, 0.8 * scale, 0}, 0.8 * scale));
    matt.maps[LIMN_MAP_OPACITY].image = stage_noise(scene, 4);
    matt.alpha_mode = LIMN_ALPHA_MASK;
    stage_square(scene, matt, placed_at((limn_vec3){-1.2 * scale, scale, 0}, scale), (limn_mesh_desc){0});
    if (light.type == LIMN_LIGHT_SPOT || light.type == LIMN_LIGHT_POINT) {
        const float brightness = light.intensity.r * (float)(scale * scale);
        light.intensity = (limn_rgb){brightness, brightness, brightness};
    }
    stage_light(scene, light, limn_vec3_scale((limn_vec3){-3, 4, -3}, scale));
    stage_camera(scene, (limn_camera_desc){0}, (limn_vec3){0, 4 * scale, 6 * scale},
                 (limn_vec3){0, 0.5 * scale, 0});
    return scene;
}

// Asserts at least `least` dB against the rays, and `gain` more than with plain settings.
static void assert_like_rays(limn_scene *scene, limn_render_desc desc, double least, double gain,
                             int32_t which) {
    limn_image *plain = stage_render(scene, (limn_render_desc){.width = desc.width});
    limn_image *mapped = stage_render(scene, desc);
    desc.engine = LIMN_ENGINE_RAY;
    limn_image *rays = stage_render(scene, desc);
    const double with = test_psnr(mapped, rays);
    const double without = test_psnr(plain, rays);
    cr_expect(with > least && with > without + gain, "%d: %.1f dB, from %.1f", which, with, without);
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
        assert_like_rays(yard(lights[i % 3], i < 3 ? 0 : 500, 1),
                         (limn_render_desc){.width = 260, .shadows = LIMN_SWITCH_ON}, 28, 10, i);
    }
}

Test(depth_maps, shadows_need_no_tuning_for_a_tiny_or_a_huge_scene) {
    for (int32_t i = 0; i < 6; i++) {
        assert_like_rays(yard(lights[i % 3], 20, i < 3 ? 1e-3 : 1e5),
                         (limn_render_desc){.width = 260, .shadows = LIMN_SWITCH_ON}, 28, 10, i);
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

// A white floor with a box on it. The box's near side runs along the x axis.
static limn_scene *box_on_floor(limn_light_desc light, double half_size) {
    limn_scene *scene = stage_create(test_context());
    limn_material white = limn_material_default(LIMN_CLASSIC);
    white.color = (limn_rgba){1, 1, 1, 1};
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SQUARE}, white, placed_at((limn_vec3){0}, 100));
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX}, white,
                placed_at((limn_vec3){0, half_size, -half_size}, half_size));
    stage_light(scene, light, (limn_vec3){0, 1, -1});
    return scene;
}

// Draws `count` pixels of the middle row, starting with the very one that shows `target`.
static limn_image *look_at(const limn_scene *scene, limn_render_desc desc, limn_vec3 from, limn_vec3 target,
                           int32_t count) {
    desc.height = desc.width;
    desc.region = (limn_rect){desc.width / 2, desc.width / 2, count, 1};
    desc.format = LIMN_FORMAT_RGBA32F;
    desc.samples = 1;
    desc.viewpoint.position = from;
    desc.viewpoint.target = target;
    return stage_render(scene, desc);
}

static float red_at(const limn_image *image, int32_t x) {
    return *(const float *)test_pixel(image, x, 0);
}

// How lit a point on the floor is, from 0 to 1.
static float lit_share(const limn_scene *scene, limn_vec3 from, limn_vec3 point) {
    limn_image *plain = look_at(scene, (limn_render_desc){.width = 65}, from, point, 1);
    limn_image *mapped =
        look_at(scene, (limn_render_desc){.width = 65, .shadows = LIMN_SWITCH_ON}, from, point, 1);
    const float share = red_at(mapped, 0) / red_at(plain, 0);
    limn_image_destroy(plain);
    limn_image_destroy(mapped);
    return share;
}

// The box's shadow ends at z = 1. On that edge, a shift by a tenth of a texel changes the light by over 0.02.
Test(depth_maps, cascades_keep_still_when_the_camera_moves_and_turns) {
    limn_scene *scene = box_on_floor(lights[0], 0.5);
    const limn_vec3 edge = {0.1, 0, 1};
    const limn_vec3 eye = {0.1, 3, 5};
    const float first = lit_share(scene, eye, edge);
    cr_assert(first > 0.05F && first < 0.99F, "%g is not on the edge", first);
    // The map of the whole floor has texels of 0.4, so only a finer one is this sharp.
    cr_expect(lit_share(scene, eye, (limn_vec3){0.1, 0, 0.9}) == 0);
    cr_expect(lit_share(scene, eye, (limn_vec3){0.1, 0, 1.1}) == 1);
    for (int32_t i = 1; i <= 8; i++) {
        const limn_vec3 moved = limn_vec3_add(eye, (limn_vec3){0.053 * i, 0.007 * i, -0.011 * i});
        cr_expect_float_eq(lit_share(scene, moved, edge), first, 0.005, "step %d", i);
    }
    limn_scene_destroy(scene);
}

Test(depth_maps, see_through_surfaces_cast_all_or_nothing) {
    const struct {
        limn_alpha_mode mode;
        float alpha, transmission, lit;
    } cases[] = {
        {LIMN_ALPHA_MASK, 0.6F, 0, 0},  {LIMN_ALPHA_MASK, 0.4F, 0, 1}, {LIMN_ALPHA_BLEND, 0.6F, 0, 0},
        {LIMN_ALPHA_BLEND, 0.4F, 0, 1}, {LIMN_ALPHA_ADD, 1, 0, 1},     {LIMN_ALPHA_MASK, 1, 0.4F, 0},
        {LIMN_ALPHA_MASK, 1, 0.6F, 1},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        limn_scene *scene = box_on_floor(lights[0], 0.1);
        limn_material pane = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        pane.alpha_mode = cases[i].mode;
        pane.color.a = cases[i].alpha;
        pane.transmission = cases[i].transmission;
        stage_square(scene, pane, placed_at((limn_vec3){0, 1, 0}, 1), (limn_mesh_desc){0});
        cr_expect(lit_share(scene, (limn_vec3){0, 3, 5}, (limn_vec3){0, 0, 1}) == cases[i].lit, "%zu", i);
        limn_scene_destroy(scene);
    }
}

// The wall hides a segment of the disc onto which the cosine-weighted hemisphere falls evenly.
Test(depth_maps, occlusion_beside_a_wall_is_smooth_and_follows_the_formula) {
    limn_scene *scene =
        box_on_floor((limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {1, 1, 1}}, 20);
    for (int32_t i = 0; i < 18; i++) {
        const limn_render_desc desc = {.width = 201,
                                       .occlusion_distance = 1,
                                       .viewpoint.projection = i < 12 ? LIMN_PERSPECTIVE : LIMN_ORTHOGRAPHIC};
        const double gap = (const double[]){0.1, 0.25, 0.5, 0.75, 1, 1.5}[i % 6];
        const double a = fmin(gap, 1);
        const double expected = 1 - (acos(a) - a * sqrt(1 - a * a)) / LIMN_PI;
        const limn_vec3 eye = i < 6 ? (limn_vec3){0, 3, 5} : (limn_vec3){0, 5, 2.5};
        limn_image *row = look_at(scene, desc, eye, (limn_vec3){0, 0, gap}, 8);
        cr_expect_float_eq(red_at(row, 0), expected, i < 12 ? 0.015 : 0.02, "%d: %g for %g", i,
                           red_at(row, 0), expected);
        for (int32_t x = 1; x < 8; x++) {
            cr_expect_float_eq(red_at(row, x), red_at(row, 0), 0.004, "%d: pixel %d", i, x);
        }
        limn_image_destroy(row);
    }
    limn_scene_destroy(scene);
}

Test(depth_maps, occlusion_comes_near_the_traced_one) {
    assert_like_rays(
        yard((limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.8F, 0.8F, 0.8F}}, 0, 1),
        (limn_render_desc){.width = 128, .occlusion_distance = 1, .light_samples = 16}, 35, 10, 0);
}

Test(depth_maps, a_renderer_that_keeps_them_draws_what_a_new_one_does) {
    const limn_render_desc changes[] = {
        {.viewpoint.position = {1, 3, 5}},
        {.viewpoint.position = {-2.3, 2.1, 4.7}},
        {.viewpoint.position = {1, 3, 5}, .moved_lights = {{1, {2, 3, 1}}}},
        {.viewpoint.position = {1, 3, 5}, .lighting = LIMN_LIGHTING_BOTH, .occlusion_distance = 1},
        {.viewpoint.position = {3, 3, 3}, .lighting = LIMN_LIGHTING_BOTH, .occlusion_distance = 2},
        {.viewpoint.position = {1, 3, 5}, .moved_lights = {{1, {0, 4, -2}}}},
        {.viewpoint.position = {2.3, 2.1, 4.7}, .moved_lights = {{1, {0, 4, -2}}}},
        {.viewpoint.position = {1, 3, 5}, .moved_lights = {{1, {0, 4, -2}}}, .time = 1},
    };
    for (int32_t light = 0; light < 3; light++) {
        limn_scene *scene = box_on_floor(lights[light], 0.5);
        // It slides within the bounds of the rest, so the maps stay where they are.
        const limn_id slider = stage_square(scene, limn_material_default(LIMN_CLASSIC),
                                            placed_at((limn_vec3){1, 0.5, 0}, 0.4), (limn_mesh_desc){0});
        const limn_channel_desc slide = {.animation = limn_scene_add_animation(scene, "slide", NULL),
                                         .node = slider,
                                         .property = LIMN_PROPERTY_TRANSLATION,
                                         .interpolation = LIMN_INTERPOLATION_LINEAR,
                                         .key_count = 2,
                                         .times = (const double[]){0, 2},
                                         .values = (const double[]){1, 0.5, 0, -3, 0.5, 0}};
        cr_assert(limn_scene_add_channel(scene, &slide, NULL));
        limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
        for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
            limn_render_desc desc = changes[i];
            desc.width = 48;
            desc.shadows = LIMN_SWITCH_ON;
            limn_image *fresh = stage_render(scene, desc);
            assert_same_pixels(fresh, limn_renderer_draw(renderer, &desc, NULL), 0, 0, "kept maps");
            limn_image_destroy(fresh);
        }
        limn_renderer_destroy(renderer);
        limn_scene_destroy(scene);
    }
}

static bool draw_two_sizes(limn_context *context, const void *scene, limn_error *error) {
    limn_renderer *renderer = limn_renderer_create(context, scene, error);
    limn_render_desc desc = {.width = 8, .shadows = LIMN_SWITCH_ON, .occlusion_distance = 1};
    bool ok = renderer != NULL;
    for (; ok && desc.width < 10; desc.width++) {
        ok = limn_renderer_draw(renderer, &desc, error) != NULL;
    }
    limn_renderer_destroy(renderer);
    return ok;
}

Test(depth_maps, survive_scarce_memory) {
    limn_scene *scene = box_on_floor(lights[1], 0.5);
    assert_survives_scarce_memory(draw_two_sizes, scene);
    limn_scene_destroy(scene);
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
    limn_scene *scene = yard(lights[1], 20, 1);
    assert_same_everywhere(draw_yard, 96, 72, scene);
    limn_scene_destroy(scene);
}

// The map of a poster has fewer pixels than the picture. Around the foot of the ball, where it matters most.
Test(depth_maps, a_poster_has_the_occlusion_of_rays_in_any_region) {
    limn_scene *scene = yard(lights[1], 20, 1);
    limn_render_desc desc = {.width = 30000,
                             .height = 20001,
                             .samples = 1,
                             .shadows = LIMN_SWITCH_OFF,
                             .lighting = LIMN_LIGHTING_STUDIO,
                             .region = {17500, 11500, 2000, 12}};
    limn_image *plain = stage_render(scene, desc);
    desc.occlusion_distance = 1;
    limn_image *mapped = stage_render(scene, desc);
    desc.engine = LIMN_ENGINE_RAY;
    desc.light_samples = 64;
    limn_image *rays = stage_render(scene, desc);
    cr_expect_gt(test_psnr(mapped, rays), test_psnr(plain, rays) + 6, "%.1f dB, from %.1f",
                 test_psnr(mapped, rays), test_psnr(plain, rays));
    desc.engine = LIMN_ENGINE_RASTER;
    desc.region = (limn_rect){18001, 11505, 777, 3};
    limn_image *part = stage_render(scene, desc);
    assert_same_pixels(mapped, part, 501, 5, "a region");
    limn_image_destroy(part);
    limn_image_destroy(rays);
    limn_image_destroy(mapped);
    limn_image_destroy(plain);
    limn_scene_destroy(scene);
}
