// The Standard Procedural Databases give the ray counts and the pictures that Eric Haines published.
#include "conformance/samples.h"
#include "support/files.h"
#include "support/pictures.h"

#include <math.h>
#include <stdio.h>

static const double TOLERANCE = 0.015;

typedef struct database {
    const char *name;
    uint64_t eye_hits, reflected, refracted, shadow;
    double least_psnr;
    double refracted_tolerance; // where it is not the usual one
} database;

static void expect_count(const char *scene, const char *kind, uint64_t found, uint64_t published,
                         double tolerance) {
    cr_log_info("%s: %s: %ju, published %ju", scene, kind, (uintmax_t)found, (uintmax_t)published);
    cr_expect_leq(fabs((double)found - (double)published), tolerance * (double)published,
                  "%s: %ju %s, but %ju are published", scene, (uintmax_t)found, kind, (uintmax_t)published);
}

// The published rays go through the corners of 512 by 512 pixels.
static void check_counts(limn_renderer *renderer, const database *expected) {
    const limn_render_desc frame = {.width = 513,
                                    .height = 513,
                                    .engine = LIMN_ENGINE_RAY,
                                    .samples = 1,
                                    .max_depth = 5,
                                    .min_weight = LIMN_NONE};
    limn_error error;
    cr_assert_not_null(limn_renderer_draw(renderer, &frame, &error), "%s", error.message);
    const limn_ray_counts rays = limn_renderer_stats(renderer).rays;
    const char *name = expected->name;
    expect_count(name, "eye rays", rays.eye, UINT64_C(513) * 513, 0);
    expect_count(name, "eye rays that hit", rays.eye_hits, expected->eye_hits, TOLERANCE);
    expect_count(name, "reflected rays", rays.reflected, expected->reflected, TOLERANCE);
    expect_count(name, "refracted rays", rays.refracted, expected->refracted,
                 fmax(TOLERANCE, expected->refracted_tolerance));
    expect_count(name, "shadow rays", rays.shadow, expected->shadow, TOLERANCE);
}

// The author's pictures are antialiased, and have the size that the file asks for. They were not made from
// these very files: their edges lie a little apart, the teapot's board has fewer squares, the rings are
// dimmer, and the gears have darker glass and a weaker highlight. So each floor is just under what limn
// reaches.
static void check_picture(limn_renderer *renderer, const database *expected) {
    char name[64];
    (void)snprintf(name, sizeof name, "spd/%s.png", expected->name);
    limn_image *published = test_load_image(sample_path(name));
    limn_error error;
    const limn_image *picture = limn_renderer_draw(
        renderer, &(limn_render_desc){.engine = LIMN_ENGINE_RAY, .samples = 4, .max_depth = 5}, &error);
    cr_assert_not_null(picture, "%s", error.message);
    const double psnr = test_psnr(picture, published);
    cr_log_info("%s: %.1f dB", expected->name, psnr);
    cr_expect_geq(psnr, expected->least_psnr, "%s: only %.1f dB from the author's picture", expected->name,
                  psnr);
    limn_image_destroy(published);
}

static void check(database expected) {
    char name[64];
    (void)snprintf(name, sizeof name, "spd/%s.nff", expected.name);
    limn_scene *scene = load_sample(name);
    limn_error error;
    limn_renderer *renderer = limn_renderer_create(test_context(), scene, &error);
    cr_assert_not_null(renderer, "%s", error.message);
    check_counts(renderer, &expected);
    check_picture(renderer, &expected);
    cr_expect_str_empty(test_warnings());
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
}

Test(spd, balls) {
    check((database){"balls", 263169, 175095, 0, 954368, .least_psnr = 23});
}

Test(spd, gears) {
    check(
        (database){"gears", 245086, 304643, 207564, 2246955, .least_psnr = 19, .refracted_tolerance = 0.05});
}

Test(spd, mount) {
    check((database){"mount", 173125, 354769, 354769, 412922, .least_psnr = 25.5});
}

Test(spd, rings) {
    check((database){"rings", 263169, 315236, 0, 1085002, .least_psnr = 20});
}

Test(spd, teapot) {
    check((database){"teapot", 161120, 225248, 0, 407656, .least_psnr = 18.5});
}

Test(spd, tetra) {
    check((database){"tetra", 49788, 0, 0, 46112, .least_psnr = 25.5});
}

Test(spd, tree) {
    check((database){"tree", 169836, 0, 0, 1097419, .least_psnr = 26});
}
