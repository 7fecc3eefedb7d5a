// The digits make an integer, which is scaled by a power of ten. While a double holds both exactly, the one
// operation rounds correctly (Clinger, "How to read floating point numbers accurately", 1990).
#include "formats/number.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <string.h>

enum {
    LARGEST_EXACT_POWER = 22,
    POWER_PAST_ANY_DOUBLE = 400,
};

static const double POWERS[LARGEST_EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static double scale_by_ten(double value, int64_t exponent) {
    int64_t left = MIN(exponent < 0 ? -exponent : exponent, POWER_PAST_ANY_DOUBLE);
    for (; left > 0; left -= LARGEST_EXACT_POWER) {
        const double power = POWERS[MIN(left, LARGEST_EXACT_POWER)];
        value = exponent < 0 ? value / power : value * power;
    }
    return value;
}

// The length of `word` if the text starts with it, in either case.
static size_t match_word(const char *text, const char *word) {
    size_t i = 0;
    while (word[i] != '\0' && (text[i] == word[i] || (word[i] >= 'a' && text[i] == word[i] - 'a' + 'A'))) {
        i++;
    }
    return word[i] == '\0' ? i : 0;
}

// Microsoft's forms, such as 1.#QNAN0, are padded with zeros.
static size_t parse_non_finite(const char *text, double *value) {
    static const struct {
        const char *word;
        double value;
    } words[] = {{"nan(ind)", NAN},      {"nan(snan)", NAN}, {"nan", NAN},
                 {"infinity", INFINITY}, {"inf", INFINITY},  {"1.#inf", INFINITY},
                 {"1.#ind", NAN},        {"1.#qnan", NAN},   {"1.#snan", NAN}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const size_t length = match_word(text, words[i].word);
        if (length > 0) {
            *value = words[i].value;
            return length + strspn(text + length, "0");
        }
    }
    return 0;
}

static size_t parse_decimal(const char *text, char point, double *value) {
    const uint64_t full = UINT64_C(1000000000000000000); // further digits no longer matter
    uint64_t digits = 0;
    int64_t exponent = 0;
    const char *c = text;
    for (; is_digit(*c); c++) {
        exponent += digits >= full;
        digits = digits < full ? digits * 10 + (*c - '0') : digits;
    }
    if (*c == point && (c > text || is_digit(c[1]))) {
        for (c++; is_digit(*c); c++) {
            exponent -= digits < full;
            digits = digits < full ? digits * 10 + (*c - '0') : digits;
        }
    }
    if (c > text && (*c == 'e' || *c == 'E')) {
        int64_t written = 0;
        const size_t length = integer_parse(c + 1, &written);
        c += length > 0 ? length + 1 : 0;
        exponent += written;
    }
    *value = scale_by_ten((double)digits, exponent);
    return c - text;
}

__attribute__((noinline)) static size_t parse_any(const char *text, char point, double *value) {
    const size_t sign = *text == '-' || *text == '+';
    size_t length = parse_decimal(text + sign, point, value);
    if (length == 0 || text[sign + length] == '#') {
        const size_t word_length = parse_non_finite(text + sign, value);
        length = MAX(length, word_length);
    }
    *value = *text == '-' ? -*value : *value;
    return length > 0 ? sign + length : 0;
}

// Nearly every number in a model is a few digits with a point among them.
size_t number_parse(const char *text, char point, double *value) {
    static const double signs[2] = {1, -1};
    const bool negative = *text == '-';
    uint64_t digits = 0;
    const char *whole_end = digits_append(text + negative, &digits);
    const char *fraction = whole_end + (*whole_end == point);
    const char *end = digits_append(fraction, &digits);
    if (whole_end == text + negative || end - text > SAFE_DIGITS || (*end | 0x20) == 'e' || *end == '#') {
        return parse_any(text, point, value);
    }
    *value = (double)(int64_t)digits / POWERS[end - fraction] * signs[negative];
    return end - text;
}
