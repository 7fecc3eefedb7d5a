// Reading BMP, with any of the headers of Windows and OS/2: palettes, bit fields and runs.
#include "image/survey/survey.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    PIXELS_OFFSET_AT = 10,
    HEADER_AT = 14,
    // Each later header adds to the one before.
    OLDEST_HEADER_SIZE = 12,
    SHORT_HEADER_SIZE = 16,
    USUAL_HEADER_SIZE = 40,
    HEADER_WITH_ALPHA_SIZE = 56,
    MOST_COLORS = 256,
};

typedef enum bmp_compression {
    PLAIN,
    RUNS_OF_8_BITS,
    RUNS_OF_4_BITS,
    BIT_FIELDS,
    BIT_FIELDS_WITH_ALPHA = 6,
} bmp_compression;

// What follows a run of length 0. Any other number is a count of pixels that are stored as they are.
typedef enum bmp_escape {
    END_OF_ROW,
    END_OF_PICTURE,
    JUMP,
} bmp_escape;

typedef struct bmp_file {
    image_survey *survey;
    size_t pixels_at, header_size;
    uint32_t pixel_bits, compression, color_count;
    bool top_down;
    uint32_t masks[4]; // red, green, blue and alpha
    uint8_t palette[MOST_COLORS][4];
} bmp_file;

static bool take_header(bmp_file *bmp) {
    image_survey *survey = bmp->survey;
    survey->at = PIXELS_OFFSET_AT;
    bmp->pixels_at = survey_little_endian(survey, 4);
    bmp->header_size = survey_little_endian(survey, 4);
    const int32_t side_size = bmp->header_size == OLDEST_HEADER_SIZE ? 2 : 4;
    const int64_t width = (int32_t)survey_little_endian(survey, side_size);
    const int64_t height = (int32_t)survey_little_endian(survey, side_size);
    bmp->top_down = height < 0;
    bmp->pixel_bits = survey_little_endian(survey, 4) >> 16;
    if (bmp->header_size > SHORT_HEADER_SIZE) {
        bmp->compression = survey_little_endian(survey, 4);
        survey->at += 12; // the data's size, and the resolution
        bmp->color_count = survey_little_endian(survey, 4);
    }
    return survey_claim(survey, width, llabs(height));
}

static bool check_kind(const bmp_file *bmp) {
    const uint32_t bits = bmp->pixel_bits;
    bool fits = bits == 16 || bits == 32;
    if (bmp->compression == PLAIN) {
        fits |= bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 24;
    } else if (bmp->compression <= RUNS_OF_4_BITS) {
        fits = bits == (bmp->compression == RUNS_OF_8_BITS ? 8 : 4);
    } else if (bmp->compression != BIT_FIELDS && bmp->compression != BIT_FIELDS_WITH_ALPHA) {
        return fail(bmp->survey->error, LIMN_ERROR_UNSUPPORTED,
                    "the BMP image's compression is not supported; convert it to PNG");
    }
    return (fits && bmp->header_size >= OLDEST_HEADER_SIZE &&
            bmp->pixels_at >= HEADER_AT + bmp->header_size) ||
           survey_damaged(bmp->survey, "header");
}

// They follow the usual header, which is where a longer one has them too.
static void take_masks(bmp_file *bmp) {
    static const uint32_t plain_masks[2][4] = {{0x7C00, 0x3E0, 0x1F}, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}};
    const bool has_alpha =
        bmp->compression == BIT_FIELDS_WITH_ALPHA || bmp->header_size >= HEADER_WITH_ALPHA_SIZE;
    bmp->survey->at = HEADER_AT + USUAL_HEADER_SIZE;
    for (int32_t i = 0; i < 4; i++) {
        const uint32_t given = i < 3 || has_alpha ? survey_little_endian(bmp->survey, 4) : 0;
        bmp->masks[i] = bmp->compression == PLAIN ? plain_masks[bmp->pixel_bits > 16][i] : given;
    }
    bmp->masks[3] &= UINT32_MAX >> (32 - bmp->pixel_bits);
}

// A colour that it lacks is black.
static void take_palette(bmp_file *bmp) {
    image_survey *survey = bmp->survey;
    const size_t color_size = bmp->header_size == OLDEST_HEADER_SIZE ? 3 : 4;
    const size_t count = bmp->color_count != 0 ? bmp->color_count : MOST_COLORS;
    for (size_t i = 0; i < MOST_COLORS; i++) {
        survey->at = HEADER_AT + bmp->header_size + i * color_size;
        const bool exists = i < count && survey->at + color_size <= bmp->pixels_at;
        for (int32_t channel = 2; exists && channel >= 0; channel--) {
            bmp->palette[i][channel] = (uint8_t)survey_byte(survey);
        }
        bmp->palette[i][3] = UINT8_MAX;
    }
}

static void put_pixel(const bmp_file *bmp, int64_t x, int64_t row, const uint8_t rgba[4]) {
    survey_put(bmp->survey, x, bmp->top_down ? row : bmp->survey->height - 1 - row, rgba);
}

// A byte holds its first pixel in its highest bits.
static const uint8_t *color_in_byte(const bmp_file *bmp, uint32_t byte, int64_t number) {
    const uint32_t bits = bmp->pixel_bits;
    return bmp->palette[(byte >> (8 - bits - number * bits % 8)) & ((1U << bits) - 1)];
}

static void take_row(const bmp_file *bmp, int64_t row) {
    image_survey *survey = bmp->survey;
    for (int64_t x = 0; bmp->pixel_bits <= 8 && x < survey->width; x++) {
        put_pixel(bmp, x, row, color_in_byte(bmp, survey->data[survey->at + x * bmp->pixel_bits / 8], x));
    }
    for (int64_t x = 0; bmp->pixel_bits > 8 && x < survey->width; x++) {
        const uint32_t value = survey_little_endian(survey, (int32_t)bmp->pixel_bits / 8);
        uint8_t rgba[4] = {0, 0, 0, UINT8_MAX};
        for (int32_t i = 0; i < 4; i++) {
            const uint32_t mask = bmp->masks[i];
            if (mask != 0) {
                rgba[i] = survey_widen((value & mask) >> __builtin_ctz(mask), mask >> __builtin_ctz(mask));
            }
        }
        put_pixel(bmp, x, row, rgba);
    }
}

// Rows are padded to four bytes, though the last need not be.
static bool take_rows(const bmp_file *bmp) {
    image_survey *survey = bmp->survey;
    const int64_t row_bits = survey->width * bmp->pixel_bits;
    const int64_t stride = DIVIDE_UP(row_bits, 32) * 4;
    for (int64_t row = 0; survey->image != NULL && row < survey->height; row++) {
        survey->at = bmp->pixels_at + row * stride;
        take_row(bmp, row);
    }
    if (bmp->compression == PLAIN) {
        survey_ignore_unused_alpha(survey);
    }
    survey->at = bmp->pixels_at + (survey->height - 1) * stride + DIVIDE_UP(row_bits, 8);
    return survey_check_end(survey);
}

// A run repeats the byte just taken; other pixels come next. Gives how many lie within the row.
static int64_t put_span(const bmp_file *bmp, bool is_run, int64_t x, int64_t row, int64_t count) {
    const image_survey *survey = bmp->survey;
    for (int64_t i = 0; survey->image != NULL && i < count; i++) {
        const uint8_t byte = survey->data[is_run ? survey->at - 1 : survey->at + i * bmp->pixel_bits / 8];
        put_pixel(bmp, x + i, row, color_in_byte(bmp, byte, i));
    }
    return CLAMP(survey->width - x, 0, count);
}

// Pixels that the runs pass over stay transparent.
static bool take_runs(const bmp_file *bmp) {
    image_survey *survey = bmp->survey;
    int64_t covered = 0;
    survey->at = bmp->pixels_at;
    for (int64_t x = 0, row = 0; row < survey->height && survey->at <= survey->size;) {
        const uint32_t length = survey_byte(survey);
        const uint32_t next = survey_byte(survey);
        if (length > 0) {
            covered += put_span(bmp, true, x, row, length);
            x += length;
        } else if (next > JUMP) {
            covered += put_span(bmp, false, x, row, next);
            survey->at += DIVIDE_UP((size_t)next * bmp->pixel_bits, 16) * 2;
            x += next;
        } else if (next == JUMP) {
            x += survey_byte(survey);
            row += survey_byte(survey);
        } else {
            x = 0;
            row = next == END_OF_ROW ? row + 1 : survey->height;
        }
    }
    return survey_check_end(survey) && survey_check_cover(survey, covered);
}

bool bmp_survey(image_survey *survey) {
    bmp_file bmp = {.survey = survey};
    if (!take_header(&bmp) || !check_kind(&bmp)) {
        return false;
    }
    if (bmp.pixel_bits <= 8) {
        take_palette(&bmp);
    } else {
        take_masks(&bmp);
    }
    return bmp.compression == RUNS_OF_8_BITS || bmp.compression == RUNS_OF_4_BITS ? take_runs(&bmp)
                                                                                  : take_rows(&bmp);
}
