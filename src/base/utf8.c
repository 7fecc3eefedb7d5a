#include "base/utf8.h"

uint32_t utf8_next(const uint8_t **cursor) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *c = (*cursor)++;
    const int32_t following = c[0] >= 0xF8 ? 0 : (c[0] >= 0xC0) + (c[0] >= 0xE0) + (c[0] >= 0xF0);
    uint32_t code = c[0] & (0x3F >> following);
    for (int32_t i = 1; i <= following; i++) {
        if ((c[i] & 0xC0) != 0x80) {
            return c[0];
        }
        code = code << 6 | (c[i] & 0x3F);
    }
    if (following == 0 || code < smallest[following] || !is_character(code)) {
        return c[0];
    }
    *cursor += following;
    return code;
}
