#include "formats/encoding.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/utf8.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT_CHARACTER = 0xFFFD,
    DOS_END_OF_FILE = 0x1A,
    ASCII_STRETCH = 16,   // bytes
    SCAN_BLOCK = 1 << 18, // stays in the cache while it is scanned three times
};

typedef struct encoding {
    size_t unit; // bytes
    bool big_endian;
} encoding;

static uint8_t *utf8_put(uint8_t *out, uint32_t code) {
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int32_t following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (uint8_t)(leads[following] | code >> (6 * following));
    for (int32_t i = following - 1; i >= 0; i--) {
        *out++ = (uint8_t)(0x80 | (code >> (6 * i) & 0x3F));
    }
    return out;
}

static uint32_t lower_case(uint32_t code) {
    const bool latin = (code >= 'A' && code <= 'Z') || (code >= 0xC0 && code <= 0xDE && code != 0xD7);
    const bool greek = code >= 0x391 && code <= 0x3AB;
    const bool cyrillic = code >= 0x410 && code <= 0x42F;
    return latin || greek || cyrillic ? code + 0x20 : code;
}

bool text_equal_ignoring_case(const char *a, const char *b) {
    const uint8_t *left = (const uint8_t *)a;
    const uint8_t *right = (const uint8_t *)b;
    while (*left != 0 && *right != 0) {
        if (lower_case(utf8_next(&left)) != lower_case(utf8_next(&right))) {
            return false;
        }
    }
    return *left == *right;
}

static uint32_t read_unit(const uint8_t *data, encoding form) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit; i++) {
        unit = unit << 8 | data[form.big_endian ? i : form.unit - 1 - i];
    }
    return unit;
}

// Wide text starts with a byte-order mark, or else with ASCII, whose other bytes are zero.
static encoding detect_encoding(const bytes *text) {
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        const uint32_t first = text->size >= wide[i].unit ? read_unit(text->data, wide[i]) : 0;
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
            return wide[i];
        }
    }
    return (encoding){1, false};
}

static uint32_t wide_next(const uint8_t **cursor, const uint8_t *end, encoding form) {
    const uint32_t code = read_unit(*cursor, form);
    *cursor += form.unit;
    if (form.unit == 2 && code >> 10 == 0xD800 >> 10 && *cursor < end) {
        const uint32_t low = read_unit(*cursor, form);
        if (low >> 10 == 0xDC00 >> 10) {
            *cursor += form.unit;
            return 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
    }
    return is_character(code) ? code : REPLACEMENT_CHARACTER;
}

// Windows-1252 is Latin-1, with quotes, dashes and the euro sign in place of its control codes.
static uint32_t narrow_next(const uint8_t **cursor) {
    static const uint16_t from_0x80[] = {0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                         0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                         0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                         0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    const uint8_t first = **cursor; // no UTF-8 character starts with one of those bytes
    const uint32_t code = utf8_next(cursor);
    return first >= 0x80 && first < 0xA0 ? from_0x80[first - 0x80] : code;
}

static inline bool is_ascii(const uint8_t *data, size_t size) {
    uint64_t seen = 0;
    size_t i = 0;
    for (uint64_t word = 0; i + sizeof word <= size; i += sizeof word) {
        memcpy(&word, data + i, sizeof word);
        seen |= word;
    }
    for (; i < size; i++) {
        seen |= data[i];
    }
    return (seen & UINT64_C(0x8080808080808080)) == 0;
}

static bool convert_to_utf8(limn_context *context, bytes *text, encoding form, limn_error *error) {
    uint8_t *converted = memory_allocate(context, text->size + 1, 3, error); // Windows-1252 grows the most
    if (converted == NULL) {
        return false;
    }
    uint8_t *out = converted;
    const uint8_t *end = text->data + text->size - text->size % form.unit;
    for (const uint8_t *cursor = text->data; cursor < end;) {
        // One accent in a name should not slow down a large model.
        if (form.unit == 1 && end - cursor >= ASCII_STRETCH && is_ascii(cursor, ASCII_STRETCH)) {
            memcpy(out, cursor, ASCII_STRETCH);
            out += ASCII_STRETCH;
            cursor += ASCII_STRETCH;
            continue;
        }
        const uint32_t code = form.unit == 1 ? narrow_next(&cursor) : wide_next(&cursor, end, form);
        // Files that were joined together have marks in the middle too.
        out = code != BYTE_ORDER_MARK ? utf8_put(out, code) : out;
    }
    *out = 0;
    memory_free(context, text->data);
    *text = (bytes){converted, out - converted};
    return true;
}

static void unify_line_ends(bytes *text) {
    const uint8_t *end = text->data + text->size;
    uint8_t *out = memchr(text->data, '\r', text->size);
    if (out == NULL) {
        return;
    }
    for (const uint8_t *c = out; c < end;) { // at a carriage return
        c += c[1] == '\n' ? 2 : 1;
        const uint8_t *next = memchr(c, '\r', end - c);
        const size_t length = (next != NULL ? next : end) - c;
        *out++ = '\n';
        memmove(out, c, length);
        out += length;
        c += length;
    }
    text->size = out - text->data;
}

static bool check_block_is_plain(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const bytes *text = user;
    const uint8_t *block = text->data + index * SCAN_BLOCK;
    const size_t size = MIN(text->size - index * SCAN_BLOCK, SCAN_BLOCK);
    return (memchr(block, '\r', size) == NULL && memchr(block, 0, size) == NULL && is_ascii(block, size)) ||
           fail(error, LIMN_ERROR_FORMAT, "the text needs decoding");
}

// Most large files need no change, and all cores can find that out.
static bool is_large_and_plain(limn_context *context, bytes *text) {
    limn_error reason;
    return text->size > SCAN_BLOCK && text->data[text->size - 1] != DOS_END_OF_FILE &&
           pool_run(context, (text->size + SCAN_BLOCK - 1) / SCAN_BLOCK, check_block_is_plain, text, &reason);
}

bool text_decode(limn_context *context, bytes *text, limn_error *error) {
    if (is_large_and_plain(context, text)) {
        text->data[text->size] = 0;
        return true;
    }
    const encoding form = detect_encoding(text);
    if ((form.unit > 1 || !is_ascii(text->data, text->size)) &&
        !convert_to_utf8(context, text, form, error)) {
        return false;
    }
    unify_line_ends(text);
    while (text->size > 0 &&
           (text->data[text->size - 1] == 0 || text->data[text->size - 1] == DOS_END_OF_FILE)) {
        text->size--;
    }
    text->data[text->size] = 0;
    if (strlen((const char *)text->data) == text->size) {
        return true;
    }
    size_t line = 1;
    for (const uint8_t *c = text->data; *c != 0; c++) {
        line += *c == '\n';
    }
    return fail(error, LIMN_ERROR_FORMAT, "line %zu: found binary data where text should be", line);
}

bool text_decode_start(limn_context *context, const bytes *text, size_t size, bytes *start,
                       limn_error *error) {
    start->size = size < text->size ? size : text->size;
    start->data = memory_copy(context, text->data, start->size + 1, 1, error);
    if (start->data == NULL) {
        return false;
    }
    start->data[start->size] = 0;
    return text_decode(context, start, error);
}
