#include "support/scarce.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct ration {
    size_t first_refused, last_refused; // allocations count from 0
    size_t most_bytes;
    atomic_size_t asked, refused, held_bytes;
} ration;

static const ration PLENTY = {.first_refused = SIZE_MAX, .most_bytes = SIZE_MAX};

static void *allocate_rationed(void *user, size_t size) {
    ration *memory = user;
    const size_t number = atomic_fetch_add(&memory->asked, 1);
    if ((number >= memory->first_refused && number <= memory->last_refused) ||
        memory->held_bytes + size > memory->most_bytes) {
        memory->refused++;
        return NULL;
    }
    void *block = malloc(size);
    memory->held_bytes += malloc_usable_size(block);
    return block;
}

static void release_rationed(void *user, void *block) {
    ((ration *)user)->held_bytes -= malloc_usable_size(block);
    free(block);
}

// The context's own allocations are the first.
static bool run_rationed(ration *memory, int32_t threads, scarce_work *work, const void *user,
                         limn_error *error) {
    const limn_context_desc desc = {.threads = threads,
                                    .allocator = {allocate_rationed, release_rationed, memory}};
    limn_context *context = limn_context_create(&desc, error);
    const size_t asked = memory->asked;
    const bool ok = context != NULL && work(context, user, error);
    limn_context_destroy(context);
    cr_assert(!ok || memory->asked > asked, "the work does not use the context's allocator");
    cr_assert(memory->held_bytes == 0, "leaked after allocation %zu failed", memory->first_refused);
    return ok;
}

static void fail_each_in_turn(int32_t threads, bool later_ones_too, scarce_work *work, const void *user) {
    for (size_t number = 0;; number++) {
        ration memory = PLENTY;
        memory.first_refused = number;
        memory.last_refused = later_ones_too ? SIZE_MAX : number;
        limn_error error = {0};
        const bool ok = run_rationed(&memory, threads, work, user, &error);
        cr_assert(ok || (error.status == LIMN_ERROR_MEMORY && memory.refused > 0),
                  "after allocation %zu failed: %s", number, error.message);
        if (memory.refused == 0) {
            return;
        }
    }
}

void assert_survives_scarce_memory(scarce_work *work, const void *user) {
    fail_each_in_turn(1, false, work, user);
    fail_each_in_turn(2, true, work, user);
}

void assert_refused_within(size_t mib, scarce_work *work, const void *user, const char *cause) {
    ration memory = PLENTY;
    memory.most_bytes = mib << 20;
    limn_error error = {0};
    cr_assert_not(run_rationed(&memory, 2, work, user, &error), "not refused: %s", cause);
    cr_assert(memory.refused == 0, "asked for more than %zu MiB instead of: %s", mib, cause);
    assert_contains(error.message, cause);
}

typedef struct render_request {
    const limn_scene *scene;
    limn_render_desc desc;
} render_request;

static bool draw_request(limn_context *context, const void *user, limn_error *error) {
    const render_request *request = user;
    limn_image *image = limn_render(context, request->scene, &request->desc, error);
    limn_image_destroy(image);
    return image != NULL;
}

void assert_render_survives_scarce_memory(const limn_scene *scene, limn_render_desc desc) {
    assert_survives_scarce_memory(draw_request, &(render_request){scene, desc});
}
