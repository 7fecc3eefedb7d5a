// Encodings, numbers and JSON.
#include "formats/loading.h"

#include "formats/encoding.h"
#include "formats/json.h"
#include "formats/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define LITERAL(text) text, sizeof(text) - 1

static bytes copy_bytes(const char *data, size_t size) {
    return (bytes){memory_copy(test_context(), data, size + 1, 1, NULL), size};
}

static void expect_decoded(const char *data, size_t size, const char *expected) {
    bytes text = copy_bytes(data, size);
    cr_assert(text_decode(test_context(), &text, NULL));
    cr_assert_str_eq((const char *)text.data, expected);
    cr_assert_eq(text.size, strlen(expected));
    memory_free(test_context(), text.data);
}

Test(text, every_encoding_becomes_utf8) {
    expect_decoded(LITERAL("\xEF\xBB\xBFv é"), "v é");
    expect_decoded(LITERAL("v \xE9 é \xC3"), "v é é Ã");
    expect_decoded(LITERAL("\xFF\xFEv\0\xE9\0\x3D\xD8\x00\xDE"), "vé😀");
    expect_decoded(LITERAL("\xFE\xFF\0v\x27\x64"), "v❤");
    expect_decoded(LITERAL("v\0 \0x\0"), "v x");
    expect_decoded(LITERAL("\0v\0 \0x"), "v x");
    expect_decoded(LITERAL("\xFF\xFE\0\0v\0\0\0\x00\xF6\x01\0"), "v😀");
    expect_decoded(LITERAL("a\r\nb\rc\n\rd\x1A\0\0"), "a\nb\nc\n\nd");
    expect_decoded(LITERAL(""), "");
}

Test(text, numbers_match_strtod) {
    uint64_t seed = 3;
    for (int32_t i = 0; i < 20000; i++) {
        const bool short_enough = i % 2 == 0;
        const double range = short_enough ? 7 : 290;
        const double source = test_uniform(&seed, -10, 10) * pow(10, test_uniform(&seed, -range, range));
        char text[64];
        const int length = snprintf(text, sizeof text, "%.*g", short_enough ? 1 + i % 12 : 25, source);
        double value = 0;
        const double expected = strtod(text, NULL);
        cr_assert_eq(number_parse(text, '.', &value), (size_t)length, "%s", text);
        cr_assert_leq(fabs(value - expected), short_enough ? 0 : fabs(expected) * 2e-15, "%s", text);
    }
}

Test(text, odd_spellings_of_numbers) {
    static const struct {
        const char *text;
        size_t length;
        double value;
    } cases[] = {{".5", 2, 0.5},
                 {"5.", 2, 5},
                 {"+1", 2, 1},
                 {"1E-3", 4, 1e-3},
                 {"2e", 1, 2},
                 {"-inf", 4, -INFINITY},
                 {"1.#INF00", 8, INFINITY},
                 {"1e999", 5, INFINITY},
                 {"1e-99999999999999999999", 23, 0},
                 {"-nan(ind)", 9, NAN},
                 {"NaN", 3, NAN},
                 {"-1.#IND00", 9, NAN},
                 {".", 0, 0},
                 {"-", 0, 0},
                 {"e5", 0, 0},
                 {"7#", 1, 7}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value = 0;
        cr_assert_eq(number_parse(cases[i].text, '.', &value), cases[i].length, "%s", cases[i].text);
        cr_assert(isnan(cases[i].value) ? isnan(value) : value == cases[i].value, "%s", cases[i].text);
    }
}

static bool parse_json(const char *source, json_reader *reader, limn_error *error) {
    bytes text = copy_bytes(source, strlen(source));
    const bool ok = json_open(test_context(), &text, reader, error);
    memory_free(test_context(), text.data);
    return ok;
}

Test(text, json_written_by_hand) {
    json_reader json;
    limn_error error;
    cr_assert(parse_json("// note\n{\"a\": [.5, 5., +1, -.25, 1.e+2, /* , */ ], \"b\": \"// \\\" .5,]\",}",
                         &json, &error),
              "%s", error.message);
    double values[5] = {0};
    json_get_numbers(&json, json.root, "a", values, 5);
    cr_assert(values[0] == 0.5 && values[1] == 5 && values[2] == 1 && values[3] == -0.25 && values[4] == 100);
    cr_assert_str_eq(json_get_string(&json, json.root, "b", ""), "// \" .5,]");
    json_close(&json);
    cr_assert_not(parse_json("{/* one\ntwo */\n\"a\" 1}", &json, &error));
    assert_contains(error.message, "line 3: invalid JSON");
}

Test(text, json_keeps_the_first_fault_with_its_place) {
    json_reader json;
    limn_error error;
    cr_assert(parse_json("{\"z\": [1], \"a\": [{}, {\"b\": {\"c\": true, \"d\": -1}}]}", &json, &error));
    const json_t *b = json_get_object(&json, json_array_get(json_object_get(json.root, "a"), 1), "b");
    cr_assert_eq(json_get_number(&json, b, "c", 4), 4);
    cr_assert_eq(json_get_size(&json, b, "d", 9), 9);
    cr_assert(json.failed);
    cr_assert_str_eq(error.message, "a[1].b.c: expected a number, but found true or false");
    json_close(&json);
}
