// A decoder takes the memory for a whole picture on the word of its header, and stb_image makes up what a
// JPEG lacks. So a survey walks the data first. It keeps no pixel, and only counts that all are there. The
// simpler types are then decoded by the same walk again.
#ifndef IMAGE_SURVEY_SURVEY_H
#define IMAGE_SURVEY_SURVEY_H

#include "image/codecs.h"
#include "image/image.h"

#include <string.h>

typedef struct image_survey {
    const char *type; // for messages
    const uint8_t *data;
    size_t size;
    size_t at; // the next byte, which may be past the end
    bool header_only;
    int64_t width, height; // 0 until the header has been read and found within the limits
    limn_format format;    // that it will be decoded to
    limn_image *image;     // on the second walk, with all pixels zero
    limn_error *error;
} image_survey;

typedef bool image_surveyor(image_survey *survey);
image_surveyor bmp_survey, gif_survey, hdr_survey, jpeg_survey, netpbm_survey, png_survey, tga_survey;

// Takes the size that the header gives. True if the walk is to go on.
bool survey_claim(image_survey *survey, int64_t width, int64_t height);

// A GIF's frame or a BMP's runs need not fill the picture, but of a large one they must be more than a speck.
bool survey_check_cover(const image_survey *survey, int64_t pixels);
// Whether the walk has stayed within the file; fails if not.
bool survey_check_end(const image_survey *survey);
// These fail.
bool survey_ran_out(const image_survey *survey);
bool survey_damaged(const image_survey *survey, const char *part);

// Past the end, these give zeros.
static inline uint32_t survey_byte(image_survey *survey) {
    return survey->at++ < survey->size ? survey->data[survey->at - 1] : 0;
}

static inline uint32_t survey_little_endian(image_survey *survey, int32_t size) {
    uint32_t value = 0;
    for (int32_t i = 0; i < size; i++) {
        value |= survey_byte(survey) << 8 * i;
    }
    return value;
}

uint32_t survey_big_endian(image_survey *survey, int32_t size);

// Does nothing on the first walk, or outside the picture.
static inline void survey_put(const image_survey *survey, int64_t x, int64_t y, const uint8_t rgba[4]) {
    if (survey->image != NULL && x >= 0 && x < survey->width && y >= 0 && y < survey->height) {
        memcpy((uint8_t *)image_row(survey->image, (int32_t)y) + 4 * x, rgba, 4);
    }
}

// A channel whose largest value is `most`, on a scale to 255.
static inline uint8_t survey_widen(uint32_t value, uint32_t most) {
    return (uint8_t)(most == UINT8_MAX ? value : ((uint64_t)value * UINT8_MAX + most / 2) / most);
}

// Many programs write a fourth byte that is always 0, and do not mean an invisible picture.
void survey_ignore_unused_alpha(const image_survey *survey);

// How many bytes a zlib stream holds, up to where it ends or is damaged.
uint64_t zlib_survey(const uint8_t *stream, size_t size);

#endif
