// limn diff, as a user runs it.
#include "cli/shell.h"
#include "support/pictures.h"

#include <math.h>
#include <stdio.h>

// 20 by 10 and grey, but for the pixels from (3, 2) on, in which one channel is `change` higher.
static void write_picture(const char *name, int32_t changed_pixels, int32_t channel, int32_t change) {
    limn_image *image = test_image(test_context(), 20, 10, LIMN_FORMAT_RGBA8);
    for (int32_t i = 0; i < 200; i++) {
        uint8_t *pixel = memcpy(test_pixel(image, i % 20, i / 20), (uint8_t[]){100, 100, 100, 255}, 4);
        pixel[channel] = (uint8_t)(pixel[channel] + (i >= 43 && i < 43 + changed_pixels ? change : 0));
    }
    cr_assert(limn_image_save(image, test_path(name), NULL, NULL));
    limn_image_destroy(image);
}

static void write_pictures(void) {
    write_picture("a.png", 0, 0, 0);
    write_picture("b.png", 4, 1, 51); // 2% of the pixels, by 0.2
    test_write_text("small.pgm", "P2 2 1 255 0 0");
}

TestSuite(diff, .init = write_pictures);

static const char *printed(int status, const char *command) {
    const outcome result = shell(command);
    cr_assert_eq(result.status, status, "%s: exit %d: %s%s", command, result.status, result.out, result.err);
    return result.out;
}

static void assert_prints(int status, const char *command, const char *expected) {
    const char *text = printed(status, command);
    cr_assert_str_eq(text, expected, "%s printed %s", command, text);
}

static void assert_limits_give(int status, const char *limits) {
    char command[256];
    (void)snprintf(command, sizeof command, "limn diff a.png b.png %s", limits);
    (void)printed(status, command);
}

// The report must have each key of `expected`, with its value. Single quotes stand for double ones.
static void assert_reports(int status, const char *command, const char *expected) {
    char text[1024];
    for (size_t i = 0; i <= strlen(expected); i++) {
        text[i] = (char)(expected[i] == '\'' ? '"' : expected[i]);
    }
    const char *out = printed(status, command);
    json_t *report = json_loads(out, 0, NULL);
    json_t *wanted = json_loads(text, 0, NULL);
    cr_assert(report != NULL && wanted != NULL, "%s", out);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(wanted, key, value) {
        cr_assert(json_equal(value, json_object_get(report, key)), "%s in %s", key, out);
    }
    json_decref(report);
    json_decref(wanted);
}

static double reported(const char *command, const char *key) {
    json_t *report = json_loads(printed(1, command), 0, NULL);
    const double number = json_is_number(json_object_get(report, key))
                              ? json_number_value(json_object_get(report, key))
                              : (double)NAN;
    json_decref(report);
    return number;
}

Test(diff, equal_pixels_are_the_same_in_any_type_of_file) {
    write_picture("a.ppm", 0, 0, 0);
    assert_prints(0, "limn diff a.png a.ppm", "same\n");
    assert_reports(
        0, "limn diff a.png a.ppm --json",
        "{'verdict': 'same', 'passed': true, 'differing_pixels': 0, 'max_error': 0.0, 'psnr': null,"
        " 'box': null}");
}

Test(diff, a_difference_is_counted_measured_and_boxed) {
    assert_prints(
        1, "limn diff a.png b.png",
        "different: 4 of 200 pixels differ (2%) in the box 3,2,4,1; largest error 0.2, PSNR 35.74 dB\n");
    assert_reports(
        1, "limn diff a.png b.png --json",
        "{'verdict': 'different', 'passed': false, 'metric': 'exact', 'compared_pixels': 200,"
        " 'differing_pixels': 4, 'max_error': 0.2, 'box': {'x': 3, 'y': 2, 'width': 4, 'height': 1}}");
    assert_near(reported("limn diff a.png b.png --json", "psnr"), 10 * log10(600 / (4 * 0.04)), 1e-6);
    cr_assert(isnan(reported("limn diff a.png b.png --json", "flip_mean")));
}

Test(diff, alpha_and_the_sixteenth_bit_count) {
    write_picture("veiled.png", 1, 3, -1);
    assert_reports(1, "limn diff a.png veiled.png --json", "{'differing_pixels': 1}");
    test_write_text("c.pgm", "P2 2 1 65535 0 1");
    assert_reports(1, "limn diff small.pgm c.pgm --json", "{'differing_pixels': 1}");
}

Test(diff, different_sizes_are_a_difference_whatever_the_limits) {
    assert_prints(1, "limn diff a.png small.pgm --max-pixels 100%", "different sizes: 20x10 and 2x1\n");
    assert_reports(1, "limn diff a.png small.pgm --json",
                   "{'verdict': 'different sizes', 'differing_pixels': null, 'max_error': null,"
                   " 'sizes': [{'width': 20, 'height': 10}, {'width': 2, 'height': 1}]}");
    assert_contains(shell("limn diff a.png small.pgm -o d.png").err, "no picture is written");
}

Test(diff, each_limit_holds_up_to_its_very_value) {
    assert_contains(printed(0, "limn diff a.png b.png --threshold 0.2"), "within limits: 0 of 200");
    assert_limits_give(1, "--threshold 0.199");
    assert_limits_give(0, "--max-pixels 4");
    assert_limits_give(1, "--max-pixels 3");
    assert_limits_give(1, "--max-pixels 0");
    assert_limits_give(0, "--max-pixels 2%");
    assert_limits_give(1, "--max-pixels 1.99%");
    assert_limits_give(1, "--max-pixels 2% --ignore 0,9,1,1");
}

Test(diff, pixelmatch_has_its_own_default_and_takes_a_real_zero) {
    write_picture("b.png", 4, 1, 1);
    assert_contains(printed(0, "limn diff a.png b.png --metric pixelmatch"), "within limits");
    assert_limits_give(1, "--metric pixelmatch --threshold 0");
    test_write_text("hard.pgm", "P2 5 3 9  0 0 0 9 9  0 0 0 9 9  0 0 0 9 9");
    test_write_text("soft.pgm", "P2 5 3 9  0 0 5 9 9  0 0 5 9 9  0 0 5 9 9");
    assert_runs("limn diff hard.pgm soft.pgm --metric pixelmatch");
    assert_reports(1, "limn diff hard.pgm soft.pgm --metric pixelmatch --count-antialiasing --json",
                   "{'differing_pixels': 3}");
}

Test(diff, a_mean_flip_limit_decides_alone_unless_another_is_given) {
    const double mean = reported("limn diff a.png b.png --metric flip --json", "flip_mean");
    cr_assert(mean > 0.001 && mean < 0.5, "%g", mean);
    cr_assert_gt(fabs(mean - reported("limn diff a.png b.png --metric flip --pixels-per-degree 10 --json",
                                      "flip_mean")),
                 0.001);
    assert_reports(0, "limn diff a.png b.png --max-flip-mean 0.5 --json", "{'metric': 'flip'}");
    assert_limits_give(1, "--max-flip-mean 0.001");
    assert_limits_give(1, "--max-flip-mean 0");
    assert_limits_give(1, "--max-flip-mean 0.5 --max-pixels 0");
    assert_limits_give(1, "--max-flip-mean 0.5 --threshold 0");
    assert_limits_give(1, "--max-flip-mean 0.001 --max-pixels 100%");
    assert_limits_give(0, "--max-flip-mean 0.5 --max-pixels 100%");
}

Test(diff, rectangles_and_a_mask_leave_pixels_out) {
    assert_reports(1, "limn diff a.png b.png --ignore 3,2,2,1 --json",
                   "{'differing_pixels': 2, 'compared_pixels': 198}");
    assert_limits_give(0, "--ignore 3,2,2,1 --ignore 5,0,99,99");
    assert_runs("{ echo P2 20 10 1; yes 0 | head -n 43; echo 1 1 1; yes 0 | head -n 154; } > mask.pgm");
    assert_reports(1, "limn diff a.png b.png --mask mask.pgm --json", "{'differing_pixels': 1}");
    assert_fails("limn diff a.png b.png --mask small.pgm",
                 "small.pgm: the mask is 2x1, but the images are 20x10");
    assert_fails("limn diff a.png b.png --mask none.png", "none.png: cannot open");
}

Test(diff, the_picture_marks_the_change_and_may_go_through_a_pipe) {
    assert_contains(printed(1, "limn diff a.png b.png -o d.png"), "4 of 200");
    limn_image *picture = test_load_image(test_path("d.png"));
    const limn_rgba changed = limn_image_get(picture, 3, 2);
    const limn_rgba kept = limn_image_get(picture, 2, 2);
    cr_assert(changed.r > changed.g && kept.r == kept.g);
    limn_image_destroy(picture);
    assert_prints(0, "cat b.png | limn diff a.png - -o - | limn diff - d.png", "same\n");
}

Test(diff, the_picture_never_replaces_an_input) {
    assert_runs("cp b.png kept.png && cp a.png mask.png && ln -s b.png link.png");
    assert_fails("limn diff a.png b.png -o ./b.png", "will not write over the input b.png");
    assert_fails("limn diff b.png a.png -o link.png", "will not write over the input b.png");
    assert_fails("limn diff a.png - -o b.png < b.png", "will not write over the input standard input");
    assert_fails("limn diff a.png b.png -o - >> b.png", "will not write over the input b.png");
    assert_fails("limn diff a.png b.png --mask mask.png -o mask.png",
                 "will not write over the input mask.png");
    assert_runs("cmp b.png kept.png && cmp a.png mask.png");
}

Test(diff, what_cannot_be_compared_is_an_error) {
    assert_fails("limn diff a.png none.png", "none.png: cannot open");
    assert_fails("head -c -5 a.png | limn diff a.png -", "standard input: the PNG image is truncated");
    assert_fails("{ head -c -1 a.png; echo; } | limn diff a.png -", "CRC is wrong");
    assert_fails("limn diff a.png", "two images or two folders");
    assert_fails("limn diff - -", "only one");
    assert_fails("limn diff . a.png", "a.png: not a folder");
    assert_fails("limn diff none .", "none: cannot open");
    assert_fails("limn diff a.png b.png -o d.gif", "cannot write '.gif'");
    assert_fails("limn diff a.png b.png -o none/d.png", "none/d.png: cannot write");
    assert_fails("limn diff a.png b.png -o - --json", "cannot hold both");
}

Test(diff, bad_limits_are_refused) {
    assert_fails("limn diff a.png b.png --threshold 5", "from 0 to 1");
    assert_fails("limn diff a.png b.png --threshold nan", "from 0 to 1");
    assert_fails("limn diff a.png b.png --max-pixels 0.5", "whole number of pixels");
    assert_fails("limn diff a.png b.png --max-pixels 101%", "up to 100%");
    assert_fails("limn diff a.png b.png --max-pixels=", "whole number of pixels");
    assert_fails("limn diff a.png b.png --ignore 1,2,3", "X,Y,W,H");
    assert_fails("limn diff a.png b.png $(yes -- --ignore=0,0,1,1 | head -n 65)", "use --mask");
    assert_fails("limn diff a.png b.png --metric exact --max-flip-mean 0.1", "needs --metric flip");
    assert_fails("limn diff a.png b.png --pixels-per-degree 30", "needs --metric flip");
    assert_fails("limn diff a.png b.png --count-antialiasing", "needs --metric pixelmatch");
    assert_fails("limn diff a.png b.png --treshold 1", "did you mean '--threshold'");
    assert_contains(assert_runs("limn diff --help"), "--max-flip-mean M");
}

static void write_folders(void) {
    assert_runs(
        "mkdir -p x/sub y/sub && cp a.png x/same.png && cp a.png y/same.png && echo 1 > x/notes.txt &&"
        " cp a.png x/sub/c.PNG && cp b.png y/sub/c.PNG && ln -s .. x/sub/loop");
}

Test(diff, folders_are_matched_by_relative_path) {
    write_folders();
    assert_contains(printed(0, "limn diff x/ y --max-pixels 4"), "1 same, 1 within limits, 0 different");
    assert_contains(printed(1, "limn diff x y//"), "sub/c.PNG: different: 4 of 200");
    assert_prints(1, "cp a.png x/z.png; cp a.png y/b.png; limn diff x y --ignore 0,2,20,1",
                  "b.png: only in y\nz.png: only in x\n"
                  "2 same, 0 within limits, 0 different, 2 on one side only, 0 with errors\n");
    assert_fails("mkdir e f; echo > e/notes.txt; limn diff e f", "neither e nor f holds an image");
    assert_contains(printed(1, "limn diff e y"), "3 on one side only");
}

Test(diff, links_that_double_at_each_level_are_refused) {
    assert_runs("mkdir d20 && for i in $(seq 19 -1 0); do mkdir d$i && ln -s ../d$((i + 1)) d$i/a && "
                "ln -s ../d$((i + 1)) d$i/b; done");
    assert_fails("limn diff d0 d20", "d0: leads through more than 10000 links to folders");
}

Test(diff, an_unreadable_file_does_not_stop_a_folder) {
    write_folders();
    const outcome result = shell("echo text > x/bad.png; mkfifo x/pipe.png; ln -s none y/link.png;"
                                 " cp a.png y/bad.png; cp a.png y/pipe.png; limn diff x y");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "x/bad.png: not a PNG");
    assert_contains(result.err, "x/pipe.png: not a regular file");
    assert_contains(result.err, "y/link.png: cannot open");
    assert_contains(result.out, "sub/c.PNG: different");
    assert_reports(2, "limn diff x y --json", "{'passed': false, 'same': 1, 'different': 1, 'errors': 3}");
}

Test(diff, a_folder_gets_a_picture_for_each_pair_that_is_not_the_same) {
    write_folders();
    assert_runs("for name in p.jpg p.jpg.png; do cp a.png x/$name; cp b.png y/$name; done");
    assert_contains(printed(1, "limn diff x y -o out/new --json"), "\"picture\": \"out/new/sub/c.PNG\"");
    assert_prints(0, "find out -type f | LC_ALL=C sort",
                  "out/new/p.jpg.png\nout/new/p.jpg.png.png\nout/new/sub/c.PNG\n");
    assert_runs("limn diff a.png b.png -o d.png; limn diff d.png out/new/sub/c.PNG");
}

Test(diff, a_folder_of_pictures_never_replaces_an_input) {
    write_folders();
    assert_fails("limn diff x y -o y", "will not write pictures into the input y");
    assert_fails("ln -s x/sub link; limn diff x y -o link/new/er",
                 "will not write pictures into the input x");
    assert_fails("limn diff x y -o a.png", "not a folder");
    const outcome result = shell("mkdir out; ln -s ../y/sub out/sub; limn diff x y -o out");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "out/sub/c.PNG: will not write over an input");
    assert_runs("cmp b.png y/sub/c.PNG");
}

Test(diff, names_stay_text) {
    write_picture("x/\x1B[31m\"\n\xE9.png", 0, 0, 0);
    assert_contains(printed(1, "mkdir y; limn diff x y"), "?[31m\"?\xC3\xA9.png: only in x\n");
    assert_reports(
        1, "limn diff x y --json",
        "{'files': [{'name': '\\u001B[31m\\'\\n\\u00E9.png', 'verdict': 'only in A', 'passed': false}]}");
}
