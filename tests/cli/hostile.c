// What files and a failing system cannot make the program do.
#include "cli/shell.h"

#include "cli/render_values.h"

#include <stdio.h>
#include <stdlib.h>

// ESC, BEL, DEL, CSI raw and as UTF-8, a line separator, and two that turn the direction of text.
static const char *const CONTROLS[] = {
    // NOLINTNEXTLINE(misc-misleading-bidirectional)
    "\033", "\a", "\177", "\233", "\342\200\250", "\342\200\256", "\342\201\247", NULL};
#define SET_NAME                                                                                             \
    "n=$(printf 'a\\033[2J\\007\\177\\233\\302\\233\\342\\200\\250\\342\\200\\256\\342\\201\\247z'); "

static void assert_harmless(const char *text, const char *command) {
    for (const char *const *control = CONTROLS; *control != NULL; control++) {
        cr_assert_null(strstr(text, *control), "%s: lets control %d through", command,
                       (int)(control - CONTROLS));
    }
}

Test(hostile_cli, text_from_files_cannot_drive_the_terminal) {
    assert_runs(SET_NAME "mkdir x y in && cp wedge.obj \"in/$n.obj\" && echo junk >\"x/$n.png\" &&"
                         "cp \"x/$n.png\" y && cp \"x/$n.png\" \"y/only$n.png\" &&"
                         "printf 'newmtl %s\\nmap_Kd %s.png\\n' \"$n\" \"$n\" >named.mtl &&"
                         "{ printf 'mtllib named.mtl\\nusemtl %s\\n' \"$n\"; cat wedge.obj; } >named.obj &&"
                         "printf '%s\\n' \"$n\" >bad.nff");
#define NAME "\"a\\u001b[2J\\u0007\\u007f\\u009b\\u2028\\u202e\\u2067z\""
    test_write_text("named.json",
                    "{\"version\": 1, \"camera\": {\"name\": " NAME ", \"position\": [0, 0, 1]}}");
    test_write_text("key.json", "{\"version\": 1, " NAME ": 1}");
    test_write_text("cases.json", "{\"version\": 1, \"defaults\": {\"flags\": \"--size 8x8\"}, \"cases\": ["
                                  "{\"input\": \"in/*\"}, {\"input\": \"named.obj\", \"name\": " NAME "}]}");
    static const char *const commands[] = {"info named.obj",
                                           "info named.obj --json",
                                           "info named.json",
                                           "info named.json --json",
                                           "info key.json",
                                           "info bad.nff",
                                           "info \"$n\"",
                                           "render named.obj --size 8x8",
                                           "render named.json --camera other",
                                           "diff x y",
                                           "diff x y --json",
                                           "diff x/* y/a*",
                                           "check key.json",
                                           "check cases.json",
                                           "check cases.json --json",
                                           "check cases.json --junit -",
                                           "check cases.json --update",
                                           NULL};
    for (const char *const *words = commands; *words != NULL; words++) {
        char command[256];
        (void)snprintf(command, sizeof command, "%s limn %s 2>&1", SET_NAME, *words);
        const char *shown = shell(command).out;
        assert_contains(shown, "[2J");
        assert_harmless(shown, *words);
    }
}

// The viewer prints the one, and makes its title of the other.
Test(hostile_cli, nor_can_a_shell_word_or_a_title) {
    const char *name = assert_runs(SET_NAME "printf \"%s'\\303\\251\" \"$n\"");
    char *word = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&word, &size);
    write_shell_word(name, stream);
    cr_assert_eq(fclose(stream), 0);
    assert_harmless(word, "a shell word");
    assert_contains(word, "'$'\\302'''$'\\233''");
    free(word);

    char title[64];
    copy_safely(title, sizeof title, name);
    cr_assert_str_eq(title, "a?[2J???????z'\303\251");
    copy_safely(title, 6, "\303\251\303\251\303\251");
    cr_assert_str_eq(title, "\303\251");
}

Test(hostile_cli, a_manifest_cannot_explode_or_wait, .timeout = 120) {
    assert_runs("mkdir a b c && mkfifo pipe.png");
#define TIMES_4(text) text text text text
#define MANIFEST(members) test_write_text("m.json", "{\"version\": 1, \"cases\": [{" members "}]}")
    MANIFEST("\"input\": \"" TIMES_4(TIMES_4("*/../*/../**/")) "*.none\"");
    assert_contains(shell("limn check m.json").err, "matches no file");
    MANIFEST("\"input\": \"pipe.png\", \"reference\": \"a.png\"");
    assert_contains(shell("limn check m.json").err, "pipe.png: is not a regular file");
    MANIFEST("\"input\": \"wedge.obj\", \"reference\": \"pipe.png\"");
    assert_contains(shell("limn check m.json").err, "pipe.png: is not a regular file");
    assert_fails("{ echo '{\"version\": 1, \"defaults\": {\"variants\": {'; seq -f '\"%g\": \"\",' 1000;"
                 "  echo '}}, \"cases\": ['; seq -f '{\"input\": \"%g.obj\"},' 1000; echo ']}'; } >m.json;"
                 "limn check m.json",
                 "cases[100]: there are more than 100000 cases");
}

// The limit on a file's size stands in for a full disk. It leaves the pipe to standard error alone.
Test(hostile_cli, no_writer_leaves_a_broken_file_in_place_of_a_good_one) {
    test_write_text("m.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"wedge.obj\", \"flags\": \"--size 8x8\","
                    " \"reference\": \"out/a.png\"}]}");
    test_write_text("passes.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"wedge.obj\", \"flags\": \"--size 8x8\"}]}");
    assert_runs("limn check passes.json --update && limn render square.gltf --size 8x8 -o square.png");
#define RENDER "render wedge.obj --size 8x8 "
    static const char *const writers[][2] = {
        {"a.png", RENDER "-o out/a.png"},
        {"a.jpg", RENDER "-o out/a.jpg"},
        {"a.hdr", RENDER "-o out/a.hdr"},
        {"a.pfm", RENDER "-o out/a.pfm"},
        {"a.y4m", RENDER "--turntable --frames 2 -o out/a.y4m"},
        {"a.json", RENDER "-o /dev/null --stats out/a.json"},
        {"a.png", "diff square.png references/wedge.png -o out/a.png"},
        {"a.png", "check m.json --update"},
        {"a.xml", "check passes.json --junit out/a.xml"},
        {"index.html", "check passes.json --report out"},
    };
    for (size_t i = 0; i < sizeof writers / sizeof *writers; i++) {
        char command[512];
        (void)snprintf(command, sizeof command,
                       "rm -rf out; mkdir out; cp square.png out/%s;"
                       "(ulimit -f 0; limn %s; echo status $?) 2>&1 | cat; cmp square.png out/%s",
                       writers[i][0], writers[i][1], writers[i][0]);
        const char *shown = assert_runs(command);
        assert_contains(shown, "cannot write: File too large");
        assert_contains(shown, "status 2");
        cr_assert_eq(test_count_files(test_path("out")), 1, "%s", writers[i][1]);
    }
}

// The pipe's only reader has left before the program starts.
Test(hostile_cli, a_closed_pipe_is_an_error_for_every_command) {
    test_write_text("m.json",
                    "{\"version\": 1, \"cases\": [{\"input\": \"wedge.obj\", \"flags\": \"--size 8x8\"}]}");
    assert_runs("limn check m.json --update && mkfifo pipe");
    static const char *const commands[] = {RENDER "-o -",
                                           RENDER "--format y4m --frames 2 -o -",
                                           RENDER "--stats -",
                                           "info wedge.obj",
                                           "info wedge.obj --json",
                                           "diff references references",
                                           "check m.json",
                                           "check m.json --junit -",
                                           NULL};
    for (const char *const *words = commands; *words != NULL; words++) {
        char command[256];
        (void)snprintf(command, sizeof command, "exec 3<>pipe 4>pipe 3<&-; limn %s >&4", *words);
        assert_fails(command, "standard output: cannot write: Broken pipe");
    }
}
