// The environment, fog and exposure, against their formulas in every engine.
#include "formats/scene_text.h"
#include "support/pictures.h"
#include "support/scarce.h"

#include <math.h>

#define BALL "'objects': [{'type': 'sphere', 'material': {%s}}]"
#define WHITE_SKY "'environment': {'type': 'sky', 'zenith': 0.5, 'horizon': 0.5, 'ground': 0.5}, "

static void expect_centre(const limn_scene *scene, limn_vec3 eye, double red, double tolerance) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        const limn_render_desc desc = {.width = 33,
                                       .height = 33,
                                       .samples = 1,
                                       .engine = engine,
                                       .format = LIMN_FORMAT_RGBA32F,
                                       .viewpoint.position = eye};
        limn_error error = {0};
        limn_image *image = limn_render(test_context(), scene, &desc, &error);
        cr_assert_not_null(image, "%s", error.message);
        assert_near(limn_image_get(image, 16, 16).r, red, tolerance);
        limn_image_destroy(image);
    }
}

static const char *save(limn_image *image, const char *name) {
    const char *path = test_path(name);
    cr_assert(limn_image_save(image, path, NULL, NULL));
    limn_image_destroy(image);
    return path;
}

// Its light is 1 + d . (0.3, 0.4, 0.5) in the direction d.
static const char *write_panorama(void) {
    limn_image *image = test_image(test_context(), 128, 64, LIMN_FORMAT_RGBA32F);
    for (int32_t y = 0; y < 64; y++) {
        for (int32_t x = 0; x < 128; x++) {
            const double around = (x + 0.5 - 64) * LIMN_PI / 64;
            const double down = (y + 0.5) * LIMN_PI / 64;
            const float light =
                (float)(1 + 0.4 * cos(down) + sin(down) * (0.3 * sin(around) - 0.5 * cos(around)));
            limn_image_set(image, x, y, (limn_rgba){light, light, light, 1});
        }
    }
    return save(image, "around.pfm");
}

Test(atmosphere, white_things_vanish_in_a_furnace) {
    static const char *const materials[] = {
        "'type': 'classic', 'color': 1", "'color': 1, 'metallic': 0, 'roughness': 0.7",
        "'color': 1, 'metallic': 1, 'roughness': 0", "'type': 'classic', 'color': 1, 'transmission': 1"};
    for (size_t i = 0; i < 4; i++) {
        expect_centre(load_scene(WHITE_SKY BALL, materials[i]), (limn_vec3){0, 0, 5}, 0.5, 0.01);
    }
}

// The cosine law keeps two thirds of a linear term.
Test(atmosphere, a_panorama_is_seen_mirrored_and_gathered) {
    const limn_load_desc load = {.environment = write_panorama()};
    const struct {
        const char *path;
        double share; // of the slope towards the eye
    } cases[] = {{write_scene("empty.json", "'objects': []"), -1},
                 {write_scene("mirror.json", BALL, "'type': 'classic', 'color': 0, 'reflection': 1"), 1},
                 {write_scene("matt.json", BALL, "'type': 'classic', 'color': 1"), 2.0 / 3}};
    const limn_vec3 eyes[] = {{5, 0, 0}, {0, 0, -5}, {0, 3, 4}, {-3, -4, 0}};
    for (size_t c = 0; c < 3; c++) {
        const limn_scene *scene = load_path(cases[c].path, &load);
        for (size_t i = 0; i < 4; i++) {
            const double slope = limn_vec3_dot(eyes[i], (limn_vec3){0.3, 0.4, 0.5}) / 5;
            expect_centre(scene, eyes[i], 1 + cases[c].share * slope, 0.01);
        }
    }
}

// Light that enters at 45 degrees, into an index of the square root of 2, goes on at 30.
Test(atmosphere, glass_bends_it_by_snells_law) {
    (void)write_panorama();
    const limn_scene *scene = load_scene(
        "'environment': {'file': 'around.pfm', 'refract': true}, 'objects': [{'type': 'rectangle', "
        "'material': "
        "{'type': 'classic', 'color': 1, 'transmission': 1, 'ior': 1.41421356, 'fresnel': false}}]");
    expect_centre(scene, (limn_vec3){0, 3, 3}, 1 - 0.4 * sqrt(0.75) - 0.5 * 0.5, 0.01);
}

Test(atmosphere, faces_and_crosses_lie_where_they_are_named) {
    static const struct {
        const char *name;
        int32_t column, row;
        limn_vec3 eye;
    } faces[] = {{"r.pfm", 2, 1, {-1, 0, 0}},  {"l.pfm", 0, 1, {1, 0, 0}}, {"t.pfm", 1, 0, {0, -1, 0.1}},
                 {"d.pfm", 1, 2, {0, 1, 0.1}}, {"f.pfm", 1, 1, {0, 0, 1}}, {"b.pfm", 3, 1, {0, 0, -1}}};
    limn_image *wide = test_image(test_context(), 16, 12, LIMN_FORMAT_RGBA32F);
    limn_image *tall = test_image(test_context(), 12, 16, LIMN_FORMAT_RGBA32F);
    for (int32_t i = 0; i < 6; i++) {
        limn_image *face = test_image(test_context(), 4, 4, LIMN_FORMAT_RGBA32F);
        const limn_rgba color = {(float)i + 1, 0, 0, 1};
        for (int32_t k = 0; k < 16; k++) {
            limn_image_set(face, k % 4, k / 4, color);
            limn_image_set(wide, 4 * faces[i].column + k % 4, 4 * faces[i].row + k / 4, color);
            limn_image_set(tall, 4 * (i < 5 ? faces[i].column : 1) + k % 4,
                           4 * (i < 5 ? faces[i].row : 3) + k / 4, color);
        }
        (void)save(face, faces[i].name);
    }
    (void)save(wide, "wide.pfm");
    (void)save(tall, "tall.pfm");
    static const char *const sources[] = {
        "'file': 'wide.pfm'", "'file': 'tall.pfm'",
        ("'type': 'faces', 'right': 'r.pfm', 'left': 'l.pfm', 'top': 't.pfm', 'bottom': 'd.pfm', "
         "'front': 'f.pfm', 'back': 'b.pfm'")};
    for (size_t source = 0; source < 3; source++) {
        const limn_scene *scene = load_scene("'environment': {%s}", sources[source]);
        for (int32_t i = 0; i < 6; i++) {
            expect_centre(scene, faces[i].eye, i + 1, 1e-3);
        }
    }
    expect_centre(load_scene("'environment': {'file': 'wide.pfm', 'rotation': 90, 'intensity': 2}"),
                  (limn_vec3){1, 0, 0}, 10, 1e-3);
}

Test(atmosphere, fog_and_exposure_follow_their_formulas) {
    const struct {
        const char *fog;
        double clear;
    } cases[] = {{"'type': 'linear', 'start': 1, 'end': 11", 0.7},
                 {"'density': 0.2", exp(-0.8)},
                 {"'type': 'squared', 'density': 0.2", exp(-0.64)}};
    for (size_t i = 0; i < 3; i++) {
        const limn_scene *scene =
            load_scene("'fog': {'color': 0.25, %s}, 'render': {'exposure': 3}, 'objects': [{'type': 'box', "
                       "'size': 2, 'material': {'type': 'unlit', 'color': 1}}]",
                       cases[i].fog);
        expect_centre(scene, (limn_vec3){0, 0, 5}, 3 * (0.25 + 0.75 * cases[i].clear), 1e-4);
    }
    expect_load_error(write_scene("bad.json", "'fog': {'type': 'linear', 'start': 2, 'end': 1}"),
                      "fog: the fog's end must lie beyond its start");
}

static limn_image *draw_dusk(limn_context *context, limn_rect region, const void *user) {
    const limn_render_desc desc = {
        .width = 96, .height = 54, .region = region, .engine = *(const limn_engine *)user};
    return limn_render(context, load_path("scenes/dusk.json", NULL), &desc, NULL);
}

Test(atmosphere, is_the_same_everywhere) {
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_HYBRID; engine++) {
        assert_same_everywhere(draw_dusk, 96, 54, &engine);
    }
}

// The suite `scarce` does the same for a panorama, overlays and stereo, in each engine.
Test(atmosphere, memory_may_run_out) {
    assert_render_survives_scarce_memory(load_scene(WHITE_SKY "'fog': {'density': 0.1}, " BALL, ""),
                                         (limn_render_desc){.width = 8, .height = 8});
}
