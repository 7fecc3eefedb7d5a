#include "image/pack.h"

#include "base/numbers.h"
#include "base/pool.h"

#include <endian.h>
#include <string.h>

typedef struct pack_job {
    const limn_image *image;
    packing layout;
    uint8_t *rows;
} pack_job;

size_t packed_pixel_size(packing layout) {
    static const size_t sizes[] = {[SAMPLE_8] = 1,
                                   [SAMPLE_16_BIG_ENDIAN] = 2,
                                   [SAMPLE_FLOAT_LITTLE_ENDIAN] = 4,
                                   [SAMPLE_FLOAT_FOR_RGBE] = 4};
    return sizes[layout.type] * layout.channels;
}

size_t packed_row_size(const limn_image *image, packing layout) {
    return (size_t)image->desc.width * packed_pixel_size(layout);
}

// One channel as an integer from 0 to `maximum`.
static uint32_t integer_sample(const limn_image *image, int32_t x, int32_t y, int32_t channel,
                               uint32_t maximum) {
    const void *row = image_row(image, y);
    const size_t index = (size_t)x * 4 + channel;
    if (image->desc.format == LIMN_FORMAT_RGBA8) {
        return ((const uint8_t *)row)[index] * maximum / 255;
    }
    if (image->desc.format == LIMN_FORMAT_RGBA16) {
        return (((const uint16_t *)row)[index] * maximum + 32767) / 65535;
    }
    const limn_rgba color = limn_image_get(image, x, y);
    const float channels[4] = {color.r, color.g, color.b, color.a};
    const double linear = CLAMP(channels[channel], 0.0, 1.0);
    const double scaled = (channel == 3 ? linear : limn_linear_to_srgb(linear)) * maximum;
    return (uint32_t)(scaled + 0.5);
}

static void pack_integers(const limn_image *image, int32_t y, packing layout, uint8_t *out) {
    for (int32_t x = 0; x < image->desc.width; x++) {
        for (int32_t channel = 0; channel < layout.channels; channel++) {
            const uint32_t value =
                integer_sample(image, x, y, channel, layout.type == SAMPLE_8 ? 255 : 65535);
            if (layout.type == SAMPLE_16_BIG_ENDIAN) {
                *out++ = (uint8_t)(value >> 8);
            }
            *out++ = (uint8_t)value;
        }
    }
}

static void pack_floats(const limn_image *image, int32_t y, packing layout, uint8_t *out) {
    for (int32_t x = 0; x < image->desc.width; x++) {
        const limn_rgba color = limn_image_get(image, x, y);
        const float channels[4] = {color.r, color.g, color.b, color.a};
        for (int32_t channel = 0; channel < layout.channels; channel++, out += 4) {
            const bool rgbe = layout.type == SAMPLE_FLOAT_FOR_RGBE;
            const float value = rgbe ? CLAMP(channels[channel], 0.0F, 1e38F) : channels[channel];
            uint32_t bits = 0;
            memcpy(&bits, &value, sizeof bits);
            bits = rgbe ? bits : htole32(bits);
            memcpy(out, &bits, sizeof bits);
        }
    }
}

// The usual case, a rendered frame on its way to a PNG.
static void copy_bytes(const uint8_t *pixel, int32_t width, int32_t channels, uint8_t *out) {
    // Each copy spills into the next pixel's place, which is faster than copying three bytes.
    for (int32_t x = 0; x < width - 1; x++, pixel += 4, out += channels) {
        memcpy(out, pixel, 4);
    }
    memcpy(out, pixel, channels);
}

void image_pack_row(const limn_image *image, int32_t y, packing layout, uint8_t *out) {
    if (layout.type == SAMPLE_8 && layout.channels >= 3 && image->desc.format == LIMN_FORMAT_RGBA8) {
        copy_bytes(image_row(image, y), image->desc.width, layout.channels, out);
    } else if (layout.type == SAMPLE_8 || layout.type == SAMPLE_16_BIG_ENDIAN) {
        pack_integers(image, y, layout, out);
    } else {
        pack_floats(image, y, layout, out);
    }
}

static bool pack_row(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const pack_job *job = user;
    const int32_t y = job->layout.bottom_up ? job->image->desc.height - 1 - (int32_t)index : (int32_t)index;
    image_pack_row(job->image, y, job->layout, job->rows + index * packed_row_size(job->image, job->layout));
    return true;
}

void image_pack(const limn_image *image, packing layout, void *rows) {
    (void)pool_run(image->context, image->desc.height, pack_row, &(pack_job){image, layout, rows}, NULL);
}

static bool row_is_opaque(const limn_image *image, int32_t y) {
    bool opaque = true;
    int32_t x = 0;
    if (image->desc.format == LIMN_FORMAT_RGBA8) {
        byte_vector common = ~(byte_vector){0}; // the bits that all pixels have, four side by side
        for (; x + 4 <= image->desc.width; x += 4) {
            common &= *(const byte_vector *)((const uint8_t *)image_row(image, y) + (size_t)x * 4);
        }
        opaque = (common[3] & common[7] & common[11] & common[15]) == 255;
    }
    for (; x < image->desc.width; x++) {
        opaque &= integer_sample(image, x, y, 3, 65535) == 65535;
    }
    return opaque;
}

bool image_is_opaque(const limn_image *image) {
    bool opaque = true;
    for (int32_t y = 0; y < image->desc.height && opaque; y++) {
        opaque = row_is_opaque(image, y);
    }
    return opaque;
}

void image_copy_rows(limn_image *to, int32_t top, const limn_image *from) {
    for (int32_t y = 0; y < from->desc.height; y++) {
        memcpy(image_row(to, top + y), image_row(from, y), from->desc.width * format_size(from->desc.format));
    }
}
