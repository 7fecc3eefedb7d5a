// The ray engine against the laws of optics.
#include "render/stage.h"

#include <math.h>

static const double DEGREE = LIMN_PI / 180;
static const limn_shape PLANE = {.type = LIMN_SHAPE_PLANE};
static const limn_render_desc RAYS = {.engine = LIMN_ENGINE_RAY,
                                      .lighting = LIMN_LIGHTING_SCENE,
                                      .min_weight = LIMN_NONE,
                                      .background = {.type = LIMN_BACKGROUND_COLOR}};

static limn_material glass(float ior, bool fresnel) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.diffuse = 0;
    material.transmission = 1;
    material.ior = ior;
    material.fresnel = fresnel;
    return material;
}

// The ray through the middle pixel passes the origin towards +X, at an angle to the Y axis.
static limn_scene *beam(double degrees, bool downwards) {
    limn_scene *scene = stage_create(test_context());
    const limn_vec3 eye = {-sin(degrees * DEGREE), cos(degrees * DEGREE) * (downwards ? 1 : -1), 0};
    stage_camera(scene, (limn_camera_desc){.projection = LIMN_ORTHOGRAPHIC, .height = 0.1}, eye,
                 (limn_vec3){0});
    return scene;
}

// A level screen at height y, whose red is (x + 8) / 16 and whose green is 1.
static void add_ruler(limn_scene *scene, double y) {
    static const float colors[] = {0, 1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 1, 0, 1, 0, 1};
    stage_square(scene, unlit((limn_rgba){1, 1, 1, 1}),
                 limn_mat4_multiply(placed_at((limn_vec3){0, y, 0}, 8),
                                    limn_mat4_rotation((limn_vec3){1, 0, 0}, LIMN_PI / 2)),
                 (limn_mesh_desc){.colors = colors});
}

static double ruler_reading(limn_rgba seen) {
    return (double)seen.r / seen.g * 16 - 8;
}

// From y = top down to y = bottom, and wide.
static void add_slab(limn_scene *scene, limn_material material, double top, double bottom) {
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX}, material,
                limn_mat4_multiply(limn_mat4_translation((limn_vec3){0, (top + bottom) / 2, 0}),
                                   limn_mat4_scaling((limn_vec3){20, (top - bottom) / 2, 20})));
}

Test(optics, index_1_5_bends_45_degrees_to_28_1255) {
    limn_scene *scene = beam(45, true);
    stage_shape(scene, PLANE, glass(1.5F, true), limn_mat4_identity());
    add_ruler(scene, -4);
    const limn_rgba seen = stage_middle(scene, RAYS);
    assert_near(atan(ruler_reading(seen) / 4) / DEGREE, 28.1255, 2e-4);
    assert_near(seen.g, 1 - (0.0920134 + 0.0084665) / 2, 1e-5); // Fresnel's two polarisations
}

Test(optics, index_1_5_reflects_totally_past_41_8103_degrees) {
    for (int32_t past = 0; past < 2; past++) {
        limn_scene *scene = beam(past ? 41.8108 : 41.8098, false);
        stage_shape(scene, PLANE, glass(1.5F, false), limn_mat4_identity());
        add_ruler(scene, -2);
        assert_near(stage_middle(scene, RAYS).g, past, 1e-6);
    }
}

Test(optics, nested_media_bend_by_the_ratio_of_their_indices) {
    // Air, water, glass within the water, water again; and the same with the glass reaching out below.
    for (int32_t overlapping = 0; overlapping < 2; overlapping++) {
        limn_scene *scene = beam(50, true);
        add_slab(scene, glass(1.33F, false), 0, overlapping ? -1.5 : -3);
        add_slab(scene, glass(1.8F, false), -1, -2);
        add_ruler(scene, -4);
        const double sine = sin(50 * DEGREE);
        const double expected = tan(asin(sine / 1.33)) * (2 - overlapping) + tan(asin(sine / 1.8)) +
                                tan(asin(sine)) * (1 + overlapping);
        assert_near(ruler_reading(stage_middle(scene, RAYS)), expected, 1e-4);
    }
}

Test(optics, a_slab_absorbs_and_reflects_back_and_forth) {
    limn_scene *scene = beam(0, true);
    limn_material tinted = glass(1.5F, true);
    tinted.absorption.g = 0.3F;
    add_slab(scene, tinted, 0, -2);
    add_ruler(scene, -3);
    const double once = exp(-0.6);
    assert_near(stage_middle(scene, RAYS).g, 0.96 * 0.96 * once / (1 - pow(0.04 * once, 2)), 1e-6);
}

Test(optics, a_thin_sheet_tints_without_bending) {
    limn_scene *scene = beam(45, true);
    limn_material sheet = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    sheet.color = (limn_rgba){0.5F, 0.5F, 0.5F, 1};
    sheet.roughness = 0;
    sheet.transmission = 1;
    sheet.thin = true;
    stage_shape(scene, PLANE, sheet, limn_mat4_identity());
    add_ruler(scene, -4);
    const limn_rgba seen = stage_middle(scene, RAYS);
    assert_near(ruler_reading(seen), 4, 1e-4);
    assert_near(seen.g, 0.5 * (1 - 0.05024), 1e-5);
}

Test(optics, facing_mirrors_add_up_to_the_depth_or_weight_limit) {
    const struct {
        int32_t max_depth;
        float min_weight;
        double sum;
    } cases[] = {
        {1, LIMN_NONE, 1}, {3, LIMN_NONE, 1.75}, {LIMN_MAX_RAY_DEPTH, LIMN_NONE, 2}, {50, 0.1F, 1.875}};
    for (size_t i = 0; i < 4; i++) {
        limn_scene *scene = beam(10, true);
        limn_material mirror = limn_material_default(LIMN_CLASSIC);
        mirror.emissive.g = 1;
        mirror.reflection.g = 0.5F;
        stage_shape(scene, PLANE, mirror, limn_mat4_identity());
        stage_shape(scene, PLANE, mirror, limn_mat4_translation((limn_vec3){0, 2, 0}));
        limn_render_desc desc = RAYS;
        desc.max_depth = cases[i].max_depth;
        desc.min_weight = cases[i].min_weight;
        assert_near(stage_middle(scene, desc).g, cases[i].sum, 1e-6);
    }
}

// A white floor, seen at the origin from low on one side.
static limn_scene *floor_under(limn_light_desc light, double height) {
    limn_scene *scene = beam(85, true);
    stage_shape(scene, PLANE, limn_material_default(LIMN_CLASSIC), limn_mat4_identity());
    light.intensity = light.type == LIMN_LIGHT_AMBIENT
                          ? (limn_rgb){1, 1, 1}
                          : (limn_rgb){(float)LIMN_PI, (float)LIMN_PI, (float)LIMN_PI};
    light.no_falloff = true;
    stage_light(scene, light, (limn_vec3){0, height, 0});
    return scene;
}

Test(optics, shadows_fall_from_each_kind_of_light_but_not_from_beyond_it) {
    for (limn_light_type type = LIMN_LIGHT_POINT; type <= LIMN_LIGHT_SPOT; type++) {
        for (int32_t beyond = 0; beyond < 2; beyond++) {
            limn_scene *scene = floor_under((limn_light_desc){.type = type}, 3);
            stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, unlit((limn_rgba){0}),
                        placed_at((limn_vec3){0, beyond ? 4 : 2, 0}, 0.1));
            assert_near(stage_middle(scene, RAYS).g, beyond && type != LIMN_LIGHT_DIRECTIONAL, 1e-5);
        }
    }
}

Test(optics, glass_and_alpha_tint_shadows) {
    for (int32_t textured = 0; textured < 2; textured++) {
        limn_scene *scene = floor_under((limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL}, 1);
        limn_material tinted = glass(1.5F, true);
        tinted.color.g = 0.8F;
        tinted.absorption.g = 0.25F;
        limn_material veil = unlit((limn_rgba){1, 1, 1, 0.3F});
        veil.alpha_mode = LIMN_ALPHA_BLEND;
        limn_material cut = unlit((limn_rgba){1, 1, 1, textured ? 1 : 0.2F});
        cut.alpha_mode = LIMN_ALPHA_MASK;
        if (textured) {
            tinted.maps[LIMN_MAP_COLOR].image = veil.maps[LIMN_MAP_COLOR].image =
                stage_texel(scene, (uint8_t[]){255, 255, 255, 255});
            cut.maps[LIMN_MAP_COLOR].image = stage_texel(scene, (uint8_t[]){255, 255, 255, 51});
        }
        add_slab(scene, tinted, 3, 1);
        stage_shape(scene, PLANE, veil, limn_mat4_translation((limn_vec3){0, 4, 0}));
        stage_shape(scene, PLANE, cut, limn_mat4_translation((limn_vec3){0, 5, 0}));
        assert_near(stage_middle(scene, RAYS).g, pow(0.8 * 0.96, 2) * exp(-0.5) * 0.7, 1e-5);
    }
}

Test(optics, a_penumbra_is_the_share_of_the_light_in_view) {
    limn_render_desc desc = RAYS;
    desc.samples = 256;
    // A wall halfway up, whose edge hides all of the light that lies past x = 1.
    const limn_light_desc lights[] = {{.type = LIMN_LIGHT_AREA, .width = 4, .height = 4}, {.radius = 2}};
    const double in_view[] = {0.75, 1 - (LIMN_PI / 3 - sqrt(3) / 4) / LIMN_PI};
    for (size_t i = 0; i < 2; i++) {
        limn_scene *scene = floor_under(lights[i], 200);
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SQUARE}, unlit((limn_rgba){0}),
                    placed_at((limn_vec3){10.5, 100, 0}, 10));
        assert_near(stage_middle(scene, desc).g, in_view[i], 0.02);
    }
}

Test(optics, occlusion_is_the_view_factor_of_what_is_near) {
    for (int32_t in_reach = 0; in_reach < 2; in_reach++) {
        limn_scene *scene = floor_under((limn_light_desc){.type = LIMN_LIGHT_AMBIENT}, 1);
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, unlit((limn_rgba){0}),
                    placed_at((limn_vec3){0, 20, 0}, 10));
        limn_render_desc desc = RAYS;
        desc.samples = 256;
        desc.occlusion_distance = in_reach ? 30 : 9;
        assert_near(stage_middle(scene, desc).g, in_reach ? 0.75 : 1, 0.005); // 1 - (radius / distance)^2
    }
}

// Half of GGX's facets tilt by less than atan(roughness^2), and a mirror turns a ray by twice that.
Test(optics, a_rough_mirror_spreads_by_its_roughness) {
    limn_scene *scene = beam(0, true);
    limn_material mirror = limn_material_default(LIMN_CLASSIC);
    mirror.reflection.g = 1;
    mirror.roughness = 0.3F;
    stage_shape(scene, PLANE, mirror, limn_mat4_identity());
    stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_DISC}, unlit((limn_rgba){1, 1, 1, 1}),
                placed_at((limn_vec3){0, 100, 0}, 100 * tan(2 * atan(0.09))));
    limn_render_desc desc = RAYS;
    desc.samples = 1024;
    assert_near(stage_middle(scene, desc).g, 0.5 / 0.95, 0.005); // the outer twentieth is left out
}

Test(optics, a_lens_blurs_all_but_the_distance_of_focus) {
    for (int32_t focused = 0; focused < 2; focused++) {
        limn_scene *scene = stage_create(test_context());
        stage_camera(scene,
                     (limn_camera_desc){.fov = 0.001, .aperture = 4, .focus_distance = focused ? 5 : 10},
                     (limn_vec3){0, 5, 0}, (limn_vec3){0});
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_DISC}, unlit((limn_rgba){1, 1, 1, 1}),
                    placed_at((limn_vec3){0}, 0.5));
        limn_render_desc desc = RAYS;
        desc.samples = 1024;
        assert_near(stage_middle(scene, desc).g, focused ? 1 : 0.25, 0.005); // the blur's radius is 1 there
    }
}
