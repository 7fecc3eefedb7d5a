#include "image/survey/survey.h"

#include <inttypes.h>

enum {
    SMALL_PICTURE = 2048 * 2048,
    LEAST_SHARE = 16,
};

bool survey_claim(image_survey *survey, int64_t width, int64_t height) {
    if (!survey_check_end(survey) || !check_decoded_size(width, height, survey->error)) {
        return false;
    }
    survey->width = width;
    survey->height = height;
    return !survey->header_only;
}

bool survey_check_cover(const image_survey *survey, int64_t pixels) {
    const int64_t all = survey->width * survey->height;
    return all <= SMALL_PICTURE || all <= pixels * LEAST_SHARE || survey_ran_out(survey);
}

bool survey_check_end(const image_survey *survey) {
    return survey->at <= survey->size || survey_ran_out(survey);
}

bool survey_ran_out(const image_survey *survey) {
    return survey->width == 0
               ? fail(survey->error, LIMN_ERROR_FORMAT, "the %s image is truncated in its header",
                      survey->type)
               : fail(survey->error, LIMN_ERROR_FORMAT,
                      "the %s image is truncated: its data does not hold %" PRId64 "x%" PRId64 " pixels",
                      survey->type, survey->width, survey->height);
}

bool survey_damaged(const image_survey *survey, const char *part) {
    return survey_check_end(survey) &&
           fail(survey->error, LIMN_ERROR_FORMAT, "byte %zu: the %s image has a damaged %s", survey->at,
                survey->type, part);
}

uint32_t survey_big_endian(image_survey *survey, int32_t size) {
    uint32_t value = 0;
    for (int32_t i = 0; i < size; i++) {
        value = value << 8 | survey_byte(survey);
    }
    return value;
}

void survey_ignore_unused_alpha(const image_survey *survey) {
    const int64_t count = survey->image != NULL ? survey->width * survey->height : 0;
    uint8_t(*pixels)[4] = count > 0 ? survey->image->desc.pixels : NULL;
    for (int64_t i = 0; i < count; i++) {
        if (pixels[i][3] != 0) {
            return;
        }
    }
    for (int64_t i = 0; i < count; i++) {
        pixels[i][3] = UINT8_MAX;
    }
}
