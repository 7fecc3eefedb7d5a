#include "formats/words.h"

#include "base/numbers.h"

size_t text_line_at(const char *text, const char *place) {
    size_t line = 1;
    for (const char *c = text; c < place; c++) {
        line += *c == '\n' && c[1] != '\0';
    }
    return line;
}

bool word_fail_expecting(const char *text, const char *cursor, const char *expected, limn_error *error) {
    const char *word = word_start(cursor);
    const size_t line = text_line_at(text, word);
    if (*word == '\0') {
        return fail(error, LIMN_ERROR_FORMAT, "line %zu: expected %s, but the file ends", line, expected);
    }
    const ptrdiff_t length = word_end(word) - word;
    return fail(error, LIMN_ERROR_FORMAT, "line %zu: expected %s, but found \"%.*s\"", line, expected,
                (int)MIN(length, 40), word);
}

void words_warn_of_comma(model_file *file, const char *comma) {
    if (comma != NULL && model_first_time(file, "decimal comma")) {
        model_warn(file, "line %zu: taking commas as decimal points",
                   text_line_at((const char *)file->contents.data, comma));
    }
}
