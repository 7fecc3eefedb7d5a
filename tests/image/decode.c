// Decoding files that are written out here byte by byte, from their specifications.
#include "image/codecs.h"
#include "image/image.h"
#include "support/files.h"
#include "support/samples.h"
#include "support/scarce.h"

#define FILE_OF(literal) ((bytes){(uint8_t *)(literal), sizeof(literal) - 1})

// Each is one pixel wide, red above blue.
#define BMP_HEADER(height)                                                                                   \
    "BM\x3E\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\x01\0\0\0" height "\x01\0\x18\0"                               \
    "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define BMP BMP_HEADER("\x02\0\0\0") "\xFF\0\0\0\0\0\xFF\0"
#define BMP_TOP_DOWN BMP_HEADER("\xFE\xFF\xFF\xFF") "\0\0\xFF\0\xFF\0\0\0"
#define TGA "\0\0\x02\0\0\0\0\0\0\0\0\0\x01\0\x02\0\x18\0\xFF\0\0\0\0\xFF"
#define TGA_RUNS "\0\0\x0A\0\0\0\0\0\0\0\0\0\x01\0\x02\0\x18\x20\x80\0\0\xFF\x80\xFF\0\0"
#define GIF "GIF89a\x01\0\x02\0\x80\0\0\xFF\0\0\0\0\xFF,\0\0\0\0\x01\0\x02\0\0\x02\x02\x44\x0A\0;"
#define HDR "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 1\n\x80\0\0\x81\0\0\x80\x81"
#define PPM "P6 # a comment\n1\t2\r\n255\n\xFF\0\0\0\0\xFF"
#define PPM_TEXT "P3\n1 2\n7\n7 0 0\n# between\n0 0 7"
#define PPM_WIDE "P6 1 2 1000\n\x03\xE8\0\0\0\0\0\0\0\0\x03\xE8"
#define PFM_BIG_ENDIAN "PF\n1 2\n1.0\n\0\0\0\0\0\0\0\0\x3F\x80\0\0\x3F\x80\0\0\0\0\0\0\0\0\0\0"

static limn_image *decode(bytes file) {
    test_keep_sample("decoded.image", file.data, file.size);
    limn_error error;
    limn_image *image = image_decode(test_context(), file.data, file.size, &error);
    cr_assert_not_null(image, "%.2s: %s", file.data, error.message);
    return image;
}

static void assert_refused(bytes file, limn_status status, const char *cause) {
    limn_error error;
    cr_assert_null(image_decode(test_context(), file.data, file.size, &error));
    assert_contains(error.message, cause);
    cr_assert_eq(error.status, status, "%s", error.message);
}

static void assert_red_above_blue(bytes file) {
    limn_image *image = decode(file);
    cr_assert(image->desc.width == 1 && image->desc.height == 2);
    const limn_rgba top = limn_image_get(image, 0, 0);
    const limn_rgba bottom = limn_image_get(image, 0, 1);
    cr_assert(top.r == 1 && top.g == 0 && top.b == 0 && top.a == 1, "%.2s", file.data);
    cr_assert(bottom.r == 0 && bottom.g == 0 && bottom.b == 1 && bottom.a == 1, "%.2s", file.data);
    limn_image_destroy(image);
}

static bool decode_and_drop(limn_context *context, const void *user, limn_error *error) {
    const bytes *file = user;
    limn_image *image = image_decode(context, file->data, file->size, error);
    limn_image_destroy(image);
    return image != NULL;
}

// Runs a check on the files above, and on larger ones that limn writes.
static void for_each_sample(void (*check)(bytes file), bool with_larger) {
    const bytes files[] = {FILE_OF(BMP),      FILE_OF(BMP_TOP_DOWN),  FILE_OF(TGA), FILE_OF(TGA_RUNS),
                           FILE_OF(GIF),      FILE_OF(HDR),           FILE_OF(PPM), FILE_OF(PPM_TEXT),
                           FILE_OF(PPM_WIDE), FILE_OF(PFM_BIG_ENDIAN)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        check(files[i]);
    }
    limn_image *image = limn_image_create(test_context(), &(limn_image_desc){.width = 17, .height = 9}, NULL);
    for (int32_t i = 0; i < 17 * 9; i++) {
        limn_image_set(image, i % 17, i / 17, (limn_rgba){(float)(i % 7) / 7, (float)i / 153, 0.5F, 1});
    }
    for (limn_file_type type = LIMN_FILE_PNG; with_larger && type <= LIMN_FILE_PFM; type++) {
        cr_assert(limn_image_save(image, test_path("sample"), &(limn_save_desc){.type = type}, NULL));
        check(test_read(test_path("sample")));
    }
    limn_image_destroy(image);
}

Test(decode, each_type_gives_the_same_picture) {
    for_each_sample(assert_red_above_blue, false);
    assert_red_above_blue(FILE_OF("P6\r\n1 2\r\n255\r\n\xFF\0\0\0\0\xFF"));
}

Test(decode, sixteen_bits_keep_their_low_byte) {
    limn_image *image = decode(FILE_OF("P5 1 1 65535\n\x12\x34"));
    cr_assert_eq(image->desc.format, LIMN_FORMAT_RGBA16);
    cr_assert_arr_eq(image->desc.pixels, ((uint16_t[]){0x1234, 0x1234, 0x1234, 0xFFFF}), 8);
    limn_image_destroy(image);
}

// Only padding or an end mark may be missing from a file that still loads.
static void assert_no_pixel_is_made_up(bytes file) {
    limn_image *whole = decode(file);
    for (size_t size = 0; size < file.size; size++) {
        uint8_t *exact = memory_copy(test_context(), file.data, size, 1, NULL);
        limn_image *image = image_decode(test_context(), exact, size, NULL);
        cr_assert(image == NULL || images_are_equal(image, whole), "%.2s cut to %zu bytes", file.data, size);
        limn_image_destroy(image);
        memory_free(test_context(), exact);
    }
    limn_image_destroy(whole);
}

Test(decode, a_file_cut_anywhere_is_refused, .timeout = 120) {
    for_each_sample(assert_no_pixel_is_made_up, true);
    assert_refused((bytes){(uint8_t *)TGA, sizeof TGA - 2}, LIMN_ERROR_FORMAT, "truncated");
}

static void assert_damage_is_survived(bytes file) {
    uint64_t seed = file.size;
    for (int32_t trial = 0; trial < 300; trial++) {
        uint8_t *damaged = memory_copy(test_context(), file.data, file.size, 1, NULL);
        const size_t place = test_random(&seed) % file.size;
        damaged[place] = (uint8_t)test_random(&seed);
        limn_error error = {0};
        const bool loaded = decode_and_drop(test_context(), &(bytes){damaged, file.size}, &error);
        cr_assert(loaded || (error.status != LIMN_OK && error.message[0] != '\0'));
        memory_free(test_context(), damaged);
    }
}

Test(decode, a_damaged_file_gives_a_picture_or_a_message, .timeout = 120) {
    for_each_sample(assert_damage_is_survived, true);
}

static void assert_decodes_in_scarce_memory(bytes file) {
    assert_survives_scarce_memory(decode_and_drop, &file);
}

Test(decode, any_allocation_may_fail) {
    for_each_sample(assert_decodes_in_scarce_memory, true);
}

Test(decode, faults_are_named) {
    assert_refused(FILE_OF(""), LIMN_ERROR_FORMAT, "empty");
    assert_refused(FILE_OF("version https://git-lfs.github.com/spec/v1"), LIMN_ERROR_FORMAT, "not a PNG");
    assert_refused(FILE_OF("RIFF\x20\x20\0\0WEBPVP8 "), LIMN_ERROR_UNSUPPORTED, "WebP");
    assert_refused(FILE_OF("P5 0 4 255\n"), LIMN_ERROR_FORMAT, "no pixels");
    assert_refused(FILE_OF("P2 2 1 9\n1 10\n"), LIMN_ERROR_FORMAT, "pixel 1");
    assert_refused(FILE_OF("\xFF\xD8\xFF\xC4\0\x13\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xFF\xFF"), LIMN_ERROR_FORMAT,
                   "Huffman");
    // Tidying would make the next marker part of these.
    assert_refused(FILE_OF("\xFF\xD8\xFF\xC4\0\x11\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xFF\xFE\0\2"),
                   LIMN_ERROR_FORMAT, "Huffman");
    assert_refused(FILE_OF("\xFF\xD8\xFF\xC4\0\0\xFF\xFE\0\2"), LIMN_ERROR_FORMAT, "damaged segment");
}

Test(decode, an_absurd_size_is_refused_from_the_header) {
    assert_refused(FILE_OF("P6 99999999999999999999 1 255\n"), LIMN_ERROR_LIMIT, "too large");
    assert_refused(FILE_OF("#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 30000\n\2\2"), LIMN_ERROR_LIMIT,
                   "30000x30000");
    assert_refused(FILE_OF("\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\x10\0\0\0\0\0\x01\x08\x02\0\0\0----"),
                   LIMN_ERROR_LIMIT, "too large");
}

Test(decode, loading_names_the_file) {
    limn_error error;
    cr_assert_null(limn_image_load(test_context(), test_write_text("notes.png", "text"), &error));
    assert_contains(error.message, "notes.png: not a PNG");
}
