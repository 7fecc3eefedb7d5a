// Separate contexts share nothing.
#include "robustness/features.h"
#include "support/files.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>

// Criterion's checks are not for other threads, so a worker only reports.
typedef struct worker {
    const char *const *scenes;
    const char *folder;
    limn_error error;
} worker;

enum {
    ENGINES = 3,
    PICTURES = FEATURE_SETS * ENGINES
};

static limn_engine engine_of(int32_t picture) {
    static const limn_engine engines[ENGINES] = {LIMN_ENGINE_RASTER, LIMN_ENGINE_RAY, LIMN_ENGINE_HYBRID};
    const limn_engine engine = engines[picture % ENGINES];
    return engine_draws(engine, picture / ENGINES) ? engine : LIMN_ENGINE_RAY;
}

static const char *picture_path(const worker *self, int32_t picture, char path[PATH_MAX]) {
    static const char *const types[] = {"png", "jpg", "hdr", "ppm", "pfm"};
    (void)snprintf(path, PATH_MAX, "%s%d.%s", self->folder, picture, types[picture % COUNT_OF(types)]);
    return path;
}

// What is saved has been through the file once already, so that each decoder runs too.
static bool make_picture(limn_context *context, worker *self, int32_t picture) {
    char path[PATH_MAX];
    const limn_render_desc desc = {.width = 80, .height = 24, .samples = 2, .engine = engine_of(picture)};
    limn_scene *scene = limn_scene_load(context, self->scenes[picture / ENGINES], NULL, &self->error);
    limn_image *drawn = scene != NULL ? limn_render(context, scene, &desc, &self->error) : NULL;
    limn_image *read =
        drawn != NULL && limn_image_save(drawn, picture_path(self, picture, path), NULL, &self->error)
            ? limn_image_load(context, path, &self->error)
            : NULL;
    const bool ok = read != NULL && limn_image_save(read, path, NULL, &self->error);
    limn_image_destroy(read);
    limn_image_destroy(drawn);
    limn_scene_destroy(scene);
    return ok;
}

static void *work(void *user) {
    worker *self = user;
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 2}, &self->error);
    bool ok = context != NULL;
    for (int32_t picture = 0; ok && picture < PICTURES; picture++) {
        ok = make_picture(context, self, picture);
    }
    limn_context_destroy(context);
    return NULL;
}

Test(threads, two_contexts_at_once_write_what_one_does_alone) {
    const char *scenes[FEATURE_SETS];
    for (feature_set set = 0; set < FEATURE_SETS; set++) {
        scenes[set] = write_features(set);
    }
    // All in one folder, so that they also compete for the names of temporary files.
    worker alone = {scenes, .folder = test_path("alone")};
    worker pair[2] = {{scenes, .folder = test_path("first")}, {scenes, .folder = test_path("second")}};
    pthread_t other;
    cr_assert_eq(pthread_create(&other, NULL, work, &pair[1]), 0);
    (void)work(&pair[0]);
    cr_assert_eq(pthread_join(other, NULL), 0);
    (void)work(&alone);
    cr_assert_eq(alone.error.status, LIMN_OK, "%s", alone.error.message);
    for (const worker *each = pair; each < pair + 2; each++) {
        cr_assert_eq(each->error.status, LIMN_OK, "%s", each->error.message);
        for (int32_t picture = 0; picture < PICTURES; picture++) {
            char path[PATH_MAX];
            const bytes expected = test_read(picture_path(&alone, picture, path));
            const bytes found = test_read(picture_path(each, picture, path));
            cr_assert(found.size == expected.size && memcmp(found.data, expected.data, found.size) == 0,
                      "%s differs", path);
        }
    }
}
