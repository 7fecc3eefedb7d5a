// A decoder takes the memory for a whole picture on the word of its header, and stb_image makes up what a
// JPEG or GIF lacks. So a survey walks the data first. It keeps no pixel, and only counts that all are there.
#ifndef IMAGE_SURVEY_SURVEY_H
#define IMAGE_SURVEY_SURVEY_H

#include "image/codecs.h"

typedef struct image_survey {
    const char *type; // for messages
    const uint8_t *data;
    size_t size;
    size_t at; // the next byte, which may be past the end
    bool header_only;
    int64_t width, height; // 0 until the header has been read and found within the limits
    limn_format format;    // that it will be decoded to
    limn_error *error;
} image_survey;

typedef bool image_surveyor(image_survey *survey);
image_surveyor bmp_survey, gif_survey, hdr_survey, jpeg_survey, netpbm_survey, png_survey, tga_survey;

// Takes the size that the header gives. True if the walk is to go on.
bool survey_claim(image_survey *survey, int64_t width, int64_t height);

// Whether the walk has stayed within the file; fails if not.
bool survey_check_end(const image_survey *survey);
// These fail.
bool survey_ran_out(const image_survey *survey);
bool survey_damaged(const image_survey *survey, const char *part);

// Past the end, these give zeros.
static inline uint32_t survey_byte(image_survey *survey) {
    return survey->at++ < survey->size ? survey->data[survey->at - 1] : 0;
}
uint32_t survey_little_endian(image_survey *survey, int32_t size);
uint32_t survey_big_endian(image_survey *survey, int32_t size);

// How many bytes a zlib stream holds, up to where it ends or is damaged.
uint64_t zlib_survey(const uint8_t *stream, size_t size);

#endif
