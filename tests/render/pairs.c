// Features in combination. Each engine has its own code for them, so each is the other's test.
#include "formats/scene_text.h"
#include "support/pictures.h"

enum {
    WIDTH = 96,
    HEIGHT = 64
};

#define CAMERA "'camera': {'position': [0, 2, 6], 'target': [0, 1, 0]}, "
#define PARALLEL "'camera': {'type': 'orthographic', 'position': [0, 2, 6], 'target': [0, 1, 0]}, "
#define SKY "'environment': {'type': 'sky', 'sun': [0.2, 0.1, -1]}, "
#define FOG "'fog': {'density': 0.1}, "
#define CLEAR "'background': 'transparent', "
#define LABEL "'overlays': [{'text': 'box', 'anchor': [-1.5, 2, 0]}], "
#define STEREO "'eye_separation': 0.9, 'convergence': 4, 'stereo': "
#define CUT "'clip_planes': [{'position': [0, 1.2, 0], 'normal': [1, 2, 1]}], "

// A box, two veils that cross, and sparks that fly through them.
#define THINGS                                                                                               \
    "'objects': [{'type': 'box', 'size': 1.2, 'position': [-1.5, 0.6, 0], 'material': {'type': 'unlit'}},"   \
    "{'type': 'rectangle', 'position': [0, 1, 0], 'normal': [1, 0, 1], 'material': 'red'},"                  \
    "{'type': 'rectangle', 'position': [0, 1, 0], 'normal': [-1, 0, 1], 'material': 'green'},"               \
    "{'type': 'particles', 'count': 12, 'position': [0, 0.3, 0], 'velocity': [0, 2, 0], 'spread': 1.5, "     \
    "'start_size': 0.4, 'material': {'type': 'unlit', 'color': [0, 0, 0.5], 'alpha_mode': 'add'}}],"         \
    "'materials': {'red': {'type': 'unlit', 'color': [1, 0, 0], 'opacity': 0.5},"                            \
    "'green': {'type': 'unlit', 'color': [0, 1, 0], 'opacity': 0.5}}, "

static const char *const PAIRS[][2] = {
    {CAMERA SKY LABEL, STEREO "'side_by_side', "},
    {CAMERA SKY FOG, STEREO "'anaglyph', " CUT},
    {CAMERA CLEAR FOG LABEL, STEREO "'side_by_side', 'lens_distortion': [0.2, 0.2], "},
    {CAMERA CLEAR SKY, CUT},
    {PARALLEL SKY FOG LABEL, CUT},
};

static const limn_scene *load_pair(size_t pair) {
    return load_scene(THINGS "%s 'render': {%s 'exact_transparency': true, 'samples': 4}", PAIRS[pair][0],
                      PAIRS[pair][1]);
}

typedef struct shot {
    const limn_scene *scene;
    limn_engine engine;
} shot;

static limn_image *draw(limn_context *context, limn_rect region, const void *user) {
    const shot *of = user;
    const limn_render_desc desc = {.width = WIDTH, .height = HEIGHT, .region = region, .engine = of->engine};
    limn_error error = {0};
    limn_image *image = limn_render(context, of->scene, &desc, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

static void expect_engines_agree(const limn_scene *scene, const char *what) {
    limn_image *traced = draw(test_context(), (limn_rect){0}, &(shot){scene, LIMN_ENGINE_RAY});
    for (int32_t i = 0; i < 2; i++) {
        const shot other = {scene, i == 0 ? LIMN_ENGINE_RASTER : LIMN_ENGINE_HYBRID};
        limn_image *image = draw(test_context(), (limn_rect){0}, &other);
        cr_expect_gt(test_psnr(image, traced), 40, "%s, engine %d: %g dB", what, other.engine,
                     test_psnr(image, traced));
        limn_image_destroy(image);
    }
    limn_image_destroy(traced);
}

Test(pairs, look_alike_in_every_engine) {
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++) {
        expect_engines_agree(load_pair(i), PAIRS[i][1]);
    }
}

Test(pairs, of_eyes_see_the_ground_alike_in_every_engine) {
    expect_engines_agree(load_scene(CAMERA SKY FOG
                                    "'lights': [{'type': 'directional', 'position': [-1, 1, -1]}],"
                                    "'objects': [{'type': 'box', 'material': {'type': 'unlit'}}],"
                                    "'render': {'ground': true, 'samples': 1, " STEREO "'anaglyph'}"),
                         "ground");
}

Test(pairs, are_the_same_everywhere) {
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++) {
        assert_same_everywhere(draw, WIDTH, HEIGHT, &(shot){load_pair(i), LIMN_ENGINE_RASTER + i % 3});
    }
}
