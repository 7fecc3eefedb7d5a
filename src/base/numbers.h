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

static inline uint16_t little_endian_16(const uint8_t *data) {
    return (uint16_t)(data[0] | data[1] << 8);
}

static inline uint32_t little_endian_32(const uint8_t *data) {
    return data[0] | (uint32_t)data[1] << 8 | (uint32_t)data[2] << 16 | (uint32_t)data[3] << 24;
}

// Clears the lowest set bit, and returns its position.
static inline int32_t take_lowest_bit(uint32_t *bits) {
    const int32_t position = __builtin_ctz(*bits);
    *bits &= *bits - 1;
    return position;
}

#endif
