// limn view: starts limn-view, which is a program of its own so that limn needs no SDL2.
#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/render_options.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool start_viewer(char **words, limn_error *error) {
    char beside[PATH_MAX + sizeof "limn-view"] = "";
    if (readlink("/proc/self/exe", beside, PATH_MAX - 1) > 0) {
        memcpy(beside + (last_component(beside) - beside), "limn-view", sizeof "limn-view");
        execv(beside, words);
    }
    execvp("limn-view", words);
    return errno == ENOENT
               ? refuse(error, "the viewer was not built; install SDL2 (libsdl2-dev) and run make again")
               : refuse(error, "cannot start limn-view: %s", strerror(errno));
}

static int run_view(arguments *line) {
    static char name[] = "limn-view";
    limn_error error;
    char **words = calloc((size_t)line->count + 2, sizeof *words);
    if (words == NULL) {
        describe_error(&error, "out of memory");
        return report_error(NULL, &error);
    }
    words[0] = name;
    memcpy(words + 1, line->words, line->count * sizeof *words);
    view_options options = {0};
    const bool ok = view_options_parse(line, &options, &error) && (line->help || start_viewer(words, &error));
    free(words);
    return ok ? command_print_help(&VIEW_COMMAND) : report_error(NULL, &error);
}

const command VIEW_COMMAND = {
    .name = "view",
    .operands = "INPUT",
    .summary = "Look at a model or scene in a window; '?' there lists the keys",
    .examples = "  limn view model.glb\n"
                "  limn view scene.json --engine ray --size 800x600\n"
                "  limn view model.glb --shader stripes.so\n",
    .options = VIEW_OPTIONS,
    .run = run_view,
};
