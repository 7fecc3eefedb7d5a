// A block is 64 coefficients, the mean first. A symbol's high half says how many zeros come before the next
// one, and its low half how many bits that has.
#include "image/survey/jpeg_blocks.h"

#include "image/survey/jpeg_markers.h"

#include <endian.h>
#include <string.h>

enum {
    COEFFICIENTS = BLOCK_SIDE * BLOCK_SIDE,
    SIXTEEN_ZEROS = 0xF0,
};

static bool ends_block(uint32_t symbol) {
    return symbol % 16 == 0 && symbol != SIXTEEN_ZEROS;
}

void jpeg_prepare_strides(block_coding *coding) {
    for (uint64_t bits = 0; coding->details != NULL && bits < 1 << STRIDE_BITS; bits++) {
        bit_window window = {bits << (64 - STRIDE_BITS), STRIDE_BITS};
        block_stride stride = {0};
        while (!stride.ends_block && stride.coefficients < COEFFICIENTS) {
            const uint32_t symbol = window_take_symbol(&window, coding->details);
            if (window.count < 0) {
                break;
            }
            window_drop(&window, (int32_t)(symbol % 16));
            stride = (block_stride){(uint8_t)(STRIDE_BITS - window.count),
                                    (stride.coefficients + symbol / 16 + 1) & 0x7F, ends_block(symbol)};
        }
        coding->strides[bits] = stride;
    }
}

// Stops before a marker. A zero follows each byte of data that would start one.
static inline void fill_window(image_survey *survey, bit_window *window) {
    if (window->count >= 32 || window->count < 0) {
        return;
    }
    const uint8_t *next = survey->data + survey->at;
    const uint8_t *end = survey->data + survey->size;
    uint32_t word = UINT32_MAX;
    if (end - next > 4) {
        memcpy(&word, next, sizeof word);
    }
    if ((((word & 0x7F7F7F7F) + 0x01010101) & word & 0x80808080) == 0) { // no byte is all ones
        window->bits |= (uint64_t)be32toh(word) << (32 - window->count);
        window->count += 32;
        next += sizeof word;
    }
    while (window->count < 32 && next < end &&
           (next[0] != MARKER_PREFIX || (end - next > 1 && next[1] == 0))) {
        window_add(window, *next);
        next += *next == MARKER_PREFIX ? 2 : 1;
    }
    survey->at = next - survey->data;
}

static inline uint32_t take_value(bit_window *window, const prefix_code *code) {
    const uint32_t symbol = window_take_symbol(window, code);
    window_drop(window, (int32_t)(symbol % 16));
    return symbol;
}

static inline bool take_details(image_survey *survey, const block_coding *coding, bit_window *window) {
    for (uint32_t taken = 1; taken < COEFFICIENTS;) {
        fill_window(survey, window);
        const block_stride stride = coding->strides[window->bits >> (64 - STRIDE_BITS)];
        if (stride.bits > 0 && taken + stride.coefficients <= COEFFICIENTS) {
            window_drop(window, stride.bits);
            taken += stride.ends_block ? COEFFICIENTS : stride.coefficients;
            continue;
        }
        const uint32_t symbol = take_value(window, coding->details);
        if (ends_block(symbol)) {
            return symbol != PREFIX_NONE;
        }
        taken += symbol / 16 + 1;
    }
    return true;
}

bool jpeg_take_blocks(image_survey *survey, const block_coding *coding, int64_t count, bit_window *window) {
    bit_window near = *window; // so that it can stay in registers
    bool ok = true;
    for (; ok && count > 0; count--) {
        fill_window(survey, &near);
        ok = take_value(&near, coding->means) != PREFIX_NONE &&
             (coding->details == NULL || take_details(survey, coding, &near));
    }
    *window = near;
    return ok;
}
