// One input of `limn render`: loading it, drawing its frames and writing them.
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/plan.h"

typedef struct render_run {
    const render_options *options;
    limn_context *context;
    const char *subject; // the file that messages are about, for as long as the library cannot name it itself
} render_run;

bool job_run(render_run *run, render_job *job, limn_error *error);

// Where several inputs each write as many files as their animations need, reads them all ahead, so that a
// clash shows before anything is written.
bool jobs_count_frames(const render_plan *plan, const render_options *options, limn_error *error);

#endif
