// What the program says to the user. Text from files and arguments is never trusted to be printable.
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include <limn/base.h>

#include <stdio.h>

enum {
    EXIT_DONE = 0,
    EXIT_DIFFERENT = 1,
    EXIT_ERROR = 2,
};

// For the start of a program.
void messages_set_up(void);

// Sets `error` and gives false. A macro, so that the compiler and the static analyser see the `false`.
#define refuse(error, ...) (describe_error(error, __VA_ARGS__), refused())
void describe_error(limn_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline bool refused(void) {
    return false;
}

// Each prints one line on standard error. `subject` is the file that it is about, or NULL.
int report_error(const char *subject, const limn_error *error); // gives EXIT_ERROR
void report_warning(const char *subject, const char *message);
void report_progress(const char *subject, const char *message); // only on a terminal

// A context's warning hook. `user` is NULL, or points to the current subject.
void warning_hook(void *user, const char *message);

// Writes UTF-8, with '?' for each control character.
void print_safely(FILE *stream, const char *text);
// The same into a buffer, as far as whole characters fit.
void copy_safely(char *out, size_t size, const char *text);

// Takes one character off the text and writes it as UTF-8 with a NUL. A byte that is not part of valid
// UTF-8 is read as Latin-1, which is what old model files hold.
void take_character(const char **text, char utf8[5]);

// C0, DEL and C1, and the characters that break a line or turn the direction of the text that follows.
bool is_control_character(const char utf8[5]);

#endif
