#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <limn/base.h>

// Within Unicode's range, and not half of a UTF-16 pair.
static inline bool is_character(uint32_t code) {
    return code <= 0x10FFFF && (code < 0xD800 || code >= 0xE000);
}

// Steps over one character of a string that ends in NUL. A byte that is not valid UTF-8 is Latin-1.
uint32_t utf8_next(const uint8_t **cursor);

#endif
