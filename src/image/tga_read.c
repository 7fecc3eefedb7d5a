// Reading TGA: colours, greys or numbers of a palette's colours, one by one or in runs.
#include "image/survey/survey.h"

#include "base/numbers.h"

enum {
    RUNS_FLAG = 8, // of the type
    RUN_BIT = 0x80,
    // Of the header's last byte.
    ALPHA_BITS_MASK = 0x0F,
    RIGHT_TO_LEFT = 0x10,
    TOP_DOWN = 0x20,
};

typedef enum tga_type {
    INDEXED = 1,
    TRUE_COLOR,
    GREY,
} tga_type;

typedef struct tga_file {
    image_survey *survey;
    uint32_t type, flags;
    int32_t pixel_size, color_size; // in bytes
    uint32_t first_color, color_count;
    size_t palette_at;
} tga_file;

// One byte is a grey. The spare bit of two is seldom meant as alpha.
static inline void unpack_color(uint32_t value, int32_t size, uint8_t rgba[4]) {
    for (int32_t channel = 0; channel < 3; channel++) {
        const int32_t place = size == 1 ? 0 : 2 - channel;
        rgba[channel] =
            (uint8_t)(size == 2 ? survey_widen((value >> 5 * place) & 31, 31) : value >> 8 * place);
    }
    rgba[3] = size == 4 ? (uint8_t)(value >> 24) : UINT8_MAX;
}

// A colour that the palette lacks is black.
static void take_pixel(const tga_file *tga, uint8_t rgba[4]) {
    const uint32_t value = survey_little_endian(tga->survey, tga->pixel_size);
    if (tga->type == GREY) {
        memset(rgba, (uint8_t)value, 3);
        rgba[3] = tga->pixel_size == 2 ? (uint8_t)(value >> 8) : UINT8_MAX;
    } else if (tga->type == TRUE_COLOR) {
        unpack_color(value, tga->pixel_size, rgba);
    } else if (value - tga->first_color < tga->color_count) {
        image_survey palette = *tga->survey;
        palette.at = tga->palette_at + (size_t)(value - tga->first_color) * tga->color_size;
        unpack_color(survey_little_endian(&palette, tga->color_size), tga->color_size, rgba);
    } else {
        unpack_color(0, 3, rgba);
    }
}

// It may run on into the next row.
static void take_packet(const tga_file *tga, bool is_run, int64_t first, int64_t count) {
    image_survey *survey = tga->survey;
    if (survey->image == NULL) {
        survey->at += tga->pixel_size * (is_run ? 1 : count);
        return;
    }
    uint8_t rgba[4] = {0};
    int64_t x = first % survey->width;
    int64_t y = first / survey->width;
    for (int64_t i = 0; i < count; i++) {
        if (i == 0 || !is_run) {
            take_pixel(tga, rgba);
        }
        survey_put(survey, (tga->flags & RIGHT_TO_LEFT) != 0 ? survey->width - 1 - x : x,
                   (tga->flags & TOP_DOWN) != 0 ? y : survey->height - 1 - y, rgba);
        x = x + 1 < survey->width ? x + 1 : 0;
        y += x == 0;
    }
}

static bool has_known_sizes(const tga_file *tga) {
    const bool has_colors = tga->color_count > 0 && tga->color_size >= 1 && tga->color_size <= 4;
    return tga->pixel_size >= 1 && tga->pixel_size <= (tga->type == TRUE_COLOR ? 4 : 2) &&
           (tga->type != INDEXED || has_colors);
}

bool tga_survey(image_survey *survey) {
    const size_t name_size = survey_byte(survey);
    const bool has_palette = survey_byte(survey) != 0;
    const uint32_t type = survey_byte(survey);
    tga_file tga = {survey, .type = type & ~RUNS_FLAG};
    tga.first_color = survey_little_endian(survey, 2);
    tga.color_count = survey_little_endian(survey, 2) * has_palette;
    tga.color_size = (int32_t)(survey_byte(survey) + 7) / 8;
    survey->at += 4; // where on the screen it goes
    const int64_t width = survey_little_endian(survey, 2);
    const int64_t height = survey_little_endian(survey, 2);
    tga.pixel_size = (int32_t)(survey_byte(survey) + 7) / 8;
    tga.flags = survey_byte(survey);
    if (!survey_claim(survey, width, height) ||
        !(has_known_sizes(&tga) || survey_damaged(survey, "header"))) {
        return false;
    }
    tga.palette_at = survey->at + name_size;
    survey->at = tga.palette_at + (size_t)tga.color_count * tga.color_size;
    const bool has_runs = (type & RUNS_FLAG) != 0;
    for (int64_t done = 0, count = 0; done < width * height && survey->at <= survey->size; done += count) {
        const uint32_t packet = has_runs ? survey_byte(survey) : 0;
        count = MIN(has_runs ? (int64_t)(packet % RUN_BIT) + 1 : INT64_MAX, width * height - done);
        take_packet(&tga, packet >= RUN_BIT, done, count);
    }
    if ((tga.flags & ALPHA_BITS_MASK) == 0) {
        survey_ignore_unused_alpha(survey);
    }
    return survey_check_end(survey);
}
