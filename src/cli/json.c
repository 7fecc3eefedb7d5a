#include "cli/json.h"

#include "cli/messages.h"

#include <stdlib.h>
#include <string.h>

json_t *json_from_text(const char *text) {
    char *valid = calloc(2 * strlen(text) + 1, 1); // a Latin-1 byte becomes two
    if (valid == NULL) {
        return NULL;
    }
    for (char *end = valid; *text != '\0';) {
        char utf8[5];
        take_character(&text, utf8);
        end =
            stpcpy(end, utf8[0] == 0x7F ? "?" : utf8); // the one control character that jansson lets through
    }
    json_t *string = json_string(valid);
    free(valid);
    return string;
}

bool json_write_report(json_t *report, const char *path, limn_error *error) {
    char *text = json_dumps(report, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(10));
    json_decref(report);
    if (text == NULL) {
        return refuse(error, "out of memory");
    }
    const size_t length = strlen(text);
    text[length] = '\n'; // in the place of the NUL
    const bool written = limn_write_file(path, text, length + 1, error);
    free(text);
    return written;
}
