#include "cli/sequence.h"

#include <math.h>
#include <stdlib.h>

static const double STILL_TURN_SECONDS = 4;

static frame_rate in_lowest_terms(frame_rate rate) {
    int32_t divisor = rate.frames;
    for (int32_t rest = rate.seconds; rest != 0;) {
        const int32_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    return (frame_rate){rate.frames / divisor, rate.seconds / divisor};
}

bool parse_frame_rate(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    int32_t parts[2];
    if (!read_integers(text, "/:", 2, 1000000000, parts)) {
        char *end = NULL;
        const double rate = strtod(text, &end);
        parts[0] = *end == '\0' && rate > 0 && rate <= 100000 ? (int32_t)lround(rate * 10000) : 0;
        parts[1] = 10000;
    }
    if (parts[0] == 0 || parts[1] == 0) {
        return refuse(error, "expected frames a second, such as 30, 12.5 or 30000/1001");
    }
    *(frame_rate *)field = in_lowest_terms((frame_rate){parts[0], parts[1]});
    return true;
}

frame_rate frame_rate_or_default(frame_rate rate) {
    return rate.frames != 0 ? rate : (frame_rate){24, 1};
}

bool sequence_length(const limn_frame_info *first, frame_rate rate, int32_t *count, limn_error *error) {
    double seconds = first->duration - fmax(first->settings.time, 0);
    if (seconds <= 0 && first->settings.turntable) {
        seconds = STILL_TURN_SECONDS;
    }
    // Files hold times as floats, so a length of whole frames may come out a little over.
    const double frames = fmax(ceil(seconds * rate.frames / rate.seconds - 0.01), 1);
    if (frames > MAX_FRAMES) {
        return refuse(error, "the animation lasts %g s, which is more than %d frames; give --frames", seconds,
                      MAX_FRAMES);
    }
    *count = (int32_t)frames;
    return true;
}

void sequence_advance(const limn_frame_info *first, frame_rate rate, int32_t index, int32_t count,
                      limn_render_desc *frame) {
    const double time = fmax(first->settings.time, 0) + (double)index * rate.seconds / rate.frames;
    frame->time = time > 0 ? time : LIMN_NONE;
    frame->turntable_angle = first->settings.turntable ? 2 * LIMN_PI * index / count : 0;
}
