// The rank that hands out the work: each task goes to whichever worker is free first.
#include "cli/job.h"
#include "cli/paths.h"
#include "cluster/post.h"
#include "cluster/ranks.h"

#include <stdlib.h>
#include <sys/param.h>

enum {
    EARLY_BYTES =
        1 << 28, // of parts that are in before their turn to be written; the rest wait where they are
    MOST_EARLY_PARTS = 4096,
};

typedef enum worker_state {
    WORKER_FREE,
    WORKER_BUSY,
    WORKER_HOLDS_PIXELS,
} worker_state;

typedef struct worker_record {
    worker_state state;
    int64_t task;
} worker_record;

typedef struct manager {
    const render_plan *plan;
    int32_t worker_count;
    worker_record *workers; // by rank
} manager;

// Tasks of one kind, which are numbered: the run's inputs, or the parts of one input.
typedef struct batch {
    manager *boss;
    production *work; // NULL for inputs
    work_order order; // what all have in common
    int64_t count, handed_out, finished;
    limn_image **early; // a ring, which starts at the next part to be written
    int64_t ring_size;
} batch;

static frame_part part_of(const batch *tasks, int64_t task) {
    return schedule_part(&tasks->work->parts, tasks->work->take.job, task);
}

static void hand_out(batch *tasks) {
    manager *boss = tasks->boss;
    for (int32_t rank = 1; rank <= boss->worker_count && tasks->handed_out < tasks->count; rank++) {
        if (boss->workers[rank].state != WORKER_FREE) {
            continue;
        }
        const int64_t task = tasks->handed_out++;
        work_order order = tasks->order;
        if (tasks->work != NULL) {
            order.part = part_of(tasks, task);
        } else {
            order.input = (int32_t)task;
        }
        boss->workers[rank] = (worker_record){WORKER_BUSY, task};
        post_order(rank, &order);
    }
}

static bool take_report(batch *tasks, limn_error *error) {
    work_report report;
    const int32_t rank = await_report(&report);
    worker_record *from = &tasks->boss->workers[rank];
    from->state = tasks->order.kind == ORDER_DRAW ? WORKER_HOLDS_PIXELS : WORKER_FREE;
    tasks->finished += from->state == WORKER_FREE;
    if (!report.ok) {
        return refuse(error, "rank %d: %s", rank, report.error.message);
    }
    if (tasks->work == NULL) {
        return true;
    }
    tasks->work->stats.write_ms += report.write_ms;
    return production_count(tasks->work, from->task, &report.drawn, error);
}

static bool fetch_pixels(batch *tasks, limn_error *error) {
    for (int32_t rank = 1; rank <= tasks->boss->worker_count; rank++) {
        worker_record *holder = &tasks->boss->workers[rank];
        if (holder->state != WORKER_HOLDS_PIXELS || holder->task >= tasks->finished + tasks->ring_size) {
            continue;
        }
        limn_image_desc shape = shoot_image_shape(&tasks->work->take);
        shape.height = part_of(tasks, holder->task).rows;
        limn_image *image = limn_image_create(tasks->work->run->context, &shape, error);
        if (image == NULL) {
            return false;
        }
        post_order(rank, &(work_order){.kind = ORDER_DELIVER});
        await_pixels(rank, image);
        tasks->early[holder->task % tasks->ring_size] = image;
        holder->state = WORKER_FREE;
    }
    return true;
}

static bool next_is_in(const batch *tasks) {
    return tasks->early != NULL && tasks->early[tasks->finished % tasks->ring_size] != NULL;
}

static bool write_next(batch *tasks, limn_error *error) {
    limn_image **next = &tasks->early[tasks->finished++ % tasks->ring_size];
    const bool ok = frame_writer_add(&tasks->work->writer, *next, error);
    limn_image_destroy(*next);
    *next = NULL;
    return ok;
}

// A little of everything, so that neither workers nor the file wait long. It only blocks with nothing to
// write.
static bool advance(batch *tasks, limn_error *error) {
    if (tasks->early != NULL && !fetch_pixels(tasks, error)) {
        return false;
    }
    hand_out(tasks);
    if (!next_is_in(tasks)) {
        return take_report(tasks, error);
    }
    return write_next(tasks, error) && (!report_is_waiting() || take_report(tasks, error));
}

static bool run_batch(batch *tasks, limn_error *error) {
    bool ok = true;
    while (ok && tasks->finished < tasks->count) {
        ok = advance(tasks, error);
    }
    return ok;
}

static bool collect_parts(batch *tasks, limn_error *error) {
    const limn_image_desc shape = shoot_image_shape(&tasks->work->take);
    const int64_t part_size = (int64_t)shape.width * tasks->work->parts.strip_height *
                              (shape.format == LIMN_FORMAT_RGBA32F ? 16 : 4);
    tasks->ring_size = MIN(MAX(EARLY_BYTES / part_size, 1), MOST_EARLY_PARTS);
    tasks->early = calloc(tasks->ring_size, sizeof(limn_image *));
    if (tasks->early == NULL) {
        return refuse(error, "out of memory");
    }
    const bool ok = run_batch(tasks, error);
    for (int64_t i = 0; i < tasks->ring_size; i++) {
        limn_image_destroy(tasks->early[i]);
    }
    free(tasks->early);
    return ok;
}

// A frame that has a file to itself is written where it is drawn, so that one writer is not the limit.
static bool share_parts(void *user, production *work, limn_error *error) {
    manager *boss = user;
    const render_job *job = work->take.job;
    const bool apart = work->parts.strips == 1 && !job_is_video(job) && !is_stream(job->outputs[0]);
    batch tasks = {.boss = boss,
                   .work = work,
                   .order = {.kind = apart ? ORDER_SAVE : ORDER_DRAW,
                             .input = (int32_t)(job - boss->plan->jobs),
                             .frames = job->frames,
                             .warning_count = work->warning_count,
                             .region = work->take.first.settings.region},
                   .count = work->parts.part_count};
    return apart ? run_batch(&tasks, error) : collect_parts(&tasks, error);
}

// With enough stills, each is best loaded by one worker alone.
static bool suits_whole_inputs(const manager *boss) {
    const render_plan *plan = boss->plan;
    bool suits = boss->worker_count > 0 && plan->count > 1 && plan->count >= boss->worker_count / 2;
    for (const render_job *job = plan->jobs; suits && job < plan->jobs + plan->count; job++) {
        suits = job->frames == 1 && (job->stats == NULL || !is_stream(job->stats));
    }
    return suits;
}

static int run_plan(manager *boss, const render_options *options) {
    limn_error error;
    if (suits_whole_inputs(boss)) {
        batch tasks = {.boss = boss, .order.kind = ORDER_RUN, .count = boss->plan->count};
        return run_batch(&tasks, &error) ? EXIT_DONE : report_error(NULL, &error);
    }
    render_run run;
    bool ok = run_open(&run, options, &error);
    run.crew = (render_crew){boss->worker_count, share_parts, boss};
    for (int32_t i = 0; ok && i < boss->plan->count; i++) {
        ok = job_run(&run, &boss->plan->jobs[i], &error);
    }
    const int status = ok ? EXIT_DONE : report_error(run.subject, &error);
    run_close(&run);
    return status;
}

// Every message must have been taken before MPI can end.
static void stop_workers(const manager *boss) {
    for (int32_t rank = 1; rank <= boss->worker_count; rank++) {
        post_order(rank, &(work_order){.kind = ORDER_STOP});
    }
    for (int32_t rank = 1; boss->workers != NULL && rank <= boss->worker_count; rank++) {
        if (boss->workers[rank].state == WORKER_BUSY) {
            (void)await_report(&(work_report){0});
        }
    }
}

static bool check_streams(const arguments *inputs, const render_options *options, limn_error *error) {
    for (int32_t i = 0; i < inputs->count; i++) {
        if (is_stream(inputs->words[i])) {
            return refuse(error, "%s: every rank reads the input, so it must be a file",
                          input_name(inputs->words[i]));
        }
    }
    return options->output == NULL || !is_standard_stream(options->output) ||
           refuse(error, "mpirun passes standard output on as text; give -o a file or a named pipe");
}

int manager_run(const arguments *inputs, const render_options *options, int32_t workers) {
    render_plan plan = {0};
    manager boss = {&plan, workers, calloc((size_t)workers + 1, sizeof(worker_record))};
    limn_error error;
    const bool ready = (boss.workers != NULL || refuse(&error, "out of memory")) &&
                       check_streams(inputs, options, &error) && plan_make(inputs, options, &plan, &error) &&
                       jobs_count_frames(&plan, options, &error) &&
                       plan_check_other_inputs(&plan, options, &error);
    const int status = ready ? run_plan(&boss, options) : report_error(NULL, &error);
    stop_workers(&boss);
    plan_free(&plan);
    free(boss.workers);
    return status;
}
