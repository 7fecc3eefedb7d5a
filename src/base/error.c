#include "base/error.h"

#include <inttypes.h>
#include <stdio.h>

static void replace_control_characters(char *text) {
    for (unsigned char *c = (unsigned char *)text; *c != 0; c++) {
        const bool c1_control = c[0] == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0;
        if (c1_control) {
            c[1] = '?';
        }
        if (c1_control || *c < ' ' || *c == 0x7F) {
            *c = '?';
        }
    }
}

void error_set_v(limn_error *error, limn_status status, const char *format, va_list arguments) {
    if (error == NULL) {
        return;
    }
    // Formatted aside, since an argument may be the old message.
    limn_error result = {.status = status};
    (void)vsnprintf(result.message, sizeof result.message, format, arguments);
    replace_control_characters(result.message);
    *error = result;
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
