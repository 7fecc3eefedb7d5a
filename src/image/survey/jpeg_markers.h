// A JPEG file is a row of segments, each after a marker: a byte of all ones, and one that names it.
#ifndef IMAGE_SURVEY_JPEG_MARKERS_H
#define IMAGE_SURVEY_JPEG_MARKERS_H

#include "image/survey/survey.h"

enum {
    MARKER_PREFIX = 0xFF,
    BASELINE_FRAME = 0xC0,
    PROGRESSIVE_FRAME = 0xC2,
    HUFFMAN_TABLES = 0xC4,
    LAST_FRAME = 0xCF,
    FIRST_RESTART = 0xD0, // of eight, which take turns
    START_OF_IMAGE = 0xD8,
    END_OF_IMAGE = 0xD9,
    START_OF_SCAN = 0xDA,
    RESTART_INTERVAL = 0xDD,
};

// Passes over anything else. Gives 0 at the end of the file.
static inline uint32_t take_marker(image_survey *survey) {
    while (survey->at < survey->size) {
        const uint8_t *prefix =
            memchr(survey->data + survey->at, MARKER_PREFIX, survey->size - survey->at - 1);
        survey->at = prefix != NULL ? (size_t)(prefix - survey->data) + 1 : survey->size;
        if (prefix != NULL && prefix[1] != MARKER_PREFIX && prefix[1] != 0) {
            return survey_byte(survey);
        }
    }
    return 0;
}

static inline bool is_restart(uint32_t marker) {
    return marker >= FIRST_RESTART && marker < START_OF_IMAGE;
}

#endif
