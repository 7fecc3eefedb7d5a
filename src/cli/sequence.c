#include "cli/sequence.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

// Takes the mark and the number after it, if they are there. A number that is too large is left.
static void take_number(const char **text, const char *mark, int32_t *number) {
    const char *digits = *text + strlen(mark);
    if (strncmp(*text, mark, strlen(mark)) == 0 && *digits >= '0' && *digits <= '9') {
        char *end = NULL;
        const long value = strtol(digits, &end, 10);
        if (value < MAX_FRAMES) {
            *number = (int32_t)value;
            *text = end;
        }
    }
}

// As Slurm writes the range of an array, but the end may be left open.
bool parse_frame_range(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    frame_range range = {.first = -1, .step = 1};
    take_number(&text, "", &range.first);
    range.last = range.first;
    if (*text == '-') {
        text++;
        range.last = MAX_FRAMES;
        take_number(&text, "", &range.last);
        take_number(&text, ":", &range.step);
    }
    if (*text != '\0' || range.first < 0 || range.last < range.first || range.step == 0) {
        return refuse(error,
                      "expected frames from 0 to %d, such as 7, 0-99, 100- or, for every fourth, 0-99:4",
                      MAX_FRAMES - 1);
    }
    *(frame_range *)field = range;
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
