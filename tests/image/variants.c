// The less common kinds of BMP, TGA, GIF, HDR and JPEG, written out from their specifications.
#include "image/codecs.h"
#include "image/image.h"
#include "support/files.h"
#include "support/samples.h"

#include <stdlib.h>

#define FILE_OF(literal) ((bytes){(uint8_t *)(literal), sizeof(literal) - 1})

static limn_image *decode(bytes file) {
    test_keep_sample("variant.image", file.data, file.size);
    limn_error error;
    limn_image *image = image_decode(test_context(), file.data, file.size, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

// Black, red, green, blue and white are letters, a transparent pixel is a dot, and a slash ends a row.
static void expect_picture(bytes file, const char *expected) {
    limn_image *image = decode(file);
    char found[100] = "";
    char *next = found;
    for (int32_t y = 0; y < image->desc.height; y++) {
        for (int32_t x = 0; x < image->desc.width; x++) {
            const limn_rgba c = limn_image_get(image, x, y);
            const int32_t lit = (c.r == 1) + 2 * (c.g == 1) + 4 * (c.b == 1);
            const bool is_pure = c.r + c.g + c.b == (float)__builtin_popcount(lit) && c.a == 1;
            *next++ = *(c.a == 0 ? "." : is_pure ? &"KRG?B??W"[lit] : "?");
        }
        *next++ = '/';
    }
    cr_expect_str_eq(found, expected);
    limn_image_destroy(image);
}

#define WORD(byte) byte "\0\0\0"
#define BMP_START(offset, header_size) "BM\0\0\0\0\0\0\0\0" WORD(offset) WORD(header_size)
#define BMP(offset, header_size, width, height, bits, compression)                                           \
    BMP_START(offset, header_size)                                                                           \
    WORD(width) WORD(height) "\1\0" bits "\0" WORD(compression) "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define RGB_PALETTE "\0\0\xFF\0\0\xFF\0\0\xFF\0\0\0"

Test(variants, bmp_with_a_palette) {
    expect_picture(FILE_OF(BMP("\x42", "\x28", "\3", "\2", "\4", "\0") RGB_PALETTE "\x01\x20\0\0\x21\x70"),
                   "BGK/RGB/");
    expect_picture(FILE_OF(BMP("\x42", "\x28", "\x09", "\1", "\1", "\0") RGB_PALETTE "\x41\x80"),
                   "RGRRRRRGG/");
    expect_picture(FILE_OF(BMP_START("\x23", "\x0C") "\2\0\1\0\1\0\x08\0"
                                                     "\0\0\xFF\0\xFF\0\xFF\0\0\2\1"),
                   "BG/");
}

Test(variants, bmp_with_runs) {
    // A run, a row's end, three pixels as they are, a jump to the right and up, a run that is too long.
    expect_picture(FILE_OF(BMP("\x42", "\x28", "\5", "\3", "\x08", "\1") RGB_PALETTE
                           "\4\1\0\0\0\3\0\1\2\0\0\2\1\1\x09\2\0\1"),
                   "....B/RGB../GGGG./");
    expect_picture(
        FILE_OF(BMP("\x42", "\x28", "\x08", "\1", "\4", "\2") RGB_PALETTE "\0\5\x01\x22\x10\0\3\x20\0\1"),
        "RGBBGBRB/");
}

Test(variants, bmp_with_bit_fields_or_a_gap) {
    expect_picture(FILE_OF(BMP("\x46", "\x38", "\1", "\1", "\x10",
                               "\3") "\0\x0F\0\0\xF0\0\0\0\x0F\0\0\0\0\xF0\0\0\xFF\x0F"),
                   "./");
    expect_picture(FILE_OF(BMP("\x36", "\x28", "\2", "\1", "\x10", "\0") "\0\x7C\xE0\x03"), "RG/");
    expect_picture(FILE_OF(BMP("\x42", "\x28", "\2", "\1", "\x10", "\3") "\0\xF8\0\0\xE0\x07\0\0\x1F\0\0\0"
                                                                         "\xE0\x07\xFF\xFF"),
                   "GW/");
    expect_picture(
        FILE_OF(BMP("\x46", "\x38", "\2", "\1", "\x20", "\3") "\0\0\0\xFF\0\0\xFF\0\0\xFF\0\0\xFF\0\0\0"
                                                              "\xFF\xFF\0\0\0\1\2\3"),
        "B./");
    expect_picture(FILE_OF(BMP("\x36", "\x28", "\1", "\1", "\x20", "\0") "\0\0\xFF\0"), "R/");
    expect_picture(FILE_OF(BMP("\x39", "\x28", "\1", "\1", "\x18", "\0") "gap\0\xFF\0"), "G/");
}

#define TGA(kind, palette, bits, flags) "\1" kind palette "\0\0\0\0\2\0\2\0" bits flags "n"
#define NO_PALETTE "\0\0\0\0\0"

Test(variants, tga) {
    expect_picture(FILE_OF(TGA("\1\1", "\0\0\2\0\x08", "\x08", "\x20") "\xFF\0\0\1\1\0"), "WK/KW/");
    expect_picture(FILE_OF(TGA("\1\1", "\7\0\2\0\x18", "\x08", "\x30") "\0\0\xFF\xFF\0\0\7\x08\x08\1"),
                   "BR/KB/");
    expect_picture(FILE_OF(TGA("\1\x0A", "\0\0\1\0\x18", "\x10", "\0") "bgr\x82\0\x7C\0\x1F\0"), "RB/RR/");
    expect_picture(FILE_OF(TGA("\0\3", NO_PALETTE, "\x10", "\x28") "\xFF\xFF\0\xFF\xFF\0\0\0"), "WK/../");
    expect_picture(FILE_OF(TGA("\0\x0A", NO_PALETTE, "\x20", "\0") "\x83\0\xFF\0\0"), "GG/GG/");
    expect_picture(FILE_OF(TGA("\0\x0A", NO_PALETTE, "\x20", "\x08") "\x83\0\xFF\0\0"), "../../");
}

// With 7 bits a pixel the first codes are whole bytes: 0x80 clears, and new strings start at 0x82.
#define GIF(width, height) "GIF89a" width "\0" height "\0\x81\0\0\xFF\0\0\0\xFF\0\0\0\xFF\xFF\xFF\xFF"

Test(variants, gif) {
    expect_picture(FILE_OF(GIF("\x08", "\1") ",\0\0\0\0\x08\0\1\0\0\7\6\x80\0\1\x82\x84\2\0;"), "RGRGRGRB/");
    expect_picture(FILE_OF(GIF("\1", "\x09") ",\0\0\0\0\1\0\x09\0\x40\7\x0A\x80\0\0\1\2\2\3\3\3\3\0;"),
                   "R/W/B/W/G/W/B/W/R/");
    // A frame in the corner, with its own palette, whose colour 1 is transparent.
    expect_picture(
        FILE_OF(GIF("\3", "\2") "!\xF9\4\1\0\0\1\0,\1\0\1\0\2\0\1\0\x80\0\0\xFF\0\0\0\7\3\x80\1\0\0;"),
        ".../..B/");
}

#define HDR(size) "#?RADIANCE\nEXPOSURE=1\n\n" size "\n"

Test(variants, hdr) {
    // One row by channels, and one by pixels with a repeat.
    expect_picture(FILE_OF(HDR("+Y 2 -X 8") "\2\2\0\x08\2\x80\0\x86\0\x87\0\1\x80\x88\0\x88\x81"
                                            "\0\0\x40\x82\1\1\1\6\x80\x80\x80\x81"),
                   "WBBBBBBB/GKKKKKKR/");
    limn_error error;
    const bytes turned = FILE_OF(HDR("+X 1 +Y 1") "\0\0\0\0");
    cr_assert_null(image_decode(test_context(), turned.data, turned.size, &error));
    cr_assert_eq(error.status, LIMN_ERROR_UNSUPPORTED);
}

Test(variants, a_jpeg_may_have_stray_bytes_and_no_end_marker) {
    limn_image *image =
        limn_image_create(test_context(), &(limn_image_desc){.width = 20, .height = 20}, NULL);
    limn_image_set(image, 19, 19, (limn_rgba){1, 0.5F, 0, 1});
    cr_assert(limn_image_save(image, test_path("a.jpg"), NULL, NULL));
    limn_image_destroy(image);
    const bytes clean = test_read(test_path("a.jpg"));
    const size_t head = (const uint8_t *)memmem(clean.data, clean.size, "\xFF\xDA", 2) - clean.data;
    const bytes odd = {malloc(clean.size + 1), clean.size + 1};
    memcpy(mempcpy(mempcpy(odd.data, clean.data, head), "\0ab", 3), clean.data + head, clean.size - head - 2);
    limn_image *pair[2] = {decode(clean), decode(odd)};
    cr_assert(images_are_equal(pair[0], pair[1]));
    limn_image_destroy(pair[0]);
    limn_image_destroy(pair[1]);
    free(odd.data);
}
