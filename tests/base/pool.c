#include "base/pool.h"
#include "support/support.h"

#include <sched.h>
#include <stdatomic.h>

enum {
    JOBS = 500,
    MOST_THREADS = 7,
};

typedef struct tally {
    limn_context *context;
    atomic_int runs[JOBS];
    atomic_int busy[MOST_THREADS];
} tally;

static limn_context *context_with(int32_t threads) {
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = threads}, NULL);
    cr_assert_not_null(context);
    return context;
}

static bool count_run(void *user, size_t index, int32_t thread, limn_error *error) {
    tally *counts = user;
    if (thread >= counts->context->threads || counts->busy[thread]++ != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "thread %d is not this job's own", thread);
    }
    counts->runs[index]++;
    counts->busy[thread]--;
    return true;
}

Test(pool, runs_each_job_once_on_a_thread_of_its_own, .timeout = 120) {
    for (int32_t threads = 1; threads <= MOST_THREADS; threads += 3) {
        tally counts = {.context = context_with(threads)};
        for (size_t count = 0; count <= JOBS; count += 5) {
            limn_error error;
            cr_assert(pool_run(counts.context, count, count_run, &counts, &error), "%s", error.message);
        }
        for (int32_t i = 0; i < JOBS; i++) {
            cr_assert_eq(counts.runs[i], JOBS / 5 - i / 5);
        }
        limn_context_destroy(counts.context);
    }
}

// Job 3 fails only after job 20 has, so the failure that comes first in time is not the one to report.
static bool fail_out_of_order(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    atomic_bool *later_failed = user;
    while (index == 3 && !*later_failed) {
        sched_yield();
    }
    if (index == 20) {
        *later_failed = true;
    }
    return (index != 3 && index != 20) || fail(error, LIMN_ERROR_FORMAT, "job %zu", index);
}

Test(pool, reports_the_failure_with_the_lowest_index, .timeout = 120) {
    limn_context *context = context_with(3);
    for (int32_t trial = 0; trial < 20; trial++) {
        atomic_bool later_failed = false;
        limn_error error;
        cr_assert_not(pool_run(context, JOBS, fail_out_of_order, &later_failed, &error));
        cr_assert_str_eq(error.message, "job 3");
    }
    tally counts = {.context = context};
    cr_assert(pool_run(context, JOBS, count_run, &counts, NULL), "a failure must not outlast its loop");
    limn_context_destroy(context);
}

static bool run_inner_loop(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)index, (void)thread;
    tally counts = {.context = user};
    return pool_run(user, JOBS, count_run, &counts, error) && counts.runs[0] == 1 &&
           counts.runs[JOBS - 1] == 1;
}

Test(pool, a_job_may_run_a_loop_of_its_own, .timeout = 120) {
    limn_context *context = context_with(4);
    cr_assert(pool_run(context, 20, run_inner_loop, context, NULL));
    limn_context_destroy(context);
}
