#include "support/measure.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void give_up(const char *message) {
    (void)fprintf(stderr, "bench: %s\n", message);
    exit(2);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    require(memory != NULL, "out of memory");
    return memory;
}

limn_context *make_context_with(int32_t threads) {
    limn_error error;
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = threads}, &error);
    require(context != NULL, error.message);
    return context;
}

limn_context *make_context(void) {
    return make_context_with(0);
}

limn_image *make_image(limn_context *context, int32_t width, int32_t height) {
    limn_error error;
    limn_image *image =
        limn_image_create(context, &(limn_image_desc){.width = width, .height = height}, &error);
    require(image != NULL, error.message);
    return image;
}

char *sample_path(const char *relative) {
    const char *data = getenv("LIMN_DATA");
    if (data == NULL || data[0] == '\0') {
        return NULL;
    }
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", data, relative);
    return realpath(path, NULL);
}

double now_ms(void) {
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

void race(const contender *contenders, int32_t count, int32_t rounds, timing *results) {
    double *times = allocate((size_t)count * rounds, sizeof *times);
    for (int32_t round = -1; round < rounds; round++) {
        for (int32_t i = 0; i < count; i++) {
            times[i * rounds + (round < 0 ? 0 : round)] = contenders[i].run(contenders[i].user);
        }
    }
    for (int32_t i = 0; i < count; i++) {
        double *own = times + (size_t)i * rounds;
        qsort(own, rounds, sizeof *own, ascending);
        results[i] = (timing){own[rounds / 2], own[rounds / 4], own[rounds - 1 - rounds / 4], own[0]};
    }
    free(times);
}

void print_timing(timing time) {
    char spread[64];
    (void)snprintf(spread, sizeof spread, "(%.1f-%.1f)", time.low, time.high);
    printf(" %8.1f %-15s", time.median, spread);
}

timed_renderer timed_renderer_create(limn_context *context, const limn_scene *scene,
                                     const limn_render_desc *frame) {
    limn_error error;
    timed_renderer timed = {.renderer = limn_renderer_create(context, scene, &error), .frame = *frame};
    require(timed.renderer != NULL && limn_renderer_plan(timed.renderer, frame, &timed.plan, &error),
            error.message);
    return timed;
}

double time_frame(void *renderer) {
    timed_renderer *timed = renderer;
    limn_error error;
    limn_light_move *moved = &timed->frame.moved_lights[0];
    moved->position.x = moved->light != 0 ? moved->position.x + 1e-5 : 0;
    const double start = now_ms();
    timed->picture = limn_renderer_draw(timed->renderer, &timed->frame, &error);
    require(timed->picture != NULL, error.message);
    return now_ms() - start;
}

double psnr(const limn_image *a, const limn_image *b) {
    const limn_image_desc *first = limn_image_describe(a);
    const limn_image_desc *second = limn_image_describe(b);
    require(first->width == second->width && first->height == second->height, "the pictures differ in size");
    double sum = 0;
    for (int32_t y = 0; y < first->height; y++) {
        const uint8_t *p = (const uint8_t *)first->pixels + y * first->stride;
        const uint8_t *q = (const uint8_t *)second->pixels + y * second->stride;
        for (int32_t i = 0; i < first->width * 4; i++) {
            sum += i % 4 != 3 ? (p[i] - q[i]) * (p[i] - q[i]) : 0;
        }
    }
    return 10 * log10(255.0 * 255.0 * 3 * first->width * first->height / sum);
}

void keep_picture(const limn_image *image, const char *prefix, const char *name) {
    const char *folder = getenv("LIMN_BENCH_PICTURES");
    if (folder != NULL) {
        char path[PATH_MAX];
        limn_error error;
        (void)snprintf(path, sizeof path, "%s/%s-%s.png", folder, prefix, name);
        require(limn_image_save(image, path, NULL, &error), error.message);
    }
}
