// Filling in a limn_error. Each function returns false, so that `return fail(...)` reads well.
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <limn/base.h>

#include <stdarg.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// Control characters become '?', so a message is one line and text from a file cannot drive a terminal.
void error_set_v(limn_error *error, limn_status status, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
void error_set(limn_error *error, limn_status status, const char *format, ...) PRINTF_LIKE(3);

// Puts "place: " before the message, as an error travels out to callers that know more.
void error_prefix(limn_error *error, const char *format, ...) PRINTF_LIKE(2);

// Macros rather than functions, so that the compiler and the static analyser see the `false`.
#define fail(error, status, ...) (error_set(error, status, __VA_ARGS__), failed())
#define fail_memory(error) fail(error, LIMN_ERROR_MEMORY, "out of memory")
#define fail_within(error, ...) (error_prefix(error, __VA_ARGS__), failed())

static inline bool failed(void) {
    return false;
}

bool fail_range(const char *field, int64_t value, int64_t low, int64_t high, limn_error *error)
    __attribute__((cold));

// Checks a field of a caller's descriptor, and names it when it is out of range.
static inline bool check_range(const char *field, int64_t value, int64_t low, int64_t high,
                               limn_error *error) {
    return (value >= low && value <= high) || fail_range(field, value, low, high, error);
}

// The same for a pointer that must not be NULL.
#define check_given(field, pointer, error)                                                                   \
    ((pointer) != NULL || fail(error, LIMN_ERROR_ARGUMENT, "%s is NULL", field))

#endif
