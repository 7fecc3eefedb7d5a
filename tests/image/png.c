// limn's own PNG reader, against stb's and against damage. The files are built here from the specification.
#include "image/codecs.h"
#include "support/files.h"
#include "support/samples.h"

#include <endian.h>
#include <libdeflate.h>

enum {
    HEIGHT = 40,
    ROOM = 1 << 15,
};

typedef struct buffer {
    uint8_t data[ROOM];
    size_t size;
} buffer;

typedef struct png_kind {
    uint8_t width, depth, type, pixel_size;
    bool transparent_black;
} png_kind;

static const png_kind RGB = {7, 8, 2, 3, false};
static const png_kind WIDE_GREY = {7, 16, 0, 2, false}; // which stb decodes

static void put(buffer *to, const void *data, size_t size) {
    cr_assert_leq(to->size + size, ROOM);
    memcpy(to->data + to->size, data, size);
    to->size += size;
}

static void put_chunk(buffer *file, const char *type, const void *data, size_t size) {
    put(file, &(uint32_t){htobe32((uint32_t)size)}, 4);
    put(file, type, 4);
    put(file, data, size);
    put(file, &(uint32_t){htobe32(libdeflate_crc32(0, file->data + file->size - size - 4, size + 4))}, 4);
}

// Any bytes are valid rows. Small ones make the ties in which Paeth's order matters.
static buffer random_rows(png_kind kind, uint32_t range, uint64_t seed) {
    buffer rows = {.size = HEIGHT * (1 + (size_t)kind.width * kind.pixel_size)};
    for (size_t i = 0; i < rows.size; i++) {
        rows.data[i] = (uint8_t)(test_random(&seed) % (i % (rows.size / HEIGHT) == 0 ? 5 : range));
    }
    return rows;
}

static buffer compressed(buffer rows) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(6);
    buffer stream;
    stream.size = libdeflate_zlib_compress(compressor, rows.data, rows.size, stream.data, ROOM);
    libdeflate_free_compressor(compressor);
    return stream;
}

static buffer png_holding(png_kind kind, buffer stream) {
    buffer file = {"\x89PNG\r\n\x1A\n", 8};
    put_chunk(&file, "IHDR", (uint8_t[13]){[3] = kind.width, [7] = HEIGHT, kind.depth, kind.type}, 13);
    if (kind.type == 3) {
        const buffer colors = random_rows((png_kind){.width = 255, .pixel_size = 1}, 256, 9);
        put_chunk(&file, "PLTE", colors.data, (size_t)3 * 256);
    }
    if (kind.transparent_black) {
        put_chunk(&file, "tRNS", (uint8_t[6]){0}, 6);
    }
    put_chunk(&file, "IDAT", stream.data, stream.size / 2);
    put_chunk(&file, "IDAT", "", 0);
    put_chunk(&file, "IDAT", stream.data + stream.size / 2, stream.size - stream.size / 2);
    put_chunk(&file, "tEXt", "Title\0noise", 11);
    put_chunk(&file, "IEND", "", 0);
    return file;
}

static void assert_decodes_as_stb(buffer file) {
    test_keep_sample("decoded.image", file.data, file.size);
    limn_error error;
    limn_image *ours = image_decode(test_context(), file.data, file.size, &error);
    cr_assert_not_null(ours, "%s", error.message);
    limn_image *twin = stb_decode(test_context(), "PNG", file.data, file.size, NULL);
    cr_assert(twin != NULL && images_are_equal(ours, twin));
    limn_image_destroy(ours);
    limn_image_destroy(twin);
}

static void assert_unreadable(buffer file, const char *cause) {
    limn_error error;
    cr_assert_null(image_decode(test_context(), file.data, file.size, &error));
    assert_contains(error.message, cause);
}

Test(png, every_filter_gives_the_pixels_that_stb_gives) {
    for (uint8_t width = 1; width <= 60; width++) {
        for (uint32_t i = 0; i < 4; i++) {
            const png_kind kind = {width, 8, i % 2 ? 6 : 2, i % 2 ? 4 : 3, false};
            assert_decodes_as_stb(png_holding(kind, compressed(random_rows(kind, i < 2 ? 256 : 4, width))));
        }
    }
}

Test(png, grey_and_palettes_give_the_pixels_that_stb_gives) {
    for (uint8_t width = 1; width <= 20; width++) {
        for (uint32_t i = 0; i < 6; i++) {
            const png_kind kind = {width, 8, i % 3 == 0 ? 0 : 3, 1, i % 3 == 2};
            assert_decodes_as_stb(png_holding(kind, compressed(random_rows(kind, i < 3 ? 256 : 8, width))));
        }
    }
}

Test(png, a_transparent_colour_and_surplus_bytes_are_read) {
    buffer rows = random_rows(RGB, 2, 1);
    memset(rows.data, 0, 4);
    assert_decodes_as_stb(png_holding((png_kind){7, 8, 2, 3, true}, compressed(rows)));
    rows.size += 100;
    buffer file = png_holding(RGB, compressed(rows));
    put(&file, "after the end", 13);
    assert_decodes_as_stb(file);
}

Test(png, any_changed_bit_and_any_cut_is_refused) {
    for (int32_t i = 0; i < 2; i++) {
        const png_kind kind = i == 0 ? RGB : WIDE_GREY;
        buffer file = png_holding(kind, compressed(random_rows(kind, 4, 1)));
        assert_decodes_as_stb(file);
        for (size_t at = 0; at < file.size; at++) {
            cr_assert_null(image_decode(test_context(), file.data, at, NULL), "cut to %zu bytes", at);
            file.data[at] = (uint8_t)(file.data[at] ^ 1U << at % 8);
            cr_assert_null(image_decode(test_context(), file.data, file.size, NULL), "byte %zu", at);
            file.data[at] = (uint8_t)(file.data[at] ^ 1U << at % 8);
        }
        file.data[file.size - 1] ^= 1;
        assert_unreadable(file, "CRC is wrong");
    }
}

Test(png, a_bad_stream_is_refused_although_every_crc_holds) {
    for (int32_t i = 0; i < 2; i++) {
        const png_kind kind = i == 0 ? RGB : WIDE_GREY;
        buffer rows = random_rows(kind, 4, 1);
        buffer stream = compressed(rows);
        stream.data[stream.size - 1] ^= 1; // in the Adler checksum
        assert_unreadable(png_holding(kind, stream), "compressed data");
        for (stream.size--; stream.size > 0; stream.size--) {
            assert_unreadable(png_holding(kind, stream), "PNG image");
        }
        rows.size--;
        assert_unreadable(png_holding(kind, compressed(rows)), "damaged");
        rows.size++;
        rows.data[3 * rows.size / HEIGHT] = 5;
        assert_unreadable(png_holding(kind, compressed(rows)), i == 0 ? "row 3" : "damaged");
    }
}

Test(png, loading_several_files_gives_all_or_none) {
    const buffer file = png_holding(RGB, compressed(random_rows(RGB, 256, 1)));
    const char *const paths[] = {test_write("a.png", file.data, file.size),
                                 test_write_text("b.pgm", "P2 2 1 9 1 2"), test_write_text("c.png", "text"),
                                 test_path("missing.png")};
    limn_image *images[4];
    limn_error error;
    cr_assert(limn_image_load_all(test_context(), paths, 2, images, &error));
    cr_assert(limn_image_describe(images[0])->width == 7 && limn_image_describe(images[1])->width == 2);
    limn_image_destroy(images[0]);
    limn_image_destroy(images[1]);
    cr_assert_not(limn_image_load_all(test_context(), paths, 4, images, &error));
    assert_contains(error.message, "c.png: not a PNG");
    cr_assert(images[0] == NULL && images[1] == NULL && images[2] == NULL && images[3] == NULL);
}
