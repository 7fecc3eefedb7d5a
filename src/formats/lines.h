// Reads text line by line and word by word. `#` starts a comment, and a final backslash joins two lines.
#ifndef FORMATS_LINES_H
#define FORMATS_LINES_H

#include "base/file.h"

#include <string.h>

// Strings that it returns point into the text, which it cuts up in place.
typedef struct line_reader {
    char *cursor;        // within the current line, which ends in NUL
    char *next_line;     // NULL when the current line has no line end, and so may have been cut short
    uint32_t line;       // where the current line starts, counted from 1
    uint32_t lines_read; // more than `line` after joining
    uint32_t comma_line; // the first with a decimal comma, or 0
} line_reader;

// Decodes the text with text_decode, and stands before its first line.
bool lines_open(limn_context *context, bytes *text, line_reader *reader, limn_error *error);

// Moves to the start of the next line, which there must be.
void lines_advance(line_reader *reader);

// Moves to the next line that has a word, and returns that word. NULL at the end of the text.
const char *lines_next(line_reader *reader);

// Moves to the next word, on this line or a later one, without taking it. False at the end of the text.
bool lines_find_word(line_reader *reader);

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool ends_word(char c) {
    return c == '\0' || is_blank(c) || c == '#';
}

static inline char *skip_blanks_backwards(const char *start, char *end) {
    while (end > start && is_blank(end[-1])) {
        end--;
    }
    return end;
}

// The backslash that joins the line from `start` to `end` to the next one, or NULL.
static inline char *line_continuation(const char *start, char *end) {
    char *last = skip_blanks_backwards(start, end);
    // A comment may well end in a Windows folder's name.
    return last > start && last[-1] == '\\' && memchr(start, '#', last - start) == NULL ? last - 1 : NULL;
}

// Skips blanks, and tells whether the line has more words.
static inline bool line_has_more(line_reader *reader) {
    while (is_blank(*reader->cursor)) {
        reader->cursor++;
    }
    return *reader->cursor != '\0' && *reader->cursor != '#';
}

// The next word; "" at the end of the line.
const char *line_word(line_reader *reader);

// The rest of the line, without outer blanks or quotes. As in "Material #2", a `#` belongs to it unless it
// has blanks on both sides.
char *line_rest(line_reader *reader);

// Reads up to `most` numbers, stops before any other word, and returns how many there were.
int32_t line_numbers(line_reader *reader, double *values, int32_t most);

// Fails with a message that says what was expected, and quotes the next word.
bool line_fail_expecting(line_reader *reader, const char *expected, limn_error *error);

#endif
