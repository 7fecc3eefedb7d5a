// How every benchmark measures and compares.
#ifndef SUPPORT_MEASURE_H
#define SUPPORT_MEASURE_H

#include <limn/limn.h>

// Prints the message and exits with status 2 unless `ok`.
void require(bool ok, const char *message);
void *allocate(size_t count, size_t size);
limn_context *make_context(void);

double now_ms(void);

// Does the work once, and returns the milliseconds that count.
typedef struct contender {
    double (*run)(void *user);
    void *user;
} contender;

typedef struct timing {
    double median, low, high; // milliseconds; low and high are the quartiles
} timing;

// After a warm-up, runs the contenders in turn, so that a change in the machine's load hits all alike.
void race(const contender *contenders, int32_t count, int32_t rounds, timing *results);
void print_timing(timing time);

// Runs `work` in a new process, and returns the most memory that it held, in megabytes.
// Call it before this process starts any thread or grows.
double peak_megabytes(void (*work)(void *user), void *user);

// Over the colour channels of two RGBA8 images of one size; infinite if they are equal.
double psnr(const limn_image *a, const limn_image *b);

// Saves a picture as PREFIX-NAME.png in the folder that LIMN_BENCH_PICTURES names, if it is set.
void keep_picture(const limn_image *image, const char *prefix, const char *name);

#endif
