// How far a long piece of work has come, as one line on a terminal that is rewritten in place.
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct progress {
    int32_t frame, frames; // the caller counts `frame` up from 0
    double next_ms;        // when the line is next written
    // The first report. The pace is measured from there, since the time before includes preparation.
    double first_ms, first_done;
} progress;

// Milliseconds on a clock that never goes back.
double now_ms(void);

progress progress_begin(int32_t frames);

// For limn_render_desc.progress, with a `progress` as `user`. Shows nothing in the first half second, nor
// unless standard error is a terminal. Never cancels.
bool progress_hook(void *user, double fraction_done);

// Takes the line away, if it is there. A signal that ends the program does so too.
void progress_erase(void);

#endif
