// Where images go, and what is never written over.
#include "cli/shell.h"

#include <unistd.h>

Test(outputs, the_default_is_the_inputs_name_in_the_current_folder) {
    assert_runs("mkdir sub && cp wedge.obj 'sub/my model.v2.obj' && limn render sub/*.obj --size 8x8");
    assert_runs("limn render wedge.obj square.gltf --size 8x8 -o 'sub/{{x}{name}.jpg' --stats '{name}.json'");
    assert_runs("ls 'my model.v2.png' 'sub/{x}wedge.jpg' 'sub/{x}square.jpg' wedge.json square.json");
}

Test(outputs, a_dash_is_standard_input_or_output) {
    assert_runs("limn render wedge.obj --size 30x20 && cat wedge.obj | limn render - -o - --size 30x20 | cmp "
                "- wedge.png");
    assert_contains(assert_runs("limn render wedge.obj --size 3x2 -o - --format ppm"), "P6\n3 2\n255\n");
}

Test(outputs, a_bad_file_stops_nothing_else_and_keeps_its_old_image) {
    test_write_text("bad.gltf", "{\"asset\":");
    test_write_text("bad.png", "old");
    assert_fails("limn render wedge.obj bad.gltf square.gltf --size 8x8", "bad.gltf: ");
    assert_runs("ls wedge.png square.png");
    cr_assert_str_eq(test_read_text(test_path("bad.png")), "old");
}

Test(outputs, clashes_are_refused_before_anything_is_written) {
    assert_runs("cp wedge.obj square.obj && ln -s wedge.obj link.png && mkdir sub");
    const int32_t files = test_count_files(test_path(""));
    assert_fails("limn render wedge.obj square.gltf -o a.png", "both wedge.obj and square.gltf");
    assert_fails("limn render wedge.obj square.gltf square.obj", "both square.gltf and square.obj");
    assert_fails("limn render wedge.obj square.gltf -o -", "standard output: both");
    assert_fails("limn render wedge.obj square.gltf --stats s.json", "s.json: both");
    assert_fails("limn render wedge.obj -o a.png --stats sub/../a.png", "both an image and --stats");
    assert_fails("limn render wedge.obj -o - --stats -", "both an image and --stats");
    assert_fails("limn render wedge.obj -o link.png", "will not write over the input wedge.obj");
    assert_fails("limn render - --stats wedge.obj <wedge.obj", "will not write over the input");
    assert_fails("limn render wedge.obj -o sub", "is a folder");
    assert_fails("limn render wedge.obj -o absent/a.png", "its folder does not exist");
    cr_assert_eq(test_count_files(test_path("")), files);
    assert_runs(
        "cmp wedge.obj square.obj && limn render wedge.obj square.gltf -o /dev/null --stats - --size 8x8");
}

Test(outputs, a_models_own_texture_is_not_written_over) {
    test_write_text("house.mtl", "newmtl wall\nmap_Kd house.png\n");
    test_write_text("house.obj",
                    "mtllib house.mtl\nusemtl wall\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    assert_runs("limn render wedge.obj --size 4x4 -o house.png && cp house.png copy");
    assert_fails("limn render house.obj", "house.png: will not write over a file that house.obj uses");
    assert_runs("cmp house.png copy");
}

Test(outputs, nor_is_that_of_another_input) {
    test_write_text("chair.mtl", "newmtl seat\nmap_Kd wedge.png\n");
    test_write_text("chair.obj",
                    "mtllib chair.mtl\nusemtl seat\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    test_write_text("wedge.png", "P3 1 1 255 255 0 0");
    test_write_text("m.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"*.obj\", \"reference\": \"{name}.png\"}]}");
    const char *cause = "wedge.png: will not write over a file that chair.obj uses";
    assert_fails("limn render wedge.obj chair.obj --size 4x4", cause);
    assert_contains(shell("limn check m.json wedge --update 2>&1").out, cause);
    assert_contains(shell("limn check m.json wedge; limn check m.json wedge --accept 2>&1").out, cause);
    test_write_text("masked.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"wedge.obj\", \"reference\": \"wedge.png\"},"
                    "{\"input\": \"square.gltf\", \"limits\": \"--mask wedge.png\"}]}");
    assert_contains(shell("limn check masked.json wedge --update 2>&1").out, "a file that square uses");
    cr_assert_str_eq(test_read_text(test_path("wedge.png")), "P3 1 1 255 255 0 0");
    // A picture that limn has drawn may well be meant to feed the next input.
    assert_runs("limn render wedge.obj --size 4x4 && limn render wedge.obj chair.obj --size 4x4");
}

Test(outputs, a_failed_write_is_an_error_and_changes_nothing) {
    assert_runs("echo old >a.ppm");
    const int32_t files = test_count_files(test_path(""));
    assert_fails("ulimit -f 1; limn render wedge.obj --size 99x99 -o a.ppm",
                 "a.ppm: cannot write: File too large");
    cr_assert_str_eq(test_read_text(test_path("a.ppm")), "old\n");
    cr_assert_eq(test_count_files(test_path("")), files);
    assert_fails("limn render wedge.obj --size 8x8 -o /dev/full", "No space left");
    assert_fails("limn render wedge.obj --size 8x8 --stats /dev/full", "No space left");
    // Larger than a pipe's buffer, so the write fails whenever the reader leaves.
    assert_fails("{ limn render wedge.obj --samples 1 -o - --format ppm; echo $? >status; } | true; exit "
                 "$(cat status)",
                 "standard output: cannot write: Broken pipe");
}

Test(outputs, an_image_never_goes_to_a_terminal) {
    const int terminal = open_terminal();
    assert_fails("limn render wedge.obj --size 1x1 -o - >terminal", "to a terminal");
    assert_fails("limn render wedge.obj --size 1x1 -o terminal", "to a terminal");
    (void)close(terminal);
}
