// Compute dispatch: the shader cores without the rest of the pipeline.
#include "base/numbers.h"
#include "base/pool.h"

#include <limn/shader.h>

typedef struct grid {
    limn_dispatch_desc desc;
    uint64_t total, per_job;
} grid;

static bool run_items(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const grid *work = user;
    const int32_t *size = work->desc.size;
    const uint64_t end = MIN((job + 1) * work->per_job, work->total);
    limn_compute_batch batch;
    for (batch.first = job * work->per_job; batch.first < end; batch.first += LIMN_BATCH) {
        batch.count = (int32_t)MIN(end - batch.first, LIMN_BATCH);
        int32_t id[3] = {(int32_t)(batch.first % size[0]), (int32_t)(batch.first / size[0] % size[1]),
                         (int32_t)(batch.first / size[0] / size[1])};
        for (int32_t i = 0; i < LIMN_BATCH; i++) {
            bool carry = i + 1 < batch.count;
            for (int32_t axis = 0; axis < 3; axis++) {
                batch.id[axis][i] = id[axis];
                id[axis] += carry;
                carry = id[axis] == size[axis];
                id[axis] = carry ? 0 : id[axis];
            }
        }
        work->desc.shader(work->desc.uniforms, &batch);
    }
    return true;
}

bool limn_dispatch(limn_context *context, const limn_dispatch_desc *desc, limn_error *error) {
    if (desc == NULL || desc->shader == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the dispatch's shader is NULL");
    }
    grid work = {.desc = *desc, .total = 1};
    static const char *const names[3] = {"size[0]", "size[1]", "size[2]"};
    for (int32_t axis = 0; axis < 3; axis++) {
        int32_t *size = &work.desc.size[axis];
        *size = *size == 0 && axis > 0 ? 1 : *size;
        if (!check_range(names[axis], *size, 0, MIN(INT32_MAX, INT64_MAX / (int64_t)MAX(work.total, 1)),
                         error)) {
            return false;
        }
        work.total *= *size;
    }
    // Enough jobs to keep every thread busy to the end, and few enough that handing them out costs nothing.
    work.per_job = (work.total / ((uint64_t)context->threads * 64 * LIMN_BATCH) + 1) * LIMN_BATCH;
    return pool_run(context, DIVIDE_UP(work.total, work.per_job), run_items, &work, error);
}
