// Which moments the frames of a sequence show.
#ifndef CLI_SEQUENCE_H
#define CLI_SEQUENCE_H

#include "cli/options.h"

#include <limn/limn.h>

enum {
    MAX_FRAMES = 1000000
};

// A fraction, since that is how video states it.
typedef struct frame_rate {
    int32_t frames, seconds;
} frame_rate;

option_parser parse_frame_rate;

// Some of a sequence's frames. All zero is all of them.
typedef struct frame_range {
    int32_t first, last; // `last` is MAX_FRAMES if it was left open
    int32_t step;
} frame_range;

option_parser parse_frame_range;

// The default in the place of a rate that was not given.
frame_rate frame_rate_or_default(frame_rate rate);

// How many frames cover the animation from the frame's time on. Its very end is left out, so that a loop
// shows no pose twice. `first` has its defaults filled in.
bool sequence_length(const limn_frame_info *first, frame_rate rate, int32_t *count, limn_error *error);

// Gives `frame` the time and the turntable's angle of frame `index` of `count`.
void sequence_advance(const limn_frame_info *first, frame_rate rate, int32_t index, int32_t count,
                      limn_render_desc *frame);

#endif
