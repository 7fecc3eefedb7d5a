// What all the inputs of one `limn render` share.
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "cli/render_options.h"
#include "cli/shader_library.h"

typedef struct production production;

// Other processes that draw instead of this one. All zero is none.
typedef struct render_crew {
    int32_t size;
    bool (*make_parts)(void *user, production *work, limn_error *error);
    void *user;
} render_crew;

typedef struct render_run {
    render_options options;
    limn_context *context;
    shader_library library;
    render_crew crew;
    const char *subject; // the file that messages are about, for as long as the library cannot name it itself
    bool quiet;          // the library's warnings are only noted
    int32_t warning_count;
    limn_error last_warning;
} render_run;

// The run must stay where it is. Call run_close afterwards, also on failure.
bool run_open(render_run *run, const render_options *options, limn_error *error);
void run_close(render_run *run);

#endif
