// Reading Radiance HDR. A pixel is four bytes: red, green and blue, and an exponent that they share.
#include "image/survey/survey.h"

#include "base/numbers.h"

#include <math.h>

enum {
    RUN_BIT = 0x80,
    EXPONENT_BIAS = 128 + 8,
    NARROWEST_WITH_RUNS = 8,
};

static bool take_word(image_survey *survey, const char *word) {
    const size_t length = strlen(word);
    const bool found =
        survey->at + length <= survey->size && memcmp(survey->data + survey->at, word, length) == 0;
    survey->at += found ? length : 0;
    return found;
}

static void skip_spaces(image_survey *survey) {
    while (take_word(survey, " ")) {
    }
}

static void skip_line(image_survey *survey) {
    while (survey_byte(survey) != '\n' && survey->at <= survey->size) {
    }
}

// As in "-Y 480", which gives -480. Gives 0 for any other axis.
static int64_t take_side(image_survey *survey, const char *axis) {
    const int64_t sign = take_word(survey, "-") ? -1 : take_word(survey, "+");
    if (!take_word(survey, axis)) {
        return 0;
    }
    skip_spaces(survey);
    int64_t side = 0;
    for (uint32_t digit = 0; (digit = survey_byte(survey) - '0') <= 9;) {
        side = MIN(side * 10 + digit, INT32_MAX);
    }
    survey->at--;
    skip_spaces(survey);
    return sign * side;
}

// Here and below, `row` is NULL on the first walk. On the second it gets the bytes as they are.
static bool take_channel(image_survey *survey, float (*row)[4], int32_t channel) {
    for (int64_t x = 0; x < survey->width;) {
        const uint32_t packet = survey_byte(survey);
        const bool is_run = packet > RUN_BIT;
        const int64_t count = is_run ? packet - RUN_BIT : packet;
        const size_t start = survey->at;
        survey->at += is_run ? 1 : count;
        if (x + count > survey->width || survey->at > survey->size) {
            return survey_damaged(survey, "row");
        }
        for (int64_t i = 0; row != NULL && i < count; i++) {
            row[x + i][channel] = survey->data[is_run ? start : start + i];
        }
        x += count;
    }
    return true;
}

// The older way: pixel by pixel, where 1, 1, 1 repeats the last. Each such mark in a row adds a higher byte
// to the count.
static bool take_pixels(image_survey *survey, float (*row)[4]) {
    for (int64_t x = 0, weight = 1; x < survey->width;) {
        const uint32_t pixel = survey_big_endian(survey, 4);
        const bool repeats = x > 0 && pixel >> 8 == 0x010101;
        const int64_t end = x + (repeats ? (pixel & UINT8_MAX) * weight : 1);
        if (end > survey->width || survey->at > survey->size) {
            return survey_damaged(survey, "row");
        }
        for (int64_t i = x; row != NULL && i < end; i++) {
            for (int32_t channel = 0; channel < 4; channel++) {
                row[i][channel] =
                    repeats ? row[x - 1][channel] : (float)(uint8_t)(pixel >> (24 - 8 * channel));
            }
        }
        weight = repeats ? MIN(weight << 8, INT32_MAX) : 1;
        x = end;
    }
    return true;
}

// The newer way starts with two twos and the width, and has the four channels one after another.
static bool take_row(image_survey *survey, float (*row)[4]) {
    const uint32_t start = survey_big_endian(survey, 4);
    if (survey->width < NARROWEST_WITH_RUNS || start >> 16 != 0x0202 || (start & UINT16_MAX) > INT16_MAX) {
        survey->at -= 4;
        return take_pixels(survey, row);
    }
    bool ok = (start & UINT16_MAX) == survey->width || survey_damaged(survey, "row");
    for (int32_t channel = 0; ok && channel < 4; channel++) {
        ok = take_channel(survey, row, channel);
    }
    return ok;
}

static void finish_row(float (*row)[4], int64_t width, bool right_to_left) {
    for (int64_t x = 0; x < width; x++) {
        const float scale = row[x][3] != 0 ? ldexpf(1, (int)row[x][3] - EXPONENT_BIAS) : 0;
        memcpy(row[x], (float[]){row[x][0] * scale, row[x][1] * scale, row[x][2] * scale, 1}, sizeof *row);
    }
    for (int64_t x = 0; right_to_left && x < width / 2; x++) {
        float left[4];
        memcpy(left, row[x], sizeof left);
        memcpy(row[x], row[width - 1 - x], sizeof left);
        memcpy(row[width - 1 - x], left, sizeof left);
    }
}

bool hdr_survey(image_survey *survey) {
    survey->format = LIMN_FORMAT_RGBA32F;
    bool is_xyz = false;
    do {
        is_xyz |= take_word(survey, "FORMAT=32-bit_rle_xyze");
        skip_line(survey);
    } while (!take_word(survey, "\n") && survey->at <= survey->size);
    const int64_t up = take_side(survey, "Y ");
    const int64_t right = take_side(survey, "X ");
    skip_line(survey);
    if (up == 0 || right == 0 || is_xyz) {
        return survey_check_end(survey) &&
               fail(survey->error, LIMN_ERROR_UNSUPPORTED,
                    "only HDR images in RGB, with a size such as \"-Y 480 +X 640\", are supported");
    }
    bool ok = survey_claim(survey, MAX(right, -right), MAX(up, -up));
    for (int32_t i = 0; ok && i < survey->height; i++) {
        float(*row)[4] =
            survey->image != NULL ? image_row(survey->image, up < 0 ? i : (int32_t)up - 1 - i) : NULL;
        ok = take_row(survey, row);
        if (row != NULL) {
            finish_row(row, survey->width, right < 0);
        }
    }
    return ok;
}
