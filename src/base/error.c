#include "base/error.h"

#include "base/utf8.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    WHOLE_SIZE = 1 << 14, // of a message before it is shortened: a few paths of the greatest length
    KEPT_START = 400,
};

// C0, DEL and C1; then what breaks a line, or turns the direction of the text that follows.
static bool is_control(uint32_t code) {
    return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static void replace_control_characters(char *text) {
    while (*text != '\0') {
        const uint8_t *next = (const uint8_t *)text;
        const bool control = is_control(utf8_next(&next));
        const size_t length = (const char *)next - text;
        if (control) {
            memset(text, '?', length);
        }
        text += length;
    }
}

void error_set_v(limn_error *error, limn_status status, const char *format, va_list arguments) {
    if (error == NULL) {
        return;
    }
    // Formatted aside, since an argument may be the old message.
    char text[WHOLE_SIZE] = "";
    (void)vsnprintf(text, sizeof text, format, arguments);
    *error = (limn_error){.status = status};
    // The file comes first and the cause last, so it is the middle that a long message can spare.
    const size_t size = strlen(text) + 1;
    const size_t excess = size > sizeof error->message ? size - sizeof error->message : 0;
    memcpy(error->message, text + excess, size - excess);
    if (excess > 0) {
        memcpy(error->message, text, KEPT_START);
        memset(error->message + KEPT_START, '.', 3);
    }
    replace_control_characters(error->message);
}

void error_set(limn_error *error, limn_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_set_v(error, status, format, arguments);
    va_end(arguments);
}

void error_prefix(limn_error *error, const char *format, ...) {
    if (error == NULL) {
        return;
    }
    limn_error place;
    va_list arguments;
    va_start(arguments, format);
    error_set_v(&place, error->status, format, arguments);
    va_end(arguments);
    error_set(error, error->status, "%s: %s", place.message, error->message);
}

bool fail_range(const char *field, int64_t value, int64_t low, int64_t high, limn_error *error) {
    return fail(error, LIMN_ERROR_ARGUMENT, "%s is %" PRId64 ", but must be from %" PRId64 " to %" PRId64,
                field, value, low, high);
}
