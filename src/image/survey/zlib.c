// The length of what a zlib stream holds (RFC 1950 and 1951). libdeflate cannot tell without room for it all.
#include "image/survey/prefix.h"
#include "image/survey/survey.h"

#include "base/memory.h"

#include <string.h>

enum {
    ZLIB_HEADER_SIZE = 2,
    END_OF_BLOCK = 256, // the symbols below it are bytes, and those above it lengths
    LONGEST_REPEAT_SYMBOL = 285,
    MOST_DISTANCE_SYMBOLS = 32,
    HEADER_SYMBOLS = 19,
};

typedef enum block_type {
    BLOCK_STORED,
    BLOCK_FIXED,
    BLOCK_DYNAMIC,
} block_type;

typedef struct zlib_walk {
    const uint8_t *next, *end;
    bit_window window;
    uint64_t held;
} zlib_walk;

typedef struct block_codes {
    prefix_code main, distances;
} block_codes;

static uint8_t mirrored(uint32_t byte) {
    byte = (byte & 0x0F) << 4 | byte >> 4;
    byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
    return (uint8_t)((byte & 0x55) << 1 | (byte >> 1 & 0x55));
}

// DEFLATE fills a byte from its lowest bit.
static void fill_window(zlib_walk *walk) {
    while (window_has_room(&walk->window) && walk->next < walk->end) {
        window_add(&walk->window, mirrored(*walk->next++));
    }
}

// Of at most 8 bits.
static uint32_t take_number(zlib_walk *walk, int32_t bits) {
    fill_window(walk);
    const uint32_t number = mirrored((uint32_t)(walk->window.bits >> 56)) & ((1U << bits) - 1);
    window_drop(&walk->window, bits);
    return number;
}

static uint32_t take_symbol(zlib_walk *walk, const prefix_code *code) {
    fill_window(walk);
    const uint32_t symbol = window_take_symbol(&walk->window, code);
    return walk->window.count >= 0 ? symbol : PREFIX_NONE;
}

static bool code_from_lengths(const uint8_t *lengths, uint32_t count, prefix_code *code) {
    memset(code->counts, 0, sizeof code->counts);
    for (uint32_t symbol = 0; symbol < count; symbol++) {
        if (lengths[symbol] > 0) {
            code->counts[lengths[symbol]]++;
        }
    }
    uint16_t *next[PREFIX_LONGEST + 1] = {[1] = code->symbols}; // by length
    for (int32_t length = 1; length < PREFIX_LONGEST; length++) {
        next[length + 1] = next[length] + code->counts[length];
    }
    for (uint32_t symbol = 0; symbol < count; symbol++) {
        if (lengths[symbol] > 0) {
            *next[lengths[symbol]]++ = (uint16_t)symbol;
        }
    }
    return prefix_prepare(code);
}

static void make_fixed_codes(block_codes *codes) {
    uint8_t lengths[PREFIX_MOST_SYMBOLS];
    for (int32_t i = 0; i < PREFIX_MOST_SYMBOLS; i++) {
        lengths[i] = i < 144 || i >= 280 ? 8 : i < END_OF_BLOCK ? 9 : 7;
    }
    (void)code_from_lengths(lengths, PREFIX_MOST_SYMBOLS, &codes->main);
    (void)code_from_lengths(memset(lengths, 5, sizeof lengths), MOST_DISTANCE_SYMBOLS, &codes->distances);
}

// The lengths of a block's codes come in a code of their own, whose last three symbols make runs.
static bool take_codes(zlib_walk *walk, block_codes *codes) {
    static const uint8_t order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    static const struct { uint8_t least, extra_bits; } runs[] = {{3, 2}, {3, 3}, {11, 7}};
    const uint32_t main_count = END_OF_BLOCK + 1 + take_number(walk, 5);
    const uint32_t distance_count = 1 + take_number(walk, 5);
    const uint32_t header_count = 4 + take_number(walk, 4);
    uint8_t lengths[PREFIX_MOST_SYMBOLS + MOST_DISTANCE_SYMBOLS] = {0};
    for (uint32_t i = 0; i < header_count; i++) {
        lengths[order[i]] = (uint8_t)take_number(walk, 3);
    }
    if (!code_from_lengths(lengths, HEADER_SYMBOLS, &codes->main)) {
        return false;
    }
    for (uint32_t i = 0, run = 0; i < main_count + distance_count; i += run) {
        const uint32_t symbol = take_symbol(walk, &codes->main);
        if (symbol == PREFIX_NONE || (symbol == 16 && i == 0)) {
            return false;
        }
        run = symbol < 16 ? 1 : runs[symbol - 16].least + take_number(walk, runs[symbol - 16].extra_bits);
        if (i + run > COUNT_OF(lengths)) {
            return false;
        }
        memset(lengths + i, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[i - 1] : 0, run);
    }
    return code_from_lengths(lengths, main_count, &codes->main) &&
           code_from_lengths(lengths + main_count, distance_count, &codes->distances);
}

// A length's symbol holds an exponent and two bits after the leading one; a distance's has only one such bit.
static uint32_t take_length(zlib_walk *walk, uint32_t symbol) {
    if (symbol >= LONGEST_REPEAT_SYMBOL) {
        return 258;
    }
    const uint32_t range = symbol - END_OF_BLOCK - 1;
    const int32_t extra_bits = range < 8 ? 0 : (int32_t)range / 4 - 1;
    return 3 + ((range - 4 * extra_bits) << extra_bits) + take_number(walk, extra_bits);
}

static bool take_coded_block(zlib_walk *walk, const block_codes *codes) {
    for (uint32_t symbol = 0; (symbol = take_symbol(walk, &codes->main)) != PREFIX_NONE;) {
        if (symbol == END_OF_BLOCK) {
            return true;
        }
        if (symbol < END_OF_BLOCK) {
            walk->held++;
            continue;
        }
        const uint32_t length = take_length(walk, symbol);
        const uint32_t distance = take_symbol(walk, &codes->distances);
        if (distance == PREFIX_NONE) {
            break;
        }
        window_drop(&walk->window, distance < 4 ? 0 : (int32_t)distance / 2 - 1);
        walk->held += length;
    }
    return false;
}

// It starts at a whole byte, with its size and the complement of that.
static bool take_stored_block(zlib_walk *walk) {
    const uint8_t *start = walk->next - walk->window.count / 8;
    if (walk->end - start < 4 || walk->end - start - 4 < start[0] + 256 * start[1]) {
        return false;
    }
    const size_t size = start[0] + (size_t)256 * start[1];
    *walk = (zlib_walk){start + 4 + size, walk->end, .held = walk->held + size};
    return true;
}

uint64_t zlib_survey(const uint8_t *stream, size_t size) {
    if (size < ZLIB_HEADER_SIZE) {
        return 0;
    }
    zlib_walk walk = {.next = stream + ZLIB_HEADER_SIZE, .end = stream + size};
    block_codes fixed;
    block_codes own;
    make_fixed_codes(&fixed);
    for (bool more = true; more;) {
        const bool is_last = take_number(&walk, 1) != 0;
        const uint32_t type = take_number(&walk, 2);
        const bool whole = walk.window.count >= 0 &&
                           (type == BLOCK_STORED  ? take_stored_block(&walk)
                            : type == BLOCK_FIXED ? take_coded_block(&walk, &fixed)
                                                  : type == BLOCK_DYNAMIC && take_codes(&walk, &own) &&
                                                        take_coded_block(&walk, &own));
        more = whole && !is_last;
    }
    return walk.held;
}
