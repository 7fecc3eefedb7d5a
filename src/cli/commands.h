// The commands of the limn program.
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

typedef struct command {
    const char *name;
    const char *operands;
    const char *summary;
    const char *examples;
    const option *options;
    int (*run)(arguments *line); // gives the exit status
} command;

extern const command RENDER_COMMAND, INFO_COMMAND, DIFF_COMMAND, CHECK_COMMAND, VIEW_COMMAND;

// Gives EXIT_DONE.
int command_print_help(const command *shown);

#endif
