#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include "base/memory.h"

typedef struct thread_pool thread_pool;

struct limn_context {
    limn_allocator allocator;
    void (*warn)(void *user, const char *message);
    void *warn_user;
    limn_isa isa;
    int32_t threads;
    thread_pool *pool;
    arena *frame_memory; // one for each thread; whoever starts a frame resets them
};

// Call it from the caller's thread only, never from a job.
void context_warn(const limn_context *context, const char *format, ...) PRINTF_LIKE(2);

// Memory for one thread that lasts until context_reset_frame_memory.
void *context_frame_allocate(limn_context *context, int32_t thread, size_t size, limn_error *error);
void context_reset_frame_memory(limn_context *context);

// Milliseconds on a clock that never goes back.
double clock_ms(void);

#endif
