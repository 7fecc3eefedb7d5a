// What a manifest can say, and what it is told when it is wrong.
#include "cli/shell.h"

#include <stdio.h>

// With ` for each double quote.
static void write_manifest(const char *name, const char *text) {
    char json[1000];
    cr_assert_lt((size_t)snprintf(json, sizeof json, "%s", text), sizeof json);
    for (char *quote = strchr(json, '`'); quote != NULL; quote = strchr(quote, '`')) {
        *quote = '"';
    }
    test_write_text(name, json);
}

Test(check_manifest, globs_variants_and_paths_are_relative_to_the_manifest) {
    write_manifest(
        "set [1]/m.json",
        "{`version`: 1, `defaults`: {`flags`: `--size 8x8`, `reference`: `want/{name}.png`}, `cases`: ["
        " {`input`: `**/*.obj`, `exclude`: `a/skip*`, `name`: `{folder}-{name}`,"
        "  `variants`: {``: ``, `top`: [`--view`, `top`]}},"
        " {`input`: [`../wedge.obj`], `limits`: `--mask want/mask.png`}]}");
    assert_runs("cd set* && mkdir -p a/b .hidden want && ln -s .. a/loop &&"
                " for to in a/x a/b/x a/skip .hidden/x; do cp ../wedge.obj $to.obj; done &&"
                " limn render a/x.obj --size 8x8 -o want/mask.png");
    assert_runs("limn check set*/m.json --update");
    cr_assert_str_eq(assert_runs("limn check set*/m.json"),
                     "passed   a-x\npassed   a-x-top\npassed   b-x\npassed   b-x-top\n"
                     "passed   wedge: same, since every pixel is ignored\n5 cases: 5 passed\n");
    assert_runs("limn render wedge.obj --size 8x8 --view top -o - | cmp - set*/want/b-x-top.png");
    assert_contains(assert_runs("limn check set*/m.json b-x"), "2 cases");
}

Test(check_manifest, later_flags_win_and_a_camera_replaces_a_view) {
    write_manifest("m.json",
                   "{`version`: 1, `defaults`: {`flags`: `--size 8x8 --view iso --samples 1`}, `cases`: ["
                   " {`input`: `square.gltf`, `flags`: `--camera near --size 9x7 --background '#ff8800'`}]}");
    assert_runs("limn check m.json --update && limn render square.gltf --samples 1 --camera near --size 9x7"
                " --background ff8800 -o - | cmp - references/square.png");
}

Test(check_manifest, references_of_every_type_pass_once_made) {
    static const char *const types[] = {"png", "ppm", "pfm", "hdr", "JPG"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        char text[300];
        (void)snprintf(
            text, sizeof text,
            "{`version`: 1, `cases`: [{`input`: `wedge.obj`, `reference`: `{name}.%s`,"
            " `flags`: `--size 9x9 --background transparent`, `variants`: {`a`: ``, `b`: `--pass depth`}}]}",
            types[i]);
        write_manifest("m.json", text);
        assert_runs("! limn check m.json && limn check m.json --accept && limn check m.json");
    }
}

Test(check_manifest, comments_commas_and_encodings_change_nothing) {
    write_manifest("m.json",
                   "// é\r\n{`version`: 1.0, /* x */ `cases`: [\r\n"
                   "{`input`: `wedge.obj`, `name`: `é//`, `reference`: `r.png`, `flags`: `--size 4x4`,},],}");
    assert_runs("limn check m.json --update");
    assert_contains(assert_runs("iconv -f utf-8 -t utf-16 m.json >w.json && limn check w.json"),
                    "passed   é//\n");
    assert_contains(assert_runs("{ printf '\\357\\273\\277'; cat m.json; } | limn check -"),
                    "passed   é//\n");
}

Test(check_manifest, a_faulty_manifest_is_refused_with_place_and_cause) {
    static const char *const faults[][2] = {
        {"{`version`: 1,\n`cases`: [", "m.json: line 2: "},
        {"{`version`: 1, `version`: 1}", "m.json: line 1: invalid JSON: duplicate"},
        {"{`cases`: []}", "m.json: version: is missing"},
        {"{`version`: 2, `novel`: 1}", "reads version 1, not 2"},
        {"{`version`: `1`}", "version: expected a number"},
        {"{`version`: 1, `cases`: []}", "cases: expected a list of at least one case"},
        {"{`version`: 1, `cases`: [`a.obj`]}", "cases[0]: expected an object"},
        {"{`version`: 1, `cases`: [{}]}", "cases[0].input: is missing"},
        {"{`version`: 1, `cases`: [{`input`: []}]}", "cases[0].input: the list is empty"},
        {"{`version`: 1, `cases`: [{`input`: `a`, `flag`: ``}]}",
         "cases[0].flag: unknown key; did you mean \"flags\"?"},
        {"{`version`: 1, `cases`: [{`input`: `a`, `flags`: [1]}]}",
         "cases[0].flags: expected a string or a list"},
        {"{`version`: 1, `defaults`: {`input`: `a`}, `cases`: [1]}", "defaults.input: unknown key"},
        {"{`version`: 1, `defaults`: {`flags`: `--sise 1x1`}, `cases`: [{`input`: `a`}]}",
         "m.json: defaults.flags: unknown option '--sise'; did you mean '--size'?"},
        {"{`version`: 1, `cases`: [{`input`: `a`, `reference`: `{nmae}.png`}]}",
         "cases[0].reference: {nmae}.png: only {name}"},
        {"{`version`: 1, `cases`: [{`input`: `a.obj`}, {`input`: `a.glb`}]}",
         "cases[1]: two cases are named 'a'"},
        {"{`version`: 1, `cases`: [{`input`: `a`}, {`input`: `b`, `reference`: `./x/../references//a.png`}]}",
         "is the reference of both 'a' and 'b'"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        write_manifest("m.json", faults[i][0]);
        assert_fails("limn check m.json", faults[i][1]);
    }
    assert_fails("limn check absent.json", "absent.json: ");
}

Test(check_manifest, entries_share_what_the_defaults_exclude_unless_they_have_their_own) {
    write_manifest("m.json",
                   "{`version`: 1, `defaults`: {`flags`: `--size 8x8`, `exclude`: `b.obj`}, `cases`: ["
                   " {`input`: `?.obj`, `name`: `1{name}`},"
                   " {`input`: `?.obj`, `name`: `2{name}`, `exclude`: `a.obj`},"
                   " {`input`: `?.obj`, `name`: `3{name}`}]}");
    assert_runs("cp wedge.obj a.obj && cp wedge.obj b.obj && limn check m.json --update");
    cr_assert_str_eq(shell("echo references/*").out,
                     "references/1a.png references/2b.png references/3a.png\n");
}

Test(check_manifest, a_fault_in_one_case_stops_only_that_case) {
    static const char *const faults[][2] = {
        {"`input`: `*.glb`", "m.json: cases[0].input: *.glb matches no file"},
        {"`input`: `*.json`", "matches no file that is not excluded"},
        {"`input`: `a`, `flags`: `-o a.png`", "cases[0].flags: --output has no place"},
        {"`input`: `a`, `flags`: `--stats -`", "--stats has no place"},
        {"`input`: `a`, `flags`: `--help`", "--help has no place"},
        {"`input`: `a`, `flags`: `--up z b.obj`", "'b.obj' is not an option"},
        {"`input`: `a`, `flags`: `--camera 'a b`", "the quote ' is never closed"},
        {"`input`: `a`, `flags`: `--region 0,0,9,9`", "reaches outside the 4x4 frame"},
        {"`input`: `a`, `variants`: {`v`: `--samples 0`}", "cases[0].variants.v: --samples '0'"},
        {"`input`: `a`, `limits`: `--count-antialiasing`", "cases[0].limits: --count-antialiasing needs"},
        {"`input`: `a`, `reference`: `a.webp`", "cases[0].reference: a.webp: "},
        {"`input`: `square.gltf`, `flags`: `--camera 'no such'`", "no such"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        char text[300];
        (void)snprintf(
            text, sizeof text,
            "{`version`: 1, `defaults`: {`flags`: `--size 4x4`}, `cases`: [{%s}, {`input`: `wedge.obj`}]}",
            faults[i][0]);
        write_manifest("m.json", text);
        const outcome result = shell("rm -rf references; limn check m.json --update");
        cr_assert_eq(result.status, 2, "%s", text);
        assert_contains(result.err, faults[i][1]);
        assert_contains(result.out, "2 cases: 1 updated, 1 error\n");
    }
}

static void write_repeating(const char *before, const char *repeated, const char *after) {
    FILE *file = fopen(test_path("m.json"), "w");
    cr_assert_not_null(file);
    (void)fprintf(file, "{\"version\": 1, \"cases\": [{\"input\": \"%s", before);
    for (int32_t i = 0; i < 100000; i++) {
        (void)fputs(repeated, file);
    }
    (void)fprintf(file, "%s\"}]}", after);
    cr_assert_eq(fclose(file), 0);
}

// Each of these would take gigabytes, or the whole stack, if a step cost as much as all before it.
Test(check_manifest, long_values_cost_little_and_leave_room_for_the_cause) {
    write_repeating("wedge.obj\", \"flags\": \"", "--size 4x4 ", "");
    assert_contains(assert_runs("limn check m.json --update"), "1 updated");
    write_repeating("", "**/", "wedge.obj\", \"flags\": \"--size 4x4");
    assert_contains(assert_runs("limn check m.json"), "1 passed");
    write_repeating("wedge.obj\", \"reference\": \"", "a/", "{nmae}.png");
    assert_fails("limn check m.json", "{nmae}.png: only {name} can be filled in");
    write_repeating("wedge.obj\", \"reference\": \"", "a/", "b.png\"}, {\"input\": \"");
    assert_fails("limn check m.json", "cases[1].input: the path is empty");
}

// The program jsonschema is an independent validator.
Test(check_manifest, the_schema_and_the_reader_agree_on_the_documented_example) {
    test_write_text("schema.json", test_read_text("schema/manifest.schema.json"));
    test_write_text("page.md", test_read_text("docs/image-testing.md"));
    assert_runs("awk '/^```/ { on = $0 == \"```json\"; n += on; next } on && n == 2' page.md >m.json");
    cr_assert_eq(shell("jsonschema -i m.json schema.json").status, 0);
    assert_runs("mkdir -p models/deep cad downloads/boat && cp square.* models/deep && cp square.bin "
                "downloads/boat &&"
                " cp square.gltf downloads/boat/scene.gltf && cp wedge.obj cad/bracket.obj &&"
                " sed -i 's/320x240/8x6/' m.json");
    assert_contains(assert_runs("limn check m.json --update"), "4 cases: 4 updated");
    cr_assert_neq(shell("sed -i s/variants/variant/ m.json && jsonschema -i m.json schema.json").status, 0);
}
