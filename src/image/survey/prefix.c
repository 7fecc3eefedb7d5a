#include "image/survey/prefix.h"

#include <string.h>

bool prefix_prepare(prefix_code *code) {
    uint32_t used = 0; // of all strings of the longest length
    for (int32_t length = 1; length <= PREFIX_LONGEST; length++) {
        used += (uint32_t)code->counts[length] << (PREFIX_LONGEST - length);
    }
    if (used > 1 << PREFIX_LONGEST) {
        return false;
    }
    memset(code->quick, 0, sizeof code->quick);
    prefix_match *entry = code->quick;
    const uint16_t *symbol = code->symbols;
    for (int32_t length = 1; length <= PREFIX_QUICK_BITS; length++) {
        const int32_t spare_bits = PREFIX_QUICK_BITS - length;
        for (int32_t i = 0; i < code->counts[length] << spare_bits; i++) {
            *entry++ = (prefix_match){symbol[i >> spare_bits], (uint16_t)length};
        }
        symbol += code->counts[length];
    }
    return true;
}

prefix_match prefix_search(const prefix_code *code, uint32_t next_16_bits) {
    uint32_t first_code = 0;
    uint32_t first_symbol = 0;
    for (int32_t length = 1; length <= PREFIX_LONGEST; length++) {
        const uint32_t place = (next_16_bits >> (PREFIX_LONGEST - length)) - first_code;
        if (place < code->counts[length]) {
            return (prefix_match){code->symbols[first_symbol + place], (uint16_t)length};
        }
        first_symbol += code->counts[length];
        first_code = (first_code + code->counts[length]) * 2;
    }
    return (prefix_match){PREFIX_NONE, PREFIX_LONGEST};
}
