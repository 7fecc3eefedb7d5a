// Reading the first frame of a GIF. What that leaves uncovered is transparent.
#include "image/survey/survey.h"

#include "base/numbers.h"

enum {
    SCREEN_SIZE_AT = 6,
    EXTENSION = '!',
    GRAPHIC_CONTROL = 0xF9,
    FRAME = ',',
    PALETTE_FLAG = 0x80,
    INTERLACED_FLAG = 0x40,
    MOST_COLORS = 256,
    LONGEST_CODE = 12,
};

typedef struct gif_frame {
    image_survey *survey;
    int64_t left, top, width, height;
    bool interlaced;
    int32_t transparent; // the number of that colour, or -1
    uint8_t palette[MOST_COLORS][4];
} gif_frame;

// An LZW code stands for a string of pixels: an earlier one, and one pixel more.
typedef struct gif_string {
    uint16_t length, earlier;
    uint8_t first, last;
} gif_string;

static void take_palette(gif_frame *frame, uint32_t flags) {
    for (int32_t i = 0; (flags & PALETTE_FLAG) != 0 && i < 2 << (flags & 7); i++) {
        for (int32_t channel = 0; channel < 3; channel++) {
            frame->palette[i][channel] = (uint8_t)survey_byte(frame->survey);
        }
    }
}

static int64_t interlaced_row(int64_t number, int64_t height) {
    static const struct { int64_t start, step; } passes[] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}};
    size_t i = 0;
    for (; i + 1 < COUNT_OF(passes) && passes[i].start + number * passes[i].step >= height; i++) {
        number -= DIVIDE_UP(height - passes[i].start, passes[i].step);
    }
    return passes[i].start + number * passes[i].step;
}

// From its end, as the strings are linked.
static void put_string(const gif_frame *frame, const gif_string *strings, int32_t code, int64_t start) {
    for (int64_t i = start + strings[code].length - 1; i >= start; i--, code = strings[code].earlier) {
        const int64_t row = i / frame->width;
        if (row < frame->height && strings[code].last != frame->transparent) {
            survey_put(frame->survey, frame->left + i % frame->width,
                       frame->top + (frame->interlaced ? interlaced_row(row, frame->height) : row),
                       frame->palette[strings[code].last]);
        }
    }
}

// Codes lie in blocks that each start with their size, from the lowest bit on.
typedef struct code_reader {
    image_survey *survey;
    uint32_t bits, bit_count, block_left;
} code_reader;

// Gives -1 after the last block.
static int32_t take_code(code_reader *reader, uint32_t length) {
    for (; reader->bit_count < length; reader->bit_count += 8, reader->block_left--) {
        reader->block_left = reader->block_left > 0 ? reader->block_left : survey_byte(reader->survey);
        if (reader->block_left == 0) {
            return -1;
        }
        reader->bits |= survey_byte(reader->survey) << reader->bit_count;
    }
    const uint32_t code = reader->bits & ((1U << length) - 1);
    reader->bits >>= length;
    reader->bit_count -= length;
    return (int32_t)code;
}

static bool take_pixels(const gif_frame *frame) {
    image_survey *survey = frame->survey;
    const uint32_t depth = survey_byte(survey);
    if (depth >= LONGEST_CODE) {
        return survey_damaged(survey, "frame");
    }
    const int32_t clear = 1 << depth; // the codes below are single pixels, and the one above is the end
    gif_string strings[1 << LONGEST_CODE];
    for (int32_t i = 0; i < clear; i++) {
        strings[i] = (gif_string){1, .first = (uint8_t)i, .last = (uint8_t)i};
    }
    code_reader reader = {.survey = survey};
    uint32_t code_length = depth + 1;
    int32_t known = clear + 2;
    int32_t code = clear;
    for (int64_t done = 0; done < frame->width * frame->height;) {
        const int32_t previous = code;
        code = take_code(&reader, code_length);
        if (code < 0 || code == clear + 1) {
            return survey_ran_out(survey);
        }
        if (code == clear) {
            code_length = depth + 1;
            known = clear + 2;
            continue;
        }
        if (previous != clear && known < 1 << LONGEST_CODE) { // `code` may be this very string
            const gif_string before = strings[previous];
            strings[known] = (gif_string){before.length + 1, (uint16_t)previous, before.first,
                                          code < known ? strings[code].first : before.first};
            known++;
        }
        code_length += known >= 1 << code_length && code_length < LONGEST_CODE;
        if (code >= known) {
            return survey_damaged(survey, "code");
        }
        if (survey->image != NULL) {
            put_string(frame, strings, code, done);
        }
        done += strings[code].length;
    }
    return survey_check_end(survey);
}

static void take_extension(gif_frame *frame) {
    image_survey *survey = frame->survey;
    const bool is_control = survey_byte(survey) == GRAPHIC_CONTROL;
    for (uint32_t size = 0; (size = survey_byte(survey)) > 0;) {
        const size_t end = survey->at + size;
        if (is_control) { // flags, a delay, and the transparent colour
            const uint32_t fields = survey_little_endian(survey, 4);
            frame->transparent = (fields & 1) != 0 ? (int32_t)(fields >> 24) : -1;
        }
        survey->at = end;
    }
}

bool gif_survey(image_survey *survey) {
    survey->at = SCREEN_SIZE_AT;
    const int64_t width = survey_little_endian(survey, 2);
    const int64_t height = survey_little_endian(survey, 2);
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    gif_frame frame = {survey, .transparent = -1};
    for (int32_t i = 0; i < MOST_COLORS; i++) {
        frame.palette[i][3] = UINT8_MAX;
    }
    take_palette(&frame, survey_little_endian(survey, 3));
    uint32_t part = 0;
    while ((part = survey_byte(survey)) == EXTENSION) {
        take_extension(&frame);
    }
    if (part != FRAME) {
        return survey_damaged(survey, "frame");
    }
    frame.left = survey_little_endian(survey, 2);
    frame.top = survey_little_endian(survey, 2);
    frame.width = survey_little_endian(survey, 2);
    frame.height = survey_little_endian(survey, 2);
    const uint32_t flags = survey_byte(survey);
    frame.interlaced = (flags & INTERLACED_FLAG) != 0;
    take_palette(&frame, flags);
    if (frame.width > width || frame.height > height) {
        return survey_damaged(survey, "frame, which is larger than the picture");
    }
    return survey_check_cover(survey, frame.width * frame.height) && take_pixels(&frame);
}
