// How every benchmark measures and compares.
#ifndef SUPPORT_MEASURE_H
#define SUPPORT_MEASURE_H

#include <limn/limn.h>

// Prints the message and exits with status 2.
_Noreturn void give_up(const char *message);

static inline void require(bool ok, const char *message) {
    if (!ok) {
        give_up(message);
    }
}

void *allocate(size_t count, size_t size);
limn_context *make_context(void);
limn_context *make_context_with(int32_t threads);
limn_image *make_image(limn_context *context, int32_t width, int32_t height);

// The real path of a file under the folder that LIMN_DATA names, to be freed; NULL if there is none.
char *sample_path(const char *relative);

double now_ms(void);

// Does the work once, and returns the milliseconds that count.
typedef struct contender {
    double (*run)(void *user);
    void *user;
} contender;

typedef struct timing {
    double median, low, high, least; // milliseconds; low and high are the quartiles
} timing;

// After a warm-up, runs the contenders in turn, so that a change in the machine's load hits all alike.
void race(const contender *contenders, int32_t count, int32_t rounds, timing *results);
void print_timing(timing time);

typedef struct timed_renderer {
    limn_renderer *renderer;
    limn_render_desc frame;
    limn_frame_info plan;
    const limn_image *picture; // of the last frame
} timed_renderer;

timed_renderer timed_renderer_create(limn_context *context, const limn_scene *scene,
                                     const limn_render_desc *frame);
// A contender, for a timed_renderer. A light that the frame moves goes a hair further each time, so that its
// shadow map is drawn anew.
double time_frame(void *renderer);

// Over the colour channels of two RGBA8 images of one size; infinite if they are equal.
double psnr(const limn_image *a, const limn_image *b);

// Saves a picture as PREFIX-NAME.png in the folder that LIMN_BENCH_PICTURES names, if it is set.
void keep_picture(const limn_image *image, const char *prefix, const char *name);

#endif
