// limn against itself: all threads against one, and ten million triangles against one million.
#include "support/measure.h"
#include "support/process.h"
#include "support/scenes.h"

#include <stdio.h>

enum {
    ROUNDS = 9,
    GROWTH_ROUNDS = 3,
};

static const char *const ENGINE_NAMES[] = {[LIMN_ENGINE_RASTER] = "raster", [LIMN_ENGINE_RAY] = "ray"};

static void compare_threads(limn_context *contexts[2], timed_scene timed, limn_engine engine) {
    timed.frame.engine = engine;
    timed.frame.samples = engine == LIMN_ENGINE_RAY ? 1 : timed.frame.samples;
    timed_renderer one = timed_renderer_create(contexts[0], timed.scene, &timed.frame);
    timed_renderer all = timed_renderer_create(contexts[1], timed.scene, &timed.frame);
    timing times[2];
    race((contender[]){{time_frame, &one}, {time_frame, &all}}, 2, ROUNDS, times);
    printf("%-9s %-7s", timed.name, ENGINE_NAMES[engine]);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.2fx\n", times[0].median / times[1].median);
    limn_renderer_destroy(one.renderer);
    limn_renderer_destroy(all.renderer);
    limn_scene_destroy(timed.scene);
}

typedef struct sized_job {
    int32_t columns, rows;
    limn_engine engine;
    double megabytes;
} sized_job;

// From the arrays to the first picture: copying the mesh, preparing it and drawing it.
static double draw_sheet(void *user) {
    const sized_job *job = user;
    limn_context *context = make_context();
    const workload work = workload_sheet(job->columns, job->rows);
    const double start = now_ms();
    const limn_render_desc frame = {
        .width = FRAME_WIDTH, .height = FRAME_HEIGHT, .engine = job->engine, .samples = 1};
    timed_renderer own = timed_renderer_create(context, workload_scene(context, &work), &frame);
    time_frame(&own);
    return now_ms() - start;
}

static double time_sized_job(void *user) {
    sized_job *job = user;
    const process_cost cost = run_apart(draw_sheet, job);
    job->megabytes = cost.megabytes;
    return cost.result;
}

static void compare_sizes(limn_engine engine) {
    sized_job jobs[] = {{1000, 500, engine, 0}, {3200, 1563, engine, 0}};
    timing times[2];
    race((contender[]){{time_sized_job, &jobs[0]}, {time_sized_job, &jobs[1]}}, 2, GROWTH_ROUNDS, times);
    printf("%-17s", ENGINE_NAMES[engine]);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.2fx   %.0f and %.0f MB, %.2fx\n", times[1].median / times[0].median, jobs[0].megabytes,
           jobs[1].megabytes, jobs[1].megabytes / jobs[0].megabytes);
}

int main(void) {
    printf("Growth: ms from arrays to the first picture, for 1M and for 10M triangles; median (quartiles) of "
           "%d\n",
           GROWTH_ROUNDS);
    compare_sizes(LIMN_ENGINE_RASTER);
    compare_sizes(LIMN_ENGINE_RAY);

    limn_context *contexts[2] = {make_context_with(1), make_context()};
    printf("Threads: ms a frame with 1 and with %d; median (quartiles) of %d alternating runs\n",
           limn_context_threads(contexts[1]), ROUNDS);
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_RAY; engine++) {
        for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
            compare_threads(contexts, scene_unlit(contexts[1], kind), engine);
        }
        compare_threads(contexts, scene_lit(contexts[1]), engine);
        compare_threads(contexts, scene_draws(contexts[1]), engine);
    }
    printf("\n");
    limn_context_destroy(contexts[0]);
    limn_context_destroy(contexts[1]);
    return 0;
}
