// Two jobs of the thread pool write one pixel. Only ThreadSanitizer can make this program fail.
#include "base/pool.h"

#include <limn/image.h>

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

typedef struct race {
    limn_image *image;
    atomic_size_t done;
} race;

// The jobs take turns on two threads, by a counter that orders no other memory.
static bool write_pixel(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    race *shared = user;
    while (index == 0 && atomic_load_explicit(&shared->done, memory_order_relaxed) == 0) {
        sched_yield();
    }
    limn_image_set(shared->image, 0, 0, (limn_rgba){1, 1, 1, 1});
    atomic_fetch_add_explicit(&shared->done, 1, memory_order_relaxed);
    return true;
}

int main(void) {
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 2}, NULL);
    race shared = {.image = limn_image_create(context, &(limn_image_desc){.width = 1, .height = 1}, NULL)};
    pool_run(context, 2, write_pixel, &shared, NULL);
    limn_image_destroy(shared.image);
    limn_context_destroy(context);
    return EXIT_SUCCESS;
}
