// Stereo and overlays, against the formulas of projection.
#include "render/stage.h"

#include <limn/canvas.h>

#include <math.h>

enum {
    SIDE = 120,
    FOCAL = SIDE / 2, // in pixels, at 90 degrees
};

static const limn_rgba WHITE = {1, 1, 1, 1};

static limn_scene *dot_scene(limn_context *context, limn_vec3 at) {
    limn_scene *scene = stage_create(context);
    stage_square(scene, unlit(WHITE), placed_at(at, -at.z / 30), (limn_mesh_desc){0});
    stage_camera(scene, (limn_camera_desc){.fov = LIMN_PI / 2}, (limn_vec3){0}, (limn_vec3){0, 0, -1});
    return scene;
}

static limn_render_desc pair_desc(limn_stereo_mode mode) {
    return (limn_render_desc){.width = mode == LIMN_STEREO_SIDE_BY_SIDE ? 2 * SIDE : SIDE,
                              .height = SIDE,
                              .format = LIMN_FORMAT_RGBA32F,
                              .background = {.type = LIMN_BACKGROUND_COLOR},
                              .stereo = {mode, .eye_separation = 1, .convergence = 4}};
}

// Of red or of green in the square that starts at column `left`, from that square's centre with y up.
static limn_vec3 centroid(const limn_image *image, int32_t left, bool red) {
    limn_vec3 sum = {0};
    for (int32_t y = 0; y < SIDE; y++) {
        for (int32_t x = 0; x < SIDE; x++) {
            const limn_rgba c = limn_image_get(image, left + x, y);
            sum = limn_vec3_add(
                sum, limn_vec3_scale((limn_vec3){x + 0.5 - FOCAL, FOCAL - 0.5 - y, 1}, red ? c.r : c.g));
        }
    }
    return limn_vec3_scale(sum, 1 / sum.z);
}

static void expect_disparity(const limn_scene *scene, limn_render_desc desc, limn_vec3 at, double tolerance) {
    limn_image *image = stage_render(scene, desc);
    const limn_vec3 left = centroid(image, 0, true);
    const limn_vec3 right = centroid(image, desc.width - SIDE, false);
    const double disparity = FOCAL * (1.0 / 4 + 1 / at.z);
    cr_assert_float_eq(left.x, FOCAL * at.x / -at.z - disparity / 2, tolerance);
    cr_assert_float_eq(right.x, FOCAL * at.x / -at.z + disparity / 2, tolerance);
    cr_assert_float_eq(left.y, FOCAL * at.y / -at.z, tolerance);
    cr_assert_float_eq(right.y, left.y, tolerance);
    limn_image_destroy(image);
}

Test(presentation, disparity_follows_depth_in_every_engine) {
    for (int32_t depth = 2; depth <= 8; depth *= 2) {
        const limn_vec3 at = {0.6, 0.9, -depth};
        limn_scene *scene = dot_scene(test_context(), at);
        for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
            for (limn_stereo_mode mode = LIMN_STEREO_ANAGLYPH; mode <= LIMN_STEREO_SIDE_BY_SIDE; mode++) {
                limn_render_desc desc = pair_desc(mode);
                desc.engine = engine;
                expect_disparity(scene, desc, at, 0.2);
            }
        }
        limn_scene_destroy(scene);
    }
}

// The frusta lean by 0.375 pixels each. Rounded to a whole pixel between them, each would be off by 0.125.
Test(presentation, disparity_is_exact_to_a_fraction_of_a_pixel) {
    limn_scene *scene = dot_scene(test_context(), (limn_vec3){0, 0, -2});
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        limn_render_desc desc = pair_desc(LIMN_STEREO_SIDE_BY_SIDE);
        desc.engine = engine;
        desc.samples = 8; // the dot's sides then fall between their columns
        desc.stereo.eye_separation = 0.05;
        limn_image *image = stage_render(scene, desc);
        const double half = FOCAL * 0.05 * (1.0 / 4 - 1.0 / 2) / 2;
        cr_assert_float_eq(centroid(image, 0, true).x, -half, 0.01);
        cr_assert_float_eq(centroid(image, SIDE, true).x, half, 0.01);
        limn_image_destroy(image);
    }
    limn_scene_destroy(scene);
}

Test(presentation, counts_are_those_of_both_eyes) {
    limn_scene *scene = dot_scene(test_context(), (limn_vec3){0, 0, -4});
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    limn_render_desc desc = pair_desc(LIMN_STEREO_ANAGLYPH);
    desc.samples = 1;
    cr_assert_not_null(limn_renderer_draw(renderer, &desc, NULL));
    cr_assert_eq(limn_renderer_stats(renderer).raster.primitives, 2 * 2);
    desc.engine = LIMN_ENGINE_RAY;
    cr_assert_not_null(limn_renderer_draw(renderer, &desc, NULL));
    cr_assert_eq(limn_renderer_stats(renderer).rays.eye, 2 * SIDE * SIDE);
    cr_assert_eq(limn_renderer_stats(renderer).rays.eye_hits, 2 * 4 * 4);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

Test(presentation, a_lens_moves_a_point_as_the_polynomial_says) {
    const double r = 0.7;
    const double source = r * (1 + 0.22 * r * r + 0.24 * r * r * r * r);
    limn_scene *scene = dot_scene(test_context(), (limn_vec3){4 * 0.6 * source, 4 * 0.8 * source, -4});
    limn_render_desc desc = pair_desc(LIMN_STEREO_SIDE_BY_SIDE);
    desc.stereo.lens_distortion[0] = 0.22;
    desc.stereo.lens_distortion[1] = 0.24;
    expect_disparity(scene, desc, (limn_vec3){4 * 0.6 * r, 4 * 0.8 * r, -4}, 0.25);
    limn_scene_destroy(scene);
}

Test(presentation, an_overlay_lies_at_its_anchor_or_in_the_screen) {
    limn_scene *scene = dot_scene(test_context(), (limn_vec3){100, 0, -1});
    limn_overlay overlay = {.image = stage_texel(scene, (const uint8_t[]){255, 255, 255, 255}),
                            .position = {0.75, 0.25},
                            .align = {0.5, 0.5}};
    limn_render_desc desc = pair_desc(LIMN_STEREO_SIDE_BY_SIDE);
    desc.overlays = &overlay;
    desc.overlay_count = 1;
    expect_disparity(scene, desc, (limn_vec3){2, 2, -4}, 0.51);
    overlay.anchored = true;
    overlay.anchor = (limn_vec3){-0.7, 0.4, -2};
    expect_disparity(scene, desc, overlay.anchor, 0.51);
    overlay.anchor.z = 2;
    limn_image *behind = stage_render(scene, desc);
    cr_assert(isnan(centroid(behind, 0, true).x), "nothing is drawn");
    limn_image_destroy(behind);
    overlay.image++;
    cr_assert_null(limn_render(test_context(), scene, &desc, NULL));
    limn_scene_destroy(scene);
}

Test(presentation, text_is_the_canvas_text_in_the_corner_that_it_names) {
    limn_scene *scene = dot_scene(test_context(), (limn_vec3){0, 0, -1});
    limn_render_desc desc = pair_desc(LIMN_STEREO_OFF);
    limn_image *expected = stage_render(scene, desc);
    limn_canvas *canvas = limn_canvas_create(test_context(), expected, NULL);
    const limn_text_desc text = {"limn", {SIDE - 4 * 6 - 3, SIDE - 12 - 2}, .color = WHITE};
    cr_assert(limn_canvas_text(canvas, &text, NULL));
    desc.overlays = &(limn_overlay){"limn", .position = {1, 1}, .align = {1, 1}, .offset = {-3, -2}};
    desc.overlay_count = 1;
    limn_image *drawn = stage_render(scene, desc);
    assert_same_pixels(expected, drawn, 0, 0, "text");
    limn_canvas_destroy(canvas);
    limn_image_destroy(drawn);
    limn_image_destroy(expected);
    limn_scene_destroy(scene);
}

static limn_image *draw_pair(limn_context *context, limn_rect region, const void *user) {
    limn_scene *scene = dot_scene(context, (limn_vec3){0.3, 0.2, -2});
    limn_render_desc desc = *(const limn_render_desc *)user;
    desc.region = region;
    desc.overlays = &(limn_overlay){"a long label", .anchored = true, .anchor = {-2, 1, -3}, .scale = 2};
    desc.overlay_count = 1;
    limn_image *image = limn_render(context, scene, &desc, NULL);
    cr_assert_not_null(image);
    limn_scene_destroy(scene);
    return image;
}

Test(presentation, is_the_same_everywhere) {
    for (int32_t i = 0; i < 3; i++) {
        limn_render_desc desc = pair_desc(i == 0 ? LIMN_STEREO_ANAGLYPH : LIMN_STEREO_SIDE_BY_SIDE);
        desc.width--;
        desc.format = LIMN_FORMAT_RGBA8;
        desc.engine = i == 0 ? LIMN_ENGINE_RAY : LIMN_ENGINE_RASTER;
        desc.stereo.lens_distortion[0] = i == 2 ? 0.2 : 0;
        assert_same_everywhere(draw_pair, desc.width, desc.height, &desc);
    }
}
