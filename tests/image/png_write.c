// Our PNG encoder, checked by libdeflate and a plain reading of the format.
#include "image/png_write.h"
#include "base/numbers.h"
#include "image/deflate.h"
#include "image/huffman.h"
#include "support/files.h"

#include <endian.h>
#include <libdeflate.h>
#include <stdlib.h>

typedef enum pattern {
    FLAT,
    NOISE,
    TILES,
    RAMP,
    PATTERN_COUNT
} pattern;

static uint32_t big_endian_at(const uint8_t *place) {
    uint32_t value = 0;
    memcpy(&value, place, sizeof value);
    return be32toh(value);
}

static limn_image *picture(limn_context *context, limn_image_desc desc, pattern kind, bool opaque) {
    limn_image *image = limn_image_create(context, &desc, NULL);
    const size_t pixel_size = format_size(desc.format);
    uint64_t seed = 1;
    for (int32_t y = 0; y < desc.height; y++) {
        for (size_t i = 0; i < desc.width * pixel_size; i++) {
            uint64_t tile = i % (13 * pixel_size) * 1000 + y % 3;
            const size_t values[] = {77 + i % 4, test_random(&seed), test_random(&tile), i / 50 + y / 3};
            const bool is_alpha = i % pixel_size >= pixel_size / 4 * 3;
            ((uint8_t *)image_row(image, y))[i] = opaque && is_alpha ? 255 : (uint8_t)values[kind];
        }
    }
    return image;
}

// Checks every CRC and, through libdeflate, the Adler sum.
static uint8_t *inflated(bytes png, size_t size) {
    uint8_t *stream = malloc(png.size);
    size_t used = 0;
    for (const uint8_t *chunk = png.data + 8; chunk < png.data + png.size;
         chunk += big_endian_at(chunk) + 12) {
        const uint32_t length = big_endian_at(chunk);
        cr_assert_eq(big_endian_at(chunk + 8 + length), libdeflate_crc32(0, chunk + 4, length + 4));
        if (memcmp(chunk + 4, "IDAT", 4) == 0) {
            memcpy(stream + used, chunk + 8, length);
            used += length;
        }
    }
    cr_assert_arr_eq(png.data + png.size - 8, "IEND", 4);
    uint8_t *rows = malloc(size);
    struct libdeflate_decompressor *decoder = libdeflate_alloc_decompressor();
    cr_assert_eq(libdeflate_zlib_decompress(decoder, stream, used, rows, size, NULL), LIBDEFLATE_SUCCESS);
    libdeflate_free_decompressor(decoder);
    free(stream);
    return rows;
}

static void assert_holds(const char *path, const limn_image *image) {
    const bytes png = test_read(path);
    const size_t pixel_size = (size_t)png.data[24] / 8 * (png.data[25] == 2 ? 3 : 4);
    free(inflated(png, (1 + image->desc.width * pixel_size) * image->desc.height));
    limn_image *loaded = test_load_image(path);
    cr_assert(images_are_equal(image, loaded), "%dx%d", image->desc.width, image->desc.height);
    limn_image_destroy(loaded);
}

// Destroys the image.
static bytes saved(limn_image *image) {
    cr_assert(limn_image_save(image, test_path("a.png"), NULL, NULL));
    assert_holds(test_path("a.png"), image);
    limn_image_destroy(image);
    return test_read(test_path("a.png"));
}

Test(png_write, any_shape_and_content_reads_back) {
    static const int32_t sizes[][2] = {{1, 1}, {2, 3}, {1, 32768}, {32768, 2}, {211, 230}};
    for (size_t i = 0; i < COUNT_OF(sizes) * 4; i++) {
        const limn_image_desc desc = {sizes[i / 4][0], sizes[i / 4][1],
                                      .format = i % 4 < 2 ? LIMN_FORMAT_RGBA8 : LIMN_FORMAT_RGBA16};
        for (pattern kind = FLAT; kind < PATTERN_COUNT; kind++) {
            (void)saved(picture(test_context(), desc, kind, i % 2 == 0));
        }
    }
}

Test(png_write, order_shrinks_and_noise_hardly_grows) {
    const size_t raw = (size_t)500 * 400 * 3;
    const size_t most[] = {
        [FLAT] = raw / 150, [NOISE] = raw + raw / 200, [TILES] = raw / 50, [RAMP] = raw / 50};
    for (pattern kind = FLAT; kind < PATTERN_COUNT; kind++) {
        const bytes png =
            saved(picture(test_context(), (limn_image_desc){.width = 500, .height = 400}, kind, true));
        cr_assert_lt(png.size, most[kind], "pattern %d takes %zu bytes", kind, png.size);
    }
}

Test(png_write, the_file_is_the_same_for_any_number_of_threads) {
    bytes files[2];
    for (int32_t i = 0; i < 2; i++) {
        limn_context *context = limn_context_create(&(limn_context_desc){.threads = 1 + 2 * i}, NULL);
        files[i] = saved(picture(context, (limn_image_desc){.width = 700, .height = 400}, RAMP, false));
        limn_context_destroy(context);
    }
    cr_assert(files[0].size == files[1].size && memcmp(files[0].data, files[1].data, files[0].size) == 0);
}

Test(png_write, strips_make_the_whole_picture) {
    limn_image *whole = picture(test_context(), (limn_image_desc){.width = 900, .height = 200}, TILES, true);
    png_writer *png = png_writer_create(test_context(), 900, 200, (packing){.channels = 3}, NULL);
    file_writer file;
    cr_assert(file_open(&file, test_path("a.png"), NULL));
    for (int32_t top = 0, rows = 1; top < 200; top += rows, rows *= 5) {
        limn_image strip = *whole;
        strip.desc.pixels = image_row(whole, top);
        strip.desc.height = MIN(rows, 200 - top);
        cr_assert(png_write_strip(png, &strip, &file, NULL));
    }
    cr_assert(file_close(&file, true, NULL));
    assert_holds(test_path("a.png"), whole);
    png_writer_destroy(png);
    limn_image_destroy(whole);
}

// Noise with copies of every length, from as far back as the window reaches and a little further.
Test(png_write, deflate_handles_all_lengths_and_distances) {
    enum {
        SIZE = 200000
    };
    static uint8_t data[SIZE + 8];
    static uint8_t back[SIZE];
    uint64_t seed = 2;
    for (size_t at = 0, copies = 0; at < SIZE - 400; copies++) {
        for (size_t i = 0; i <= copies % 9; i++) {
            data[at++] = (uint8_t)test_random(&seed);
        }
        const size_t distance = (1U << copies % 16) + test_random(&seed) % 3;
        for (size_t i = 0; i < copies % 300 && distance <= at; i++, at++) {
            data[at] = data[at - distance];
        }
    }
    void *scratch = malloc(deflate_scratch_size(SIZE));
    uint8_t *out = malloc(deflate_bound(SIZE));
    struct libdeflate_decompressor *decoder = libdeflate_alloc_decompressor();
    for (size_t step = 1; step <= 8; step++) {
        const size_t size = deflate_piece(data, SIZE, step, scratch, out);
        out[size] = 3; // an empty final block
        out[size + 1] = 0;
        cr_assert_eq(libdeflate_deflate_decompress(decoder, out, size + 2, back, SIZE, NULL),
                     LIBDEFLATE_SUCCESS);
        cr_assert(size < SIZE / 2 && memcmp(data, back, SIZE) == 0);
    }
    libdeflate_free_decompressor(decoder);
    free(out);
    free(scratch);
}

Test(png_write, huffman_gives_the_example_code_of_rfc_1951) {
    huffman_code code;
    huffman_build((const uint32_t[]){2, 2, 2, 2, 2, 4, 1, 1}, 8, 15, &code);
    cr_assert_arr_eq(code.lengths, ((uint8_t[]){3, 3, 3, 3, 3, 2, 4, 4}), 8);
    // 010, 011, 100, 101, 110, 00, 1110 and 1111, each read backwards.
    cr_assert_arr_eq(code.bits, ((uint16_t[]){2, 6, 1, 5, 3, 0, 7, 15}), 8 * sizeof(uint16_t));
}

// Fibonacci's numbers make the deepest tree.
Test(png_write, huffman_codes_are_complete_within_any_limit) {
    uint32_t counts[30] = {1, 1};
    for (int32_t i = 2; i < 30; i++) {
        counts[i] = counts[i - 1] + counts[i - 2];
    }
    for (int32_t longest = 5; longest <= HUFFMAN_MAX_LENGTH; longest++) {
        huffman_code code;
        huffman_build(counts, 30, longest, &code);
        uint32_t covered = 0;
        for (int32_t i = 0; i < 30; i++) {
            cr_assert(code.lengths[i] >= 1 && code.lengths[i] <= longest);
            covered += 1U << (longest - code.lengths[i]);
        }
        cr_assert_eq(covered, 1U << longest);
    }
}
