// Gouraud shading and outlines, in each engine, against values worked out by hand.
#include "render/stage.h"

#include "support/scarce.h"

#include <math.h>

static const limn_rgba WHITE = {1, 1, 1, 1};

// Blinn's formula for a point at (x, y, 0) that faces +Z, with the lamp and the eye both at (0, 0, 2).
static double lamp_gives(double x, double y) {
    const double cosine = 2 / sqrt(x * x + y * y + 4);
    return 0.5 * cosine + 0.4 * pow(cosine, 50);
}

static double light_triangle(limn_engine engine, bool gouraud, bool shaded) {
    static const float corners[] = {-1, -1, 0, 3, -1, 0, -1, 2, 0};
    const float pi = (float)LIMN_PI;
    limn_scene *scene = stage_create(test_context());
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.color.r = 0.5F;
    material.specular.r = 0.4F;
    material.shininess = 50;
    material.gouraud = gouraud;
    const limn_mesh_desc triangle = {.vertex_count = 3, .triangle_count = 1, .positions = corners};
    stage_node(scene, (limn_node_desc){.mesh = limn_scene_add_mesh(scene, &triangle, NULL),
                                       .material = stage_material(scene, material)});
    stage_light(scene, (limn_light_desc){.intensity = {pi, pi, pi}, .no_falloff = true, .no_shadows = true},
                (limn_vec3){0, 0, 2});
    if (shaded) { // a sun that reaches the corners, but not the middle
        stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {pi, pi, pi}},
                    (limn_vec3){1, 0, 1});
        stage_square(scene, material, placed_at((limn_vec3){1, 0, 1}, 0.4), (limn_mesh_desc){0});
    }
    const limn_render_desc desc = {.engine = engine,
                                   .lighting = LIMN_LIGHTING_SCENE,
                                   .shadows = LIMN_SWITCH_ON,
                                   .viewpoint = {.position = {0, 0, 2}, .fov = 0.01}};
    return stage_middle(scene, desc).r;
}

Test(styles, gouraud_shading_loses_a_highlight_between_vertices) {
    const double blend = 5.0 / 12 * lamp_gives(-1, -1) + lamp_gives(3, -1) / 4 + lamp_gives(-1, 2) / 3;
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        assert_near(light_triangle(engine, false, false), 0.9, 1e-3);
        assert_near(light_triangle(engine, true, false), blend, 1e-3);
        assert_near(light_triangle(engine, true, true), blend, 1e-3);
    }
}

Test(styles, gouraud_shading_follows_the_normals_of_a_mirrored_mesh) {
    const float normals[] = {0.6F, 0, 0.8F, 0.6F, 0, 0.8F, 0.6F, 0, 0.8F, 0.6F, 0, 0.8F};
    limn_scene *scene = stage_create(test_context());
    limn_material material = limn_material_default(LIMN_CLASSIC);
    material.gouraud = true;
    // Mirrored, so the normals lean to the left, straight at the light.
    stage_square(scene, material, limn_mat4_scaling((limn_vec3){-1, 1, 1}),
                 (limn_mesh_desc){.normals = normals});
    stage_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {1, 1, 1}},
                (limn_vec3){-3, 0, 4});
    stage_front_camera(scene);
    assert_near(stage_middle(scene, (limn_render_desc){.lighting = LIMN_LIGHTING_SCENE}).r, 1 / LIMN_PI,
                1e-3);
}

static limn_material inked(float width) {
    limn_material material = unlit(WHITE);
    material.outline_width = width;
    return material;
}

// On white, at 32 pixels a unit. Destroys the scene.
static limn_image *draw_on_white(limn_scene *scene, limn_engine engine) {
    stage_front_camera(scene);
    limn_image *image =
        stage_render(scene, (limn_render_desc){.width = 64,
                                               .height = 64,
                                               .engine = engine,
                                               .format = LIMN_FORMAT_RGBA32F,
                                               .background = {LIMN_BACKGROUND_COLOR, {1, 1, 1}}});
    limn_scene_destroy(scene);
    return image;
}

static double ink_at(const limn_image *image, int32_t x, int32_t y) {
    return 1 - limn_image_get(image, x, y).r;
}

Test(styles, the_outline_of_a_sphere_is_a_ring) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        for (int32_t halves = 1; halves <= 11; halves += 5) {
            const double width = halves / 2.0;
            limn_scene *scene = stage_create(test_context());
            stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_SPHERE}, inked((float)width),
                        placed_at((limn_vec3){0}, 0.7));
            limn_image *image = draw_on_white(scene, engine);
            double area = 0;
            double moment = 0;
            for (int32_t y = 0; y < 64; y++) {
                for (int32_t x = 0; x < 64; x++) {
                    const double off = hypot(x - 31.5, y - 31.5) - 0.7 * 32;
                    const double overlap = fmin(off + 0.5, width / 2) - fmax(off - 0.5, -width / 2);
                    assert_near(ink_at(image, x, y), fmax(overlap, 0), 0.25);
                    area += ink_at(image, x, y);
                    moment += ink_at(image, x, y) * off;
                }
            }
            assert_near(area / (2 * LIMN_PI * 0.7 * 32), width, 0.15);
            assert_near(moment / area, 0, 0.15);
            limn_image_destroy(image);
        }
    }
}

// The ink in the middle half of the middle row.
static double ink_across(limn_scene *scene, limn_engine engine) {
    limn_image *image = draw_on_white(scene, engine);
    double sum = 0;
    for (int32_t x = 16; x < 48; x++) {
        sum += ink_at(image, x, 32);
    }
    limn_image_destroy(image);
    return sum;
}

Test(styles, creases_and_overlaps_get_lines_and_hidden_edges_do_not) {
    static const float steps[] = {-9, -9, 0, 9, -9, 0, 0, 9, 0, 0, -9, 1, 9, 0, 1, 0, 9, 1};
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        for (int32_t degrees = 80; degrees <= 100; degrees += 20) { // a box with an edge towards the camera
            limn_scene *scene = stage_create(test_context());
            limn_material material = inked(2);
            material.outline_crease = (float)(degrees * LIMN_PI / 180);
            stage_shape(scene, (limn_shape){.type = LIMN_SHAPE_BOX}, material,
                        limn_mat4_rotation((limn_vec3){0, 1, 0}, LIMN_PI / 4));
            assert_near(ink_across(scene, engine), degrees < 90 ? 2 : 0, 0.1);
        }
        for (int32_t hidden = 0; hidden < 2; hidden++) { // one mesh that passes in front of itself
            limn_scene *scene = stage_create(test_context());
            const limn_mesh_desc both = {.vertex_count = 6, .triangle_count = 2, .positions = steps};
            stage_node(scene, (limn_node_desc){.mesh = limn_scene_add_mesh(scene, &both, NULL),
                                               .material = stage_material(scene, inked(2))});
            stage_square(scene, unlit(WHITE), placed_at((limn_vec3){0, 0, hidden ? 2 : -2}, 0.3),
                         (limn_mesh_desc){0});
            assert_near(ink_across(scene, engine), hidden ? 0 : 2, 0.1);
        }
    }
}

static limn_image *try_styles(limn_context *context, limn_render_desc desc, limn_error *error) {
    limn_scene *scene = stage_create(test_context());
    for (int32_t i = 0; i < 3; i++) {
        limn_material material = limn_material_default(i % 2);
        material.gouraud = true;
        material.outline_width = 1.5F + 3 * (float)i;
        material.outline_color.g = 0.4F * (float)i;
        material.maps[LIMN_MAP_DISPLACEMENT] = (limn_map){.image = i == 1 ? stage_noise(scene, 8) : 0};
        material.displacement_edge = 0.2F;
        stage_ball(scene, material, placed_at((limn_vec3){i * 1.5, 0, -i}, 1));
    }
    limn_image *image = limn_render(context, scene, &desc, error);
    limn_scene_destroy(scene);
    return image;
}

static limn_image *draw_styles(limn_context *context, limn_rect region, const void *engine) {
    return try_styles(context,
                      (limn_render_desc){.width = 96,
                                         .height = 64,
                                         .region = region,
                                         .format = LIMN_FORMAT_RGBA32F,
                                         .samples = 1,
                                         .max_samples = 1,
                                         .engine = *(const limn_engine *)engine},
                      NULL);
}

Test(styles, are_the_same_everywhere) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        assert_same_everywhere(draw_styles, 96, 64, &engine);
    }
}

static bool draw_small(limn_context *context, const void *user, limn_error *error) {
    (void)user;
    limn_image *image = try_styles(context, (limn_render_desc){.width = 8, .height = 8}, error);
    const bool drawn = image != NULL;
    limn_image_destroy(image);
    return drawn;
}

Test(styles, survive_scarce_memory) {
    assert_survives_scarce_memory(draw_small, NULL);
}
