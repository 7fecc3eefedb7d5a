// The limn program: picks the command.
#include "cli/commands.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const command *const COMMANDS[] = {&RENDER_COMMAND, &VIEW_COMMAND,  &INFO_COMMAND,
                                          &DIFF_COMMAND,   &CHECK_COMMAND, NULL};

int command_print_help(const command *shown) {
    printf("Usage: limn %s %s [OPTION]...\n%s.\n\nOptions:\n", shown->name, shown->operands, shown->summary);
    options_print_help(shown->options, stdout);
    printf("\nExamples:\n%s", shown->examples);
    return EXIT_DONE;
}

static int print_overview(void) {
    printf("Usage: limn COMMAND [ARGUMENT]...\n"
           "Draws 3D models and scenes on the CPU, with the same pixels on every machine.\n\nCommands:\n");
    for (const command *const *listed = COMMANDS; *listed != NULL; listed++) {
        printf("  %-8s %s\n", (*listed)->name, (*listed)->summary);
    }
    printf("\nOptions:\n"
           "  -h, --help     show this help; after a command, show that command's\n"
           "      --version  show the version\n"
           "\nExamples:\n"
           "  limn render model.glb -o picture.png\n"
           "  limn render scene.json --engine ray\n"
           "  limn view model.glb\n"
           "  limn info model.glb\n"
           "  limn diff expected.png actual.png -o changes.png\n"
           "  limn check images.json --report report\n"
           "\nThe exit status is 0 when all is done, 1 if images differ, 2 after any error.\n");
    return EXIT_DONE;
}

static const command *find_command(const char *word, limn_error *error) {
    limn_suggestion best = {.word = word};
    for (const command *const *known = COMMANDS; *known != NULL; known++) {
        if (strcmp(word, (*known)->name) == 0) {
            return *known;
        }
        limn_suggest(&best, (*known)->name, strlen((*known)->name));
    }
    limn_suggest(&best, "--help", strlen("--help"));
    limn_suggest(&best, "--version", strlen("--version"));
    const char *kind = word[0] == '-' ? "option" : "command";
    if (access(word, F_OK) == 0) {
        describe_error(error, "unknown %s '%s'; did you mean 'limn render %s'?", kind, word, word);
    } else if (best.name[0] != '\0') {
        describe_error(error, "unknown %s '%s'; did you mean '%s'?", kind, word, best.name);
    } else {
        describe_error(error, "unknown %s '%s'; 'limn --help' lists the commands", kind, word);
    }
    return NULL;
}

static int run_command(int count, char **words) {
    limn_error error;
    if (count < 2) {
        describe_error(&error, "no command; try 'limn render MODEL' or 'limn --help'");
        return report_error(NULL, &error);
    }
    if (strcmp(words[1], "--version") == 0) {
        printf("limn %s\n", limn_version());
        return EXIT_DONE;
    }
    const bool help =
        strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0 || strcmp(words[1], "help") == 0;
    if (help && count == 2) {
        return print_overview();
    }
    const command *chosen = find_command(words[help ? 2 : 1], &error);
    if (chosen == NULL) {
        return report_error(NULL, &error);
    }
    return help ? command_print_help(chosen)
                : chosen->run(&(arguments){.words = words + 2, .count = count - 2});
}

int main(int count, char **words) {
    messages_set_up();
    const int status = run_command(count, words);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        limn_error error;
        describe_error(&error, "cannot write: %s", strerror(errno));
        return report_error("standard output", &error);
    }
    return status;
}
