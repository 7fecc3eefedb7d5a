// Reads decoded text in which line ends hardly matter, word by word. Unlike lines.h it leaves the text as it
// is and counts no lines, so any number of threads can each start anywhere.
#ifndef FORMATS_WORDS_H
#define FORMATS_WORDS_H

#include "formats/model.h"
#include "formats/number.h"

#include <string.h>

// A good size for one job's share of a text.
enum {
    TEXT_CHUNK_SIZE = 1 << 18
};

// Anything up to the space separates words.
static inline bool is_word_character(char c) {
    return (uint8_t)c > ' ';
}

// The start of the next word, or the end of the text.
static inline const char *word_start(const char *cursor) {
    while (*cursor != '\0' && !is_word_character(*cursor)) {
        cursor++;
    }
    return cursor;
}

static inline const char *word_end(const char *cursor) {
    while (is_word_character(*cursor)) {
        cursor++;
    }
    return cursor;
}

// Takes the next word if it is `keyword`, which is in lower case, in any case.
static inline __attribute__((always_inline)) bool word_take(const char **cursor, const char *keyword) {
    const char *c = *cursor = word_start(*cursor);
    const size_t length = strlen(keyword);
    // With a constant keyword this is one comparison. It may look past the end, into READ_AHEAD.
    if (memcmp(c, keyword, length) == 0) {
        c += length;
        keyword += length;
    }
    for (; *keyword != '\0' && (*c >= 'A' && *c <= 'Z' ? *c | 0x20 : *c) == *keyword; keyword++) {
        c++;
    }
    const bool found = *keyword == '\0' && !is_word_character(*c);
    *cursor = found ? c : *cursor;
    return found;
}

// Takes the next word if it is a number. One with a decimal comma is noted in `comma`, unless that is set.
static inline bool word_take_number(const char **cursor, double *value, const char **comma) {
    const char *c = *cursor = word_start(*cursor);
    size_t length = number_parse(c, '.', value);
    if (length == 0 || is_word_character(c[length])) {
        length = number_parse(c, ',', value);
        if (length == 0 || is_word_character(c[length])) {
            return false;
        }
        *comma = *comma != NULL ? *comma : c;
    }
    *cursor = c + length;
    return true;
}

// The line that `place` is on, counted from 1. Slow: for messages.
size_t text_line_at(const char *text, const char *place);

// Fails with the line, what was expected there, and the next word.
bool word_fail_expecting(const char *text, const char *cursor, const char *expected, limn_error *error);

// Warns of the decimal comma in the file's contents, unless that is NULL or the file has been warned of.
void words_warn_of_comma(model_file *file, const char *comma);

#endif
