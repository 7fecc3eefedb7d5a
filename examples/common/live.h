// Runs an example in a window. That is live.c where SDL2 is installed, and no_live.c elsewhere.
#ifndef COMMON_LIVE_H
#define COMMON_LIVE_H

#include "example.h"

typedef enum live_outcome {
    LIVE_CLOSED, // by the user; the others set the error
    LIVE_NO_WINDOW,
    LIVE_FAILED,
} live_outcome;

// `frame` gives the first size and time, and has no image.
live_outcome live_run(const example *program, example_frame frame, limn_error *error);

#endif
