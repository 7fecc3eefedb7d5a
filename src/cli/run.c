#include "cli/run.h"

static void note_warning(void *user, const char *message) {
    render_run *run = user;
    run->warning_count++;
    describe_error(&run->last_warning, "%s", message);
    if (!run->quiet) {
        report_warning(run->subject, message);
    }
}

bool run_open(render_run *run, const render_options *options, limn_error *error) {
    *run = (render_run){.options = *options};
    if (options->shader != NULL && !shader_library_open(&run->library, options->shader, error)) {
        return false;
    }
    run->options.frame.shaders = run->library.shaders;
    limn_context_desc setup = options->context;
    setup.warn = note_warning;
    setup.warn_user = run;
    run->context = limn_context_create(&setup, error);
    return run->context != NULL;
}

void run_close(render_run *run) {
    limn_context_destroy(run->context);
    shader_library_close(&run->library);
}
