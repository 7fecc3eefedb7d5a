#include "image/survey/survey.h"

#include <inttypes.h>

bool survey_claim(image_survey *survey, int64_t width, int64_t height) {
    if (!survey_check_end(survey) || !check_decoded_size(width, height, survey->error)) {
        return false;
    }
    survey->width = width;
    survey->height = height;
    return !survey->header_only;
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

uint32_t survey_little_endian(image_survey *survey, int32_t size) {
    uint32_t value = 0;
    for (int32_t i = 0; i < size; i++) {
        value |= survey_byte(survey) << 8 * i;
    }
    return value;
}

uint32_t survey_big_endian(image_survey *survey, int32_t size) {
    uint32_t value = 0;
    for (int32_t i = 0; i < size; i++) {
        value = value << 8 | survey_byte(survey);
    }
    return value;
}
