#include "cli/plan.h"

#include "cli/paths.h"
#include "cli/pattern.h"

#include <stdlib.h>

static bool plan_job(render_job *job, const render_options *options, limn_error *error) {
    static const char *const defaults[] = {
        [LIMN_FILE_AUTO] = "{name}.png", [LIMN_FILE_PNG] = "{name}.png", [LIMN_FILE_JPEG] = "{name}.jpg",
        [LIMN_FILE_PPM] = "{name}.ppm",  [LIMN_FILE_HDR] = "{name}.hdr", [LIMN_FILE_PFM] = "{name}.pfm"};
    const char *pattern = options->output != NULL ? options->output : defaults[options->save.type];
    const placeholder known[] = {placeholder_for_input(job->input), {0}};
    if (!pattern_expand(pattern, known, &job->output, error) ||
        (options->stats != NULL && !pattern_expand(options->stats, known, &job->stats, error))) {
        return false;
    }
    if (is_terminal(job->output)) {
        return refuse(error, "will not write an image to a terminal; redirect it, or give -o a file");
    }
    job->type =
        options->save.type != LIMN_FILE_AUTO ? options->save.type : limn_file_type_of(job->output, error);
    return job->type != LIMN_FILE_AUTO;
}

bool plan_make(const arguments *inputs, const render_options *options, render_plan *plan, limn_error *error) {
    *plan = (render_plan){.jobs = calloc(inputs->count, sizeof(render_job))};
    if (plan->jobs == NULL) {
        return refuse(error, "out of memory");
    }
    plan->count = inputs->count;
    for (int32_t i = 0; i < plan->count; i++) {
        plan->jobs[i].input = inputs->words[i];
        if (!plan_job(&plan->jobs[i], options, error)) {
            return false;
        }
    }
    return plan_check_clashes(plan, error);
}

void plan_free(render_plan *plan) {
    for (int32_t i = 0; i < plan->count; i++) {
        free(plan->jobs[i].output);
        free(plan->jobs[i].stats);
    }
    free(plan->jobs);
}
