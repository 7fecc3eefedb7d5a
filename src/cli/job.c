#include "cli/job.h"

#include "cli/frame.h"
#include "cli/frame_writer.h"
#include "cli/paths.h"
#include "cli/pattern.h"
#include "cli/progress.h"
#include "cli/stats.h"

#include <stdlib.h>
#include <string.h>

// A loaded input, and all that its frames share.
typedef struct shoot {
    const render_options *options;
    render_job *job;
    limn_scene *scene;
    limn_renderer *renderer;
    char **used_files;
    size_t used_count;
    bool used_files_lost; // for lack of memory
    limn_frame_info first;
    limn_render_stats drawn; // the last frame's, but visible if any was
    progress meter;
    job_stats stats;
} shoot;

static void note_used_file(void *user, const char *path) {
    shoot *take = user;
    char **grown = reallocarray(take->used_files, take->used_count + 1, sizeof *grown);
    if (grown != NULL) {
        take->used_files = grown;
        grown[take->used_count] = strdup(path);
    }
    take->used_files_lost |= grown == NULL || grown[take->used_count++] == NULL;
}

static bool shoot_load(shoot *take, limn_context *context, limn_load_desc load, limn_error *error) {
    load.uses_file = note_used_file;
    load.uses_file_user = take;
    const double start = now_ms();
    take->scene = limn_scene_load(context, take->job->input, &load, error);
    take->stats.load_ms = now_ms() - start;
    return take->scene != NULL && (!take->used_files_lost || refuse(error, "out of memory"));
}

// Makes the renderer, and settles the number of frames if that is still open.
static bool shoot_prepare(shoot *take, limn_context *context, limn_error *error) {
    const render_options *options = take->options;
    int32_t frames = 0;
    take->renderer = limn_renderer_create(context, take->scene, error);
    return take->renderer != NULL &&
           limn_renderer_plan(take->renderer, &options->frame, &take->first, error) &&
           (take->job->frames != 0 ||
            (sequence_length(&take->first, frame_rate_or_default(options->rate), &frames, error) &&
             plan_set_frames(take->job, options, frames, error)));
}

static void shoot_free(shoot *take) {
    json_decref(take->stats.frames);
    free(take->stats.render_ms);
    for (size_t i = 0; i < take->used_count; i++) {
        free(take->used_files[i]);
    }
    free(take->used_files);
    limn_renderer_destroy(take->renderer);
    limn_scene_destroy(take->scene);
}

static bool check_outputs(const shoot *take, limn_error *error) {
    bool ok = plan_check_clashes(&(render_plan){take->job, 1}, error);
    for (size_t i = 0; ok && i < take->used_count; i++) {
        ok = plan_check_used_file(take->job, take->used_files[i], error);
    }
    return ok;
}

static int32_t repeats_of(const render_options *options) {
    return options->repeat != 0 ? options->repeat : 1;
}

static const limn_image *draw_frame(shoot *take, const limn_render_desc *frame, limn_error *error) {
    const bool was_visible = take->drawn.visible;
    const limn_image *image = NULL;
    for (int32_t i = 0; i == 0 || (image != NULL && i < repeats_of(take->options)); i++) {
        image = limn_renderer_draw(take->renderer, frame, error);
        take->drawn = limn_renderer_stats(take->renderer);
        take->stats.render_ms[take->stats.drawings++] = take->drawn.render_ms;
        (void)progress_hook(&take->meter, 1);
        take->meter.frame++;
    }
    take->drawn.visible |= was_visible;
    return image;
}

static bool make_frames(shoot *take, render_run *run, limn_error *error) {
    const render_job *job = take->job;
    const int64_t drawings = (int64_t)job->frames * repeats_of(take->options);
    take->stats.render_ms = drawings <= INT32_MAX ? calloc(drawings, sizeof(double)) : NULL;
    take->stats.frames = json_array();
    take->meter = progress_begin((int32_t)drawings);
    limn_render_desc frame = take->options->frame;
    frame.format = frame_format_for(job->type, frame.pass);
    frame.progress = progress_hook;
    frame.progress_user = &take->meter;
    frame_writer writer;
    frame_writer_open(&writer, job, take->options, limn_context_threads(run->context));
    bool ok = take->stats.render_ms != NULL || refuse(error, "out of memory");
    for (int32_t i = 0; ok && i < job->frames; i++) {
        sequence_advance(&take->first, frame_rate_or_default(take->options->rate), i, job->frames, &frame);
        run->subject = input_name(job->input);
        const limn_image *image = draw_frame(take, &frame, error);
        run->subject = image != NULL ? NULL : run->subject;
        limn_frame_info info;
        ok = image != NULL && frame_writer_add(&writer, image, error) &&
             (job->stats == NULL || (limn_renderer_plan(take->renderer, &frame, &info, error) &&
                                     stats_add_frame(&take->stats, &info, &take->drawn, error)));
    }
    if (!frame_writer_close(&writer, error)) {
        run->subject = NULL;
        ok = false;
    }
    take->stats.write_ms = writer.busy_ms;
    progress_erase();
    return ok;
}

static void report_outcome(const shoot *take) {
    const render_job *job = take->job;
    const limn_render_desc *frame = &take->options->frame;
    const char *input = input_name(job->input);
    frame_warn_of_surprises(frame, take->scene, &take->drawn, warning_hook, (void *)&input);
    if (job->frames > 1 && take->first.duration == 0 && !frame->turntable) {
        report_warning(input, "nothing moves, so the frames are all the same; --turntable turns the scene");
    }
    if (frame->background.type == LIMN_BACKGROUND_TRANSPARENT && job->type != LIMN_FILE_PNG) {
        report_warning(job->outputs[0], "only a PNG file keeps the transparent background");
    }
    char message[64] = "written";
    if (job->output_count > 1) {
        (void)snprintf(message, sizeof message, "written, and %d more", job->output_count - 1);
    }
    if (!is_standard_stream(job->outputs[0])) {
        report_progress(job->outputs[0], message);
    }
}

bool job_run(render_run *run, render_job *job, limn_error *error) {
    shoot take = {.options = run->options, .job = job};
    run->subject = NULL;
    bool ok = shoot_load(&take, run->context, run->options->load, error);
    run->subject = ok ? input_name(job->input) : NULL;
    if (ok && shoot_prepare(&take, run->context, error)) {
        run->subject = NULL;
        ok = check_outputs(&take, error) && make_frames(&take, run, error);
    } else {
        ok = false;
    }
    if (ok) {
        report_outcome(&take);
        ok = job->stats == NULL ||
             json_write_report(stats_as_json(run->context, take.scene, &take.stats), job->stats, error);
    }
    shoot_free(&take);
    return ok;
}

bool jobs_count_frames(const render_plan *plan, const render_options *options, limn_error *error) {
    // Otherwise the first names have shown any clash. Here frame 10 of "a" may meet frame 0 of "a1".
    if (plan->count == 1 || options->frames != 0 || options->output == NULL ||
        !pattern_has_frame(options->output)) {
        return true;
    }
    limn_load_desc load = options->load;
    load.skip_images = true;
    limn_context *context = limn_context_create(&options->context, error);
    bool ok = context != NULL;
    for (render_job *job = plan->jobs; ok && job < plan->jobs + plan->count; job++) {
        shoot take = {.options = options, .job = job};
        if (is_stream(job->input)) {
            ok = refuse(error, "%s: cannot be read ahead for its length; give --frames",
                        input_name(job->input));
        } else if (shoot_load(&take, context, load, error) && !shoot_prepare(&take, context, error)) {
            ok = job->frames == 0; // a bad input is reported in its turn
        }
        shoot_free(&take);
    }
    limn_context_destroy(context);
    return ok && plan_check_clashes(plan, error);
}
