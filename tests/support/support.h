// What most tests need. Criterion runs each test in its own process, so none of this leaks between tests.
#ifndef SUPPORT_SUPPORT_H
#define SUPPORT_SUPPORT_H

#include <limn/limn.h>

#include <criterion/criterion.h>
#include <string.h>

// A context for this test, destroyed when the test ends. It collects its warnings.
limn_context *test_context(void);
// The warnings so far, a line each.
const char *test_warnings(void);

// A path in a folder that is made for this test and removed after it. Folders in `name` are created.
const char *test_path(const char *name);
// Writes a file there, and returns its path.
const char *test_write(const char *name, const void *data, size_t size);
const char *test_write_text(const char *name, const char *text);

// Ends the test, and says why. Criterion's own skip is silent.
void skip_test(const char *reason);
// Says why a part of the test is left out. Criterion's own warning would fail the whole run.
void note_skipped_part(const char *reason);
#undef cr_log_warn

// A seeded sequence, the same on every machine.
uint32_t test_random(uint64_t *state);
double test_uniform(uint64_t *state, double low, double high);

#define assert_contains(text, part)                                                                          \
    cr_assert(strstr(text, part) != NULL, "expected \"%s\" in \"%s\"", part, text)

// Unlike cr_assert_float_eq, evaluates its arguments once and prints them.
#define assert_near(actual, expected, tolerance)                                                             \
    assert_near_at(__FILE__, __LINE__, actual, expected, tolerance)
void assert_near_at(const char *file, int32_t line, double actual, double expected, double tolerance);

#endif
