// Which files a run reads and writes. They are all worked out and checked before anything is loaded.
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/render_options.h"

typedef struct render_job {
    const char *input;
    char **outputs; // one for each chosen frame if they are numbered, else one for all; never none
    int32_t output_count;
    int32_t frames; // 0 until the length of the input's animation is known
    frame_range range;
    int32_t chosen;      // how many frames lie in the range, as far as that is known; a slot is one of these
    char *stats;         // or NULL
    limn_file_type type; // LIMN_FILE_AUTO for a video
} render_job;

static inline bool job_is_video(const render_job *job) {
    return job->type == LIMN_FILE_AUTO;
}

static inline int32_t job_frame(const render_job *job, int32_t slot) {
    return job->range.first + slot * job->range.step;
}

static inline const char *job_output(const render_job *job, int32_t slot) {
    return job->outputs[slot % job->output_count];
}

static inline limn_save_desc job_save_desc(const render_job *job, const render_options *options) {
    limn_save_desc save = options->save;
    save.type = job->type;
    return save;
}

// Whether --skip-existing spares that frame.
bool job_skips(const render_job *job, const render_options *options, int32_t slot);
// Whether it is plain without loading the input that there is nothing to draw.
bool job_is_done(const render_job *job, const render_options *options);

typedef struct render_plan {
    render_job *jobs; // one for each input
    int32_t count;
} render_plan;

// Refuses an output of unknown type, in a missing folder, on a terminal, or on top of another file of the
// run. Call plan_free afterwards, also on failure.
bool plan_make(const arguments *inputs, const render_options *options, render_plan *plan, limn_error *error);
void plan_free(render_plan *plan);

// The part of those for one job, of which only the input is set.
bool plan_job(render_job *job, const render_options *options, limn_error *error);
void plan_free_job(render_job *job);

// Names the job's outputs for that many frames. They are still to be checked for clashes.
bool plan_set_frames(render_job *job, const render_options *options, int32_t frames, limn_error *error);

// The part of plan_make that looks at folders and at files of the same identity.
bool plan_check_clashes(const render_plan *plan, limn_error *error);

// Refuses a job that would write over `path`, which its input uses.
bool plan_check_used_file(const render_job *job, const char *path, limn_error *error);
// Fails if one job would write over a file that the input of another uses.
bool plan_check_other_inputs(const render_plan *plan, const render_options *options, limn_error *error);

#endif
