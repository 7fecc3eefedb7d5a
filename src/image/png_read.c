// Reading PNG (ISO/IEC 15948). stb checks no checksum, so every file is checked here first. The usual kind,
// 8-bit grey, palette, RGB or RGBA without interlacing, is also decoded here, several times faster; stb
// decodes the rest.
#include "base/numbers.h"
#include "image/codecs.h"
#include "image/image.h"
#include "image/survey/survey.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum {
    SIGNATURE_SIZE = 8,
    CHUNK_FRAME = 12, // length and type before the data, CRC after it
    CRC_SIZE = 4,
    HEADER_SIZE = 13,
    COLOR_FLAG = 2,
    MOST_WIDE_PIXELS = 250000000, // stb counts their bytes in an int
    PALETTE_SIZE = 256,
    HEADER_AT = SIGNATURE_SIZE + 8,
    // Rows are counted before they get their memory only if that is both much, and much more than their
    // file's.
    MUCH_MEMORY = 96 << 20,
    USUAL_RATIO = 8,
};

typedef struct png_file {
    int32_t width, height;
    size_t pixel_bits;
    bool usual, interlaced, needs_palette;
    uint8_t palette[PALETTE_SIZE][4]; // for a pixel of one byte
    size_t palette_count;
    ARRAY(uint8_t) stream; // the data of all IDAT chunks
} png_file;

static uint32_t load_big_endian(const uint8_t *place) {
    uint32_t value = 0;
    memcpy(&value, place, sizeof value);
    return be32toh(value);
}

// Only the header, and that all chunks are there: decode_stream surveys the rest where that is worth its
// time.
bool png_survey(image_survey *survey) {
    survey->at = HEADER_AT;
    if (survey->size < HEADER_AT || memcmp(survey->data, "\x89PNG\r\n\x1A\n\0\0\0\rIHDR", HEADER_AT) != 0) {
        return survey_damaged(survey, "header");
    }
    const int64_t width = survey_big_endian(survey, 4);
    const int64_t height = survey_big_endian(survey, 4);
    survey->format = survey_byte(survey) == 16 ? LIMN_FORMAT_RGBA16 : LIMN_FORMAT_RGBA8;
    const bool has_color = (survey_byte(survey) & COLOR_FLAG) != 0;
    survey->at = HEADER_AT + HEADER_SIZE;
    if (!survey_claim(survey, width, height)) {
        return false;
    }
    if (survey->format == LIMN_FORMAT_RGBA16 && has_color && width * height > MOST_WIDE_PIXELS) {
        return fail(survey->error, LIMN_ERROR_LIMIT,
                    "the image is too large to read: a 16-bit colour PNG may have %d pixels",
                    MOST_WIDE_PIXELS);
    }
    for (bool is_last = false; !is_last && survey->at <= survey->size;) {
        survey->at += CRC_SIZE;
        const size_t length = survey_big_endian(survey, 4);
        is_last = survey_big_endian(survey, 4) == load_big_endian((const uint8_t *)"IEND");
        survey->at += length;
    }
    return survey_check_end(survey);
}

static bool read_header(const uint8_t *header, png_file *png, limn_error *error) {
    static const uint8_t channels_of_type[8] = {[0] = 1, [2] = 3, [3] = 1, [4] = 2, [6] = 4};
    const uint8_t depth = header[8];
    const uint8_t type = header[9];
    const size_t channels = type < COUNT_OF(channels_of_type) ? channels_of_type[type] : 0;
    png->width = (int32_t)load_big_endian(header);
    png->height = (int32_t)load_big_endian(header + 4);
    png->pixel_bits = channels * depth;
    png->usual = depth == 8 && channels != 2 && (header[10] | header[11] | header[12]) == 0;
    png->interlaced = header[12] != 0;
    png->needs_palette = type == 3;
    for (size_t i = 0; i < PALETTE_SIZE; i++) {
        memset(png->palette[i], png->needs_palette ? 0 : (int)i, 3);
        png->palette[i][3] = 255;
    }
    return (channels != 0 && depth <= 16) || fail(error, LIMN_ERROR_FORMAT, "the PNG header is damaged");
}

// False for any other chunk, or one that is out of place.
static bool read_palette(png_file *png, const uint8_t *type, const uint8_t *contents, size_t length) {
    if (!png->needs_palette || png->stream.count > 0) {
        return false;
    }
    if (memcmp(type, "PLTE", 4) == 0 && length % 3 == 0 && length / 3 <= PALETTE_SIZE) {
        png->palette_count = length / 3;
        for (size_t i = 0; i < png->palette_count; i++) {
            memcpy(png->palette[i], contents + 3 * i, 3);
        }
        return true;
    }
    if (memcmp(type, "tRNS", 4) == 0 && length <= png->palette_count) {
        for (size_t i = 0; i < length; i++) {
            png->palette[i][3] = contents[i];
        }
        return true;
    }
    return false;
}

static bool read_chunks(limn_context *context, const uint8_t *data, size_t size, png_file *png,
                        limn_error *error) {
    if (!array_reserve(context, &png->stream, size, error)) {
        return false;
    }
    for (size_t at = SIGNATURE_SIZE; at + CHUNK_FRAME <= size;) {
        const size_t length = load_big_endian(data + at);
        const uint8_t *type = data + at + 4;
        const uint8_t *contents = type + 4;
        if (length > size - at - CHUNK_FRAME) {
            break;
        }
        if (libdeflate_crc32(0, type, 4 + length) != load_big_endian(contents + length)) {
            return fail(error, LIMN_ERROR_FORMAT,
                        "byte %zu: the PNG image is damaged: a chunk's CRC is wrong", at);
        }
        if (memcmp(type, "IEND", 4) == 0) {
            png->usual &= !png->needs_palette || png->palette_count > 0;
            return true;
        }
        const bool critical = (type[0] & 0x20) == 0; // a capital letter
        if (memcmp(type, "IDAT", 4) == 0) {
            memcpy(png->stream.items + png->stream.count, contents, length);
            png->stream.count += length;
        } else if (memcmp(type, "tRNS", 4) == 0 || (critical && at != SIGNATURE_SIZE)) {
            png->usual &= read_palette(png, type, contents, length);
        }
        at += CHUNK_FRAME + length;
    }
    return fail(error, LIMN_ERROR_FORMAT, "the PNG image is truncated");
}

// Each row starts with a byte that names its filter.
static size_t pass_size(const png_file *png, size_t columns, size_t rows) {
    return columns > 0 ? rows * (1 + DIVIDE_UP(columns * png->pixel_bits, 8)) : 0;
}

// Interlacing starts with every eighth pixel each way. Its other passes double the columns and rows in turn.
static size_t filtered_size(const png_file *png) {
    const size_t width = png->width;
    const size_t height = png->height;
    size_t step = png->interlaced ? 8 : 1;
    size_t size = pass_size(png, DIVIDE_UP(width, step), DIVIDE_UP(height, step));
    for (; step > 1; step /= 2) {
        const size_t columns = DIVIDE_UP(width, step / 2);
        const size_t rows = DIVIDE_UP(height, step);
        size += pass_size(png, columns - DIVIDE_UP(width, step), rows) +
                pass_size(png, columns, DIVIDE_UP(height, step / 2) - rows);
    }
    return size;
}

// Room beyond that, since some programs write a little too much.
static size_t spare_size(const png_file *png) {
    return 4 * (size_t)png->height + 8 * (size_t)png->width + 4096;
}

static bool inflate_rows(png_file *png, uint8_t *rows, limn_error *error) {
    // This one block comes from malloc: libdeflate 1.14 has only a process-wide allocator hook.
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (inflater == NULL) {
        return fail_memory(error);
    }
    size_t written = 0;
    const enum libdeflate_result result = libdeflate_zlib_decompress(
        inflater, png->stream.items, png->stream.count, rows, filtered_size(png) + spare_size(png), &written);
    libdeflate_free_decompressor(inflater);
    return (result == LIBDEFLATE_SUCCESS && written >= filtered_size(png)) ||
           fail(error, LIMN_ERROR_FORMAT, "the PNG image's compressed data is damaged or truncated");
}

static void apply_palette(const png_file *png, uint8_t *pixels) {
    for (const uint8_t *end = pixels + (size_t)png->width * png->height * 4; pixels < end; pixels += 4) {
        memcpy(pixels, png->palette[pixels[0]], 4);
    }
}

// The rows are inflated into the end of the block that the pixels then fill from its start, since touching
// fresh memory costs as much as decoding. Leaves `image` NULL if the file is sound but not of the usual kind.
static bool decode_stream(limn_context *context, png_file *png, limn_image **image, limn_error *error) {
    const size_t rows_size = filtered_size(png);
    const size_t size = png->usual ? (size_t)png->height * (1 + 4 * (size_t)png->width) : rows_size;
    if (size > MUCH_MEMORY && size > USUAL_RATIO * png->stream.count &&
        zlib_survey(png->stream.items, png->stream.count) < rows_size) {
        return fail(error, LIMN_ERROR_FORMAT,
                    "the PNG image is truncated: its data does not hold %dx%d pixels", png->width,
                    png->height);
    }
    uint8_t *block = memory_allocate(context, size + spare_size(png), 1, error);
    bool ok = block != NULL && inflate_rows(png, block + size - rows_size, error);
    if (ok && png->usual) {
        const limn_image_desc desc = {.width = png->width, .height = png->height, .pixels = block};
        ok = png_unfilter(block + size - rows_size, png->pixel_bits / 8, &desc, error);
        if (ok && png->pixel_bits == 8) {
            apply_palette(png, block);
        }
        *image = ok ? limn_image_create(context, &desc, error) : NULL;
        ok = *image != NULL;
    }
    if (*image != NULL) {
        (*image)->owned_pixels = block;
    } else {
        memory_free(context, block);
    }
    return ok;
}

limn_image *png_decode(limn_context *context, const char *type, const uint8_t *data, size_t size,
                       limn_error *error) {
    png_file png = {0};
    limn_image *image = NULL;
    const bool sound = read_header(data + HEADER_AT, &png, error) &&
                       read_chunks(context, data, size, &png, error) &&
                       decode_stream(context, &png, &image, error);
    memory_free(context, png.stream.items);
    return sound && image == NULL ? stb_decode(context, type, data, size, error) : image;
}
