#include "formats/lines.h"

#include "formats/encoding.h"
#include "formats/number.h"

#include <string.h>

bool lines_open(limn_context *context, bytes *text, line_reader *reader, limn_error *error) {
    if (!text_decode(context, text, error)) {
        return false;
    }
    *reader = (line_reader){.cursor = (char *)text->data + text->size, .next_line = (char *)text->data};
    return true;
}

void lines_advance(line_reader *reader) {
    reader->cursor = reader->next_line;
    reader->line = reader->lines_read + 1;
    for (char *part = reader->cursor;; part = reader->next_line) {
        char *end = strchr(part, '\n');
        reader->lines_read++;
        reader->next_line = end != NULL ? end + 1 : NULL;
        if (end == NULL) {
            return;
        }
        char *backslash = line_continuation(part, end);
        if (backslash == NULL) {
            *end = '\0';
            return;
        }
        *backslash = ' ';
        *end = ' ';
    }
}

bool lines_find_word(line_reader *reader) {
    while (!line_has_more(reader) && reader->next_line != NULL) {
        lines_advance(reader);
    }
    return line_has_more(reader);
}

const char *lines_next(line_reader *reader) {
    reader->cursor += strlen(reader->cursor);
    return lines_find_word(reader) ? line_word(reader) : NULL;
}

const char *line_word(line_reader *reader) {
    if (!line_has_more(reader)) {
        return "";
    }
    const char *word = reader->cursor;
    while (*reader->cursor != '\0' && !is_blank(*reader->cursor)) {
        reader->cursor++;
    }
    if (*reader->cursor != '\0') {
        *reader->cursor++ = '\0';
    }
    return word;
}

char *line_rest(line_reader *reader) {
    (void)line_has_more(reader);
    char *start = reader->cursor;
    char *end = start;
    while (*end != '\0' && !(is_blank(end[0]) && end[1] == '#' && ends_word(end[2]))) {
        end++;
    }
    end = skip_blanks_backwards(start, end);
    if (end - start >= 2 && *start == '"' && memchr(start + 1, '"', end - start - 1) == end - 1) {
        start++;
        end--;
    }
    *end = '\0';
    reader->cursor = end;
    return start;
}

static bool line_number(line_reader *reader, double *value) {
    double number = 0;
    size_t length = number_parse(reader->cursor, '.', &number);
    if (length == 0 || !ends_word(reader->cursor[length])) {
        length = number_parse(reader->cursor, ',', &number);
        if (length == 0 || !ends_word(reader->cursor[length])) {
            return false;
        }
        reader->comma_line = reader->comma_line != 0 ? reader->comma_line : reader->line;
    }
    reader->cursor += length;
    *value = number;
    return true;
}

int32_t line_numbers(line_reader *reader, double *values, int32_t most) {
    int32_t count = 0;
    while (count < most && line_has_more(reader) && line_number(reader, &values[count])) {
        count++;
    }
    return count;
}

bool line_fail_expecting(line_reader *reader, const char *expected, limn_error *error) {
    if (line_has_more(reader)) {
        return fail(error, LIMN_ERROR_FORMAT, "expected %s, but found \"%.40s\"", expected,
                    line_word(reader));
    }
    return fail(error, LIMN_ERROR_FORMAT, "expected %s, but the %s ends", expected,
                reader->next_line != NULL ? "line" : "file");
}
