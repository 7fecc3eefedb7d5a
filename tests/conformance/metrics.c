// The metrics against the results that their authors published.
#include "conformance/samples.h"

#include <limits.h>
#include <stdio.h>

static limn_comparison compare_files(const char *folder, const char *first, const char *second,
                                     limn_compare_desc desc) {
    limn_error error;
    limn_image *images[2];
    for (int32_t i = 0; i < 2; i++) {
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "diff/%s/%s.png", folder, i == 0 ? first : second);
        images[i] = limn_image_load(test_context(), sample_path(path), &error);
        cr_assert_not_null(images[i], "%s", error.message);
    }
    limn_comparison result;
    cr_assert(limn_compare_images(test_context(), images[0], images[1], &desc, &result, &error), "%s",
              error.message);
    limn_image_destroy(images[0]);
    limn_image_destroy(images[1]);
    return result;
}

Test(metrics, pixelmatch_gives_its_published_counts) {
    const struct {
        const char *first, *second;
        double threshold;
        uint64_t count;
    } cases[] = {{"1a", "1b", 0.05, 143},   {"1a", "1b", 0, 106},     {"1a", "1a", LIMN_NONE, 0},
                 {"2a", "2b", 0.05, 12437}, {"3a", "3b", 0.05, 212},  {"4a", "4b", 0.05, 36049},
                 {"5a", "5b", 0.05, 6},     {"6a", "6b", 0.05, 51},   {"6a", "6a", LIMN_NONE, 0},
                 {"7a", "7b", 0, 2448},     {"8a", "5b", 0.05, 32896}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const limn_compare_desc desc = {.metric = LIMN_METRIC_PIXELMATCH, .threshold = cases[i].threshold};
        const uint64_t count =
            compare_files("pixelmatch", cases[i].first, cases[i].second, desc).differing_pixels;
        cr_expect_eq(count, cases[i].count, "%s and %s: %d, not %d", cases[i].first, cases[i].second,
                     (int)count, (int)cases[i].count);
    }
}

Test(metrics, flip_gives_its_published_mean_and_maximum) {
    const limn_comparison result =
        compare_files("flip", "tree-ref", "tree-test", (limn_compare_desc){.metric = LIMN_METRIC_FLIP});
    assert_near(result.flip_mean, 0.133285, 0.0001);
    assert_near(result.max_error, 0.983044, 0.0001);
}
