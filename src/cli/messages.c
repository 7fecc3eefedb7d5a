#include "cli/messages.h"

#include "cli/progress.h"

#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void messages_set_up(void) {
    // A closed pipe or a file size limit is then a failed write, with a message, rather than a silent death.
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    // Whole lines, so that those of programs that run side by side do not mix.
    (void)setvbuf(stderr, NULL, _IOLBF, 0);
}

void describe_error(limn_error *error, const char *format, ...) {
    char *text = NULL; // aside, since an argument may be the old message
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        *error = (limn_error){LIMN_ERROR_MEMORY, "out of memory"};
        return;
    }
    // As in the library's messages, a long one loses its middle and keeps its cause.
    error->status = LIMN_ERROR_ARGUMENT;
    if (snprintf(error->message, sizeof error->message, "%s", text) >= (int)sizeof error->message) {
        (void)snprintf(error->message, sizeof error->message, "%.400s...%.600s", text, text + length - 600);
    }
    free(text);
}

// The length of the UTF-8 sequence of several bytes that starts here, or 0 if there is no valid one.
static size_t sequence_length(const uint8_t *bytes) {
    static const uint32_t smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return 0;
    }
    const size_t length = 2 + (size_t)(bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= smallest[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

void take_character(const char **text, char utf8[5]) {
    const uint8_t *bytes = (const uint8_t *)*text;
    const size_t length = bytes[0] < 0x80 ? 1 : sequence_length(bytes);
    memset(utf8, 0, 5);
    memcpy(utf8, bytes, length);
    if (length == 0) {
        utf8[0] = (char)(0xC0 | bytes[0] >> 6);
        utf8[1] = (char)(0x80 | (bytes[0] & 0x3F));
    }
    *text += length > 0 ? length : 1;
}

bool is_control_character(const char utf8[5]) {
    // UTF-8 sorts as its characters do.
    static const char *const ranges[][2] = {
        {"\x01", "\x1F"},
        {"\x7F", "\xC2\x9F"},
        {"\xE2\x80\xA8", "\xE2\x80\xAE"}, // NOLINT(misc-misleading-bidirectional): U+2028 to U+202E
        {"\xE2\x81\xA6", "\xE2\x81\xA9"}, // NOLINT(misc-misleading-bidirectional): U+2066 to U+2069
    };
    bool found = false;
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        found |= strcmp(utf8, ranges[i][0]) >= 0 && strcmp(utf8, ranges[i][1]) <= 0;
    }
    return found;
}

void print_safely(FILE *stream, const char *text) {
    while (*text != '\0') {
        char utf8[5];
        take_character(&text, utf8);
        (void)fputs(is_control_character(utf8) ? "?" : utf8, stream);
    }
}

void copy_safely(char *out, size_t size, const char *text) {
    const char *end = out + size;
    for (*out = '\0'; *text != '\0' && end - out >= 5;) {
        char utf8[5];
        take_character(&text, utf8);
        out = stpcpy(out, is_control_character(utf8) ? "?" : utf8);
    }
}

static void report(const char *label, const char *subject, const char *message) {
    progress_erase();
    (void)fprintf(stderr, "limn: %s", label);
    if (subject != NULL) {
        print_safely(stderr, subject);
        (void)fputs(": ", stderr);
    }
    print_safely(stderr, message);
    (void)fputc('\n', stderr);
}

int report_error(const char *subject, const limn_error *error) {
    report("", subject, error->message);
    return EXIT_ERROR;
}

void report_warning(const char *subject, const char *message) {
    report("warning: ", subject, message);
}

void report_progress(const char *subject, const char *message) {
    if (isatty(STDERR_FILENO)) {
        report("", subject, message);
    }
}

void warning_hook(void *user, const char *message) {
    report_warning(user != NULL ? *(const char **)user : NULL, message);
}
