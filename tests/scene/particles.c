#include "formats/scene_text.h"
#include "support/pictures.h"

// Ten pixels to the unit in a picture of 80 by 80, with the origin in the middle.
#define STAGE                                                                                                \
    "'camera': {'type': 'orthographic', 'height': 8, 'position': [0, 0, 20], 'target': [0, 0, 0]}, "         \
    "'background': [0, 0, 0.25], "
#define GLOW "'type': 'particles', 'material': {'type': 'unlit', 'alpha_mode': 'add'}, "

static const limn_engine ENGINES[] = {LIMN_ENGINE_RASTER, LIMN_ENGINE_RAY, LIMN_ENGINE_HYBRID};

static limn_image *draw(const limn_scene *scene, limn_engine engine, double time) {
    const limn_render_desc desc = {.width = 80,
                                   .height = 80,
                                   .engine = engine,
                                   .time = time,
                                   .format = LIMN_FORMAT_RGBA32F,
                                   .tonemap = LIMN_TONEMAP_NONE};
    limn_error error = {0};
    limn_image *image = limn_render(test_context(), scene, &desc, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

Test(particles, fade_whatever_material_they_inherit) {
#define FADING "{'type': 'particles', 'count': 1, 'start_size': 1, 'end_opacity': 0}"
    const limn_scene *scene =
        load_scene(STAGE "'objects': [{'material': {'type': 'unlit'}, 'objects': [" FADING
                         ", {'type': 'box', 'position': [3, 0, 0]}]}]");
    for (size_t i = 0; i < COUNT_OF(ENGINES); i++) {
        limn_image *image = draw(scene, ENGINES[i], 0.75);
        assert_near(limn_image_get(image, 40, 40).r, 0.25, 1e-3);
        assert_near(limn_image_get(image, 70, 40).r, 1, 1e-3);
        limn_image_destroy(image);
    }
    cr_assert_eq(limn_scene_material(scene, 1)->alpha_mode, LIMN_ALPHA_OPAQUE);
    cr_assert_eq(limn_scene_material(load_scene("'objects': [" FADING "]"), 1)->alpha_mode, LIMN_ALPHA_BLEND);
}

Test(particles, fly_by_the_ballistic_formula) {
    const limn_scene *scene =
        load_scene(STAGE "'objects': [{" GLOW "'count': 1, 'lifetime': 2, 'start_size': 1, 'position': [-3, "
                         "0, 0], 'velocity': [3, 7, 0], 'gravity': [0, -8, 0]}]");
    for (size_t i = 0; i < 9; i++) {
        const double age = 0.5 * (double)(i % 3 + 1);
        limn_image *image = draw(scene, ENGINES[i / 3], age + 2 * (double)(i % 3)); // later lives are alike
        limn_vec3 sum = {0};
        for (int32_t y = 0; y < 80; y++) {
            for (int32_t x = 0; x < 80; x++) {
                const limn_vec3 place = {(x - 39.5) / 10, (39.5 - y) / 10, 1};
                sum = limn_vec3_add(sum, limn_vec3_scale(place, limn_image_get(image, x, y).r));
            }
        }
        assert_near(sum.z, 100, 1);
        assert_near(sum.x / sum.z, -3 + 3 * age, 0.01);
        assert_near(sum.y / sum.z, 7 * age - 4 * age * age, 0.01);
        limn_image_destroy(image);
    }
}

Test(particles, add_their_light_and_hide_nothing) {
    const limn_scene *scene = load_scene(
        STAGE "'objects': [{" GLOW "'count': 3, 'start_size': 1, 'velocity': [0, 0, 1], 'start_color': [0.5, "
              "0, 0], 'start_opacity': 0.5, 'end_opacity': 0.5}]");
    for (size_t i = 0; i < 3; i++) {
        limn_image *image = draw(scene, ENGINES[i], 0);
        assert_near(limn_image_get(image, 41, 42).r, 3 * 0.5 * 0.5, 0.005);
        assert_near(limn_image_get(image, 41, 42).b, 0.25, 0.005);
        limn_image_destroy(image);
    }
}

// The one in front is the older, half way from black to red.
Test(particles, blend_from_back_to_front) {
    const limn_scene *scene = load_scene(
        STAGE
        "'objects': [{'type': 'particles', 'material': {'type': 'unlit', 'alpha_mode': 'blend'}, 'count': 2, "
        "'start_size': 1, 'velocity': [0, 0, 1], 'start_color': [0, 0, 0], 'end_color': [1, 0, 0]}]");
    for (size_t i = 0; i < 3; i++) {
        limn_image *image = draw(scene, ENGINES[i], 0.5);
        assert_near(limn_image_get(image, 41, 42).r, 0.5, 0.005);
        limn_image_destroy(image);
    }
}

Test(particles, of_a_burst_are_born_together_and_once) {
    const limn_scene *scene =
        load_scene(STAGE "'objects': [{" GLOW "'count': 3, 'burst': true, 'start_size': 1, "
                         "'velocity': [4, 0, 0], 'source_radius': 0.1}]");
    for (size_t i = 0; i < 6; i++) {
        const bool is_over = i >= 3;
        limn_image *image = draw(scene, ENGINES[i % 3], is_over ? 1.5 : 0.5);
        assert_near(limn_image_get(image, 61, 42).r, is_over ? 0 : 3, 0.005);
        assert_near(limn_image_get(image, 41, 42).r, 0, 0);
        limn_image_destroy(image);
    }
}

// An atlas of 2 by 2 cells, each of 2 by 2 texels, whose red counts the texels in reading order.
static void write_atlas(void) {
    uint8_t texels[16][4];
    for (uint8_t i = 0; i < 16; i++) {
        memcpy(texels[i], (uint8_t[]){16 * i, 0, 0, 255}, 4);
    }
    write_png("atlas.png", (const uint8_t(*)[4])texels, 4, 4);
}

Test(particles, show_their_cells_in_reading_order_and_upright_however_the_emitter_is_mirrored) {
    static const char *const scales[] = {"1", "[-1, 1, 1]", "[1, -1, 1]", "[1, 1, -1]", "-1"};
    write_atlas();
    for (size_t mirror = 0; mirror < COUNT_OF(scales); mirror++) {
        const limn_scene *scene = load_scene(
            STAGE "'objects': [{'type': 'particles', 'count': 1, 'start_size': 4, 'columns': 2, 'rows': 2, "
                  "'scale': %s, 'material': {'type': 'unlit', 'double_sided': false, "
                  "'color_map': {'file': 'atlas.png', 'filter': 'nearest'}}}]",
            scales[mirror]);
        for (int32_t cell = 0; cell < 4; cell++) {
            limn_image *image = draw(scene, ENGINES[cell % 3], (cell + 0.5) / 4);
            for (int32_t corner = 0; corner < 4; corner++) {
                const int32_t texel = 8 * (cell / 2) + 2 * (cell % 2) + 4 * (corner / 2) + corner % 2;
                cr_expect_float_eq(limn_image_get(image, 30 + 20 * (corner % 2), 30 + 20 * (corner / 2)).r,
                                   limn_srgb_to_linear(16 * texel / 255.0), 1e-3,
                                   "scale %s, cell %d, corner %d", scales[mirror], cell, corner);
            }
            limn_image_destroy(image);
        }
    }
}

static limn_image *draw_sparks(limn_context *context, limn_rect region, const void *user) {
    const limn_render_desc desc = {
        .width = 64, .height = 48, .region = region, .engine = *(const limn_engine *)user, .time = 0.3};
    return limn_render(context, load_path("scenes/sparks.json", NULL), &desc, NULL);
}

Test(particles, are_the_same_everywhere) {
    assert_same_everywhere(draw_sparks, 64, 48, &ENGINES[0]);
    assert_same_everywhere(draw_sparks, 64, 48, &ENGINES[1]);
}

Test(particles, do_not_depend_on_earlier_frames) {
    limn_image *alone = draw_sparks(test_context(), (limn_rect){0}, &ENGINES[1]);
    limn_renderer *renderer =
        limn_renderer_create(test_context(), load_path("scenes/sparks.json", NULL), NULL);
    limn_render_desc desc = {
        .width = 64, .height = 48, .engine = LIMN_ENGINE_RAY, .time = 1, .view = LIMN_VIEW_LEFT};
    limn_frame_info info;
    cr_assert(limn_renderer_draw(renderer, &desc, NULL) != NULL &&
              limn_renderer_plan(renderer, &desc, &info, NULL));
    assert_near(info.duration, 1.35, 0);
    desc.time = 0.3;
    desc.view = LIMN_VIEW_DEFAULT;
    assert_same_pixels(alone, limn_renderer_draw(renderer, &desc, NULL), 0, 0, "a later frame");
    limn_image_destroy(alone);
    limn_renderer_destroy(renderer);
}

Test(particles, are_limited_in_number) {
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_id emitter = limn_scene_add_emitter(scene, &(limn_emitter_desc){.count = 1001}, NULL);
    for (int32_t i = 0; i < 1000; i++) {
        cr_assert(limn_scene_add_node(scene, &(limn_node_desc){.mesh = emitter}, NULL));
    }
    limn_error error = {0};
    cr_assert_null(limn_renderer_create(test_context(), scene, &error));
    assert_contains(error.message, "more than 1000000 particles");
    cr_assert_eq(limn_scene_add_emitter(scene, &(limn_emitter_desc){.count = LIMN_MAX_PARTICLES}, NULL), 0);
    limn_scene_destroy(scene);
}
