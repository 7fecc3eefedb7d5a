// The types whose pixels are stored as they are, or in runs: BMP, TGA and Radiance HDR.
#include "image/survey/survey.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    RUN_BIT = 0x80,
    HDR_PIXEL_SIZE = 4,
};

bool bmp_survey(image_survey *survey) {
    enum {
        PIXELS_OFFSET_AT = 10,
        OLDEST_HEADER_SIZE = 12,
        BIT_FIELDS = 3, // the one "compression" that leaves pixels as they are
    };
    survey->at = PIXELS_OFFSET_AT;
    const size_t pixels_at = survey_little_endian(survey, 4);
    const int32_t number_size = survey_little_endian(survey, 4) == OLDEST_HEADER_SIZE ? 2 : 4;
    const int64_t width = (int32_t)survey_little_endian(survey, number_size);
    const int64_t height = llabs((int32_t)survey_little_endian(survey, number_size)); // negative if top-down
    survey->at += 2;
    const int64_t pixel_bits = survey_little_endian(survey, 2);
    const int64_t row_bits = width * pixel_bits;
    const uint32_t compression = number_size == 4 ? survey_little_endian(survey, 4) : 0;
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    if (compression != 0 && compression != BIT_FIELDS) {
        return fail(survey->error, LIMN_ERROR_UNSUPPORTED,
                    "compressed BMP images are not supported; convert it to PNG");
    }
    if (row_bits == 0) {
        return survey_damaged(survey, "header");
    }
    if (number_size == 2 && pixel_bits <= 8) { // stb_image leaves the last four colours unset
        return fail(survey->error, LIMN_ERROR_UNSUPPORTED,
                    "OS/2 BMP images with a palette are not supported; convert it to PNG");
    }
    survey->at = pixels_at + (height - 1) * DIVIDE_UP(row_bits, 32) * 4 + DIVIDE_UP(row_bits, 8);
    return survey_check_end(survey);
}

bool tga_survey(image_survey *survey) {
    const size_t name_size = survey_byte(survey);
    const bool has_palette = survey_byte(survey) != 0;
    const bool has_runs = (survey_byte(survey) & 8) != 0;
    survey->at += 2;
    const size_t colors = survey_little_endian(survey, 2);
    const size_t color_size = (survey_byte(survey) + 7) / 8;
    survey->at += 4;
    const int64_t width = survey_little_endian(survey, 2);
    const int64_t height = survey_little_endian(survey, 2);
    const size_t pixel_size = (survey_byte(survey) + 7) / 8;
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    if (pixel_size == 0) {
        return survey_damaged(survey, "header");
    }
    survey->at += 1 + name_size + (has_palette ? colors * color_size : 0);
    for (int64_t left = width * height; left > 0 && survey->at <= survey->size;) {
        const uint32_t packet = has_runs ? survey_byte(survey) : 0;
        const int64_t count = has_runs ? MIN((int64_t)(packet % RUN_BIT) + 1, left) : left;
        survey->at += pixel_size * (packet >= RUN_BIT ? 1 : count);
        left -= count;
    }
    return survey_check_end(survey);
}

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

// As in "-Y 480". Gives -1 for any other axis.
static int64_t take_side(image_survey *survey, const char *axis) {
    if (!take_word(survey, axis)) {
        return -1;
    }
    skip_spaces(survey);
    int64_t side = 0;
    for (uint32_t digit = 0; (digit = survey_byte(survey) - '0') <= 9;) {
        side = MIN(side * 10 + digit, INT32_MAX);
    }
    survey->at--;
    skip_spaces(survey);
    return side;
}

// A row with runs starts with two twos and its width, and has its four channels one after another.
static bool take_row_start(image_survey *survey) {
    const bool found = take_word(survey, "\2\2") && survey_big_endian(survey, 2) == survey->width;
    return found || survey_damaged(survey, "row");
}

static bool take_channel(image_survey *survey) {
    for (int64_t left = survey->width; left > 0;) {
        const uint32_t packet = survey_byte(survey);
        survey->at += packet > RUN_BIT ? 1 : packet;
        left -= packet > RUN_BIT ? packet - RUN_BIT : packet;
        if (left < 0 || survey->at > survey->size) {
            return survey_damaged(survey, "row");
        }
    }
    return true;
}

bool hdr_survey(image_survey *survey) {
    survey->format = LIMN_FORMAT_RGBA32F;
    do {
        skip_line(survey);
    } while (!take_word(survey, "\n") && survey->at <= survey->size);
    const int64_t height = take_side(survey, "-Y ");
    const int64_t width = take_side(survey, "+X ");
    skip_line(survey);
    if (height < 0 || width < 0) {
        return survey_check_end(survey) &&
               fail(survey->error, LIMN_ERROR_UNSUPPORTED,
                    "only HDR images whose size reads \"-Y height +X width\" are supported");
    }
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    image_survey ahead = *survey;
    if (width < 8 || width > INT16_MAX || !take_word(&ahead, "\2\2") || survey_byte(&ahead) >= RUN_BIT) {
        survey->at += width * height * HDR_PIXEL_SIZE;
        return survey_check_end(survey);
    }
    bool ok = true;
    for (int64_t i = 0; ok && i < height * HDR_PIXEL_SIZE; i++) {
        ok = (survey->at < survey->size || survey_ran_out(survey)) &&
             (i % HDR_PIXEL_SIZE != 0 || take_row_start(survey)) && take_channel(survey);
    }
    return ok;
}
