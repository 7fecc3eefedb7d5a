// The workflow of limn check: fail, look, accept.
#include "cli/shell.h"

#include "support/pictures.h"

#include <unistd.h>

#define CHECK "limn check images.json"

static void set_up(void) {
    test_write_text("images.json", "{\"version\": 1, \"defaults\": {\"flags\": \"--size 24x16\"},"
                                   " \"cases\": [{\"input\": \"wedge.obj\"}, {\"input\": \"square.gltf\"}]}");
    assert_contains(assert_runs(CHECK " --update"), "2 cases: 2 updated\n");
}

static outcome expect_status(const char *command, int status) {
    const outcome result = shell(command);
    cr_assert_eq(result.status, status, "%s: exit %d: %s%s", command, result.status, result.out, result.err);
    return result;
}

static void change_one_pixel(const char *name) {
    limn_image *image = test_load_image(test_path(name));
    *(uint8_t *)test_pixel(image, 5, 7) ^= 1;
    cr_assert(limn_image_save(image, test_path(name), NULL, NULL));
    limn_image_destroy(image);
}

Test(check, one_changed_pixel_fails_is_reported_and_passes_after_update) {
    set_up();
    cr_assert_str_eq(assert_runs(CHECK), "passed   wedge\npassed   square\n2 cases: 2 passed\n");
    assert_runs("limn render wedge.obj --size 24x16 && cmp wedge.png references/wedge.png");
    change_one_pixel("references/wedge.png");

    const outcome result = expect_status(CHECK " --junit out/junit.xml --report out/page", 1);
    assert_contains(result.out, "failed   wedge: different: 1 of 384 pixels differs");
    assert_contains(result.out, "in the box 5,7,1,1");
    assert_contains(result.out, "2 cases: 1 passed, 1 failed\n");
    assert_contains(assert_runs("xmllint --xpath 'concat(//testsuite/@tests, //testsuite/@failures,"
                                " //failure/../@name, //failure/@message)' out/junit.xml"),
                    "21wedgedifferent: 1 of 384");
    assert_contains(test_read_text(test_path("out/page/index.html")), "1 of 384 pixels differs");
    cr_assert_eq(test_count_files(test_path("out/page")), 1);
    cr_assert_str_eq(assert_runs("ls images.results"), "wedge.limn-actual.png\nwedge.limn-diff.png\n");
    assert_runs("cmp wedge.png images.results/wedge.limn-actual.png");

    const char *untouched = assert_runs("stat -c '%i %y' references/square.png");
    assert_contains(assert_runs(CHECK " --update"), "2 cases: 1 passed, 1 updated\n");
    cr_assert_str_eq(assert_runs("stat -c '%i %y' references/square.png"), untouched);
    assert_runs(CHECK " && cmp wedge.png references/wedge.png");
    cr_assert_eq(test_count_files(test_path("images.results")), 0);
}

Test(check, a_missing_reference_fails_and_is_accepted_without_drawing) {
    set_up();
    assert_runs("mv references old");
    assert_contains(expect_status(CHECK, 1).out, "missing  wedge: no reference references/wedge.png");
    cr_assert_neq(access(test_path("references"), F_OK), 0);
    assert_runs("rm square.gltf && " CHECK " --accept square && cmp old/square.png references/square.png");
    cr_assert_eq(test_count_files(test_path("references")), 1);
    assert_runs(CHECK " --accept && cmp old/wedge.png references/wedge.png");
    assert_fails(CHECK " --accept", "nothing to accept");
}

Test(check, a_damaged_actual_picture_is_not_accepted) {
    set_up();
    test_write_text("images.results/wedge.limn-actual.png", "\x89PNG");
    assert_contains(expect_status(CHECK " --accept", 2).err, "wedge.limn-actual.png: ");
    assert_runs(CHECK);
}

Test(check, another_size_is_a_difference_and_a_damaged_reference_an_error) {
    set_up();
    assert_runs("limn render wedge.obj --size 8x8 -o references/wedge.png");
    assert_contains(expect_status(CHECK " --report page", 1).out, "different sizes: 8x8 and 24x16");
    test_write_text("references/wedge.png", "<<<<<<< HEAD");
    assert_contains(expect_status(CHECK, 2).err, "limn: wedge: references/wedge.png: ");
    assert_runs(CHECK " --update && " CHECK);
}

Test(check, a_broken_case_stops_no_other_and_leaves_nothing_to_accept) {
    set_up();
    change_one_pixel("references/wedge.png");
    expect_status(CHECK, 1);
    test_write_text("wedge.obj", "f 1 2 3\n");
    const outcome result = expect_status(CHECK " wedge square --junit junit.xml", 2);
    cr_assert_str_eq(result.out, "error    wedge\npassed   square\n2 cases: 1 passed, 1 error\n");
    assert_contains(result.err, "limn: wedge: wedge.obj: ");
    assert_contains(assert_runs("xmllint --xpath 'string(//error/../@name)' junit.xml"), "wedge");
    assert_fails(CHECK " --accept", "nothing to accept");
}

Test(check, only_its_own_stale_pictures_are_removed) {
    set_up();
    test_write_text("out/gone.limn-actual.png", "");
    test_write_text("out/gone.limn-diff.png", "");
    test_write_text("out/mine.diff.png", "");
    assert_runs(CHECK " -o out wedge");
    cr_assert_eq(test_count_files(test_path("out")), 3);
    assert_runs(CHECK " -o out");
    cr_assert_str_eq(assert_runs("ls out"), "mine.diff.png\n");
}

Test(check, filters_choose_cases_and_each_must_match) {
    set_up();
    cr_assert_str_eq(assert_runs(CHECK " 'sq*'"), "passed   square\n1 case: 1 passed\n");
    assert_fails(CHECK " square wegde", "no case matches 'wegde'; did you mean 'wedge'?");
    assert_fails(CHECK " 'x*' --update", "no case matches 'x*'");
}

Test(check, unused_references_are_listed_and_kept) {
    set_up();
    assert_runs("cp references/wedge.png references/old.png && touch references/README");
    cr_assert_str_eq(assert_runs(CHECK " wedge --update && test -f references/old.png"),
                     "passed   wedge\nunused   references/old.png\n1 case: 1 passed\n");
}

Test(check, limits_forgive_and_a_cases_own_replace_the_defaults) {
    set_up();
    change_one_pixel("references/wedge.png");
    change_one_pixel("references/square.png");
    test_write_text(
        "images.json",
        "{\"version\": 1, \"defaults\": {\"flags\": \"--size 24x16\", \"limits\": \"--max-pixels 1\"},"
        " \"cases\": [{\"input\": \"wedge.obj\"}, {\"input\": \"square.gltf\", \"limits\": \"\"}]}");
    const char *out = expect_status(CHECK, 1).out;
    assert_contains(out, "passed   wedge: within limits");
    assert_contains(out, "failed   square");
    assert_contains(assert_runs(CHECK " --update"), "1 passed, 1 updated");
}

Test(check, a_models_texture_and_the_manifest_are_not_written_over) {
    test_write_text("house.mtl", "newmtl wall\nmap_Kd house.png\n");
    test_write_text("house.obj",
                    "mtllib house.mtl\nusemtl wall\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    test_write_text(
        "images.json",
        "{\"version\": 1, \"cases\": [{\"input\": \"house.obj\", \"reference\": \"{name}.png\"}]}");
    assert_runs("limn render wedge.obj --size 4x4 -o house.png && cp house.png copy");
    assert_contains(expect_status(CHECK " --update", 2).err, "house.png: cannot be the reference");
    assert_runs("cmp house.png copy");
    assert_fails(CHECK " --junit ./images.json", "will not write over");
}

Test(check, a_report_that_cannot_be_written_is_an_error) {
    set_up();
    assert_contains(expect_status(CHECK " --junit /dev/full", 2).err, "/dev/full: cannot write");
    expect_status(CHECK " --report wedge.obj", 2);
    assert_fails("limn check", "needs a manifest");
    assert_fails(CHECK " --update --accept", "only one");
    assert_fails(CHECK " --json --junit -", "standard output");
}

Test(check, any_name_stays_text) {
    assert_runs(
        "mkdir in && cp wedge.obj \"in/$(printf 'a<b>&\\042\\047\\033\\t\\351\\357\\277\\277]]>').obj\"");
    test_write_text("images.json",
                    "{\"version\": 1, \"defaults\": {\"flags\": \"--size 4x4\"}, \"cases\": ["
                    "{\"input\": \"in/*\"}, {\"input\": \"wedge.obj\", \"name\": \"../</script>\"}]}");
    const outcome text = expect_status(CHECK " --junit junit.xml --report page", 1);
    cr_assert_null(strchr(text.out, '\033'));
    assert_contains(assert_runs("xmllint --xpath 'string(//testcase/@name)' junit.xml"), "a<b>&\"'?\té?]]>");
    cr_assert_null(strstr(test_read_text(test_path("page/index.html")), "../</script>"));
    cr_assert_eq(test_count_files(test_path("images.results")), 2);

    assert_contains(expect_status(CHECK " --json", 1).out, "\n  \"passed\": false");
    json_t *report = json_printed_by(CHECK " --accept --json");
    const json_t *first = json_array_get(json_object_get(report, "cases"), 0);
    cr_assert_str_eq(json_string_value(json_object_get(first, "name")), "a<b>&\"'\033\té\xEF\xBF\xBF]]>");
    cr_assert_eq(json_integer_value(json_object_get(json_object_get(report, "counts"), "updated")), 2);
    cr_assert(json_is_true(json_object_get(report, "passed")));
    json_decref(report);
    assert_runs(CHECK);
}

Test(check, every_scene_has_a_reference_for_each_engine_that_draws_it) {
    char root[4096];
    cr_assert(getcwd(root, sizeof root) != NULL && symlink(root, test_path("root")) == 0);
    const char *lacking =
        assert_runs("for scene in root/scenes/*.json root/scenes/*.gltf; do for engine in raster ray; do"
                    "  name=${scene##*/}; picture=root/reference_images/${name%.*}-$engine.png;"
                    "  test -f $picture || limn render $scene --engine $engine --size 4x4 -o /dev/null 2>&1 |"
                    "    grep -q 'needs the ray engine' || echo $picture;"
                    "done; done");
    cr_assert_str_empty(lacking, "lacking: %s", lacking);
}
