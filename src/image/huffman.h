// Prefix codes as DEFLATE has them (RFC 1951, section 3.2.2).
#ifndef IMAGE_HUFFMAN_H
#define IMAGE_HUFFMAN_H

#include <stdint.h>

enum {
    HUFFMAN_MAX_SYMBOLS = 286,
    HUFFMAN_MAX_LENGTH = 15,
};

typedef struct huffman_code {
    uint16_t bits[HUFFMAN_MAX_SYMBOLS];   // the first to be sent is the lowest
    uint8_t lengths[HUFFMAN_MAX_SYMBOLS]; // 0 for a symbol that has no code
} huffman_code;

// Gives a code of at most `longest` bits to each symbol whose count is not zero. The code is complete, as
// decoders demand: every string of bits means something. There are at least 2 and at most 2^longest symbols.
void huffman_build(const uint32_t *counts, int32_t symbols, int32_t longest, huffman_code *code);

#endif
