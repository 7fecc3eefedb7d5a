// Light between matt surfaces, in scenes whose answer is known.
#include "render/stage.h"

#include <math.h>

static const limn_shape BALL = {.type = LIMN_SHAPE_SPHERE};

static limn_material matt(limn_rgba color) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.color = color;
    material.double_sided = true;
    return material;
}

static limn_render_desc bouncing(int32_t bounces, limn_vec3 eye) {
    return (limn_render_desc){.engine = LIMN_ENGINE_RAY,
                              .diffuse_bounces = bounces,
                              .min_weight = LIMN_NONE,
                              .lighting = LIMN_LIGHTING_SCENE,
                              .viewpoint = {.position = eye, .fov = 0.01}};
}

Test(interreflection, a_glowing_furnace_gains_a_term_of_the_series_with_each_bounce) {
    const int32_t bounces[] = {0, 1, 4, LIMN_MAX_DIFFUSE_BOUNCES};
    for (size_t i = 0; i < 4; i++) {
        limn_scene *scene = stage_create(test_context());
        limn_material wall = matt((limn_rgba){0.5F, 0.9F, 0, 1});
        wall.emissive = (limn_rgb){1, 1, 1};
        stage_shape(scene, BALL, wall, limn_mat4_identity());
        const limn_rgba seen = stage_middle(scene, bouncing(bounces[i], (limn_vec3){0, 0, 0.5}));
        assert_near(seen.r, (1 - pow(0.5, bounces[i] + 1)) / 0.5, 1e-3);
        assert_near(seen.g, (1 - pow(0.9, bounces[i] + 1)) / 0.1, 1e-3);
        assert_near(seen.b, 1, 1e-3);
    }
}

Test(interreflection, white_things_vanish_in_white_surroundings) {
    limn_scene *scene = stage_create(test_context());
    stage_square(scene, matt((limn_rgba){1, 1, 1, 1}), limn_mat4_identity(), (limn_mesh_desc){0});
    stage_shape(scene, BALL, matt((limn_rgba){1, 1, 1, 1}), placed_at((limn_vec3){0.6, 0, 0.5}, 0.5));
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {1, 1, 1}},
                (limn_vec3){0, 1, 0});
    assert_near(stage_middle(scene, bouncing(8, (limn_vec3){0, 0, 5})).g, 1, 1e-4);
}

// A sphere of radius r at a distance d straight above a point has the form factor (r / d)^2.
Test(interreflection, a_glowing_ball_lights_a_floor_by_its_form_factor_and_an_unlit_one_does_not) {
    for (int32_t glows = 0; glows < 2; glows++) {
        limn_scene *scene = stage_create(test_context());
        limn_material lamp = glows ? matt((limn_rgba){0, 0, 0, 1}) : unlit((limn_rgba){1, 1, 1, 1});
        lamp.emissive = (limn_rgb){1, 1, 1};
        stage_square(scene, matt((limn_rgba){0.8F, 0.8F, 0.8F, 1}), limn_mat4_identity(),
                     (limn_mesh_desc){0});
        stage_shape(scene, BALL, lamp, placed_at((limn_vec3){0, 0, 2}, 1));
        limn_render_desc desc = bouncing(1, (limn_vec3){5, 0, 2});
        desc.samples = 1024;
        assert_near(stage_middle(scene, desc).r, glows * 0.8 / 4, 0.005);
    }
}

static limn_image *draw_corner(limn_context *context, limn_rect region, const void *scene) {
    return limn_render(context, scene,
                       &(limn_render_desc){.engine = LIMN_ENGINE_RAY,
                                           .diffuse_bounces = 3,
                                           .samples = 4,
                                           .width = 70,
                                           .height = 50,
                                           .region = region},
                       NULL);
}

Test(interreflection, pixels_are_the_same_everywhere) {
    limn_scene *scene = stage_create(test_context());
    stage_square(scene, matt((limn_rgba){1, 0.2F, 0.2F, 1}), limn_mat4_identity(), (limn_mesh_desc){0});
    stage_ball(scene, limn_material_default(LIMN_METALLIC_ROUGHNESS), placed_at((limn_vec3){0, 0, 0.5}, 0.5));
    assert_same_everywhere(draw_corner, 70, 50, scene);
    limn_scene_destroy(scene);
}
