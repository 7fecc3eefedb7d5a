// Numbers in text, read the same under any locale and several times faster than strtod does.
#ifndef FORMATS_NUMBER_H
#define FORMATS_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

// Each function returns how many characters the number at the start of `text` has; 0 if there is none.

// Takes 1e-3, .5, 5. and +1, with `point` as the decimal mark, and the C libraries' spellings of NaN and
// infinity. Correctly rounded up to 15 digits times 10 to the power of +-22; else a few last bits may differ.
size_t number_parse(const char *text, char point, double *value);

// So many digits always fit in an int64_t.
enum {
    SAFE_DIGITS = 18
};

// Appends the digits at `c` to `value`, which may wrap around, and returns where they end.
static inline const char *digits_append(const char *c, uint64_t *value) {
    uint64_t sum = *value;
    for (uint64_t digit = (uint8_t)*c - (uint64_t)'0'; digit <= 9; digit = (uint8_t) * ++c - (uint64_t)'0') {
        sum = sum * 10 + digit;
    }
    *value = sum;
    return c;
}

// A value past 2^59 either way comes out as some other value past it.
static inline size_t integer_parse(const char *text, int64_t *value) {
    const char *digits = text;
    if (!is_digit(*text)) {
        digits += *text == '-' || *text == '+';
    }
    uint64_t magnitude = 0;
    const char *end = digits_append(digits, &magnitude);
    if (end - digits > SAFE_DIGITS && end - digits - (ptrdiff_t)strspn(digits, "0") > SAFE_DIGITS) {
        magnitude = UINT64_C(1) << 60;
    }
    *value = *text == '-' ? -(int64_t)magnitude : (int64_t)magnitude;
    return end > digits ? end - text : 0;
}

#endif
