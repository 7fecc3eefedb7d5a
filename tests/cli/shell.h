// Running the real program as a user would: from a shell, in the test's own folder.
#ifndef CLI_SHELL_H
#define CLI_SHELL_H

#include "support/files.h"

#include <jansson.h>
#include <sys/types.h>

typedef struct outcome {
    int status; // or minus the signal that ended the shell
    const char *out, *err;
} outcome;

// The folder holds square.gltf, an unlit red square from (-1, -1, 0) to (1, 1, 0). Its camera "near" is
// orthographic, 5 away, and sees 4 by 4; its camera "away" sees nothing. It also holds wedge.obj.
outcome shell(const char *command);

// The same in two steps. If the command starts with "exec", the process is the program itself.
pid_t shell_start(const char *command);
outcome shell_finish(pid_t child);

// Makes "terminal" in the folder a pseudo-terminal, and gives the descriptor that reads what it shows.
int open_terminal(void);

// The command must succeed with nothing on standard error. Gives its standard output.
const char *assert_runs(const char *command);

// The command must exit with 2, write nothing to standard output and one line with `cause` to standard error.
void assert_fails(const char *command, const char *cause);

// The command's standard output, which must be JSON.
json_t *json_printed_by(const char *command);

#endif
