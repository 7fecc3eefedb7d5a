// A rank that draws. It loads an input when it is first asked for a part of it.
#include "cli/job.h"
#include "cluster/post.h"
#include "cluster/ranks.h"

#include <string.h>

static const double MS_BETWEEN_LOOKS = 50;

typedef struct worker {
    const arguments *inputs;
    render_run run;
    render_job job; // its input is NULL before the first
    shoot take;
    const limn_image *image;
    double next_look_ms;
} worker;

// The only order that can come during another is STOP.
static bool may_go_on(void *user, double fraction_done) {
    (void)fraction_done;
    worker *self = user;
    const double now = now_ms();
    if (now < self->next_look_ms) {
        return true;
    }
    self->next_look_ms = now + MS_BETWEEN_LOOKS;
    return !order_is_waiting();
}

static void drop_input(worker *self) {
    shoot_free(&self->take);
    plan_free_job(&self->job);
}

static bool take_up_input(worker *self, const work_order *order, limn_error *error) {
    drop_input(self);
    self->job = (render_job){.input = self->inputs->words[order->input]};
    self->take = (shoot){.options = &self->run.options, .job = &self->job};
    return plan_job(&self->job, &self->run.options, error);
}

// A texture that one machine lacks is only a warning there, but would spoil some strips or frames.
static bool check_agreement(const worker *self, const work_order *order, limn_error *error) {
    const render_run *run = &self->run;
    if (run->warning_count > order->warning_count) {
        return refuse(error, "loads with more warnings than on rank 0, the last being: %s",
                      run->last_warning.message);
    }
    return (run->warning_count == order->warning_count && self->job.frames == order->frames &&
            memcmp(&self->take.first.settings.region, &order->region, sizeof order->region) == 0) ||
           refuse(error, "is not the same as on rank 0");
}

static bool provide_shoot(worker *self, const work_order *order, limn_error *error) {
    render_run *run = &self->run;
    if (self->job.input == self->inputs->words[order->input]) {
        return true;
    }
    run->quiet = true; // the manager has shown the warnings
    run->warning_count = 0;
    if (!take_up_input(self, order, error) ||
        !shoot_load(&self->take, run->context, run->options.load, error)) {
        return false;
    }
    run->subject = self->job.input;
    return shoot_prepare(&self->take, run->context, error) && check_agreement(self, order, error);
}

static bool save_frame(const worker *self, int32_t frame, work_report *report) {
    const render_job *job = &self->job;
    const limn_save_desc save = job_save_desc(job, &self->run.options);
    const char *path = job_output(job, (frame - job->range.first) / job->range.step);
    const double start = now_ms();
    const bool ok = limn_image_save(self->image, path, &save, &report->error);
    report->write_ms = now_ms() - start;
    return ok;
}

static bool carry_out(worker *self, const work_order *order, work_report *report) {
    render_run *run = &self->run;
    limn_error *error = &report->error;
    run->subject = NULL;
    if (order->input >= self->inputs->count) {
        return refuse(error, "has fewer inputs than rank 0");
    }
    if (order->kind == ORDER_RUN) {
        return take_up_input(self, order, error) && job_run(run, &self->job, error);
    }
    if (!provide_shoot(self, order, error)) {
        return false;
    }
    run->subject = self->job.input;
    self->image = shoot_draw(&self->take, order->part, &report->drawn, error);
    run->subject = self->image != NULL ? NULL : run->subject;
    return self->image != NULL && (order->kind == ORDER_DRAW || save_frame(self, order->part.frame, report));
}

void worker_run(const arguments *inputs, const render_options *options) {
    static work_report report; // the last one may still be on its way on return
    worker self = {.inputs = inputs};
    const bool opened = run_open(&self.run, options, &report.error);
    self.run.options.frame.progress = may_go_on;
    self.run.options.frame.progress_user = &self;
    for (work_order order = await_order(); order.kind != ORDER_STOP; order = await_order()) {
        if (order.kind == ORDER_DELIVER) {
            post_pixels(self.image);
            continue;
        }
        report.ok = opened && carry_out(&self, &order, &report);
        if (!report.ok && self.run.subject != NULL) {
            describe_error(&report.error, "%s: %s", self.run.subject, report.error.message);
        }
        post_report(&report);
    }
    drop_input(&self);
    run_close(&self.run);
}
