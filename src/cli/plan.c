#include "cli/plan.h"

#include "cli/paths.h"
#include "cli/pattern.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool asks_for_sequence(const render_options *options) {
    return options->frames != 0 || options->rate.frames != 0 || options->frame.turntable ||
           options->range.step != 0;
}

static const char *output_pattern(const render_options *options) {
    static const char *const defaults[][2] = {[LIMN_FILE_AUTO] = {"{name}.png", "{name}-{frame:04}.png"},
                                              [LIMN_FILE_PNG] = {"{name}.png", "{name}-{frame:04}.png"},
                                              [LIMN_FILE_JPEG] = {"{name}.jpg", "{name}-{frame:04}.jpg"},
                                              [LIMN_FILE_PPM] = {"{name}.ppm", "{name}-{frame:04}.ppm"},
                                              [LIMN_FILE_HDR] = {"{name}.hdr", "{name}-{frame:04}.hdr"},
                                              [LIMN_FILE_PFM] = {"{name}.pfm", "{name}-{frame:04}.pfm"},
                                              [FORMAT_Y4M] = {"{name}.y4m", "{name}.y4m"}};
    return options->output != NULL ? options->output : defaults[options->format][asks_for_sequence(options)];
}

static void free_outputs(render_job *job) {
    for (int32_t i = 0; i < job->output_count; i++) {
        free(job->outputs[i]);
    }
    free(job->outputs);
    job->output_count = 0;
}

static bool has_known_end(const render_job *job) {
    return job->frames != 0 || job->range.last != MAX_FRAMES;
}

static int32_t count_chosen(const render_job *job) {
    const frame_range range = job->range;
    if (!has_known_end(job)) {
        return 1;
    }
    const int32_t last = job->frames != 0 && job->frames <= range.last ? job->frames - 1 : range.last;
    return last < range.first ? 0 : (last - range.first) / range.step + 1;
}

// An empty file is what a machine's crash can leave of one that had just been written.
bool job_skips(const render_job *job, const render_options *options, int32_t slot) {
    const char *output = job_output(job, slot);
    struct stat status;
    return options->skip_existing && !is_standard_stream(output) && stat(output, &status) == 0 &&
           S_ISREG(status.st_mode) && status.st_size > 0;
}

bool job_is_done(const render_job *job, const render_options *options) {
    bool done = has_known_end(job) || !pattern_has_frame(output_pattern(options));
    for (int32_t slot = 0; done && slot < job->chosen && slot < job->output_count; slot++) {
        done = job_skips(job, options, slot);
    }
    return done;
}

bool plan_set_frames(render_job *job, const render_options *options, int32_t frames, limn_error *error) {
    const char *pattern = output_pattern(options);
    free_outputs(job);
    job->frames = frames;
    job->range = options->range.step != 0 ? options->range : (frame_range){0, MAX_FRAMES, 1};
    job->chosen = count_chosen(job);
    const int32_t count = job->chosen > 1 && pattern_has_frame(pattern) ? job->chosen : 1;
    job->outputs = calloc(count, sizeof *job->outputs);
    bool ok = job->outputs != NULL || refuse(error, "out of memory");
    while (ok && job->output_count < count) {
        char number[16];
        (void)snprintf(number, sizeof number, "%d", job_frame(job, job->output_count));
        const placeholder known[] = {
            placeholder_for_input(job->input), {"{frame}", number, strlen(number)}, {0}};
        ok = pattern_expand(pattern, known, &job->outputs[job->output_count++], error);
    }
    return ok;
}

static bool is_video(const char *output, const render_options *options) {
    if (options->format != LIMN_FILE_AUTO) {
        return options->format == FORMAT_Y4M;
    }
    const char *extension = strrchr(last_component(output), '.');
    return extension != NULL ? strcasecmp(extension, ".y4m") == 0
                             : asks_for_sequence(options) && is_stream(output);
}

// Settles the type of the output, and how many frames it takes.
static bool choose_type(render_job *job, const render_options *options, limn_error *error) {
    const char *output = job->outputs[0];
    const bool numbered = pattern_has_frame(output_pattern(options));
    if (is_video(output, options)) {
        return !numbered ||
               refuse(error, "%s: a video holds all the frames; leave out {frame}", options->output);
    }
    job->type = options->format != LIMN_FILE_AUTO ? (limn_file_type)options->format
                                                  : limn_file_type_of(output, error);
    if (job->type == LIMN_FILE_AUTO && !numbered && asks_for_sequence(options)) {
        return refuse(error, "%s: limn writes video only as .y4m; for others, use '-o - | ffmpeg -i - FILE'",
                      output);
    }
    if (job->type == LIMN_FILE_AUTO || numbered) {
        return job->type != LIMN_FILE_AUTO;
    }
    if (!asks_for_sequence(options)) {
        job->frames = 1;
    }
    return (has_known_end(job) && job->chosen <= 1) || is_standard_stream(output) ||
           refuse(error, "%s: every frame would write it; put {frame:04} in its name, or write a .y4m file",
                  output);
}

bool plan_job(render_job *job, const render_options *options, limn_error *error) {
    const placeholder known[] = {placeholder_for_input(job->input), {0}};
    if (!plan_set_frames(job, options, options->frames, error) ||
        (options->stats != NULL && !pattern_expand(options->stats, known, &job->stats, error))) {
        return false;
    }
    if (is_terminal(job->outputs[0])) {
        return refuse(error, "will not write an image to a terminal; redirect it, or give -o a file");
    }
    return choose_type(job, options, error);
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

void plan_free_job(render_job *job) {
    free_outputs(job);
    free(job->stats);
}

void plan_free(render_plan *plan) {
    for (int32_t i = 0; i < plan->count; i++) {
        plan_free_job(&plan->jobs[i]);
    }
    free(plan->jobs);
}
