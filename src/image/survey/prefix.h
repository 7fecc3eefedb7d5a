// Reading prefix codes. JPEG and DEFLATE both number them the same way: by length, and in order within one.
#ifndef IMAGE_SURVEY_PREFIX_H
#define IMAGE_SURVEY_PREFIX_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PREFIX_LONGEST = 16,
    PREFIX_MOST_SYMBOLS = 288,
    PREFIX_QUICK_BITS = 10,
    PREFIX_NONE = PREFIX_MOST_SYMBOLS, // what bits that are no code stand for
};

typedef struct prefix_match {
    uint16_t symbol, length;
} prefix_match;

// All zero has no codes.
typedef struct prefix_code {
    uint16_t counts[PREFIX_LONGEST + 1];        // of the codes of each length
    uint16_t symbols[PREFIX_MOST_SYMBOLS];      // in the order of their codes
    prefix_match quick[1 << PREFIX_QUICK_BITS]; // by the next bits; a longer code has length 0
} prefix_code;

// Fills in `quick` from the rest. False if there are more codes than such lengths allow.
bool prefix_prepare(prefix_code *code);
prefix_match prefix_search(const prefix_code *code, uint32_t next_16_bits);

// The next bits of a stream, from the top. Taking more than there are gives zeros, and a negative count.
typedef struct bit_window {
    uint64_t bits;
    int32_t count;
} bit_window;

static inline bool window_has_room(const bit_window *window) {
    return window->count >= 0 && window->count <= 56;
}

static inline void window_add(bit_window *window, uint8_t byte) {
    window->bits |= (uint64_t)byte << (56 - window->count);
    window->count += 8;
}

static inline void window_drop(bit_window *window, int32_t count) {
    window->bits <<= count;
    window->count -= count;
}

static inline uint32_t window_take_symbol(bit_window *window, const prefix_code *code) {
    prefix_match match = code->quick[window->bits >> (64 - PREFIX_QUICK_BITS)];
    if (match.length == 0) {
        match = prefix_search(code, (uint32_t)(window->bits >> (64 - PREFIX_LONGEST)));
    }
    window_drop(window, match.length);
    return match.symbol;
}

#endif
