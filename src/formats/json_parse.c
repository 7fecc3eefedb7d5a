// From text to a document. jansson takes strict JSON only, so what people write by hand is tidied first.
#include "formats/json.h"

#include "formats/encoding.h"
#include "formats/number.h"

#include <limn/formats.h>

#include <stdlib.h>
#include <string.h>

static const char *skip_string(const char *c) {
    for (c++; *c != '\0' && *c != '"'; c++) {
        c += c[0] == '\\' && c[1] != '\0';
    }
    return c + (*c == '"');
}

// Returns `c` itself where no whole comment starts.
static const char *skip_comment(const char *c) {
    if (c[0] == '/' && c[1] == '/') {
        return c + strcspn(c, "\n");
    }
    const char *close = c[0] == '/' && c[1] == '*' ? strstr(c + 2, "*/") : NULL;
    return close != NULL ? close + 2 : c;
}

static const char *skip_blanks(const char *c) {
    for (const char *before = NULL; c != before;) {
        before = c;
        c = skip_comment(c + strspn(c, " \t\n"));
    }
    return c;
}

bool json_text_is_object(const char *text) {
    return *skip_blanks(text) == '{';
}

bool json_text_has(const char *text, const char *key) {
    const size_t length = strlen(key);
    int64_t depth = 0;
    // A stray slash ends the search: it may open a comment that never closes.
    for (const char *c = skip_blanks(text); *c != '\0' && *c != '/';) {
        const char *next = skip_blanks(*c == '"' ? skip_string(c) : c + 1);
        if (depth == 1 && *c == '"' && *next == ':' && strncmp(c + 1, key, length) == 0 &&
            c[length + 1] == '"') {
            return true;
        }
        depth += (*c == '{') - (*c == '}');
        c = next;
    }
    return false;
}

static char *blank_out(const char *c, const char *end, char *out) {
    for (; c < end; c++) {
        *out++ = *c == '\n' ? '\n' : ' ';
    }
    return out;
}

// Copies one character that is outside strings and comments, mending +1, .5 and 5. on the way.
static char *tidy_character(const char *c, char before, char *out) {
    const bool plus_sign = *c == '+' && before != 'e' && before != 'E' && (is_digit(c[1]) || c[1] == '.');
    if (plus_sign && !is_digit(before) && before != '-') {
        *out++ = ' ';
        return out;
    }
    if (*c == '.' && !is_digit(before) && is_digit(c[1])) {
        *out++ = '0';
    }
    *out++ = *c;
    if (*c == '.' && is_digit(before) && !is_digit(c[1])) {
        *out++ = '0';
    }
    return out;
}

// Everything stays on its line, so that jansson's line numbers hold. `out` needs twice the text's size.
static size_t tidy(const char *text, char *out) {
    const char *start = out;
    char *last = NULL; // the last character written that is not white space
    for (const char *c = text; *c != '\0';) {
        const char *end = skip_comment(c);
        if (end > c) {
            out = blank_out(c, end, out);
            c = end;
        } else if (*c == '"' || *c == '/') {
            // What follows a stray slash is past mending: copy it all, for jansson to report.
            end = *c == '"' ? skip_string(c) : c + strlen(c);
            out = mempcpy(out, c, end - c);
            last = out - 1;
            c = end;
        } else {
            if ((*c == ']' || *c == '}') && last != NULL && *last == ',') {
                *last = ' ';
            }
            out = tidy_character(c, (char)(c > text ? c[-1] : ' '), out);
            last = strchr(" \t\n", *c++) == NULL ? out - 1 : last;
        }
    }
    return out - start;
}

static bool fail_parsing(const json_error_t *problem, limn_error *error) {
    switch (json_error_code(problem)) {
    case json_error_out_of_memory:
        return fail_memory(error);
    case json_error_premature_end_of_input:
        return fail(error, LIMN_ERROR_FORMAT, "line %d: the JSON is cut short", problem->line);
    default:
        return fail(error, LIMN_ERROR_FORMAT, "line %d: invalid JSON: %s", problem->line, problem->text);
    }
}

static bool parse(limn_context *context, bytes *text, size_t flags, json_reader *reader, limn_error *error) {
    *reader = (json_reader){.error = error};
    if (!text_decode(context, text, error)) {
        return false;
    }
    json_error_t problem = {0};
    reader->root = json_loadb((const char *)text->data, text->size, flags, &problem);
    if (reader->root == NULL) {
        char *strict = memory_allocate(context, text->size, 2, error);
        if (strict == NULL) {
            return false;
        }
        const size_t size = tidy((const char *)text->data, strict);
        reader->root = json_loadb(strict, size, flags, &problem);
        memory_free(context, strict);
    }
    if (reader->root == NULL) {
        return fail_parsing(&problem, error);
    }
    return json_is_object(reader->root) || fail(error, LIMN_ERROR_FORMAT, "line 1: expected a JSON object");
}

bool json_open(limn_context *context, bytes *text, json_reader *reader, limn_error *error) {
    return parse(context, text, JSON_DECODE_INT_AS_REAL, reader, error);
}

bool json_open_unique(limn_context *context, bytes *text, json_reader *reader, limn_error *error) {
    return parse(context, text, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, reader, error);
}

void json_close(json_reader *reader) {
    json_decref(reader->root);
    reader->root = NULL;
}

bool limn_read_json(limn_context *context, const char *path, void (*receive)(void *user, const char *json),
                    void *user, limn_error *error) {
    if (path == NULL || receive == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "%s is NULL", path == NULL ? "path" : "receive");
    }
    bytes text;
    if (!file_read(context, path, &text, error)) {
        return false;
    }
    json_reader reader;
    const bool parsed = json_open_unique(context, &text, &reader, error);
    char *strict = parsed ? json_dumps(reader.root, JSON_COMPACT) : NULL;
    const bool ok = parsed && (strict != NULL || fail_memory(error));
    if (ok) {
        receive(user, strict);
    }
    free(strict); // jansson's, from malloc
    json_close(&reader);
    memory_free(context, text.data);
    return ok || fail_within(error, "%s", file_display_name(path));
}
