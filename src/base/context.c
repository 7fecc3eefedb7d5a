#include "base/context.h"

#include "base/cpu.h"
#include "base/pool.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

static void *allocate_with_malloc(void *user, size_t size) {
    (void)user;
    // Where the system offers huge pages, a large block then costs one page fault in place of 512.
    const size_t huge_page = (size_t)2 << 20;
    void *memory = NULL;
    if (size < huge_page) {
        return malloc(size);
    }
    if (posix_memalign(&memory, huge_page, size) != 0) {
        return NULL;
    }
    (void)madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static void release_with_free(void *user, void *memory) {
    (void)user;
    free(memory);
}

limn_context *limn_context_create(const limn_context_desc *desc, limn_error *error) {
    const limn_context_desc given = desc != NULL ? *desc : (limn_context_desc){0};
    limn_context setup = {.allocator = given.allocator, .warn = given.warn, .warn_user = given.warn_user};
    if (!check_range("threads", given.threads, 0, LIMN_MAX_THREADS, error) ||
        !cpu_choose_isa(given.isa, &setup.isa, error)) {
        return NULL;
    }
    if ((given.allocator.allocate == NULL) != (given.allocator.release == NULL)) {
        fail(error, LIMN_ERROR_ARGUMENT, "allocator needs both allocate and release");
        return NULL;
    }
    if (given.allocator.allocate == NULL) {
        setup.allocator = (limn_allocator){allocate_with_malloc, release_with_free, NULL};
    }
    setup.threads = given.threads != 0 ? given.threads : cpu_usable_cores();

    limn_context *context = memory_copy(&setup, &setup, 1, sizeof setup, error);
    if (context == NULL) {
        return NULL;
    }
    context->frame_memory = memory_zeroed(context, context->threads, sizeof(arena), error);
    context->pool = context->frame_memory != NULL ? pool_create(context, error) : NULL;
    if (context->pool == NULL) {
        limn_context_destroy(context);
        return NULL;
    }
    return context;
}

void limn_context_destroy(limn_context *context) {
    if (context == NULL) {
        return;
    }
    pool_destroy(context, context->pool);
    for (int32_t thread = 0; context->frame_memory != NULL && thread < context->threads; thread++) {
        arena_free(context, &context->frame_memory[thread]);
    }
    memory_free(context, context->frame_memory);
    memory_free(context, context);
}

int32_t limn_context_threads(const limn_context *context) {
    return context->threads;
}

limn_isa limn_context_isa(const limn_context *context) {
    return context->isa;
}

const char *limn_version(void) {
    return LIMN_VERSION;
}

void context_warn(const limn_context *context, const char *format, ...) {
    if (context->warn == NULL) {
        return;
    }
    limn_error warning;
    va_list arguments;
    va_start(arguments, format);
    error_set_v(&warning, LIMN_OK, format, arguments);
    va_end(arguments);
    context->warn(context->warn_user, warning.message);
}

void *context_frame_allocate(limn_context *context, int32_t thread, size_t size, limn_error *error) {
    return arena_allocate(context, &context->frame_memory[thread], size, error);
}

void context_reset_frame_memory(limn_context *context) {
    for (int32_t thread = 0; thread < context->threads; thread++) {
        arena_reset(&context->frame_memory[thread]);
    }
}

double clock_ms(void) {
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}
