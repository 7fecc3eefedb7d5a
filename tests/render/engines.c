// The two engines against each other, and the ray engine's own promises.
#include "render/stage.h"
#include "support/scarce.h"

static limn_image *traced(const limn_scene *scene, limn_render_desc desc) {
    desc.engine = LIMN_ENGINE_RAY;
    return stage_render(scene, desc);
}

static void assert_engines_agree(limn_scene *scene, limn_render_desc desc, double least, const char *what) {
    limn_image *raster = stage_render(scene, desc);
    limn_image *rays = traced(scene, desc);
    const double psnr = test_psnr(raster, rays);
    cr_assert_geq(psnr, least, "%s: only %.1f dB", what, psnr);
    limn_image_destroy(raster);
    limn_image_destroy(rays);
}

static limn_material patterned(limn_scene *scene, limn_material_type type) {
    limn_material material = limn_material_default(type);
    material.maps[LIMN_MAP_COLOR].image = stage_noise(scene, 12);
    material.maps[LIMN_MAP_NORMAL] = material.maps[LIMN_MAP_COLOR];
    material.normal_scale = 0.2F;
    material.specular = (limn_rgb){0.3F, 0.3F, 0.3F};
    material.double_sided = false;
    return material;
}

Test(engines, agree_on_every_shape_under_a_mirroring_shear) {
    const limn_mat4 shear = {{{-1, 0.3, 0, 0}, {0, 0.8, 0, -1}, {0.2, 0, 1.2, 0}, {0, 0, 0, 1}}};
    for (limn_shape_type type = LIMN_SHAPE_SPHERE; type <= LIMN_SHAPE_TORUS; type++) {
        for (int32_t from_below = 0; from_below < 2; from_below++) {
            limn_scene *scene = stage_create(test_context());
            stage_shape(scene, (limn_shape){.type = type, .top_radius = 0.3F}, patterned(scene, type % 2),
                        shear);
            stage_camera(scene, (limn_camera_desc){0},
                         from_below ? (limn_vec3){-2, -3, -3} : (limn_vec3){2, 2, 3}, (limn_vec3){0, -1, 0});
            const char what[] = {(char)('0' + type), 0};
            assert_engines_agree(scene,
                                 (limn_render_desc){.width = 160, .shadows = LIMN_SWITCH_OFF, .max_depth = 1},
                                 35, what);
            limn_scene_destroy(scene);
        }
    }
}

// A convex mesh cannot shadow itself, so nothing needs switching off.
Test(engines, agree_on_a_mesh_with_all_the_defaults) {
    for (limn_material_type type = LIMN_METALLIC_ROUGHNESS; type <= LIMN_UNLIT; type++) {
        limn_scene *scene = stage_create(test_context());
        stage_ball(scene, patterned(scene, type), placed_at((limn_vec3){5e6, 0, 0}, 2));
        assert_engines_agree(scene, (limn_render_desc){.width = 160}, 40, "colour");
        for (limn_render_pass pass = LIMN_PASS_DEPTH; pass <= LIMN_PASS_ID; pass++) {
            assert_engines_agree(scene, (limn_render_desc){.width = 160, .pass = pass}, 35, "a data pass");
        }
        limn_scene_destroy(scene);
    }
}

// Without differentials, the mirrored floor would be noise where the real one is filtered.
Test(engines, a_mirror_filters_textures_as_the_direct_view_does) {
    limn_image *images[2];
    for (int32_t mirrored = 0; mirrored < 2; mirrored++) {
        limn_scene *scene = stage_create(test_context());
        limn_material floor = unlit((limn_rgba){1, 1, 1, 1});
        floor.maps[LIMN_MAP_COLOR].image = stage_noise(scene, 64);
        limn_material mirror = limn_material_default(LIMN_CLASSIC);
        mirror.diffuse = 0;
        mirror.reflection = (limn_rgb){1, 1, 1};
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_PLANE}, floor,
                    limn_mat4_translation((limn_vec3){0, mirrored ? 2 : -2, 0}));
        if (mirrored) {
            stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_PLANE}, mirror, limn_mat4_identity());
        }
        stage_camera(scene, (limn_camera_desc){0}, (limn_vec3){0, 1, 2}, (limn_vec3){0});
        images[mirrored] = mirrored ? traced(scene, (limn_render_desc){.width = 120, .samples = 1})
                                    : stage_render(scene, (limn_render_desc){.width = 120, .samples = 1});
        limn_scene_destroy(scene);
    }
    cr_assert_gt(test_psnr(images[0], images[1]), 45);
    limn_image_destroy(images[0]);
    limn_image_destroy(images[1]);
}

// Everything that only rays can do, at any scale.
static limn_scene *showpiece(limn_context *context, double scale) {
    limn_scene *scene = stage_create(context);
    limn_material floor = patterned(scene, LIMN_CLASSIC);
    floor.reflection = (limn_rgb){0.2F, 0.2F, 0.2F};
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_PLANE}, floor,
                placed_at((limn_vec3){0, -scale, 0}, scale));
    for (int32_t i = 0; i < 16; i++) {
        limn_material material =
            i < 3 ? patterned(scene, LIMN_METALLIC_ROUGHNESS) : limn_material_default(i % 2);
        material.alpha_mode = i < 3 ? (limn_alpha_mode)i : LIMN_ALPHA_OPAQUE;
        material.transmission = i % 3 == 0 ? 0.9F : 0;
        material.metallic = i % 3 == 1 ? 1 : 0;
        material.roughness = (float)(i % 4) * 0.1F;
        material.absorption.r = (float)(1 / scale);
        const int32_t row = i / 4;
        const limn_mat4 place =
            placed_at(limn_vec3_scale((limn_vec3){i % 4 - 1.5, -0.5, 1.5 - row}, scale), 0.45 * scale);
        if (i % 5 < 2) {
            stage_ball(scene, material, place);
        } else {
            stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX + i % 4}, material, place);
        }
    }
    const limn_id solid = stage_node(
        scene, (limn_node_desc){.name = "dent",
                                .operation = LIMN_CSG_DIFFERENCE,
                                .transform = placed_at((limn_vec3){0, 0.5 * scale, 0}, 0.4 * scale)});
    stage_node(scene, (limn_node_desc){.parent = solid, .shape = {.type = LIMN_SHAPE_BOX}});
    stage_node(scene, (limn_node_desc){.parent = solid,
                                       .shape = {.type = LIMN_SHAPE_SPHERE},
                                       .transform = placed_at((limn_vec3){0}, 1.3)});
    const limn_light_desc lamp = {.intensity = {2, 2, 2}, .no_falloff = true, .radius = (float)(0.5 * scale)};
    stage_light(scene, lamp, limn_vec3_scale((limn_vec3){-3, 5, 2}, scale));
    stage_camera(scene, (limn_camera_desc){.aperture = 0.05 * scale, .focus_distance = 6 * scale},
                 limn_vec3_scale((limn_vec3){2, 2.5, 5}, scale), (limn_vec3){0, -0.5 * scale, 0});
    cr_assert(limn_scene_set_defaults(scene,
                                      &(limn_render_desc){.width = 90,
                                                          .height = 70,
                                                          .lighting = LIMN_LIGHTING_BOTH,
                                                          .light_samples = 2,
                                                          .occlusion_distance = (float)scale},
                                      NULL));
    return scene;
}

static limn_image *draw_showpiece(limn_context *context, limn_rect region, const void *user) {
    limn_render_desc desc = *(const limn_render_desc *)user;
    desc.region = region;
    limn_scene *scene = showpiece(context, 1);
    limn_image *image = traced(scene, desc);
    limn_scene_destroy(scene);
    return image;
}

Test(engines, rays_give_the_same_pixels_for_any_threads_instruction_set_and_region) {
    const limn_render_desc settings[] = {
        {.samples = 2, .max_samples = 5, .format = LIMN_FORMAT_RGBA32F},
        {.samples = 1, .background = {.type = LIMN_BACKGROUND_TRANSPARENT}},
        {.pass = LIMN_PASS_ID},
    };
    for (size_t i = 0; i < 3; i++) {
        assert_same_everywhere(draw_showpiece, 90, 70, &settings[i]);
    }
}

Test(engines, a_scene_scaled_by_1e_4_or_1e4_looks_the_same) {
    limn_image *images[3];
    for (int32_t i = 0; i < 3; i++) {
        limn_scene *scene = showpiece(test_context(), (const double[]){1, 1e-4, 1e4}[i]);
        images[i] = traced(scene, (limn_render_desc){.samples = 4});
        cr_assert_gt(test_psnr(images[0], images[i]), 45, "scale %d: %g", i, test_psnr(images[0], images[i]));
        limn_scene_destroy(scene);
    }
    for (int32_t i = 0; i < 3; i++) {
        limn_image_destroy(images[i]);
    }
}

Test(engines, the_rasterizer_says_that_csg_needs_rays) {
    limn_scene *scene = showpiece(test_context(), 1);
    limn_error error;
    cr_assert_null(limn_render(test_context(), scene, NULL, &error));
    cr_assert_str_eq(error.message, "dent: CSG needs the ray engine (--engine ray)");
    limn_scene_destroy(scene);
}

Test(engines, adaptive_sampling_spends_its_rays_on_edges) {
    limn_scene *scene = stage_create(test_context());
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, unlit((limn_rgba){1, 1, 1, 1}),
                limn_mat4_identity());
    limn_image *thorough = traced(scene, (limn_render_desc){.width = 100, .height = 100, .samples = 256});
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    limn_render_desc desc = {.width = 100, .height = 100, .engine = LIMN_ENGINE_RAY, .samples = 1};
    const double plain = test_psnr(thorough, limn_renderer_draw(renderer, &desc, NULL));
    cr_assert_eq(limn_renderer_stats(renderer).rays.eye, 100 * 100);
    desc.max_samples = 64;
    const double adaptive = test_psnr(thorough, limn_renderer_draw(renderer, &desc, NULL));
    cr_assert_gt(adaptive, plain + 15, "%g against %g dB", adaptive, plain);
    cr_assert_lt(limn_renderer_stats(renderer).rays.eye, 100 * 100 * 5);
    limn_renderer_destroy(renderer);
    limn_image_destroy(thorough);
    limn_scene_destroy(scene);
}

static bool stop_halfway(void *user, double fraction_done) {
    double *last = user;
    cr_assert(fraction_done > *last && fraction_done <= 1);
    *last = fraction_done;
    return fraction_done < 0.6;
}

Test(engines, progress_rises_and_can_cancel) {
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 1}, NULL);
    limn_scene *scene = stage_create(context);
    double last = 0;
    limn_error error;
    const limn_render_desc desc = {
        .width = 200, .engine = LIMN_ENGINE_RAY, .progress = stop_halfway, .progress_user = &last};
    cr_assert_null(limn_render(context, scene, &desc, &error));
    cr_assert_eq(error.status, LIMN_ERROR_CANCELLED);
    assert_near(last, 0.6, 0.02);
    limn_scene_destroy(scene);
    limn_context_destroy(context);
}

static bool draw_with_scarce_memory(limn_context *context, const void *user, limn_error *error) {
    limn_scene *scene = stage_create(test_context());
    stage_ball(scene, patterned(scene, LIMN_METALLIC_ROUGHNESS), limn_mat4_identity());
    limn_material glass = limn_material_default(LIMN_CLASSIC);
    glass.transmission = 1;
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_TORUS}, glass, limn_mat4_identity());
    limn_image *image = limn_render(context, scene, user, error);
    limn_image_destroy(image);
    limn_scene_destroy(scene);
    return image != NULL;
}

Test(engines, survive_running_out_of_memory) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_RAY; engine++) {
        assert_survives_scarce_memory(draw_with_scarce_memory,
                                      &(limn_render_desc){.width = 40, .engine = engine});
    }
}
