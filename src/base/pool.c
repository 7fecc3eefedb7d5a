#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

// Waking a sleeping core costs more than the gap between two stages of a frame, so wait awake for a while.
static const double SPIN_MS = 0.2;

typedef struct worker {
    thread_pool *pool;
    pthread_t handle;
    int32_t thread;
} worker;

struct thread_pool {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    atomic_uint_fast64_t loops_begun; // workers wait for this to move on
    atomic_uint_fast64_t loops_ended; // the caller waits for this
    atomic_int busy_workers;
    bool running, closing;

    pool_job *job;
    void *user;
    size_t count;
    atomic_size_t next;
    size_t failed_index; // SIZE_MAX while all is well
    limn_error failure;

    int32_t worker_count; // started on first need
    worker workers[];
};

static void counter_wait(thread_pool *pool, const atomic_uint_fast64_t *counter, uint64_t target) {
    const double deadline = clock_ms() + SPIN_MS;
    while (atomic_load(counter) < target && clock_ms() < deadline) {
        sched_yield();
    }
    pthread_mutex_lock(&pool->mutex);
    while (atomic_load(counter) < target) {
        pthread_cond_wait(&pool->changed, &pool->mutex);
    }
    pthread_mutex_unlock(&pool->mutex);
}

static void counter_advance(thread_pool *pool, atomic_uint_fast64_t *counter) {
    pthread_mutex_lock(&pool->mutex);
    atomic_fetch_add(counter, 1);
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->mutex);
}

// Relaxed, since jobs are in no order. Anything stronger would hide races between them from ThreadSanitizer.
static size_t next_job(thread_pool *pool) {
    return atomic_fetch_add_explicit(&pool->next, 1, memory_order_relaxed);
}

static void take_jobs(thread_pool *pool, int32_t thread) {
    limn_error error = {0};
    for (size_t index = next_job(pool); index < pool->count; index = next_job(pool)) {
        if (!pool->job(pool->user, index, thread, &error)) {
            atomic_store(&pool->next, pool->count);
            pthread_mutex_lock(&pool->mutex);
            if (index < pool->failed_index) {
                pool->failed_index = index;
                pool->failure = error;
            }
            pthread_mutex_unlock(&pool->mutex);
        }
    }
}

static void *worker_main(void *argument) {
    const worker *self = argument;
    thread_pool *pool = self->pool;
    for (uint64_t loop = atomic_load(&pool->loops_ended) + 1;; loop++) {
        counter_wait(pool, &pool->loops_begun, loop);
        if (pool->closing) {
            return NULL;
        }
        take_jobs(pool, self->thread);
        if (atomic_fetch_sub(&pool->busy_workers, 1) == 1) {
            counter_advance(pool, &pool->loops_ended);
        }
    }
}

// If the system refuses a thread, the others do its share: results never depend on their number.
static void start_workers(thread_pool *pool, int32_t wanted) {
    // Signals belong to the caller's threads. Faults stay unblocked, so that a crash handler still sees them.
    sigset_t blocked;
    sigset_t previous;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    while (pool->worker_count < wanted) {
        worker *added = &pool->workers[pool->worker_count];
        *added = (worker){.pool = pool, .thread = pool->worker_count + 1};
        if (pthread_create(&added->handle, NULL, worker_main, added) != 0) {
            break;
        }
        pool->worker_count++;
    }
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

static bool run_alone(size_t count, pool_job *job, void *user, limn_error *error) {
    for (size_t index = 0; index < count; index++) {
        if (!job(user, index, 0, error)) {
            return false;
        }
    }
    return true;
}

bool pool_run(limn_context *context, size_t count, pool_job *job, void *user, limn_error *error) {
    thread_pool *pool = context->pool;
    if (count < 2 || pool->running) {
        return run_alone(count, job, user, error);
    }
    if (pool->worker_count < context->threads - 1) {
        start_workers(pool, context->threads - 1);
    }
    if (pool->worker_count == 0) {
        return run_alone(count, job, user, error);
    }
    pool->running = true;
    pool->job = job;
    pool->user = user;
    pool->count = count;
    pool->failed_index = SIZE_MAX;
    atomic_store(&pool->next, 0);
    atomic_store(&pool->busy_workers, pool->worker_count);
    counter_advance(pool, &pool->loops_begun);
    take_jobs(pool, 0);
    counter_wait(pool, &pool->loops_ended, atomic_load(&pool->loops_begun));
    pool->running = false;

    if (pool->failed_index != SIZE_MAX && error != NULL) {
        *error = pool->failure;
    }
    return pool->failed_index == SIZE_MAX;
}

thread_pool *pool_create(limn_context *context, limn_error *error) {
    thread_pool *pool = memory_zeroed(context, 1, sizeof *pool + context->threads * sizeof(worker), error);
    if (pool != NULL) {
        pthread_mutex_init(&pool->mutex, NULL);
        pthread_cond_init(&pool->changed, NULL);
    }
    return pool;
}

void pool_destroy(limn_context *context, thread_pool *pool) {
    if (pool == NULL) {
        return;
    }
    pool->closing = true;
    counter_advance(pool, &pool->loops_begun);
    for (int32_t i = 0; i < pool->worker_count; i++) {
        pthread_join(pool->workers[i].handle, NULL);
    }
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->mutex);
    memory_free(context, pool);
}
