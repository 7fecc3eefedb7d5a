#include "support/scarce.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct ration {
    atomic_long allowed, held;
} ration;

static void *allocate_rationed(void *user, size_t size) {
    ration *memory = user;
    void *block = atomic_fetch_sub(&memory->allowed, 1) > 0 ? malloc(size) : NULL;
    memory->held += block != NULL;
    return block;
}

static void release_rationed(void *user, void *block) {
    ((ration *)user)->held--;
    free(block);
}

void assert_survives_scarce_memory(scarce_work *work, const void *user) {
    for (long allowed = 0;; allowed++) {
        ration memory = {.allowed = INT32_MAX};
        const limn_context_desc desc = {.threads = 2,
                                        .allocator = {allocate_rationed, release_rationed, &memory}};
        limn_error error = {0};
        limn_context *context = limn_context_create(&desc, &error);
        cr_assert_not_null(context, "%s", error.message);
        memory.allowed = allowed;
        const bool ok = work(context, user, &error);
        limn_context_destroy(context);
        cr_assert(memory.held == 0, "leaked with memory for %ld allocations", allowed);
        if (ok) {
            cr_assert_gt(allowed, 0, "the work does not use the context's allocator");
            return;
        }
        cr_assert(error.status == LIMN_ERROR_MEMORY && memory.allowed < 0, "%s", error.message);
    }
}
