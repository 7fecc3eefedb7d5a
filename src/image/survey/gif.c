// GIF's first frame. Each LZW code stands for a string of pixels, of which only the length matters here.
#include "image/survey/survey.h"

enum {
    SCREEN_SIZE_AT = 6,
    EXTENSION = '!',
    FRAME = ',',
    LONGEST_CODE = 12,
    // A frame need not fill its picture, but of a large one it must be more than a speck.
    SMALL_PICTURE = 2048 * 2048,
    LEAST_SHARE = 16,
};

static void skip_palette(image_survey *survey, uint32_t flags) {
    survey->at += (flags & 0x80) != 0 ? (size_t)6 << (flags & 7) : 0;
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

static bool take_pixels(image_survey *survey, int64_t pixels) {
    const uint32_t depth = survey_byte(survey);
    if (depth >= LONGEST_CODE) {
        return survey_damaged(survey, "frame");
    }
    const int32_t clear = 1 << depth; // the codes below are single pixels, and the one above is the end
    uint16_t lengths[1 << LONGEST_CODE];
    code_reader reader = {.survey = survey};
    uint32_t code_length = depth + 1;
    int32_t known = clear + 2;
    for (uint16_t previous = 0; pixels > 0; pixels -= previous) {
        const int32_t code = take_code(&reader, code_length);
        if (code < 0 || code == clear + 1) {
            return survey_ran_out(survey);
        }
        if (code == clear) {
            code_length = depth + 1;
            known = clear + 2;
            previous = 0;
            continue;
        }
        if (previous > 0 && known < 1 << LONGEST_CODE) {
            lengths[known++] = previous + 1;
        }
        code_length += known >= 1 << code_length && code_length < LONGEST_CODE;
        if (code >= known) {
            return survey_damaged(survey, "code");
        }
        previous = code < clear ? 1 : lengths[code];
    }
    return survey_check_end(survey);
}

bool gif_survey(image_survey *survey) {
    survey->at = SCREEN_SIZE_AT;
    const int64_t width = survey_little_endian(survey, 2);
    const int64_t height = survey_little_endian(survey, 2);
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    skip_palette(survey, survey_little_endian(survey, 3));
    uint32_t part = 0;
    while ((part = survey_byte(survey)) == EXTENSION) {
        survey->at++;
        for (uint32_t size = 0; (size = survey_byte(survey)) > 0;) {
            survey->at += size;
        }
    }
    if (part != FRAME) {
        return survey_damaged(survey, "frame");
    }
    survey->at += 4;
    const int64_t frame_width = survey_little_endian(survey, 2);
    const int64_t pixels = frame_width * survey_little_endian(survey, 2);
    skip_palette(survey, survey_byte(survey));
    return width * height > SMALL_PICTURE && width * height > pixels * LEAST_SHARE
               ? survey_ran_out(survey)
               : take_pixels(survey, pixels);
}
