// Numbers in text, read the same under any locale and several times faster than strtod does.
#ifndef FORMATS_NUMBER_H
#define FORMATS_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// Each function returns how many characters the number at the start of `text` has; 0 if there is none.

// Takes 1e-3, .5, 5. and +1, with `point` as the decimal mark, and the C libraries' spellings of NaN and
// infinity. Correctly rounded up to 15 digits times 10 to the power of +-22; else a few last bits may differ.
size_t number_parse(const char *text, char point, double *value);

// A value past 2^59 either way comes out as some other value past it.
static inline size_t integer_parse(const char *text, int64_t *value) {
    const char *digits = text + (*text == '-' || *text == '+');
    const char *c = digits;
    int64_t magnitude = 0;
    for (; is_digit(*c); c++) {
        magnitude = magnitude <= INT64_C(1) << 59 ? magnitude * 10 + (*c - '0') : magnitude;
    }
    *value = *text == '-' ? -magnitude : magnitude;
    return c > digits ? c - text : 0;
}

#endif
