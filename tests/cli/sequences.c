// Times, numbered frames, video, and data passes in a batch.
#include "cli/shell.h"

#include "formats/scene_text.h"

#define RENDER "limn render slide.json --size 16x16 "

// A box that slides right for a second, or shrinks to nothing in two.
static void write_slide(void) {
    (void)write_scene(
        "slide.json",
        "'objects': [{'type': 'box', 'animate': ["
        "{'name': 'slide', 'keys': [{'time': 0, 'position': [0, 0, 0]}, {'time': 1, 'position': [4, 0, 0]}]},"
        "{'name': 'shrink', 'keys': [{'time': 0, 'scale': 1}, {'time': 2, 'scale': 0}]}]}]");
}

Test(sequences, each_frame_is_the_picture_at_its_time) {
    write_slide();
    assert_runs(
        "for e in raster ray; do " RENDER "--engine $e --time 0.25 --fps 4 -o 'f{frame:03}.png' &&" RENDER
        "--engine $e --time 0.75 && cmp slide.png f002.png && ! cmp -s f001.png f002.png || exit 1; done");
    cr_assert_str_eq(assert_runs("echo f*"), "f000.png f001.png f002.png\n");
    assert_runs(RENDER "--frames 2 --fps 1/2 --animation shrink && " RENDER
                       "--time 0 --animation 1 && cmp slide.png slide-0000.png && ls slide-0001.png");
    assert_fails(RENDER "--animation fly", "no animation 'fly'");
    assert_fails(RENDER "--time -1", "expected seconds");
    assert_fails(RENDER "--fps 0", "expected frames a second");
    assert_contains(assert_runs("limn info slide.json"),
                    "animations  2\n  0  slide  [1 s]\n  1  shrink  [2 s]\n");
    assert_contains(assert_runs("limn info slide.json --json"),
                    "\"name\": \"shrink\",\n      \"duration\": 2.0");
}

Test(sequences, clashes_are_refused_before_anything_is_written) {
    write_slide();
    assert_runs("cp slide.json slide1.json && ln -s slide.json link3.png");
    const int32_t files = test_count_files(test_path(""));
    assert_fails(RENDER "--frames 2 -o a.png", "every frame would write it");
    assert_fails(RENDER "--turntable -o a.png", "every frame would write it");
    assert_fails(RENDER "-o 'a{frame}.y4m'", "leave out {frame}");
    assert_fails(RENDER "-o 'a{frame:x}.png'", "as in {frame:04}");
    assert_fails(RENDER "-o 'link{frame}.png'", "will not write over the input");
    assert_fails(RENDER "slide1.json -o '{name}{frame}.png'", "both slide.json and slide1.json");
    assert_fails(RENDER "--frames 2 -o - --stats -", "both an image and --stats");
    cr_assert_eq(test_count_files(test_path("")), files);
}

// BT.601 gives red as 81, 90, 240 and blue as 41, 240, 110.
Test(sequences, video_has_its_tags_and_the_published_colours_at_an_odd_size) {
    cr_assert_str_eq(
        assert_runs("limn render square.gltf --size 16x16 --region 2,4,3,1 --background 0000ff --tonemap none"
                    " --frames 1 --fps 29.97 -o -"),
        "YUV4MPEG2 W3 H1 F2997:100 Ip A1:1 C420jpeg "
        "XCOLORRANGE=LIMITED\nFRAME\n\x29\x29\x51\xF0\x5A\x6E\xF0");
}

Test(sequences, a_video_is_the_same_wherever_it_goes) {
    write_slide();
    assert_runs(RENDER "-o a.y4m && " RENDER "--fps 24 -o - | cmp - a.y4m");
    assert_runs("mkfifo pipe && { " RENDER "--frames 24 -o pipe & cmp pipe a.y4m && wait $!; }");
    cr_assert_str_eq(assert_runs("tail -n +2 a.y4m | wc -c"), "9360\n"); // 24 * (6 + 16 * 16 * 3 / 2)
}

Test(sequences, a_failed_video_is_an_error_and_changes_nothing) {
    write_slide();
    assert_runs("echo old >a.y4m");
    const int32_t files = test_count_files(test_path(""));
    assert_fails("ulimit -f 2; " RENDER "-o a.y4m", "a.y4m: cannot write: File too large");
    cr_assert_str_eq(test_read_text(test_path("a.y4m")), "old\n");
    cr_assert_eq(test_count_files(test_path("")), files);
    assert_fails("{ " RENDER "--frames 1000000 -o -; echo $? >status; } | true; exit $(cat status)",
                 "Broken pipe");
}

Test(sequences, writing_beside_the_drawing_changes_no_byte) {
    write_slide();
    assert_runs("for f in png jpeg pfm y4m; do for t in 1 3; do " RENDER
                "--frames 30 --threads $t --format $f -o - >$t || exit 1; done; cmp 1 3 || exit 1; done");
}

// Frame 2 is the last of three, and in the middle of nine.
Test(sequences, a_frame_that_cannot_be_written_stops_the_run) {
    write_slide();
    assert_runs("ln -s /dev/full f2.png");
    assert_fails(RENDER "--threads 2 --frames 3 -o 'f{frame}.png'", "limn: f2.png: cannot write: No space");
    assert_fails(RENDER "--threads 2 --frames 9 -o 'f{frame}.png'", "limn: f2.png: cannot write: No space");
    cr_assert_str_eq(assert_runs("echo f*"), "f0.png f1.png f2.png\n");
}

// The reader takes one byte and leaves the rest, so the program cannot end before its threads are counted.
Test(sequences, one_thread_means_one, .timeout = 60) {
    write_slide();
    cr_assert_str_eq(assert_runs("mkfifo pipe; " RENDER "--threads 1 --frames 9999 -o - >pipe 2>/dev/null & "
                                 "{ head -c 1 >/dev/null; ls /proc/$!/task | wc -l; } <pipe; wait"),
                     "1\n");
}

static double matrix_entry(const json_t *holder, const char *name, size_t row, size_t column) {
    const json_t *matrix = json_object_get(json_object_get(holder, "camera"), name);
    const json_t *entry = json_array_get(json_array_get(matrix, row), column);
    cr_assert(json_is_number(entry));
    return json_number_value(entry);
}

Test(sequences, stats_follow_the_camera_round_a_turntable) {
    json_t *report =
        json_printed_by("limn render square.gltf --size 8x8 --turntable --frames 4 -o /dev/null --stats -");
    cr_assert_float_eq(matrix_entry(report, "view", 2, 3), -5, 1e-9);
    cr_assert_float_eq(matrix_entry(report, "projection", 1, 1), 2.0 / 4, 1e-9);
    const json_t *frames = json_object_get(report, "frames");
    cr_assert_eq(json_array_size(frames), 4);
    cr_assert_eq(json_integer_value(json_object_get(json_array_get(frames, 3), "frame")), 3);
    cr_assert_str_eq(json_string_value(json_object_get(report, "input")), "square.gltf");
    cr_assert_float_eq(matrix_entry(json_array_get(frames, 1), "camera_to_world", 0, 3), -5, 1e-9);
    cr_assert_float_eq(matrix_entry(json_array_get(frames, 2), "camera_to_world", 2, 3), -5, 1e-9);
    json_decref(report);
}

// The near box's edge runs through pixels, and many samples are asked for.
Test(sequences, passes_are_exact_and_unblended_from_either_kind_of_camera) {
    static const char *const cameras[] = {"perspective", "orthographic"};
    for (int32_t i = 0; i < 4; i++) {
        (void)write_scene(
            "steps.json",
            "'render': {'engine': '%s'}, 'camera': {'type': '%s', 'position': [0, 0, 10]}, 'objects': ["
            "{'type': 'rectangle', 'size': 99, 'normal': [0, 0, 1]},"
            "{'type': 'rectangle', 'size': 2.3, 'normal': [0, 0, 1], 'position': [0, 0, 3], 'rotation': [0, "
            "0, 20]}]",
            i < 2 ? "raster" : "ray", cameras[i % 2]);
        assert_runs("for p in depth id normal; do limn render steps.json --size 16x16 --samples 8 --pass $p "
                    "-o $p.pfm || exit 1; done");
        limn_image *depth = test_load_image(test_path("depth.pfm"));
        limn_image *id = test_load_image(test_path("id.pfm"));
        limn_image *normal = test_load_image(test_path("normal.pfm"));
        const float near_id = limn_image_get(id, 8, 8).r;
        cr_assert_neq(near_id, limn_image_get(id, 0, 0).r);
        for (int32_t at = 0; at < 16 * 16; at++) {
            const float found = limn_image_get(id, at % 16, at / 16).r;
            cr_assert(found == near_id || found == limn_image_get(id, 0, 0).r);
            cr_assert_float_eq(limn_image_get(depth, at % 16, at / 16).r, found == near_id ? 7 : 10, 1e-4);
            cr_assert_float_eq(limn_image_get(normal, at % 16, at / 16).b, 1, 1e-6);
        }
        limn_image_destroy(depth);
        limn_image_destroy(id);
        limn_image_destroy(normal);
    }
}
