// Which files a run reads and writes. They are all worked out and checked before anything is loaded.
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/render_options.h"

typedef struct render_job {
    const char *input;
    char **outputs; // one for each frame if they are numbered, else one for all
    int32_t output_count;
    int32_t frames;      // 0 until the length of the input's animation is known
    char *stats;         // or NULL
    limn_file_type type; // LIMN_FILE_AUTO for a video
} render_job;

typedef struct render_plan {
    render_job *jobs; // one for each input
    int32_t count;
} render_plan;

// Refuses an output of unknown type, in a missing folder, on a terminal, or on top of another file of the
// run. Call plan_free afterwards, also on failure.
bool plan_make(const arguments *inputs, const render_options *options, render_plan *plan, limn_error *error);
void plan_free(render_plan *plan);

// Names the job's outputs for that many frames. They are still to be checked for clashes.
bool plan_set_frames(render_job *job, const render_options *options, int32_t frames, limn_error *error);

// The part of plan_make that looks at folders and at files of the same identity.
bool plan_check_clashes(const render_plan *plan, limn_error *error);

// Refuses a job that would write over `path`, which its input uses.
bool plan_check_used_file(const render_job *job, const char *path, limn_error *error);

#endif
