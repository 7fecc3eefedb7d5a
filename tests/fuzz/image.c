// Recognising an image, and the surveys, and the decoders that are limn's own: all but JPEG and the rarer
// PNG.
#include "fuzz/harness.h"
#include "image/codecs.h"
#include "image/survey/survey.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

enum {
    SIGNATURE_SIZE = 8,
    CHUNK_FRAME = 12, // length and type before the data, CRC after it
    MAX_ROWS_SIZE = 1 << 13,
};

// No PNG of this size is surveyed with much of a stream. So the input is taken as one, from where a PNG's
// usually starts; and it is compressed, for a stream whose length is known.
static void check_zlib_survey(const uint8_t *data, size_t size) {
    const size_t start = SIGNATURE_SIZE + CHUNK_FRAME + 13 + 8;
    if (size > start) {
        (void)zlib_survey(data + start, size - start);
    }
    static struct libdeflate_compressor *deflater;
    deflater = deflater != NULL ? deflater : libdeflate_alloc_compressor(1);
    uint8_t stream[2 * MAX_ROWS_SIZE];
    const size_t packed = libdeflate_zlib_compress(deflater, data, size, stream, sizeof stream);
    fuzz_require(packed == 0 || zlib_survey(stream, packed) == size, "a sound stream must be counted right",
                 "zlib_survey");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    limn_context *context = fuzz_begin(false);
    limn_error error = {0};
    (void)image_measure((bytes){(uint8_t *)data, size}, &(limn_image_desc){0}, NULL);
    check_zlib_survey(data, size);
    limn_image *image = image_decode(context, data, size, &error);
    fuzz_check_reading(image != NULL, &error);
    if (image != NULL) {
        const limn_image_desc *desc = limn_image_describe(image);
        (void)limn_image_get(image, desc->width - 1, desc->height - 1);
    }
    limn_image_destroy(image);
    fuzz_end(context);
    return 0;
}

static void store_big_endian(uint8_t *place, size_t number) {
    memcpy(place, &(uint32_t){htobe32((uint32_t)number)}, 4);
}

// False unless a whole chunk starts at `at`.
static bool chunk_length(const uint8_t *data, size_t size, size_t at, size_t *length) {
    uint32_t stored = 0;
    memcpy(&stored, data + at, at + CHUNK_FRAME <= size ? 4 : 0);
    *length = be32toh(stored);
    return at + CHUNK_FRAME + *length <= size;
}

// Changes what the first IDAT chunk inflates to. Gives the file's new size, or 0.
static size_t mutate_rows(uint8_t *data, size_t size, size_t capacity) {
    static struct libdeflate_decompressor *inflater;
    static struct libdeflate_compressor *deflater;
    inflater = inflater != NULL ? inflater : libdeflate_alloc_decompressor();
    deflater = deflater != NULL ? deflater : libdeflate_alloc_compressor(1);
    size_t at = SIGNATURE_SIZE;
    size_t length = 0;
    while (chunk_length(data, size, at, &length) && memcmp(data + at + 4, "IDAT", 4) != 0) {
        at += CHUNK_FRAME + length;
    }
    uint8_t rows[MAX_ROWS_SIZE];
    size_t count = 0;
    if (!chunk_length(data, size, at, &length) ||
        libdeflate_zlib_decompress(inflater, data + at + 8, length, rows, sizeof rows, &count) != 0) {
        return 0;
    }
    uint8_t stream[MAX_ROWS_SIZE];
    count = LLVMFuzzerMutate(rows, count, sizeof rows);
    const size_t new_length = libdeflate_zlib_compress(deflater, rows, count, stream, sizeof stream);
    if (size - length + new_length > capacity) {
        return 0;
    }
    uint8_t *contents = data + at + 8;
    memmove(contents + new_length, contents + length, size - (at + 8 + length));
    memcpy(contents, stream, new_length);
    store_big_endian(data + at, new_length);
    return size - length + new_length;
}

// Nearly every blind change to a PNG would end at a checksum, so most are mended.
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    const bool is_png = size > SIGNATURE_SIZE && memcmp(data, "\x89PNG", 4) == 0;
    const size_t changed = is_png && seed % 4 == 0 ? mutate_rows(data, size, capacity) : 0;
    size = changed != 0 ? changed : LLVMFuzzerMutate(data, size, capacity);
    size_t length = 0;
    for (size_t at = SIGNATURE_SIZE; is_png && seed % 16 != 1 && chunk_length(data, size, at, &length);
         at += CHUNK_FRAME + length) {
        store_big_endian(data + at + 8 + length, libdeflate_crc32(0, data + at + 4, 4 + length));
    }
    return size;
}
