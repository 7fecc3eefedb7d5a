// Materials and lights against their published formulas.
#include "render/stage.h"

#include <math.h>

static const limn_light_desc SUN = {.type = LIMN_LIGHT_DIRECTIONAL,
                                    .intensity = {(float)LIMN_PI, (float)LIMN_PI, (float)LIMN_PI}};

static limn_scene *facing_square(limn_material material) {
    limn_scene *scene = stage_create(test_context());
    stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
    stage_front_camera(scene);
    return scene;
}

static limn_rgba lit_square(limn_material material, limn_light_desc light, limn_vec3 from) {
    limn_scene *scene = facing_square(material);
    stage_light(scene, light, from);
    return stage_middle(scene, (limn_render_desc){.lighting = LIMN_LIGHTING_SCENE});
}

// glTF 2.0, appendix B, for a viewer on the normal and a light at an angle to it.
static double gltf_brdf(double base, double metallic, double roughness, double angle) {
    const double a2 = pow(roughness, 4);
    const double n_l = cos(angle);
    const double n_h = cos(angle / 2);
    const double distribution = a2 / (LIMN_PI * pow(n_h * n_h * (a2 - 1) + 1, 2));
    const double visibility = 1 / (n_l + sqrt(a2 + (1 - a2) * n_l * n_l)) / 2;
    const double specular = distribution * visibility;
    const double fresnel = 0.04 + 0.96 * pow(1 - n_h, 5);
    const double dielectric = (1 - fresnel) * base / LIMN_PI + fresnel * specular;
    return (1 - metallic) * dielectric + metallic * specular * (base + (1 - base) * pow(1 - n_h, 5));
}

Test(shading, metallic_roughness_is_the_brdf_of_the_gltf_specification) {
    uint64_t random = 1;
    for (int32_t i = 0; i < 30; i++) {
        limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        material.color.r = (float)test_uniform(&random, 0, 1);
        material.metallic = (float)(i % 3) / 2;
        material.roughness = (float)test_uniform(&random, 0.05, 1);
        const double angle = test_uniform(&random, 0, 1.5);
        const double expected =
            gltf_brdf(material.color.r, material.metallic, material.roughness, angle) * LIMN_PI * cos(angle);
        const float actual = lit_square(material, SUN, (limn_vec3){sin(angle), 0, cos(angle)}).r;
        assert_near(actual, expected, 1e-4 * expected);
    }
}

Test(shading, classic_is_lambert_plus_blinn) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.color.r = 0.6F;
    material.specular.r = 0.3F;
    material.emissive.r = 0.05F;
    material.shininess = 20;
    assert_near(lit_square(material, SUN, (limn_vec3){0, sin(0.8), cos(0.8)}).r,
                0.05 + 0.6 * cos(0.8) + 0.3 * pow(cos(0.4), 20), 1e-5);
    assert_near(lit_square(material, SUN, (limn_vec3){0, 1, -0.1}).r, 0.05, 1e-6);
}

Test(shading, lights_fade_with_distance_range_and_cone) {
    const limn_material white = limn_material_default(LIMN_CLASSIC);
    limn_light_desc light = {.intensity = SUN.intensity};
    assert_near(lit_square(white, light, (limn_vec3){0, 0, 2}).r, 0.25, 1e-5);
    light.range = 4;
    assert_near(lit_square(white, light, (limn_vec3){0, 0, 2}).r, 0.25 * (1 - 1.0 / 16), 1e-5);

    limn_scene *scene = facing_square(white);
    stage_light(scene,
                (limn_light_desc){LIMN_LIGHT_SPOT, SUN.intensity, .inner_angle = 0.25F, .outer_angle = 0.65F},
                (limn_vec3){0, 0, 1});
    limn_image *image = stage_render(
        scene, (limn_render_desc){.width = 9, .height = 9, .samples = 1, .format = LIMN_FORMAT_RGBA32F});
    for (int32_t x = 4; x < 9; x++) {
        const double cosine = cos(atan((x - 4) * 2.0 / 9));
        const double cone = fmin(fmax((cosine - cos(0.65)) / (cos(0.25) - cos(0.65)), 0), 1);
        assert_near(limn_image_get(image, x, 4).r, cone * cone * pow(cosine, 3), 1e-4);
    }
    limn_image_destroy(image);
    limn_scene_destroy(scene);
}

Test(shading, maps_read_their_own_channels_and_colour_spaces) {
    limn_scene *scene = stage_create(test_context());
    limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    material.metallic = material.roughness = 1;
    material.emissive = (limn_rgb){2, 2, 2};
    const limn_id packed = stage_texel(scene, (uint8_t[]){51, 102, 204, 255});
    material.maps[LIMN_MAP_COLOR].image = material.maps[LIMN_MAP_EMISSIVE].image = packed;
    material.maps[LIMN_MAP_METALLIC].image = material.maps[LIMN_MAP_ROUGHNESS].image = packed;
    stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
    stage_front_camera(scene);
    stage_light(scene, SUN, (limn_vec3){sin(0.5), 0, cos(0.5)});
    const double blue = pow((0.8 + 0.055) / 1.055, 2.4);
    assert_near(stage_middle(scene, (limn_render_desc){.lighting = LIMN_LIGHTING_SCENE}).b,
                2 * blue + gltf_brdf(blue, 0.8, 0.4, 0.5) * LIMN_PI * cos(0.5), 2e-4);
}

static float studio_brightness(limn_material material, uint8_t occlusion) {
    limn_scene *scene = stage_create(test_context());
    material.maps[LIMN_MAP_OCCLUSION].image = stage_texel(scene, (uint8_t[]){occlusion, 0, 0, 0});
    stage_ball(scene, material, limn_mat4_identity());
    return stage_middle(scene, (limn_render_desc){0}).g;
}

Test(shading, the_studio_lights_metal_and_occlusion_dims_it) {
    limn_material metal = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    metal.metallic = 1;
    metal.roughness = 0;
    const float open = studio_brightness(metal, 255);
    cr_assert(open > 0.2 && open < 1, "%g", open);
    assert_near(studio_brightness(metal, 51), 0.2 * open, 1e-3);
    metal.occlusion_strength = 0.5F;
    assert_near(studio_brightness(metal, 51), 0.6 * open, 1e-3);
}

Test(shading, a_normal_map_tilts_the_same_with_and_without_tangents_and_when_mirrored) {
    static const float tangents[] = {1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1};
    static const float normals[] = {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1};
    const limn_vec3 tilt = limn_vec3_normalize((limn_vec3){0.6, 0.2, 1});
    for (int32_t i = 0; i < 6; i++) {
        const double mirror = i % 2 == 0 ? 1 : -1;
        limn_scene *scene = stage_create(test_context());
        limn_material material = limn_material_default(LIMN_CLASSIC);
        material.double_sided = false;
        material.maps[LIMN_MAP_NORMAL].image = stage_texel(scene, (uint8_t[]){204, 153, 255, 255});
        stage_square(
            scene, material, limn_mat4_scaling((limn_vec3){3 * mirror, 1, 1}),
            (limn_mesh_desc){.normals = i >= 2 ? normals : NULL, .tangents = i >= 4 ? tangents : NULL});
        stage_front_camera(scene);
        const limn_rgba normal = stage_middle(scene, (limn_render_desc){.pass = LIMN_PASS_NORMAL});
        assert_near(normal.r, tilt.x * mirror, 1e-4);
        assert_near(normal.g, tilt.y, 1e-4);
        assert_near(normal.b, tilt.z, 1e-4);
    }
}

Test(shading, a_back_is_lit_as_a_front_unless_it_is_culled) {
    for (int32_t double_sided = 0; double_sided < 2; double_sided++) {
        limn_scene *scene = stage_create(test_context());
        limn_material material = limn_material_default(LIMN_CLASSIC);
        material.double_sided = double_sided != 0;
        stage_square(scene, material, limn_mat4_rotation((limn_vec3){0, 1, 0}, LIMN_PI), (limn_mesh_desc){0});
        stage_front_camera(scene);
        stage_light(scene, SUN, (limn_vec3){0, 0, 1});
        const limn_render_desc desc = {.background = {.type = LIMN_BACKGROUND_TRANSPARENT}};
        assert_near(stage_middle(scene, desc).r, (float)double_sided, 1e-5);
    }
}

Test(shading, alpha_modes_ignore_cut_and_blend_from_far_to_near) {
    const double expected[][2] = {
        {1, 0}, {0, 0.6}, {0.4, 0.6 * 0.6}}; // red and green, by the near square's mode
    for (limn_alpha_mode mode = LIMN_ALPHA_OPAQUE; mode <= LIMN_ALPHA_BLEND; mode++) {
        limn_material near = unlit((limn_rgba){1, 0, 0, 0.4F});
        limn_material far = unlit((limn_rgba){0, 1, 0, 0.6F});
        near.alpha_mode = mode;
        far.alpha_mode = LIMN_ALPHA_BLEND;
        limn_scene *scene = facing_square(near);
        stage_square(scene, far, limn_mat4_translation((limn_vec3){0, 0, -1}), (limn_mesh_desc){0});
        const limn_rgba color =
            stage_middle(scene, (limn_render_desc){.background = {LIMN_BACKGROUND_COLOR, {0, 0, 1}}});
        assert_near(color.r, expected[mode][0], 1e-6);
        assert_near(color.g, expected[mode][1], 1e-6);
        assert_near(color.r + color.g + color.b, 1, 1e-6);
    }
}

Test(shading, tone_curves_follow_their_formulas_and_spare_the_background) {
    const limn_render_desc neutral = {.tonemap = LIMN_TONEMAP_NEUTRAL,
                                      .background = {LIMN_BACKGROUND_COLOR, {1, 1, 1}}};
    assert_near(stage_middle(facing_square(unlit((limn_rgba){0.54F, 0.3F, 0.1F, 1})), neutral).r, 0.5, 1e-6);
    assert_near(stage_middle(facing_square(unlit((limn_rgba){2.04F, 0.3F, 0.1F, 1})), neutral).r,
                1 - 0.24 * 0.24 / (2 + 0.24 - 0.76), 1e-6);
    cr_assert_eq(stage_middle(stage_create(test_context()), neutral).r, 1);
    assert_near(stage_middle(facing_square(unlit((limn_rgba){1, 1, 1, 1})),
                             (limn_render_desc){.tonemap = LIMN_TONEMAP_ACES})
                    .r,
                2.54 / 3.16, 1e-6);
}

Test(shading, under_the_scenes_own_lights_only_metal_has_surroundings) {
    for (int32_t metallic = 0; metallic < 2; metallic++) {
        limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        material.metallic = (float)metallic;
        limn_scene *scene = facing_square(material);
        stage_light(scene, SUN, (limn_vec3){0, 0, -1});
        const float brightness = stage_middle(scene, (limn_render_desc){0}).r;
        cr_assert(metallic != 0 ? brightness > 0.2 : brightness == 0, "%g", brightness);
    }
}
