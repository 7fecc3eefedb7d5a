// Patterns, mappings, relief and the ways of shading, against values worked out by hand. Both engines must
// agree on each.
#include "render/stage.h"

#include <math.h>

static const limn_vec3 FRONT = {0, 0, 1};

// Black to white, with (u, v) in the middle of the square and `scale` units across it.
static limn_map pattern_at(limn_pattern_type type, float u, float v, float scale) {
    return (limn_map){.pattern = {.type = type, .colors = {{0, 0, 0}, {1, 1, 1}}, .mortar = 0.1F},
                      .uv_transform = {{scale, 0, u - scale / 2}, {0, scale, v - scale / 2}}};
}

static limn_rgba look(limn_scene *scene, limn_vec3 target, limn_vec3 from) {
    const limn_viewpoint viewpoint = {
        .position = limn_vec3_add(target, limn_vec3_scale(from, 5)), .target = target, .fov = 0.01};
    return stage_middle(scene, (limn_render_desc){.lighting = LIMN_LIGHTING_SCENE, .viewpoint = viewpoint});
}

// Under a light that makes white matt 1 when it shines straight on.
static limn_rgba lit_square(limn_scene *scene, limn_material material, limn_mesh_desc extra,
                            limn_vec3 light) {
    const float pi = (float)LIMN_PI;
    stage_square(scene, material, limn_mat4_identity(), extra);
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {pi, pi, pi}}, light);
    return look(scene, (limn_vec3){0}, FRONT);
}

static double lit(limn_material material, double cosine) {
    const limn_vec3 light = {sqrt(1 - cosine * cosine), 0, cosine};
    return lit_square(stage_create(test_context()), material, (limn_mesh_desc){0}, light).r;
}

static double value_of(limn_map map) {
    limn_material material = unlit((limn_rgba){1, 1, 1, 1});
    material.maps[LIMN_MAP_COLOR] = map;
    return lit(material, 1);
}

// An image whose red and green are its own coordinates.
static limn_id add_ramp(limn_scene *scene) {
    limn_image *image = test_image(test_context(), 16, 16, LIMN_FORMAT_RGBA32F);
    for (int32_t y = 0; y < 16; y++) {
        for (int32_t x = 0; x < 16; x++) {
            limn_image_set(image, x, y, (limn_rgba){((float)x + 0.5F) / 16, ((float)y + 0.5F) / 16, 0, 1});
        }
    }
    return limn_scene_add_image(scene, image, NULL);
}

Test(surfaces, patterns_have_their_values_up_close) {
    const struct {
        limn_pattern_type type;
        float u, v, expected;
    } cases[] = {
        {LIMN_PATTERN_CHECKER, 0.25F, 0.25F, 0}, {LIMN_PATTERN_CHECKER, -0.25F, 0.25F, 1},
        {LIMN_PATTERN_STRIPES, 0.75F, 0.75F, 1}, {LIMN_PATTERN_STRIPES, 1.25F, 0.75F, 0},
        {LIMN_PATTERN_BRICK, 0.5F, 0.25F, 0},    {LIMN_PATTERN_BRICK, 0.5F, 0.75F, 1},
        {LIMN_PATTERN_BRICK, 0.25F, 0.5F, 1},    {LIMN_PATTERN_NOISE, 3, -7, 0.5F},
        {LIMN_PATTERN_MARBLE, 0.25F, 0, 1},      {LIMN_PATTERN_MARBLE, 0.75F, 0, 0},
        {LIMN_PATTERN_WOOD, 2.8F, 0, 1},         {LIMN_PATTERN_WOOD, 2.1F, 0, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_near(value_of(pattern_at(cases[i].type, cases[i].u, cases[i].v, 0.01F)), cases[i].expected,
                    1e-3);
    }
}

static double mean_red(limn_map map, double *spread) {
    limn_scene *scene = stage_create(test_context());
    limn_material material = unlit((limn_rgba){1, 1, 1, 1});
    material.maps[LIMN_MAP_COLOR] = map;
    stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
    stage_front_camera(scene);
    limn_image *image = stage_render(
        scene, (limn_render_desc){.width = 200, .height = 200, .samples = 1, .format = LIMN_FORMAT_RGBA32F});
    double sum = 0;
    double squares = 0;
    for (int32_t i = 0; i < 200 * 200; i++) {
        const double red = limn_image_get(image, i % 200, i / 200).r;
        sum += red / (200 * 200);
        squares += red * red / (200 * 200);
    }
    *spread = sqrt(fabs(squares - sum * sum));
    limn_image_destroy(image);
    limn_scene_destroy(scene);
    return sum;
}

Test(surfaces, patterns_fade_to_their_own_mean_from_afar) {
    for (limn_pattern_type type = LIMN_PATTERN_CHECKER; type <= LIMN_PATTERN_CLOUDS; type++) {
        double spread = 0;
        const double close = mean_red(pattern_at(type, 0, 0, 16), &spread);
        cr_assert_gt(spread, 0.08, "%d", type);
        assert_near(mean_red(pattern_at(type, 0, 0, 12345), &spread), close, 0.04);
        cr_assert_lt(spread, 0.01, "%d", type);
    }
}

Test(surfaces, mappings_follow_their_formulas_and_their_node) {
    const limn_vec3 centre = {30, 2, -4};
    const limn_vec3 p = {0.3, -0.4, 0.75}; // on the front of the box
    const double around = 0.5 + atan2(p.x, p.z) / (2 * LIMN_PI);
    const double expected[][2] = {
        [LIMN_MAPPING_PLANAR] = {p.x, p.z},
        [LIMN_MAPPING_CYLINDRICAL] = {around, -p.y},
        [LIMN_MAPPING_SPHERICAL] = {around, acos(p.y / limn_vec3_length(p)) / LIMN_PI},
        [LIMN_MAPPING_BOX] = {p.x, -p.y},
        [LIMN_MAPPING_SOLID] = {p.x, 1 + p.y},
    };
    const limn_mat4 world =
        limn_mat4_multiply(placed_at(centre, 0.75), limn_mat4_rotation((limn_vec3){0, 1, 0}, LIMN_PI / 2));
    for (limn_mapping mapping = LIMN_MAPPING_PLANAR; mapping <= LIMN_MAPPING_SOLID; mapping++) {
        limn_scene *scene = stage_create(test_context());
        limn_material material = unlit((limn_rgba){1, 1, 1, 1});
        material.maps[LIMN_MAP_COLOR] = (limn_map){.image = add_ramp(scene), .mapping = mapping};
        stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX}, material, world);
        const limn_rgba seen =
            look(scene, limn_vec3_add(centre, (limn_vec3){p.z, p.y, -p.x}), (limn_vec3){1, 0, 0});
        assert_near(seen.r, expected[mapping][0], 3e-3);
        assert_near(seen.g, expected[mapping][1], 3e-3);
    }
}

Test(surfaces, a_bump_map_tilts_by_its_slope) {
    limn_scene *scene = stage_create(test_context());
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.maps[LIMN_MAP_BUMP].image = add_ramp(scene);
    material.bump_height = 1.5F; // over a width of 2, so the normal is (-0.6, 0, 0.8)
    assert_near(lit_square(scene, material, (limn_mesh_desc){0}, (limn_vec3){0.6, 0, 0.8}).r, 0.28, 5e-3);
}

Test(surfaces, parallax_shows_where_the_line_of_sight_meets_the_relief) {
    limn_scene *scene = stage_create(test_context());
    limn_material material = unlit((limn_rgba){1, 1, 1, 1});
    material.maps[LIMN_MAP_COLOR].image = material.maps[LIMN_MAP_BUMP].image = add_ramp(scene);
    material.bump_height = 0.4F;
    material.parallax = true;
    stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
    // At a depth d the line is at u = 0.5 - 0.75 d / 2, and the relief is 0.4 (1 - u) deep.
    assert_near(look(scene, (limn_vec3){0}, (limn_vec3){0.6, 0, 0.8}).r, 0.35 / 0.85, 3e-3);
}

Test(surfaces, a_light_map_adds_to_the_lights) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.color.r = 0.5F;
    material.light_strength = 0.3F;
    material.maps[LIMN_MAP_LIGHT] = pattern_at(LIMN_PATTERN_STRIPES, 0.75F, 0, 0.1F);
    assert_near(lit(material, 0.6), 0.5 * (0.6 + 0.3), 1e-3);
}

Test(surfaces, toon_shading_rounds_up_to_a_band) {
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.toon_bands = 4;
    assert_near(lit(material, 0.55), 0.75, 1e-3);
    assert_near(lit(material, 0.1), 0.25, 1e-3);
}

Test(surfaces, flat_shading_ignores_the_normals) {
    const float normals[] = {0.6F, 0, 0.8F, 0.6F, 0, 0.8F, 0.6F, 0, 0.8F, 0.6F, 0, 0.8F};
    for (int32_t flat = 0; flat < 2; flat++) {
        limn_material material = limn_material_default(LIMN_CLASSIC);
        material.flat = flat;
        const limn_mesh_desc extra = {.normals = normals};
        assert_near(lit_square(stage_create(test_context()), material, extra, FRONT).r, flat ? 1 : 0.8, 1e-3);
    }
}

Test(surfaces, gold_reflects_what_the_tables_say) {
    limn_material gold;
    cr_assert_not(limn_material_named("mithril", &gold));
    cr_assert(limn_material_named("gold", &gold));
    assert_near(lit(gold, 1), 0.75164 + 0.628281, 2e-3);
    assert_near(gold.ambient.r * gold.color.r, 0.24725, 1e-6);
}

Test(surfaces, bad_patterns_are_refused) {
    limn_scene *scene = stage_create(test_context());
    const limn_map bad[] = {{.pattern.octaves = 11},
                            {.pattern.mortar = NAN},
                            {.pattern.distortion = INFINITY},
                            {.image = add_ramp(scene), .pattern.type = LIMN_PATTERN_WOOD}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        limn_material material = limn_material_default(LIMN_CLASSIC);
        material.maps[LIMN_MAP_BUMP] = bad[i];
        cr_assert_eq(limn_scene_add_material(scene, &material, NULL), 0);
    }
    limn_scene_destroy(scene);
}

static limn_image *draw_patterns(limn_context *context, limn_rect region, const void *engine) {
    limn_scene *scene = stage_create(context);
    for (int32_t i = 0; i < 8; i++) {
        limn_material material = limn_material_default(LIMN_CLASSIC);
        limn_map map = pattern_at(LIMN_PATTERN_CHECKER + i, 0, 0, 2);
        map.pattern.distortion = 1;
        map.mapping = i % 6;
        material.maps[LIMN_MAP_COLOR] = material.maps[LIMN_MAP_BUMP] = map;
        material.parallax = i % 2;
        material.toon_bands = i % 3;
        stage_ball(scene, material, placed_at((limn_vec3){i % 4 * 2.0, i < 4 ? 0 : 2, 0}, 1));
    }
    limn_image *image = stage_render(scene, (limn_render_desc){.width = 96,
                                                               .height = 64,
                                                               .region = region,
                                                               .samples = 1,
                                                               .format = LIMN_FORMAT_RGBA32F,
                                                               .engine = *(const limn_engine *)engine});
    limn_scene_destroy(scene);
    return image;
}

Test(surfaces, are_the_same_everywhere) {
    assert_same_everywhere(draw_patterns, 96, 64, &(limn_engine){LIMN_ENGINE_RASTER});
    assert_same_everywhere(draw_patterns, 96, 64, &(limn_engine){LIMN_ENGINE_RAY});
}

Test(surfaces, a_projected_cut_out_lets_light_through_its_holes) {
    for (int32_t hole = 0; hole < 2; hole++) {
        limn_scene *scene = stage_create(test_context());
        limn_material material = limn_material_default(LIMN_CLASSIC);
        stage_square(scene, material, limn_mat4_identity(), (limn_mesh_desc){0});
        material.alpha_mode = LIMN_ALPHA_MASK;
        material.maps[LIMN_MAP_OPACITY] = pattern_at(LIMN_PATTERN_STRIPES, 0, 0, 0);
        material.maps[LIMN_MAP_OPACITY].mapping = LIMN_MAPPING_BOX;
        const double x = hole ? 0.25 : -0.25; // where the light that reaches the middle crosses the screen
        stage_square(scene, material, placed_at((limn_vec3){3 - x, 0, 4}, 1), (limn_mesh_desc){0});
        stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {1, 1, 1}},
                    (limn_vec3){3, 0, 4});
        const limn_render_desc desc = {.lighting = LIMN_LIGHTING_SCENE,
                                       .shadows = LIMN_SWITCH_ON,
                                       .viewpoint = {.position = {0, 0, 5}, .fov = 0.01}};
        assert_near(stage_middle(scene, desc).r, hole ? 0.8 / LIMN_PI : 0, 1e-3);
    }
}
