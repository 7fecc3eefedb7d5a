// DEFLATE replaces bytes that came before with a length and a distance back, and then gives the common bytes,
// lengths and distances short codes. A piece is read twice: to find and count these, and to write them.
#include "image/deflate.h"

#include "base/numbers.h"
#include "image/huffman.h"

#include <limn/lanes.h>

#include <endian.h>
#include <string.h>

enum {
    WINDOW = 32768,
    // The format allows 3, but filtered pixels are mostly small numbers, cheaper to spell out than to point
    // to.
    SHORTEST_REPEAT = 8,
    LONGEST_REPEAT = 258,
    HASH_BITS = 13,
    END_OF_BLOCK = 256, // the symbols below it are bytes, and those above it lengths
    MAIN_SYMBOLS = 286,
    DISTANCE_SYMBOLS = 30,
    HEADER_SYMBOLS = 19,
    LONGEST_CODE = 14, // so that four fit in a bit_writer
    LONGEST_HEADER_CODE = 7,
};

// So many bytes as they are, and then a repeat. The last phrase has a length of 0.
typedef struct phrase {
    uint32_t literals;
    uint16_t length, distance;
} phrase;

typedef struct parsing {
    // Bytes are counted in turn in one of four tables, or a run of one value would wait on a single counter.
    uint32_t main_counts[4][MAIN_SYMBOLS], distance_counts[DISTANCE_SYMBOLS];
    uint16_t last_seen[1 << HASH_BITS]; // by the hash of the bytes there: the low bits of a position
    phrase phrases[];
} parsing;

// A symbol stands for a range of numbers, and extra bits choose among them.
typedef struct ranged {
    uint32_t symbol, extra, extra_bits;
} ranged;

// Like a floating-point number: the symbol holds the exponent and `precision` bits after the leading one.
LIMN_INLINE ranged ranged_of(uint32_t number, uint32_t precision) {
    const uint32_t extra_bits = 31 - __builtin_clz(number | 1U << precision) - precision;
    return (ranged){(extra_bits << precision) + (number >> extra_bits), number & ((1U << extra_bits) - 1),
                    extra_bits};
}

LIMN_INLINE ranged ranged_length(uint32_t length) {
    ranged result = length == LONGEST_REPEAT ? (ranged){.symbol = 28} : ranged_of(length - 3, 2);
    result.symbol += END_OF_BLOCK + 1;
    return result;
}

LIMN_INLINE ranged ranged_distance(uint32_t distance) {
    return ranged_of(distance - 1, 1);
}

// ---- Finding repeats

LIMN_INLINE uint64_t load_word(const uint8_t *place) {
    uint64_t word = 0;
    memcpy(&word, place, sizeof word);
    return le64toh(word);
}

// Notes that the word at `at` was seen. Returns how far back its hash last was; the bytes may yet differ.
LIMN_INLINE size_t remember(parsing *found, const uint8_t *data, size_t at) {
    uint16_t *seen = &found->last_seen[load_word(data + at) * 0x9E3779B97F4A7C15U >> (64 - HASH_BITS)];
    const size_t distance = (at - *seen - 1) % WINDOW + 1;
    *seen = (uint16_t)at;
    return distance;
}

LIMN_INLINE size_t common_length(const uint8_t *a, const uint8_t *b, size_t most) {
    for (size_t length = 0; length < most; length += 8) {
        const uint64_t difference = load_word(a + length) ^ load_word(b + length);
        if (difference != 0) {
            return MIN(length + __builtin_ctzll(difference) / 8, most);
        }
    }
    return most;
}

LIMN_INLINE void count_literals(parsing *found, const uint8_t *bytes, size_t count) {
    for (; count >= 4; count -= 4, bytes += 4) {
        found->main_counts[0][bytes[0]]++;
        found->main_counts[1][bytes[1]]++;
        found->main_counts[2][bytes[2]]++;
        found->main_counts[3][bytes[3]]++;
    }
    for (size_t i = 0; i < count; i++) {
        found->main_counts[i][bytes[i]]++;
    }
}

// Greedy, with one candidate for each place: where a word with the same hash was last seen.
static void find_phrases(const uint8_t *data, size_t size, size_t step, parsing *found) {
    memset(found, 0, sizeof *found);
    phrase *next = found->phrases;
    size_t done = 0;
    for (size_t at = 1; at + SHORTEST_REPEAT <= size;) {
        const size_t distance = remember(found, data, at);
        if (load_word(data + at - distance) != load_word(data + at)) {
            at += step;
            continue;
        }
        // The repeat may have begun at a place that was stepped over.
        size_t length = common_length(data + at, data + at - distance, MIN(size - at, LONGEST_REPEAT));
        while (at > MAX(done, distance) && length < LONGEST_REPEAT &&
               data[at - 1] == data[at - 1 - distance]) {
            at--;
            length++;
        }
        count_literals(found, data + done, at - done);
        found->main_counts[0][ranged_length((uint32_t)length).symbol]++;
        found->distance_counts[ranged_distance((uint32_t)distance).symbol]++;
        *next++ = (phrase){(uint32_t)(at - done), (uint16_t)length, (uint16_t)distance};
        done = at += length;
        (void)remember(found, data, at - step); // a run then goes on from close by, which takes fewer bits
    }
    count_literals(found, data + done, size - done);
    *next = (phrase){.literals = (uint32_t)(size - done)};
    found->main_counts[0][END_OF_BLOCK] = 1;
    for (size_t byte = 0; byte < END_OF_BLOCK; byte++) {
        found->main_counts[0][byte] +=
            found->main_counts[1][byte] + found->main_counts[2][byte] + found->main_counts[3][byte];
    }
}

// ---- Writing bits

// Holds up to 56 bits between two flushes. A flush stores a whole word, and keeps what is not a whole byte.
typedef struct bit_writer {
    uint8_t *out;
    uint64_t bits;
    uint32_t count;
} bit_writer;

LIMN_INLINE void put_bits(bit_writer *writer, uint64_t bits, uint32_t count) {
    writer->bits |= bits << writer->count;
    writer->count += count;
}

LIMN_INLINE void put_symbol(bit_writer *writer, const huffman_code *code, uint32_t symbol) {
    put_bits(writer, code->bits[symbol], code->lengths[symbol]);
}

LIMN_INLINE void put_ranged(bit_writer *writer, const huffman_code *code, ranged number) {
    put_symbol(writer, code, number.symbol);
    put_bits(writer, number.extra, number.extra_bits);
}

LIMN_INLINE void flush_bits(bit_writer *writer) {
    const uint64_t word = htole64(writer->bits);
    memcpy(writer->out, &word, sizeof word);
    writer->out += writer->count / 8;
    writer->bits >>= writer->count & ~7U;
    writer->count %= 8;
}

// ---- The block's header: the lengths of its two codes, themselves in a third code

// Symbols 0 to 15 are lengths. 16 repeats the last one, and 17 and 18 stand for short and long runs of zero.
static size_t shorten_runs(const uint8_t *lengths, size_t count, ranged *items) {
    size_t used = 0;
    for (size_t at = 0; at < count;) {
        const uint8_t length = lengths[at];
        uint32_t run = 1;
        while (at + run < count && lengths[at + run] == length && run < (length == 0 ? 138 : 6)) {
            run++;
        }
        if (run >= 3 && length == 0) {
            items[used++] = run < 11 ? (ranged){17, run - 3, 3} : (ranged){18, run - 11, 7};
        } else if (run >= 3 && at > 0 && lengths[at - 1] == length) {
            items[used++] = (ranged){16, run - 3, 2};
        } else {
            items[used++] = (ranged){.symbol = length};
            run = 1;
        }
        at += run;
    }
    return used;
}

static bit_writer write_header(bit_writer writer, const huffman_code *main, const huffman_code *distances) {
    uint8_t lengths[MAIN_SYMBOLS + DISTANCE_SYMBOLS];
    memcpy(lengths, main->lengths, MAIN_SYMBOLS);
    memcpy(lengths + MAIN_SYMBOLS, distances->lengths, DISTANCE_SYMBOLS);
    ranged items[sizeof lengths];
    const size_t item_count = shorten_runs(lengths, sizeof lengths, items);
    uint32_t counts[HEADER_SYMBOLS] = {0};
    for (size_t i = 0; i < item_count; i++) {
        counts[items[i].symbol]++;
    }
    huffman_code code;
    huffman_build(counts, HEADER_SYMBOLS, LONGEST_HEADER_CODE, &code);

    put_bits(&writer, 0, 1); // not the final block
    put_bits(&writer, 2, 2); // it has codes of its own
    put_bits(&writer, MAIN_SYMBOLS - 257, 5);
    put_bits(&writer, DISTANCE_SYMBOLS - 1, 5);
    put_bits(&writer, HEADER_SYMBOLS - 4, 4);
    static const uint8_t order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    for (size_t i = 0; i < HEADER_SYMBOLS; i++) {
        put_bits(&writer, code.lengths[order[i]], 3);
        flush_bits(&writer);
    }
    for (size_t i = 0; i < item_count; i++) {
        put_ranged(&writer, &code, items[i]);
        flush_bits(&writer);
    }
    return writer;
}

// ---- The block

LIMN_INLINE void write_literals(bit_writer *writer, const huffman_code *code, const uint8_t *bytes,
                                size_t count) {
    for (; count >= 4; count -= 4, bytes += 4) {
        bit_writer four = {0}; // joined aside, so that they need not wait for those before
        put_symbol(&four, code, bytes[0]);
        put_symbol(&four, code, bytes[1]);
        put_symbol(&four, code, bytes[2]);
        put_symbol(&four, code, bytes[3]);
        put_bits(writer, four.bits, four.count);
        flush_bits(writer);
    }
    for (size_t i = 0; i < count; i++) {
        put_symbol(writer, code, bytes[i]);
    }
    flush_bits(writer);
}

static bit_writer write_block(bit_writer writer, const uint8_t *data, const parsing *found) {
    huffman_code main;
    huffman_code distances;
    huffman_build(found->main_counts[0], MAIN_SYMBOLS, LONGEST_CODE, &main);
    huffman_build(found->distance_counts, DISTANCE_SYMBOLS, LONGEST_CODE, &distances);
    writer = write_header(writer, &main, &distances);
    for (const phrase *next = found->phrases;; next++) {
        write_literals(&writer, &main, data, next->literals);
        if (next->length == 0) {
            put_symbol(&writer, &main, END_OF_BLOCK);
            return writer;
        }
        put_ranged(&writer, &main, ranged_length(next->length));
        put_ranged(&writer, &distances, ranged_distance(next->distance));
        flush_bits(&writer);
        data += next->literals + next->length;
    }
}

size_t deflate_bound(size_t size) {
    return size * LONGEST_CODE / 8 + 1024; // the header is under 600 bytes
}

size_t deflate_scratch_size(size_t size) {
    return sizeof(parsing) + (size / SHORTEST_REPEAT + 1) * sizeof(phrase);
}

size_t deflate_piece(const uint8_t *data, size_t size, size_t step, void *scratch, uint8_t *out) {
    find_phrases(data, size, step, scratch);
    bit_writer writer = write_block((bit_writer){.out = out}, data, scratch);
    // An empty block without compression: three zero bits, padding to a byte, its length and that inverted.
    writer.count = ROUND_UP(writer.count + 3, 8);
    put_bits(&writer, 0xFFFF0000U, 32);
    flush_bits(&writer);
    return writer.out - out;
}
