// Keyframes, skins and morph targets against values worked out by hand, in both engines.
#include "render/stage.h"
#include "support/scarce.h"

#include <math.h>

static const limn_rgba WHITE = {1, 1, 1, 1};
static const double TIMES[] = {1, 3, 4};

static void animate(limn_scene *scene, limn_channel_desc keys) {
    limn_error error;
    keys.animation = keys.animation != 0 ? keys.animation : limn_scene_add_animation(scene, "only", NULL);
    keys.times = keys.times != NULL ? keys.times : TIMES;
    cr_assert(limn_scene_add_channel(scene, &keys, &error), "%s", error.message);
}

static limn_frame_info plan(const limn_scene *scene, limn_render_desc desc) {
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    limn_frame_info info;
    limn_error error;
    cr_assert(limn_renderer_plan(renderer, &desc, &info, &error), "%s", error.message);
    limn_renderer_destroy(renderer);
    return info;
}

// The transform of a camera that follows one channel.
static limn_mat4 camera_at(double time, limn_property property, limn_interpolation interpolation,
                           uint32_t keys, const double *values) {
    limn_scene *scene = stage_create(test_context());
    const limn_id node =
        stage_node(scene, (limn_node_desc){.camera = limn_scene_add_camera(scene, NULL, NULL)});
    animate(scene, (limn_channel_desc){0, node, property, interpolation, keys, NULL, values});
    const limn_mat4 transform = plan(scene, (limn_render_desc){.time = time}).camera_to_world;
    limn_scene_destroy(scene);
    return transform;
}

static double x_at(double time, limn_interpolation interpolation, const double *values) {
    return camera_at(time, LIMN_PROPERTY_TRANSLATION, interpolation, 3, values).m[0][3];
}

Test(motion, keys_step_blend_curve_and_hold_at_the_ends) {
    const double path[] = {2, 0, 0, 6, 0, 0, 5, 0, 0};
    assert_near(x_at(0, LIMN_INTERPOLATION_LINEAR, path), 2, 0);
    assert_near(x_at(1.5, LIMN_INTERPOLATION_LINEAR, path), 3, 0);
    assert_near(x_at(99, LIMN_INTERPOLATION_LINEAR, path), 5, 0);
    assert_near(x_at(2.99, LIMN_INTERPOLATION_STEP, path), 2, 0);
    assert_near(x_at(3, LIMN_INTERPOLATION_STEP, path), 6, 0);
    assert_near(x_at(2, LIMN_INTERPOLATION_SMOOTH, path), 4 - 2 * 1.0 / 8,
                1e-12); // arriving with the slope 1
    const double cubed[27] = {
        [0] = 3, [3] = 1, [6] = 3, [9] = 27, [12] = 27, [15] = 27, [18] = 48, [21] = 64};
    assert_near(x_at(1.7, LIMN_INTERPOLATION_CUBIC, cubed), pow(1.7, 3), 1e-12);
    assert_near(x_at(3.2, LIMN_INTERPOLATION_CUBIC, cubed), pow(3.2, 3), 1e-12);
}

Test(motion, rotations_turn_evenly_the_short_way_or_by_angles_or_to_a_target) {
    const double quaternions[] = {0, 0, 0, 1, 0, -sin(1), 0, -cos(1)};
    assert_near(camera_at(1.5, LIMN_PROPERTY_ROTATION, LIMN_INTERPOLATION_LINEAR, 2, quaternions).m[0][2],
                sin(0.5), 1e-12);
    assert_near(
        camera_at(1.5, LIMN_PROPERTY_ANGLES, LIMN_INTERPOLATION_LINEAR, 2, (double[]){0, 0, 0, 0, 20, 0})
            .m[0][2],
        sin(5), 1e-12);
    assert_near(
        camera_at(2, LIMN_PROPERTY_TARGET, LIMN_INTERPOLATION_LINEAR, 2, (double[]){0, 0, -4, 6, 0, -4})
            .m[0][2],
        -0.6, 1e-12);
}

static const float NORMALS[] = {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1};
static const limn_viewpoint FRONT = {.position = {0, 0, 10}};

// Under `top`: a square whose upper edge follows a joint that moves 4 towards the viewer, and which a morph
// target moves 1 that way as a whole.
static limn_id add_puppet(limn_scene *scene) {
    const limn_id top = stage_node(scene, (limn_node_desc){0});
    const limn_id square =
        stage_square(scene, limn_material_default(LIMN_CLASSIC), placed_at((limn_vec3){0, 0, -50}, 1e-3),
                     (limn_mesh_desc){.normals = NORMALS});
    const limn_rig_desc rig = {&(limn_morph_target){.positions = NORMALS},
                               1,
                               (double[]){0.5},
                               2,
                               (uint32_t[]){0, 9, 0, 9, 1, 0, 1, 1},
                               (float[]){3, 0, 0, 0, 1, 0, 2, 2}};
    cr_assert(limn_scene_rig_mesh(scene, 1, &rig, NULL));
    const limn_id body = limn_scene_add_instance(
        scene, square, &(limn_instance_desc){.parent = top, .transform = placed_at((limn_vec3){7, 7, 7}, 3)},
        NULL);
    const limn_id joints[2] = {
        top,
        stage_node(scene, (limn_node_desc){.parent = top, .transform = placed_at((limn_vec3){0, 1, 0}, 1)})};
    const limn_mat4 binds[2] = {limn_mat4_identity(), limn_mat4_translation((limn_vec3){0, -1, 0})};
    cr_assert(limn_scene_set_skin(scene, body, &(limn_skin_desc){2, joints, binds}, NULL));
    const limn_id both = limn_scene_add_animation(scene, "lean", NULL);
    animate(scene, (limn_channel_desc){both, joints[1], LIMN_PROPERTY_TRANSLATION, .key_count = 2,
                                       .values = (double[]){0, 1, 0, 0, 1, 4}});
    animate(scene, (limn_channel_desc){both, body, LIMN_PROPERTY_WEIGHTS, .key_count = 2,
                                       .values = (double[]){0, 1}});
    animate(scene, (limn_channel_desc){limn_scene_add_animation(scene, "nod", NULL), joints[1],
                                       LIMN_PROPERTY_ANGLES, .key_count = 1, .values = (double[]){1, 0, 0}});
    return top;
}

static limn_rgba puppet_pass(limn_render_pass pass, double time, const char *animation) {
    limn_scene *scene = stage_create(test_context());
    add_puppet(scene);
    return stage_middle(
        scene, (limn_render_desc){.viewpoint = FRONT, .pass = pass, .time = time, .animation = animation});
}

Test(motion, skins_and_morph_targets_move_vertices_and_normals) {
    assert_near(puppet_pass(LIMN_PASS_DEPTH, 0, NULL).r, 10, 1e-3);
    assert_near(puppet_pass(LIMN_PASS_DEPTH, 2, NULL).r, 10 - 1 - 0.5, 1e-3);
    assert_near(puppet_pass(LIMN_PASS_DEPTH, 2, "none").r, 10 - 0.5, 1e-3);
    assert_near(puppet_pass(LIMN_PASS_DEPTH, 3, "0").r, 10 - 2 - 1, 1e-3);
    const double upper = 1 / (2 - 0.5 * sin(1)); // how far up the square the middle ray meets it
    const limn_rgba normal = puppet_pass(LIMN_PASS_NORMAL, 0, "nod");
    assert_near(normal.g / normal.b, -upper * sin(1) / (1 - upper + upper * cos(1)), 1e-3);
}

Test(motion, an_instance_has_its_own_joints_and_choice_of_animation) {
    limn_scene *scene = stage_create(test_context());
    const limn_id top = add_puppet(scene);
    const limn_mat4 mirrored = limn_mat4_multiply(limn_mat4_translation((limn_vec3){0, 0, 5}),
                                                  limn_mat4_scaling((limn_vec3){-1, 1, 1}));
    cr_assert_neq(limn_scene_add_instance(
                      scene, top, &(limn_instance_desc){.transform = mirrored, .animation = "nod"}, NULL),
                  0);
    assert_near(stage_middle(scene, (limn_render_desc){.viewpoint = FRONT,
                                                       .pass = LIMN_PASS_DEPTH,
                                                       .time = 2,
                                                       .culling = LIMN_SWITCH_ON})
                    .r,
                4.5, 1e-3);
}

Test(motion, a_refitted_frame_equals_one_drawn_alone) {
    limn_scene *scene = stage_create(test_context());
    add_puppet(scene);
    const limn_id ball = stage_ball(scene, limn_material_default(LIMN_METALLIC_ROUGHNESS),
                                    placed_at((limn_vec3){0, 0, 3}, 0.5));
    static float spikes[49 * 49 * 3];
    uint64_t random = 1;
    for (size_t i = 0; i < sizeof spikes / sizeof *spikes; i++) {
        spikes[i] = (float)test_uniform(&random, -0.4, 0.4);
    }
    cr_assert(limn_scene_rig_mesh(
        scene, 2, &(limn_rig_desc){&(limn_morph_target){.positions = spikes}, .target_count = 1}, NULL));
    animate(scene,
            (limn_channel_desc){1, ball, LIMN_PROPERTY_WEIGHTS, .key_count = 2, .values = (double[]){0, 1}});
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, NULL);
    for (int32_t i = 0; i < 8; i++) {
        const limn_render_desc desc = {.width = 64,
                                       .engine = i % 4 == 3 ? LIMN_ENGINE_RASTER : LIMN_ENGINE_RAY,
                                       .samples = 1,
                                       .time = i * 5 % 8 * 0.4,
                                       .viewpoint = {{3, 2, 7}, {0, 0, 1}}};
        limn_image *alone = stage_render(scene, desc);
        assert_same_pixels(alone, limn_renderer_draw(renderer, &desc, NULL), 0, 0, "a later frame");
        limn_image_destroy(alone);
    }
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

// Whether the picture has something in it, but nothing on its border.
static bool is_framed(const limn_scene *scene, limn_render_desc desc) {
    desc.width = desc.height = 60;
    desc.background.type = LIMN_BACKGROUND_TRANSPARENT;
    limn_image *image = stage_render(scene, desc);
    float inside = 0;
    float border = 0;
    for (int32_t i = 0; i < 60 * 60; i++) {
        *(i % 60 % 59 == 0 || i / 60 % 59 == 0 ? &border : &inside) +=
            limn_image_get(image, i % 60, i / 60).a;
    }
    limn_image_destroy(image);
    return inside > 10 && border == 0;
}

Test(motion, framing_holds_the_whole_motion_and_every_angle_of_a_turntable) {
    limn_scene *scene = stage_create(test_context());
    const limn_id box =
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX}, unlit(WHITE), limn_mat4_identity());
    animate(scene, (limn_channel_desc){0, box, LIMN_PROPERTY_TRANSLATION, .key_count = 3,
                                       .values = (double[]){0, 0, 0, 9, 3, 0, 0, 0, -4}});
    const limn_frame_info first = plan(scene, (limn_render_desc){0});
    assert_near(first.duration, 4, 0);
    for (int32_t i = 0; i <= 8; i++) {
        cr_assert(is_framed(scene, (limn_render_desc){.time = i * 0.5}));
        cr_assert(
            is_framed(scene, (limn_render_desc){.time = 3, .turntable = true, .turntable_angle = i * 0.7}));
        assert_near(plan(scene, (limn_render_desc){.time = i * 0.5}).camera_to_world.m[0][3],
                    first.camera_to_world.m[0][3], 0);
    }
    const limn_render_desc quarter = {
        .view = LIMN_VIEW_FRONT, .turntable = true, .turntable_angle = LIMN_PI / 2};
    assert_near(plan(scene, quarter).camera_to_world.m[0][2], -1,
                1e-12); // the left side has come to the front
    limn_scene_destroy(scene);
}

Test(motion, wrong_motion_is_named) {
    limn_scene *scene = stage_create(test_context());
    add_puppet(scene);
    limn_error error;
    cr_assert_not(limn_scene_add_channel(
        scene,
        &(limn_channel_desc){1, 1, .key_count = 2, .times = (double[]){2, 1}, .values = (double[6]){0}},
        &error));
    assert_contains(error.message, "key 1 is at 1 s, before");
    cr_assert_not(limn_scene_set_skin(scene, 2, &(limn_skin_desc){1, .joints = (limn_id[]){1}}, &error));
    assert_contains(error.message, "follows joint 1, but the skin has 1");
    cr_assert_null(limn_render(test_context(), scene, &(limn_render_desc){.animation = "walk"}, &error));
    assert_contains(error.message, "no animation 'walk'; its animations are 0 'lean', 1 'nod'");
    limn_scene_destroy(scene);
}

static bool draw_two_frames(limn_context *context, const void *scene, limn_error *error) {
    limn_renderer *renderer = limn_renderer_create(context, scene, error);
    bool ok = renderer != NULL;
    for (int32_t time = 1; ok && time < 3; time++) {
        ok = limn_renderer_draw(renderer,
                                &(limn_render_desc){.width = 8, .engine = LIMN_ENGINE_RAY, .time = time},
                                error) != NULL;
    }
    limn_renderer_destroy(renderer);
    return ok;
}

Test(motion, survives_scarce_memory) {
    limn_scene *scene = stage_create(test_context());
    add_puppet(scene);
    assert_survives_scarce_memory(draw_two_frames, scene);
    limn_scene_destroy(scene);
}
