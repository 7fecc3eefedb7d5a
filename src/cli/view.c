// limn view: starts limn-view, which is a program of its own so that limn needs no SDL2.
#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/render_options.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EXIT_LOADER_FAILED = 127
};

// A missing library stops a program before its main, too late for limn to explain. So it is tried first.
static bool has_its_libraries(const char *program) {
    const char *const words[] = {program, "--help", NULL};
    posix_spawn_file_actions_t quiet;
    if (posix_spawn_file_actions_init(&quiet) != 0) {
        return true;
    }
    pid_t child = 0;
    int status = 0;
    const bool ran = posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
                     posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO) == 0 &&
                     posix_spawnp(&child, program, &quiet, NULL, (char *const *)words, environ) == 0 &&
                     waitpid(child, &status, 0) == child;
    (void)posix_spawn_file_actions_destroy(&quiet);
    return !ran || !WIFEXITED(status) || WEXITSTATUS(status) != EXIT_LOADER_FAILED;
}

// The one beside this program, else the one on the PATH.
static bool start_viewer(char **words, limn_error *error) {
    char beside[PATH_MAX + sizeof "limn-view"] = "";
    if (readlink("/proc/self/exe", beside, PATH_MAX - 1) > 0) {
        memcpy(beside + (last_component(beside) - beside), "limn-view", sizeof "limn-view");
    }
    const char *program = access(beside, F_OK) == 0 ? beside : "limn-view";
    if (!has_its_libraries(program)) {
        return refuse(error, "the viewer cannot load its libraries; install SDL2 (libsdl2-2.0-0)");
    }
    execvp(program, words);
    return errno == ENOENT ? refuse(error, "the viewer was not built; run 'make viewer', which needs SDL2")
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
