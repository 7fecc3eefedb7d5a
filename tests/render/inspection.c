// What a viewer asks of the renderer: its own camera, diagnostic passes, picks, moved lights and shaders.
#include "render/stage.h"

#include <limn/lanes.h>

#include <math.h>

static const limn_rgba WHITE = {1, 1, 1, 1};
static const limn_viewpoint FROM_FRONT = {.position = {0, 0, 4}, .fov = LIMN_PI / 2};

// Squares at z = 0, -1 and so on.
static limn_scene *stacked_squares(int32_t count, limn_material material) {
    limn_scene *scene = stage_create(test_context());
    for (int32_t i = 0; i < count; i++) {
        stage_square(scene, material, placed_at((limn_vec3){0.25, 0, -i}, 1), (limn_mesh_desc){0});
    }
    return scene;
}

Test(inspection, a_viewpoint_is_the_camera_that_it_describes) {
    limn_scene *scene = stage_create(test_context());
    stage_ball(scene, limn_material_default(LIMN_CLASSIC), limn_mat4_identity());
    stage_camera(scene, (limn_camera_desc){.fov = 1}, (limn_vec3){3, 4, 0}, (limn_vec3){0});
    stage_camera(scene, (limn_camera_desc){.projection = LIMN_ORTHOGRAPHIC, .height = 10 * tan(0.5)},
                 (limn_vec3){3, 4, 0}, (limn_vec3){0});
    for (int32_t i = 0; i < 2; i++) {
        limn_image *own = stage_render(scene, (limn_render_desc){.width = 60, .camera = i == 0 ? "0" : "1"});
        limn_image *given = stage_render(
            scene, (limn_render_desc){.width = 60, .viewpoint = {{3, 4, 0}, .fov = 1, .projection = i}});
        cr_assert_gt(test_psnr(own, given), 60);
        limn_image_destroy(own);
        limn_image_destroy(given);
    }
    limn_scene_destroy(scene);
}

Test(inspection, an_orthographic_view_fits_the_scene) {
    limn_scene *scene = stacked_squares(2, unlit(WHITE));
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    limn_frame_info info;
    const limn_render_desc desc = {
        .width = 50, .height = 100, .view = LIMN_VIEW_FRONT, .viewpoint = {.projection = LIMN_ORTHOGRAPHIC}};
    cr_assert(limn_renderer_plan(renderer, &desc, &info, NULL));
    assert_near(info.camera.height, 4 / 0.9, 1e-9);
    assert_near(info.camera_to_world.m[0][3], 0.25, 1e-9);
    cr_assert_eq(info.light_count, 3);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

Test(inspection, passes_give_coordinates_levels_and_counts) {
    limn_render_desc desc = {.viewpoint = FROM_FRONT, .pass = LIMN_PASS_UV};
    const limn_rgba uv = stage_middle(stacked_squares(1, unlit(WHITE)), desc);
    assert_near(uv.r, 0.375, 1e-3);
    assert_near(uv.g, 0.5, 1e-3);
    desc.pass = LIMN_PASS_MIP; // a pixel is 8/9 of a unit, and a unit 512 texels
    desc.engine = LIMN_ENGINE_RAY;
    assert_near(stage_middle(stacked_squares(1, unlit(WHITE)), desc).r, log2(512 * 8.0 / 9), 1e-3);
    desc.engine = LIMN_ENGINE_RASTER;
    assert_near(stage_middle(stacked_squares(1, unlit(WHITE)), desc).r, log2(512 * 8.0 / 9), 1e-2);
    desc.pass = LIMN_PASS_OVERDRAW;
    assert_near(stage_middle(stacked_squares(5, unlit(WHITE)), desc).r, 5, 0);
    desc.pass = LIMN_PASS_COST;
    const float few = stage_middle(stacked_squares(1, unlit(WHITE)), desc).r;
    limn_scene *scene = stage_create(test_context());
    stage_ball(scene, unlit(WHITE), limn_mat4_identity());
    const float many = stage_middle(scene, desc).r;
    cr_assert(few >= 2 && few <= 4 && many > few && many < 200, "%g and %g", few, many);
}

static int32_t inked_pixels(int32_t squares, limn_render_pass pass) {
    limn_scene *scene = stacked_squares(squares, unlit(WHITE));
    limn_image *image = stage_render(
        scene,
        (limn_render_desc){.width = 160, .height = 160, .samples = 1, .viewpoint = FROM_FRONT, .pass = pass});
    int32_t count = 0;
    for (int32_t i = 0; i < 160 * 160; i++) {
        count += limn_image_get(image, i % 160, i / 160).r > 0.5F;
    }
    limn_image_destroy(image);
    limn_scene_destroy(scene);
    return count;
}

Test(inspection, hidden_line_leaves_out_what_a_wireframe_shows) {
    assert_near(inked_pixels(1, LIMN_PASS_WIREFRAME), 5 * 40, 4);
    cr_assert_eq(inked_pixels(2, LIMN_PASS_HIDDEN_LINE), inked_pixels(1, LIMN_PASS_WIREFRAME));
    cr_assert_gt(inked_pixels(2, LIMN_PASS_WIREFRAME), 5 * 40 + 4 * 30);
}

Test(inspection, a_pick_names_what_is_at_a_point) {
    limn_scene *scene = stacked_squares(2, unlit(WHITE));
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    const limn_render_desc desc = {.width = 80, .height = 80, .viewpoint = FROM_FRONT};
    limn_pick pick;
    cr_assert(limn_renderer_pick(renderer, &desc, 35, 35, &pick, NULL));
    cr_assert(pick.node == 1 && pick.material == 1 && pick.primitive == 1 && !pick.on_shape);
    assert_near(limn_vec3_length(limn_vec3_sub(pick.position, (limn_vec3){-0.5, 0.5, 0})), 0, 1e-6);
    cr_assert(limn_renderer_pick(renderer, &desc, 5, 5, &pick, NULL) && pick.node == 0);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

Test(inspection, lights_move_and_culling_is_overridden) {
    limn_scene *scene = stacked_squares(1, limn_material_default(LIMN_CLASSIC));
    stage_light(scene, (limn_light_desc){.intensity = {(float)LIMN_PI}}, (limn_vec3){0, 0, 1});
    assert_near(
        stage_middle(scene, (limn_render_desc){.viewpoint = FROM_FRONT, .moved_lights = {{1, {0, 0, 2}}}}).r,
        0.25, 1e-3);
    const limn_render_desc behind = {.viewpoint = {{0, 0, -4}},
                                     .culling = LIMN_SWITCH_ON,
                                     .background = {.type = LIMN_BACKGROUND_TRANSPARENT}};
    assert_near(stage_middle(stacked_squares(1, unlit(WHITE)), behind).a, 0, 0);
}

static void show_inputs(const void *uniforms, limn_surface_batch *batch) {
    for (int32_t i = 0; i < batch->count; i++) {
        batch->color[0][i] = batch->uv[0][i] * *(const float *)uniforms;
        batch->color[1][i] = batch->position[2][i] + batch->normal[2][i];
        batch->color[2][i] = batch->base_color[2][i];
    }
}

static void push_forward(const void *uniforms, int32_t count, limn_floats *position, limn_floats *normal) {
    (void)uniforms, (void)normal;
    LIMN_FOR_LANES (i, count) {
        limn_store(position[2], i, limn_load(position[2], i) + 0.5F);
    }
}

Test(inspection, the_callers_shaders_run_for_every_model) {
    const float scale = 2;
    limn_render_desc desc = {.viewpoint = {{0, 0, 4}},
                             .shaders = {.surface = show_inputs, .uniforms = &scale}};
    for (limn_material_type type = LIMN_METALLIC_ROUGHNESS; type <= LIMN_UNLIT; type++) {
        limn_material material = limn_material_default(type);
        material.color.b = 0.25F;
        material.roughness = 1;
        const limn_rgba color = stage_middle(stacked_squares(1, material), desc);
        cr_assert(fabs(color.r - 0.75) < 1e-3 && fabs(color.g - 1.0) < 1e-3 && color.b == 0.25F);
    }
    desc.engine = LIMN_ENGINE_RASTER;
    desc.shaders.deform = push_forward;
    assert_near(stage_middle(stacked_squares(1, unlit(WHITE)), desc).g, 1.5, 1e-3);
}
