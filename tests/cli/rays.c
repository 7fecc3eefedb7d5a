// The ray engine's flags reach the engine.
#include "cli/shell.h"

#include <stdio.h>

// A dim mirror ball on a dim mirror floor, under one light.
static void write_scene(void) {
    test_write_text("ball.nff", "v from 0 -5 2 at 0 0 1 resolution 24 24\nl 3 -2 9\nf 1 1 1 .8 .05 9 0 1\n"
                                "s 0 0 1 1\np 4 -3 -3 0 3 -3 0 3 3 0 -3 3 0\n");
}

static json_int_t count_rays(const char *kind, const char *flags) {
    char command[256];
    write_scene();
    (void)snprintf(command, sizeof command, "limn render ball.nff --engine ray --stats - %s", flags);
    json_t *report = json_printed_by(command);
    const json_t *count = json_object_get(json_object_get(report, "rays"), kind);
    cr_assert(json_is_integer(count));
    const json_int_t value = json_integer_value(count);
    json_decref(report);
    return value;
}

Test(ray_options, samples) {
    const json_int_t pixels = (json_int_t)24 * 24;
    cr_assert_eq(count_rays("eye", "--samples 1"), pixels);
    cr_assert_eq(count_rays("eye", "--samples 7"), pixels * 7);
    const json_int_t adaptive = count_rays("eye", "--samples 4 --max-samples 64");
    cr_assert(adaptive > pixels * 4 && adaptive < pixels * 64);
}

Test(ray_options, depth_and_weight_prune_the_tree) {
    cr_assert_eq(count_rays("reflected", "--max-depth 1"), 0);
    cr_assert_eq(count_rays("reflected", "--min-weight 0.1"), 0);
    cr_assert_eq(count_rays("reflected", "--samples 1 --max-depth 2"), count_rays("eye_hits", "--samples 1"));
    cr_assert_gt(count_rays("reflected", "--samples 1 --min-weight 0"),
                 count_rays("reflected", "--samples 1"));
}

Test(ray_options, shadows_and_occlusion) {
    cr_assert_gt(count_rays("shadow", "--shadows on"), 0);
    cr_assert_eq(count_rays("shadow", "--shadows off"), 0);
    const char *repeats = assert_runs(
        "for flags in '' --occlusion-distance=0 --occlusion-distance=2 '--occlusion-distance=2 "
        "--light-samples=9';"
        "do limn render ball.nff --engine ray --lighting studio $flags -o - | cksum; done | uniq -c | "
        "awk '{printf $1}'");
    cr_assert_str_eq(repeats, "211");
}

Test(ray_options, shapes_count_as_something_to_see) {
    test_write_text("behind.nff", "v from 0 -5 0 at 0 -9 0 resolution 8 8\ns 0 0 0 1\n");
    assert_contains(assert_runs("limn info behind.nff"), "shapes      1\n");
    assert_contains(assert_runs("limn info behind.nff --json"), "\"shapes\": 1,");
    assert_contains(shell("limn render behind.nff --engine ray").err,
                    "nothing is visible from the file's camera");
    assert_runs("limn render behind.nff --engine ray --view iso && limn render behind.nff --view iso");
}

Test(ray_options, the_background_is_exact_in_a_scene_without_the_srgb_curve) {
    write_scene();
    assert_contains(assert_runs("limn render ball.nff --engine ray --background 41427A --format ppm -o -"),
                    "255\nABzABz");
    assert_contains(assert_runs("limn render ball.nff --background 41427A --format ppm -o -"), "255\nABzABz");
}
