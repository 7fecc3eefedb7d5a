#include "cli/plan.h"

#include "cli/paths.h"

#include <stdlib.h>
#include <string.h>

// Only braces around a lower-case word are a placeholder, so most paths with braces need no "{{".
static bool is_placeholder(const char *text) {
    const size_t letters = text[0] == '{' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
    return letters > 0 && (text[1 + letters] == '}' || text[1 + letters] == ':');
}

static bool expand_pattern(const char *pattern, const char *input, char **path, limn_error *error) {
    const char *name = is_standard_stream(input) ? "stdin" : last_component(input);
    const char *dot = strrchr(name, '.');
    const size_t name_length = dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name);
    *path = calloc(strlen(pattern) * (name_length + 1) + 1, 1);
    if (*path == NULL) {
        return refuse(error, "out of memory");
    }
    char *end = *path;
    for (const char *rest = pattern; *rest != '\0';) {
        if (strncmp(rest, "{name}", strlen("{name}")) == 0) {
            end = mempcpy(end, name, name_length);
            rest += strlen("{name}");
        } else if (is_placeholder(rest)) {
            return refuse(error, "%s: only {name} can be filled in; write {{ for a plain brace", pattern);
        } else {
            *end++ = *rest;
            rest += strncmp(rest, "{{", 2) == 0 ? 2 : 1;
        }
    }
    return true;
}

static bool plan_job(render_job *job, const render_options *options, limn_error *error) {
    static const char *const defaults[] = {
        [LIMN_FILE_AUTO] = "{name}.png", [LIMN_FILE_PNG] = "{name}.png", [LIMN_FILE_JPEG] = "{name}.jpg",
        [LIMN_FILE_PPM] = "{name}.ppm",  [LIMN_FILE_HDR] = "{name}.hdr", [LIMN_FILE_PFM] = "{name}.pfm"};
    const char *pattern = options->output != NULL ? options->output : defaults[options->save.type];
    if (!expand_pattern(pattern, job->input, &job->output, error) ||
        (options->stats != NULL && !expand_pattern(options->stats, job->input, &job->stats, error))) {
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
