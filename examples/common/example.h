// What an example is: a set-up, and a function that draws the frame for a moment in time.
#ifndef COMMON_EXAMPLE_H
#define COMMON_EXAMPLE_H

#include <limn/limn.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

typedef struct example_frame {
    limn_context *context;
    limn_image *image; // to draw into, all of it
    int32_t width, height;
    double time;         // in seconds
    bool live;           // in a window, where speed matters more than smooth edges
    int32_t ahead, left; // the arrow keys that are held: -1, 0 or 1
} example_frame;

typedef struct example {
    const char *name;
    int32_t width, height;                                    // without --size; default 512 by 288
    bool (*set_up)(limn_context *context, limn_error *error); // optional
    bool (*draw)(const example_frame *frame, limn_error *error);
    void (*clean_up)(void); // optional; also called after a set-up that failed
    bool (*check)(limn_context *context, limn_error *error); // optional; --check runs it after the set-up
} example;

// The whole of main: reads `[OUTPUT] [--live] [--size WxH] [--time SECONDS]`, and saves that frame, or runs
// on from it in a window.
int example_run(const example *program, int argc, char **argv);

// For checks: prints both values, and fails if they differ by more than the tolerance.
bool example_expect(const char *what, double found, double expected, double tolerance, limn_error *error);

// A number from 0 up to 1 that looks random, but depends on the seed alone.
double example_random(uint32_t seed);

#endif
