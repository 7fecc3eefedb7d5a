// A header that claims more than its data holds, in files that are built here from their specifications.
#include "image/survey/survey.h"
#include "support/files.h"
#include "support/samples.h"
#include "support/scarce.h"

#include <endian.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LARGE = 16000, // a side: a gigabyte of pixels
    FEW_MIB = 16,
};

typedef struct file_writer {
    FILE *stream;
    char *data;
    size_t size;
} file_writer;

#define PUT(file, literal) (void)fwrite(literal, 1, sizeof(literal) - 1, (file)->stream)

static void begin(file_writer *file) {
    file->stream = open_memstream(&file->data, &file->size);
}

static void put_bytes(const file_writer *file, int32_t value, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        (void)fputc(value, file->stream);
    }
}

static void put_pair(const file_writer *file, int32_t first, int32_t second) {
    (void)fputc(first, file->stream);
    (void)fputc(second, file->stream);
}

static bool decode(limn_context *context, const void *user, limn_error *error) {
    const file_writer *file = user;
    limn_image *image = image_decode(context, (const uint8_t *)file->data, file->size, error);
    limn_image_destroy(image);
    return image != NULL;
}

// `cause` is NULL for a sound file.
static void finish(file_writer *file, const char *cause) {
    cr_assert_eq(fclose(file->stream), 0);
    limn_error error;
    if (cause == NULL) {
        test_keep_sample("surveyed.image", file->data, file->size);
        cr_assert(decode(test_context(), file, &error), "%s", error.message);
    } else {
        assert_refused_within(FEW_MIB, decode, file, cause);
    }
    free(file->data);
}

// Flat grey, 64 pixels wide, with colour at half the resolution: each 16 rows are 4 units of 6 blocks.
typedef struct jpeg_kind {
    bool progressive, apart, restarts;
    int32_t extra_scans;
} jpeg_kind;

// Both codes are the one byte 0, which means no change in the mean, and the end of a block.
static void put_scan(const file_writer *file, jpeg_kind kind, int32_t units, int32_t blocks_a_unit) {
    put_pair(file, 0, kind.progressive ? 0 : 63);
    put_bytes(file, 0, 1);
    for (int32_t i = 0; i < units; i++) {
        if (kind.restarts && i > 0 && i % 3 == 0) {
            put_pair(file, 0xFF, 0xD0 + (i / 3 - 1) % 8);
        }
        put_bytes(file, 0, (int64_t)blocks_a_unit * (kind.progressive ? 1 : 2));
    }
}

static void try_jpeg(jpeg_kind kind, int32_t held_rows, int32_t claimed_rows, const char *cause) {
    file_writer file;
    begin(&file);
    PUT(&file, "\xFF\xD8\xFF\xDB\0\x43\0");
    put_bytes(&file, 1, 64);
    put_pair(&file, 0xFF, kind.progressive ? 0xC2 : 0xC0);
    PUT(&file, "\0\x11\x08");
    put_pair(&file, claimed_rows / 256, claimed_rows % 256);
    PUT(&file, "\0\x40\3\1\x22\0\2\x11\0\3\x11\0");
#define ONE_CODE "\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\0\0"
    PUT(&file, "\xFF\xC4\0\x26\0" ONE_CODE "\x10" ONE_CODE "\xFF\xDD\0\4\0");
    put_bytes(&file, kind.restarts ? 3 : 0, 1);
    if (!kind.apart) {
        PUT(&file, "\xFF\xDA\0\x0C\3\1\0\2\0\3\0");
        put_scan(&file, kind, held_rows / 4, 6);
    }
    for (int32_t id = 1; kind.apart && id <= 3; id++) {
        PUT(&file, "\xFF\xDA\0\x08\1");
        put_pair(&file, id, 0);
        put_scan(&file, kind, id == 1 ? held_rows : held_rows / 4, 1);
    }
    for (int32_t i = 0; i < kind.extra_scans; i++) {
        PUT(&file, "\xFF\xDA\0\x08\1\2\0\1\x3F\0");
        put_bytes(&file, 0, held_rows / 4);
    }
    PUT(&file, "\xFF\xD9");
    finish(&file, cause);
}

Test(survey, a_jpeg_must_hold_every_block) {
    for (int32_t i = 0; i < 8; i++) {
        const jpeg_kind kind = {.progressive = (i & 1) != 0, .apart = (i & 2) != 0, .restarts = (i & 4) != 0};
        try_jpeg(kind, 96, 89, NULL);
        try_jpeg(kind, 96, 96, NULL);
        try_jpeg(kind, 96, 97, "the JPEG image is truncated: its data does not hold 64x97 pixels");
        try_jpeg(kind, 0, 96, "truncated");
    }
}

// Noise uses long codes, runs of zeros and bytes that need a zero after them.
Test(survey, a_jpeg_that_ends_early_gets_no_pixels_made_up) {
    limn_image *noise =
        limn_image_create(test_context(), &(limn_image_desc){.width = 64, .height = 64}, NULL);
    uint64_t seed = 1;
    for (int32_t i = 0; i < 64 * 64; i++) {
        const float grey = (float)(test_random(&seed) % (1 + i)) / 4096;
        limn_image_set(noise, i / 64, i % 64, (limn_rgba){grey, 1 - grey, grey, 1});
    }
    for (int32_t quality = 20; quality <= 100; quality += 40) {
        cr_assert(limn_image_save(noise, test_path("a.jpg"), &(limn_save_desc){.quality = quality}, NULL));
        const bytes whole = test_read(test_path("a.jpg"));
        for (size_t tenths = 7; tenths <= 10; tenths++) {
            file_writer file;
            begin(&file);
            (void)fwrite(whole.data, 1, (whole.size - 2) * tenths / 10, file.stream);
            PUT(&file, "\xFF\xD9");
            finish(&file, tenths < 10 ? "the JPEG image" : NULL);
        }
    }
    limn_image_destroy(noise);
}

Test(survey, a_jpeg_has_only_so_many_scans) {
    try_jpeg((jpeg_kind){.progressive = true, .extra_scans = 255}, 16, 16, NULL);
    try_jpeg((jpeg_kind){.progressive = true, .extra_scans = 256}, 16, 16, "more than 256 scans");
}

// With 7 bits a pixel, the first codes are whole bytes. After a clear, each is one pixel longer than the
// last.
static void try_gif(int32_t width, int32_t held_rows, int32_t claimed_rows, const char *cause) {
    enum {
        CLEAR = 128,
        CODES = 25, // which make 325 pixels
    };
    file_writer file;
    begin(&file);
    PUT(&file, "GIF89a");
    for (int32_t frame = 0; frame <= 1; frame++) {
        put_pair(&file, width % 256, width / 256);
        put_pair(&file, claimed_rows % 256, claimed_rows / 256);
        if (frame == 0) {
            PUT(&file, "\x80\0\0\1\2\3\4\5\6!\xFE\2hi\0,\0\0\0\0");
        }
    }
    PUT(&file, "\0\7");
    for (int64_t left = (int64_t)width * held_rows; left > 0; left -= CODES * (CODES + 1) / 2) {
        put_pair(&file, 1 + CODES, CLEAR);
        for (int32_t i = 0; i < CODES; i++) {
            put_bytes(&file, i == 0 ? 0 : CLEAR + 1 + i, 1);
        }
    }
    PUT(&file, "\1\x81\0;");
    finish(&file, cause);
}

Test(survey, a_gif_must_fill_its_frame) {
    try_gif(325, 7, 7, NULL);
    try_gif(325, 7, 8, "the GIF image is truncated: its data does not hold 325x8 pixels");
    try_gif(LARGE, 200, LARGE, "truncated");
    file_writer file; // with one bit a pixel, codes grow after the very first
    begin(&file);
    PUT(&file, "GIF89a\3\0\1\0\x80\0\0\1\2\3\4\5\6,\0\0\0\0\3\0\1\0\0\1\2\xC6\1\0;");
    finish(&file, NULL);
}

// The file is long enough for runs, but stores its pixels one by one.
static void try_tga(int32_t side, int32_t held_pixels, const char *cause) {
    file_writer file;
    begin(&file);
    PUT(&file, "\0\0\x0B\0\0\0\0\0\0\0\0\0");
    put_pair(&file, side % 256, side / 256);
    put_pair(&file, side % 256, side / 256);
    PUT(&file, "\x08\0\x81\7");
    put_bytes(&file, 0, (int64_t)2 * (held_pixels - 2));
    finish(&file, cause);
}

static void try_hdr(int32_t width, int32_t held_rows, int32_t claimed_rows, const char *cause) {
    file_writer file;
    begin(&file);
    (void)fprintf(file.stream, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", claimed_rows, width);
    for (int32_t row = 0; row < held_rows; row++) {
        PUT(&file, "\2\2");
        put_pair(&file, width / 256, width % 256);
        for (int32_t i = 0; i < 4 * width / 10; i++) {
            PUT(&file, "\x87\x80\3abc");
        }
    }
    finish(&file, cause);
}

Test(survey, runs_must_add_up) {
    try_tga(9, 81, NULL);
    try_tga(9, 80, "the TGA image is truncated");
    try_tga(LARGE, 3000000, "the TGA image is truncated");
    try_hdr(20, 3, 3, NULL);
    try_hdr(20, 3, 4, "the HDR image is truncated");
    try_hdr(4000, 200, 4000, "the HDR image is truncated");
}

static void put_chunk(const file_writer *file, const char *type, const uint8_t *data, size_t size) {
    const uint32_t numbers[2] = {htobe32((uint32_t)size),
                                 htobe32(libdeflate_crc32(libdeflate_crc32(0, type, 4), data, size))};
    (void)fwrite(&numbers[0], 4, 1, file->stream);
    (void)fputs(type, file->stream);
    (void)fwrite(data, 1, size, file->stream);
    (void)fwrite(&numbers[1], 4, 1, file->stream);
}

// Black, with one bit a pixel.
static void try_interlaced_png(uint8_t width, uint8_t height, size_t missing, const char *cause) {
    static const uint8_t passes[7][4] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                         {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}; // start and step
    size_t size = 0;
    for (int32_t i = 0; i < 7; i++) {
        for (int32_t y = passes[i][1]; y < height; y += passes[i][3]) {
            size += passes[i][0] < width;
            for (int32_t x = passes[i][0]; x < width; x += 8 * passes[i][2]) {
                size++;
            }
        }
    }
    uint8_t stream[400];
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(1);
    size = libdeflate_zlib_compress(compressor, (uint8_t[300]){0}, size - missing, stream, sizeof stream);
    libdeflate_free_compressor(compressor);
    file_writer file;
    begin(&file);
    PUT(&file, "\x89PNG\r\n\x1A\n");
    put_chunk(&file, "IHDR", (const uint8_t[13]){[3] = width, [7] = height, 1, [12] = 1}, 13);
    put_chunk(&file, "IDAT", stream, size);
    put_chunk(&file, "IEND", stream, 0);
    finish(&file, cause);
}

Test(survey, an_interlaced_png_must_hold_every_pass) {
    for (uint8_t width = 1; width < 20; width++) {
        for (uint8_t height = 1; height < 10; height++) {
            try_interlaced_png(width, height, 0, NULL);
            try_interlaced_png(width, height, 1, "compressed data is damaged or truncated");
        }
    }
}

Test(survey, the_runs_of_a_large_bmp_must_be_more_than_a_speck) {
    file_writer file;
    begin(&file);
    PUT(&file, "BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\0\x3F\0\0\0\x3F\0\0\1\0\x08\0\1");
    put_bytes(&file, 0, 23);
    PUT(&file, "\xFF\0\0\1");
    finish(&file, "the BMP image is truncated: its data does not hold 16128x16128 pixels");
}

// Stored, fixed and dynamic blocks, with repeats of all lengths.
Test(survey, a_zlib_stream_is_as_long_as_what_was_compressed) {
    enum {
        MOST = 300000
    };
    uint8_t *data = malloc(MOST);
    uint8_t *stream = malloc((size_t)2 * MOST);
    uint64_t seed = 1;
    for (size_t i = 0; i < MOST;) {
        const size_t back = 1 + test_random(&seed) % (i + 1);
        const bool repeats = back <= i && i % 100000 < 70000 && test_random(&seed) % 8 == 0;
        for (size_t left = repeats ? test_random(&seed) % 300 : 1; left > 0 && i < MOST; left--, i++) {
            data[i] = (uint8_t)(repeats ? data[i - back % 30000 - (back % 30000 == 0)]
                                        : test_random(&seed) % (1 + i % 256));
        }
    }
    for (int32_t level = 0; level <= 9; level += 3) {
        struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(level);
        for (size_t size = 3; size <= MOST; size *= 10) {
            const size_t packed = libdeflate_zlib_compress(compressor, data, size, stream, (size_t)2 * MOST);
            cr_assert_eq(zlib_survey(stream, packed), size, "level %d, %zu bytes", level, size);
            cr_assert_lt(zlib_survey(stream, packed / 2), size);
        }
        libdeflate_free_compressor(compressor);
    }
    free(data);
    free(stream);
}
