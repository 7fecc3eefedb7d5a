// PGM, PPM and PFM: a short text header, then bare samples. stb_image 2.27 has no PFM, ignores the maximum
// value and garbles 16-bit files, so these are our own.
#include "base/numbers.h"
#include "image/codecs.h"
#include "image/pack.h"
#include "image/survey/survey.h"

#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct netpbm_file {
    const uint8_t *at, *end;
    int32_t channels;
    bool text, floats, little_endian;
    int64_t width, height, maximum;
} netpbm_file;

static bool is_space(uint8_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static void skip_space_and_comments(netpbm_file *file) {
    for (bool comment = false; file->at < file->end; file->at++) {
        comment = *file->at == '#' || (comment && *file->at != '\n' && *file->at != '\r');
        if (!comment && !is_space(*file->at)) {
            return;
        }
    }
}

// Gives -1 where there is no number.
static int64_t read_integer(netpbm_file *file) {
    skip_space_and_comments(file);
    int64_t value = -1;
    for (; file->at < file->end && *file->at >= '0' && *file->at <= '9'; file->at++) {
        value = CLAMP(value, 0, INT32_MAX) * 10 + (*file->at - '0');
    }
    return value;
}

static size_t sample_size(const netpbm_file *file) {
    return file->floats ? 4 : 1 + (size_t)(!file->text && file->maximum > 255);
}

static bool read_header(netpbm_file *file, const char *type, limn_error *error) {
    const uint8_t kind = file->at[1];
    file->at += 2;
    file->channels = kind == '3' || kind == '6' || kind == 'F' ? 3 : 1;
    file->text = kind == '2' || kind == '3';
    file->floats = kind == 'F' || kind == 'f';
    file->width = read_integer(file);
    file->height = read_integer(file);
    if (file->floats) { // a scale, of which only the sign has an agreed meaning
        skip_space_and_comments(file);
        file->little_endian = file->at < file->end && *file->at == '-';
        while (file->at < file->end && !is_space(*file->at)) {
            file->at++;
        }
    }
    file->maximum = file->floats ? 1 : read_integer(file);
    if (file->width < 0 || file->height < 0 || file->maximum < 1 || file->maximum > 65535 ||
        file->at == file->end || !is_space(*file->at++)) {
        return fail(error, LIMN_ERROR_FORMAT, "the %s header is damaged", type);
    }
    if (!check_decoded_size(file->width, file->height, error)) {
        return false;
    }
    const size_t needed = file->width * file->height * file->channels * sample_size(file);
    // The header ends with one character, but a Windows program may have made it CRLF.
    file->at += file->at[-1] == '\r' && (size_t)(file->end - file->at) > needed && *file->at == '\n';
    return (size_t)(file->end - file->at) >= needed ||
           fail(error, LIMN_ERROR_FORMAT, "the image is truncated");
}

static void read_floats(netpbm_file *file, limn_image *image) {
    for (int32_t y = image->desc.height - 1; y >= 0; y--) {
        for (int32_t x = 0; x < image->desc.width; x++) {
            float rgb[3] = {0};
            for (int32_t channel = 0; channel < file->channels; channel++, file->at += 4) {
                uint32_t bits = 0;
                memcpy(&bits, file->at, sizeof bits);
                bits = file->little_endian ? le32toh(bits) : be32toh(bits);
                memcpy(&rgb[channel], &bits, sizeof bits);
            }
            limn_image_set(image, x, y, (limn_rgba){rgb[0], rgb[1], rgb[2], 1});
        }
    }
}

static int64_t read_sample(netpbm_file *file) {
    if (file->text) {
        return read_integer(file);
    }
    const int64_t first = *file->at++;
    return file->maximum > 255 ? first << 8 | *file->at++ : first;
}

static bool read_integers(netpbm_file *file, limn_image *image, limn_error *error) {
    const bool wide = image->desc.format == LIMN_FORMAT_RGBA16;
    const int64_t full = wide ? 65535 : 255;
    int64_t sample = 0; // grey stays for green and blue
    for (int64_t i = 0; i < file->width * file->height * 4; i++) {
        sample = i % 4 < file->channels ? read_sample(file) : sample;
        if (sample < 0 || sample > file->maximum) {
            return fail(error, LIMN_ERROR_FORMAT, "pixel %" PRId64 ": expected a value from 0 to %" PRId64,
                        i / 4, file->maximum);
        }
        const int64_t value = i % 4 == 3 ? full : (sample * full + file->maximum / 2) / file->maximum;
        if (wide) {
            ((uint16_t *)image->desc.pixels)[i] = (uint16_t)value;
        } else {
            ((uint8_t *)image->desc.pixels)[i] = (uint8_t)value;
        }
    }
    return true;
}

static limn_format narrowest_format(const netpbm_file *file) {
    if (file->floats) {
        return file->channels == 1 ? LIMN_FORMAT_R32F : LIMN_FORMAT_RGBA32F;
    }
    return file->maximum > 255 ? LIMN_FORMAT_RGBA16 : LIMN_FORMAT_RGBA8;
}

bool netpbm_survey(image_survey *survey) {
    netpbm_file file = {.at = survey->data, .end = survey->data + survey->size};
    const bool ok = read_header(&file, survey->type, survey->error);
    survey->format = narrowest_format(&file);
    return ok && survey_claim(survey, file.width, file.height);
}

limn_image *netpbm_decode(limn_context *context, const char *type, const uint8_t *data, size_t size,
                          limn_error *error) {
    netpbm_file file = {.at = data, .end = data + size};
    if (!read_header(&file, type, error)) {
        return NULL;
    }
    const limn_image_desc desc = {
        .width = (int32_t)file.width, .height = (int32_t)file.height, .format = narrowest_format(&file)};
    limn_image *image = image_create_uncleared(context, &desc, error);
    if (image != NULL && file.floats) {
        read_floats(&file, image);
    } else if (image != NULL && !read_integers(&file, image, error)) {
        limn_image_destroy(image);
        return NULL;
    }
    return image;
}

bool netpbm_encode(const limn_image *image, const limn_save_desc *desc, bytes *file, limn_error *error) {
    packing layout = {SAMPLE_8, 3, false};
    const char *magic = "P6";
    const char *scale = "255";
    if (desc->type == LIMN_FILE_PFM) {
        layout = (packing){SAMPLE_FLOAT_LITTLE_ENDIAN, image->desc.format == LIMN_FORMAT_R32F ? 1 : 3, true};
        magic = layout.channels == 1 ? "Pf" : "PF";
        scale = "-1.0";
    } else if (image->desc.format == LIMN_FORMAT_RGBA16) {
        layout.type = SAMPLE_16_BIG_ENDIAN;
        scale = "65535";
    }
    char header[64];
    const size_t header_size = snprintf(header, sizeof header, "%s\n%d %d\n%s\n", magic, image->desc.width,
                                        image->desc.height, scale);
    file->size = header_size + packed_row_size(image, layout) * image->desc.height;
    file->data = memory_allocate(image->context, file->size, 1, error);
    if (file->data == NULL) {
        return false;
    }
    memcpy(file->data, header, header_size);
    image_pack(image, layout, file->data + header_size);
    return true;
}
