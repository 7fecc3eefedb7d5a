// limn against itself: two threads against one, and ten million triangles against one million.
#include "support/measure.h"
#include "support/process.h"
#include "support/scenes.h"

#include <pthread.h>
#include <stdio.h>

enum {
    ROUNDS = 15,
    GROWTH_ROUNDS = 3,
};

static const char *const ENGINE_NAMES[] = {[LIMN_ENGINE_RASTER] = "raster", [LIMN_ENGINE_RAY] = "ray"};

static void *draw_frame(void *renderer) {
    time_frame(renderer);
    return NULL;
}

// Two renderers that share no work show what the machine's second core is worth at that moment.
static double time_frames_side_by_side(void *user) {
    timed_renderer *pair = user;
    pthread_t other;
    const double start = now_ms();
    require(pthread_create(&other, NULL, draw_frame, &pair[1]) == 0, "cannot start a thread");
    time_frame(&pair[0]);
    (void)pthread_join(other, NULL);
    return (now_ms() - start) / 2;
}

// The first two contexts have one thread, and the last has two.
static void compare_threads(limn_context *contexts[3], timed_scene timed, limn_engine engine) {
    timed.frame.engine = engine;
    timed.frame.samples = engine == LIMN_ENGINE_RAY ? 1 : timed.frame.samples;
    timed_renderer own[3];
    for (int32_t i = 0; i < 3; i++) {
        own[i] = timed_renderer_create(contexts[i], timed.scene, &timed.frame);
    }
    timing times[3];
    race((contender[]){{time_frame, &own[0]}, {time_frame, &own[2]}, {time_frames_side_by_side, own}}, 3,
         ROUNDS, times);
    printf("%-9s %-7s", timed.name, ENGINE_NAMES[engine]);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.2fx   side by side %.2fx\n", times[0].median / times[1].median,
           times[0].median / times[2].median);
    for (int32_t i = 0; i < 3; i++) {
        limn_renderer_destroy(own[i].renderer);
    }
    limn_scene_destroy(timed.scene);
}

typedef struct sized_job {
    int32_t columns, rows;
    limn_engine engine;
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

static void compare_sizes(limn_engine engine) {
    process_job jobs[] = {{draw_sheet, &(sized_job){1000, 500, engine}, 0},
                          {draw_sheet, &(sized_job){3200, 1563, engine}, 0}};
    timing times[2];
    race((contender[]){{time_apart, &jobs[0]}, {time_apart, &jobs[1]}}, 2, GROWTH_ROUNDS, times);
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

    limn_context *contexts[3] = {make_context_with(1), make_context_with(1), make_context_with(2)};
    printf("Threads: ms a frame with 1 and with 2; median (quartiles) of %d alternating runs\n", ROUNDS);
    for (limn_engine engine = LIMN_ENGINE_RASTER; engine <= LIMN_ENGINE_RAY; engine++) {
        for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
            compare_threads(contexts, scene_unlit(contexts[1], kind), engine);
        }
        compare_threads(contexts, scene_lit(contexts[1]), engine);
        compare_threads(contexts, scene_draws(contexts[1]), engine);
    }
    printf("\n");
    for (int32_t i = 0; i < 3; i++) {
        limn_context_destroy(contexts[i]);
    }
    return 0;
}
