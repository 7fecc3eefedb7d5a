// Which files a run reads and writes. They are all worked out and checked before anything is loaded.
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/render_options.h"

typedef struct render_job {
    const char *input;
    char *output;
    char *stats; // or NULL
    limn_file_type type;
} render_job;

typedef struct render_plan {
    render_job *jobs; // one for each input
    int32_t count;
} render_plan;

// Refuses an output of unknown type, in a missing folder, on a terminal, or on top of another file of the
// run. Call plan_free afterwards, also on failure.
bool plan_make(const arguments *inputs, const render_options *options, render_plan *plan, limn_error *error);
void plan_free(render_plan *plan);

// The part of plan_make that looks at folders and at files of the same identity.
bool plan_check_clashes(const render_plan *plan, limn_error *error);

#endif
