// Strips, ranges of frames, and resuming.
#include "cli/shell.h"

#include <stdio.h>

#define STILL "limn render wedge.obj --size 60x45 "
#define TURN "limn render wedge.obj --size 16x16 --turntable --frames 10 "

static void assert_same_in_strips(const char *flags) {
    char command[512];
    (void)snprintf(command, sizeof command,
                   STILL "%s -o whole && " STILL
                         "%s --strip-height 7 --threads 2 -o strips && cmp whole strips",
                   flags, flags);
    assert_runs(command);
}

Test(big_jobs, strips_change_no_byte) {
    assert_same_in_strips("--ground on --occlusion-distance 1");
    assert_same_in_strips("--engine ray --background transparent");
    assert_same_in_strips("--engine hybrid --stereo anaglyph --format hdr");
    assert_same_in_strips("--background transparent --region 28,18,4,9"); // which is all opaque
    assert_same_in_strips("--region 5,3,50,40 --pass depth --format pfm --repeat 2");
    assert_same_in_strips("--format jpeg --quality 50");
    assert_same_in_strips("--turntable --frames 3 --format y4m");
    assert_runs(TURN "--format png -o - >whole && " TURN "--format png --strip-height 5 -o - | cmp - whole");
}

Test(big_jobs, strips_add_up_in_the_stats) {
    json_t *report = json_printed_by(STILL "--engine ray --samples 2 --strip-height 7 --repeat 2 --stats -");
    cr_assert_eq(json_integer_value(json_object_get(json_object_get(report, "rays"), "eye")), 60 * 45 * 2);
    cr_assert_eq(json_integer_value(json_object_get(json_object_get(report, "camera"), "height")), 45);
    cr_assert_null(json_object_get(report, "frames"));
    json_decref(report);
}

Test(big_jobs, strips_that_cannot_be_written_change_nothing) {
    assert_runs("echo old >a.ppm");
    const int32_t files = test_count_files(test_path(""));
    assert_fails("ulimit -f 4; " STILL "--strip-height 7 -o a.ppm", "a.ppm: cannot write: File too large");
    assert_fails("TMPDIR=absent " STILL "--strip-height 7 -o -", "absent: cannot write: No such file");
    cr_assert_str_eq(test_read_text(test_path("a.ppm")), "old\n");
    cr_assert_eq(test_count_files(test_path("")), files);
}

Test(big_jobs, a_range_keeps_the_numbers_and_the_pixels) {
    assert_runs("mkdir all part; " TURN "-o 'all/{frame}.png'");
    cr_assert_str_eq(assert_runs(TURN "--frame-range 1-:4 -o 'part/{frame}.png' && cd part && echo *"),
                     "1.png 5.png 9.png\n");
    assert_runs("for r in 0 2-4 6-8:2 7-7; do " TURN
                "--frame-range $r -o 'part/{frame}.png'; done; diff -r all part");
    assert_runs(TURN "--frame-range 3 -o a.png && cmp a.png all/3.png");
    assert_runs(TURN "--frame-range 8-99 --format png -o - >two && cat all/8.png all/9.png | cmp - two");
    assert_runs(TURN "--frame-range 8- -o a.y4m && tail -n +2 a.y4m >end && " TURN
                     "-o - | tail -c 780 | cmp - end");
    // Without --frames, the turn takes 96.
    assert_runs(
        "limn render wedge.obj --size 16x16 --turntable --frame-range 48 && cmp wedge-0048.png all/5.png");
}

Test(big_jobs, a_bad_range_is_refused_and_a_late_one_is_empty) {
    static const char *const bad[] = {"3-2",  "-4",      "1-5:0",         "1:2", "1-2-3",
                                      "1-5:", "1000000", "0-99999999999", "x"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        char command[128];
        (void)snprintf(command, sizeof command, TURN "--frame-range=%s", bad[i]);
        assert_fails(command, "expected frames from 0");
    }
    assert_fails(TURN "--frame-range 1-2 -o a.png", "every frame would write it");
    const outcome late =
        shell(TURN "--frame-range 10-19 && limn render wedge.obj --frame-range 1- && echo *.png");
    cr_assert_str_eq(late.out, "*.png\n");
    assert_contains(late.err, "starts after the last frame, which is 9");
    assert_contains(late.err, "starts after the last frame, which is 0");
}

Test(big_jobs, skipping_draws_only_what_is_missing) {
    assert_runs("mkdir all part; " TURN "-o 'all/{frame}.png' && cp all/[0-4].png part && : >part/1.png && "
                "echo kept | tee all/7.png >part/7.png");
    json_t *report =
        json_printed_by(TURN "--skip-existing -o 'part/{frame}.png' --stats - && diff -r all part");
    cr_assert_eq(json_array_size(json_object_get(report, "frames")), 5);
    json_decref(report);
    cr_assert_str_eq(
        assert_runs("echo kept >wedge.png; " STILL "square.gltf --skip-existing && cat wedge.png"), "kept\n");
    assert_runs("limn diff square.png square.png");
}

Test(big_jobs, with_nothing_to_draw_nothing_is_loaded) {
    assert_runs("echo damaged | tee bad.glb bad.png bad.y4m bad-0000.png >bad-0001.png");
    assert_runs("for flags in '' '-o bad.y4m' '--frames 2' '--frame-range 0-1'; do "
                "limn render bad.glb --skip-existing $flags || exit; done");
    assert_fails("limn render bad.glb --skip-existing --frames 3", "bad.glb");
    assert_fails("limn render bad.glb --skip-existing --fps 24", "bad.glb");
}
