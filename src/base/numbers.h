// Small arithmetic on single numbers. The macros evaluate their arguments more than once.
#ifndef BASE_NUMBERS_H
#define BASE_NUMBERS_H

#include <stdint.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
// NaN becomes `low`.
#define CLAMP(value, low, high) ((value) > (low) ? MIN(value, high) : (low))
#define DIVIDE_UP(value, divisor) (((value) + (divisor)-1) / (divisor))
#define ROUND_UP(value, multiple) (DIVIDE_UP(value, multiple) * (multiple))

// Clears the lowest set bit, and returns its position.
static inline int32_t take_lowest_bit(uint32_t *bits) {
    const int32_t position = __builtin_ctz(*bits);
    *bits &= *bits - 1;
    return position;
}

#endif
