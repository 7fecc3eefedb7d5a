#include "board.h"
#include "support/scarce.h"

#include "base/utf8.h"
#include "canvas/font.h"

#include <locale.h>
#include <stdio.h>
#include <wchar.h>

static void board_text(board b, limn_text_desc desc) {
    board_wipe(b);
    desc.color = WHITE;
    cr_assert(limn_canvas_text(b.canvas, &desc, NULL));
}

static void check_size(limn_text_desc desc, double width, double height) {
    limn_point size;
    cr_assert(limn_text_measure(&desc, &size, NULL));
    assert_near(size.x, width, 1e-9);
    assert_near(size.y, height, 1e-9);
}

Test(canvas_text, utf8_decodes_what_the_c_library_encodes) {
    if (setlocale(LC_CTYPE, "C.UTF-8") == NULL) {
        skip_test("the C library has no UTF-8 locale");
    }
    int32_t wrong = 0;
    for (uint32_t code = 1; code <= 0x10FFFF; code = code == 0xD7FF ? 0xE000 : code + 1) {
        uint8_t text[8] = {0};
        const size_t length = wcrtomb((char *)text, (wchar_t)code, NULL);
        const uint8_t *cursor = text;
        wrong += utf8_next(&cursor) != code || cursor != text + length;
    }
    cr_assert_eq(wrong, 0);
}

Test(canvas_text, measures_characters_lines_and_tabs) {
    check_size((limn_text_desc){.text = ""}, 0, 12);
    check_size((limn_text_desc){.text = "aé€😀"}, 24, 12);
    check_size((limn_text_desc){.text = "abc\r\na\tb\n", .scale = 3}, 5 * 6 * 3, 3 * 12 * 3);
    // Overlong, half of a UTF-16 pair, and cut short: each byte stands alone.
    check_size((limn_text_desc){.text = "\xC0\xAF\xED\xA0\x80\xE2\x82"}, 7 * 6, 12);
}

Test(canvas_text, draws_an_accented_letter_at_any_scale) {
    static const char picture[12][7] = {"......", "......", "...#..", "..#...", "......", ".###..",
                                        "#...#.", "#####.", "#.....", ".####.", "......", "......"};
    const board b = board_new();
    for (int32_t scale = 1; scale <= 3; scale++) {
        board_text(b, (limn_text_desc){scale == 2 ? " \xE9" : " é", {2.7, 5}, .scale = scale});
        for (int32_t p = 0; p < SIDE * SIDE; p++) {
            const int32_t x = p % SIDE - 2 - 6 * scale;
            const int32_t y = p / SIDE - 5;
            const bool in_cell = x >= 0 && y >= 0 && x < 6 * scale && y < 12 * scale;
            cr_assert_eq(ink_at(b, p % SIDE, p / SIDE), in_cell && picture[y / scale][x / scale] == '#');
        }
    }
    board_free(b);
}

Test(canvas_text, every_printable_latin_1_character_has_a_glyph_of_its_own) {
    const bitmap_glyph box = bitmap_glyph_for(0x4E2D);
    cr_assert_eq(box.rows[3], 0x1F);
    for (uint32_t a = ' '; a <= 0xFF; a++) {
        if ((a >= 0x7F && a <= 0xA0) || a == 0xAD) { // controls, and twins of the space and the hyphen
            continue;
        }
        const bitmap_glyph glyph = bitmap_glyph_for(a);
        cr_assert_arr_neq(glyph.rows, box.rows, CELL_HEIGHT, "U+%04X", a);
        for (uint32_t b = ' '; b < a; b++) {
            cr_assert(memcmp(glyph.rows, bitmap_glyph_for(b).rows, CELL_HEIGHT) != 0, "U+%04X and U+%04X", a,
                      b);
        }
    }
}

typedef struct font_table {
    char tag[5];
    size_t count;
    int16_t words[56];
} font_table;

// The em is 100 units, 80 above the baseline and 20 below. Glyph 0 is empty, and 30 wide. "A" is a square of
// side 50, and 60 wide. U+1F600 is a parabola 40 across and 30 high, and 50 wide. It kerns by -10 after "A".
// clang-format off
static const font_table TABLES[] = {
    {"cmap", 26, {0, 1, 3, 10, 0, 12,  12, 0, 0, 40, 0, 0, 0, 2,  0, 'A', 0, 'A', 0, 1,  1, -0xA00, 1, -0xA00, 0, 2}},
    {"glyf", 33, {1, 0, 0, 50, 50, 3, 0, 0x0101, 0x0101, 0, 0, 50, 0, 0, 50, 0, -50,
                  1, 0, 0, 40, 60, 2, 1, 0x0001, 0x0001, 0, 20, 20, 0, 60, -60}},
    {"head", 27, {1, [9] = 100}},
    {"hhea", 18, {1, 0, 80, -20, 10, [17] = 3}},
    {"hmtx", 6, {30, 0, 60, 0, 50, 0}},
    {"kern", 12, {0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 2, -10}},
    {"loca", 4, {0, 0, 17, 33}},
    {"maxp", 3, {0, 0x5000, 3}},
};
// clang-format on

static void put_word(uint8_t *file, size_t offset, size_t word) {
    file[offset] = (uint8_t)(word >> 8);
    file[offset + 1] = (uint8_t)word;
}

// Returns the size. `file` is zero to begin with.
static size_t build_font(const font_table *tables, uint8_t *file) {
    size_t size = 12 + 16 * COUNT_OF(TABLES);
    put_word(file, 0, 1);
    put_word(file, 4, COUNT_OF(TABLES));
    for (size_t t = 0; t < COUNT_OF(TABLES); t++) {
        size = ROUND_UP(size, 4);
        memcpy(file + 12 + 16 * t, tables[t].tag, 4);
        put_word(file, 12 + 16 * t + 10, size);
        put_word(file, 12 + 16 * t + 14, tables[t].count * 2);
        for (size_t i = 0; i < tables[t].count; i++, size += 2) {
            put_word(file, size, (uint16_t)tables[t].words[i]);
        }
    }
    return size;
}

static const char *write_font(const font_table *tables) {
    uint8_t file[1024] = {0};
    return test_write("tiny.ttf", file, build_font(tables, file));
}

Test(canvas_text, truetype_is_placed_kerned_and_antialiased) {
    limn_font *font = limn_font_load(test_context(), write_font(TABLES), NULL);
    cr_assert_not_null(font);
    check_size((limn_text_desc){"A😀", .font = font, .size = 20}, 20, 22);
    check_size((limn_text_desc){"😀A\n?", .font = font, .size = 10, .scale = 2}, 22, 44);
    const board b = board_new();
    board_text(b, (limn_text_desc){"A", {3.25, 2}, .font = font, .size = 20});
    assert_near(ink_total(b), 100, 1e-4);
    cr_assert(ink_at(b, 3, 8) == 0.75 && ink_at(b, 13, 17) == 0.25 && ink_at(b, 8, 18) == 0);
    board_text(b, (limn_text_desc){"A😀", .font = font, .size = 40});
    assert_near(ink_total(b), 20 * 20 + 16 * 12 * 2.0 / 3, 0.4);
    cr_assert(ink_at(b, 21, 31) == 1 && ink_at(b, 36, 31) == 0);
    board_text(b, (limn_text_desc){"A", {-1e8, -5e8}, .font = font, .size = 1e9});
    cr_assert_eq(ink_total(b), SIDE * SIDE);
    board_free(b);
    limn_font_destroy(font);
}

static void check_refused(const char *path, const char *words) {
    limn_error error;
    cr_assert_null(limn_font_load(test_context(), path, &error), "%s", words);
    assert_contains(error.message, path);
    assert_contains(error.message, words);
}

Test(canvas_text, a_damaged_font_is_refused) {
    static const struct {
        size_t table, word;
        int16_t value;
        const char *words;
    } faults[] = {
        {0, 5, 999, "cmap: is too short"},
        {0, 13, 3, "cmap: is too short"},
        {0, 3, 2, "no Unicode"},
        {0, 6, 2, "feature"},
        {2, 9, 0, "em has no size"},
        {3, 17, 4, "hmtx: is too short"},
        {3, 17, 0, "no glyph has"},
        {5, 5, 2, "kern: is too short"},
        {6, 3, 34, "glyph 2 lies outside"},
        {7, 2, 4, "loca: is too short"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        font_table tables[COUNT_OF(TABLES)];
        memcpy(tables, TABLES, sizeof tables);
        tables[faults[i].table].words[faults[i].word] = faults[i].value;
        check_refused(write_font(tables), faults[i].words);
    }
    uint8_t file[1024] = {0};
    const size_t size = build_font(TABLES, file);
    for (size_t cut = 0; cut < size; cut += 3) {
        const char *words = cut < 12 + 16 * COUNT_OF(TABLES) ? "truncated" : "outside the file";
        char name[32];
        (void)snprintf(name, sizeof name, "cut%zu.ttf", cut);
        check_refused(test_write(name, file, cut), cut < 4 ? "not a TrueType font" : words);
    }
    check_refused(test_write_text("web.woff", "wOFF...."), "WOFF");
    check_refused(test_path("absent.ttf"), "cannot open");
}

static bool load_and_draw(limn_context *context, const void *path, limn_error *error) {
    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = 20, .height = 20}, error);
    limn_canvas *canvas = image != NULL ? limn_canvas_create(context, image, error) : NULL;
    limn_font *font = canvas != NULL ? limn_font_load(context, path, error) : NULL;
    const bool ok = font != NULL &&
                    limn_canvas_text(canvas, &(limn_text_desc){"A😀", .color = WHITE, .font = font}, error);
    limn_font_destroy(font);
    limn_canvas_destroy(canvas);
    limn_image_destroy(image);
    return ok;
}

Test(canvas_text, truetype_survives_scarce_memory) {
    assert_survives_scarce_memory(load_and_draw, write_font(TABLES));
}
