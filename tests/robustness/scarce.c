// Each allocation fails in turn, from the file to the picture. The rooms' own tests do the same for each
// reader, codec, the canvas and the pipeline.
#include "support/scarce.h"

#include "robustness/features.h"
#include "support/files.h"

typedef struct drawing {
    const char *path;
    const limn_scene *scene; // or NULL, to load the path
    limn_render_desc desc;
    const limn_image *expected;
} drawing;

// A failure that is passed over must not change the picture.
static bool draw(limn_context *context, const void *user, limn_error *error) {
    const drawing *job = user;
    limn_image *image = limn_render(context, job->scene, &job->desc, error);
    cr_assert(image == NULL || images_are_equal(image, job->expected), "%s is drawn differently", job->path);
    limn_image_destroy(image);
    return image != NULL;
}

static bool load(limn_context *context, const void *user, limn_error *error) {
    const drawing *job = user;
    limn_scene *scene = limn_scene_load(context, job->path, NULL, error);
    if (scene != NULL) {
        drawing loaded = *job;
        loaded.scene = scene;
        cr_assert(draw(test_context(), &loaded, error), "%s", error->message);
    }
    limn_scene_destroy(scene);
    return scene != NULL;
}

static void try_work(scarce_work *work, const char *path, limn_render_desc desc) {
    drawing job = {path, load_path(path, NULL), desc, NULL};
    job.desc.width = 12;
    job.desc.height = 9;
    job.desc.samples = 2;
    limn_error error;
    limn_image *expected = limn_render(test_context(), job.scene, &job.desc, &error);
    cr_assert_not_null(expected, "%s: %s", path, error.message);
    job.expected = expected;
    assert_survives_scarce_memory(work, &job);
    limn_image_destroy(expected);
}

static void try_engine(limn_engine engine) {
    for (feature_set set = 0; set < FEATURE_SETS; set++) {
        if (engine_draws(engine, set)) {
            try_work(draw, write_features(set), (limn_render_desc){.engine = engine});
        }
    }
    for (limn_render_pass pass = LIMN_PASS_DEPTH; pass <= LIMN_PASS_ID; pass++) {
        try_work(draw, write_features(FEATURES_SURFACES), (limn_render_desc){.engine = engine, .pass = pass});
    }
}

Test(scarce, loading_each_feature) {
    for (feature_set set = 0; set < FEATURE_SETS; set++) {
        try_work(load, write_features(set), (limn_render_desc){.engine = LIMN_ENGINE_RAY});
    }
}

Test(scarce, rasterizing_each_feature) {
    try_engine(LIMN_ENGINE_RASTER);
}

Test(scarce, tracing_each_feature) {
    try_engine(LIMN_ENGINE_RAY);
}

Test(scarce, each_feature_in_the_hybrid) {
    try_engine(LIMN_ENGINE_HYBRID);
}

static bool compare_files(limn_context *context, const void *user, limn_error *error) {
    const char *const paths[] = {test_path("a.png"), test_path("b.png")};
    limn_image *images[2];
    limn_comparison result;
    limn_image *picture = NULL;
    const limn_compare_desc desc = {.metric = *(const limn_metric *)user, .picture = &picture};
    const bool ok = limn_image_load_all(context, paths, 2, images, error) &&
                    limn_compare_images(context, images[0], images[1], &desc, &result, error);
    cr_assert(!ok || (result.differing_pixels > 0 && picture != NULL));
    limn_image_destroy(picture);
    limn_image_destroy(images[0]);
    limn_image_destroy(images[1]);
    return ok;
}

Test(scarce, comparing_files_by_each_metric) {
    write_png("a.png", (const uint8_t[][4]){{0, 0, 0, 255}}, 1, 1);
    write_png("b.png", (const uint8_t[][4]){{255, 255, 255, 255}}, 1, 1);
    for (limn_metric metric = LIMN_METRIC_EXACT; metric <= LIMN_METRIC_FLIP; metric++) {
        assert_survives_scarce_memory(compare_files, &metric);
    }
}
