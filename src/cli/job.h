// One input of `limn render`: loading it, drawing its frames and writing them.
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/frame_writer.h"
#include "cli/run.h"
#include "cli/stats.h"

struct production {
    render_run *run;
    shoot take;
    int32_t warning_count; // from loading
    schedule parts;
    frame_writer writer;
    job_stats stats;
};

bool job_run(render_run *run, render_job *job, limn_error *error);

// Notes that a part has been drawn. They may come in any order; the writer takes them in the schedule's.
bool production_count(production *work, int64_t index, const limn_render_stats *drawn, limn_error *error);

// Where several inputs each write as many files as their animations need, reads them all ahead, so that a
// clash shows before anything is written.
bool jobs_count_frames(const render_plan *plan, const render_options *options, limn_error *error);

#endif
