#include "cli/job.h"

#include "cli/frame.h"
#include "cli/paths.h"
#include "cli/pattern.h"

#include <stdlib.h>

static bool check_outputs(const shoot *take, limn_error *error) {
    bool ok = plan_check_clashes(&(render_plan){take->job, 1}, error);
    for (size_t i = 0; ok && i < take->used_count; i++) {
        ok = plan_check_used_file(take->job, take->used_files[i], error);
    }
    return ok;
}

bool production_count(production *work, int64_t index, const limn_render_stats *drawn, limn_error *error) {
    const render_job *job = work->take.job;
    const size_t place = index / work->parts.strips;
    stats_add_drawing(&work->stats, place, drawn);
    bool ok = true;
    for (size_t next = json_array_size(work->stats.frames); ok && job->stats != NULL && next <= place;
         next++) {
        limn_frame_info info;
        const int32_t number = job_frame(job, work->parts.slots[next]);
        ok = shoot_plan_frame(&work->take, number, &info, error) &&
             stats_add_frame(&work->stats, number, &info, error);
    }
    return ok;
}

static bool make_parts_alone(production *work, limn_error *error) {
    shoot *take = &work->take;
    take->meter = progress_begin(work->parts.frame_count);
    bool ok = true;
    for (int64_t i = 0; ok && i < work->parts.part_count; i++) {
        limn_render_stats drawn;
        take->meter.frame = (int32_t)(i / work->parts.strips);
        work->run->subject = input_name(take->job->input);
        const limn_image *image = shoot_draw(take, schedule_part(&work->parts, take->job, i), &drawn, error);
        work->run->subject = image != NULL ? NULL : work->run->subject;
        ok = image != NULL && frame_writer_add(&work->writer, image, error) &&
             production_count(work, i, &drawn, error);
    }
    return ok;
}

static bool make_parts(production *work, limn_error *error) {
    render_run *run = work->run;
    work->stats = (job_stats){.load_ms = work->take.load_ms,
                              .render_ms = calloc(work->parts.frame_count, sizeof(double)),
                              .frames = json_array()};
    if (work->stats.render_ms == NULL) {
        return refuse(error, "out of memory");
    }
    frame_writer_open(&work->writer, &work->take, &work->parts, run->context);
    bool ok = run->crew.size > 0 ? run->crew.make_parts(run->crew.user, work, error)
                                 : make_parts_alone(work, error);
    if (!frame_writer_close(&work->writer, error)) {
        run->subject = NULL;
        ok = false;
    }
    work->stats.write_ms += work->writer.busy_ms;
    progress_erase();
    return ok;
}

static void report_outcome(const production *work) {
    const shoot *take = &work->take;
    const render_job *job = take->job;
    const limn_render_desc *frame = &take->options->frame;
    const char *input = input_name(job->input);
    const char *output = schedule_output(&work->parts, job, 0);
    frame_warn_of_surprises(frame, take->scene, &work->stats.drawn, warning_hook, (void *)&input);
    if (job->frames > 1 && take->first.duration == 0 && !frame->turntable) {
        report_warning(input, "nothing moves, so the frames are all the same; --turntable turns the scene");
    }
    if (frame->background.type == LIMN_BACKGROUND_TRANSPARENT && job->type != LIMN_FILE_PNG) {
        report_warning(output, "only a PNG file keeps the transparent background");
    }
    char message[64] = "written";
    if (job->output_count > 1 && work->parts.frame_count > 1) {
        (void)snprintf(message, sizeof message, "written, and %d more", work->parts.frame_count - 1);
    }
    if (!is_standard_stream(output)) {
        report_progress(output, message);
    }
}

static bool report_idle(const render_job *job) {
    if (job->chosen == 0) {
        char message[80];
        (void)snprintf(message, sizeof message, "--frame-range starts after the last frame, which is %d",
                       job->frames - 1);
        report_warning(input_name(job->input), message);
    } else {
        report_progress(input_name(job->input), "skipped, since its output is there");
    }
    return true;
}

static bool produce(production *work, limn_error *error) {
    render_run *run = work->run;
    shoot *take = &work->take;
    const render_job *job = take->job;
    run->warning_count = 0;
    if (!shoot_load(take, run->context, run->options.load, error)) {
        return false;
    }
    work->warning_count = run->warning_count;
    run->subject = input_name(job->input);
    if (!shoot_prepare(take, run->context, error)) {
        return false;
    }
    run->subject = NULL;
    if (!check_outputs(take, error) || !schedule_make(&work->parts, take, run->crew.size, error)) {
        return false;
    }
    if (work->parts.frame_count == 0) {
        return report_idle(job);
    }
    if (!make_parts(work, error)) {
        return false;
    }
    report_outcome(work);
    return job->stats == NULL ||
           json_write_report(stats_as_json(run->context, take->scene, job->input, &work->stats), job->stats,
                             error);
}

bool job_run(render_run *run, render_job *job, limn_error *error) {
    run->subject = NULL;
    if (job_is_done(job, &run->options)) {
        return report_idle(job);
    }
    production work = {.run = run, .take = {.options = &run->options, .job = job}};
    const bool ok = produce(&work, error);
    json_decref(work.stats.frames);
    free(work.stats.render_ms);
    free(work.parts.slots);
    shoot_free(&work.take);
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
        if (job_is_done(job, options)) {
            continue;
        }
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
