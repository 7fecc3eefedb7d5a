// The one way that work is spread over cores: a parallel loop.
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include "base/context.h"

// `thread` is under context->threads, and no two jobs have the same one at a time: index scratch memory by
// it.
typedef bool pool_job(void *user, size_t index, int32_t thread, limn_error *error);

// Runs job(0) to job(count - 1), handed out in order, and waits for them; the caller's thread works too.
// After a failure no more jobs start, and the error is that of the lowest index, whatever the timing.
// A loop started from inside a job runs on that job's thread alone, as thread 0 of its own loop.
bool pool_run(limn_context *context, size_t count, pool_job *job, void *user, limn_error *error);

thread_pool *pool_create(limn_context *context, limn_error *error);
void pool_destroy(limn_context *context, thread_pool *pool);

#endif
