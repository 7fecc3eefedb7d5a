#include "cli/progress.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    QUIET_MS = 500,
    INTERVAL_MS = 200,
    LINE_WIDTH = 36, // blanks and carriage returns do all the erasing, so any terminal will do
};

static const int ENDING_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, 0};

static bool line_is_shown;

double now_ms(void) {
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec * 1e-6;
}

// Safe in a signal handler. Leaves the cursor at the start, so that an echoed "^C" falls within the line.
static void write_line(const char *text) {
    char line[LINE_WIDTH + 2];
    memset(line, ' ', sizeof line);
    memcpy(line + 1, text, strnlen(text, LINE_WIDTH));
    line[0] = line[LINE_WIDTH + 1] = '\r';
    const ssize_t written = write(STDERR_FILENO, line, sizeof line);
    (void)written;
}

// Dying of the signal itself, and not by exit, is what stops a shell's loop as well.
static void erase_and_die(int number) {
    write_line("");
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

// A signal that is ignored, as under nohup, stays so.
static void handle_ending_signals(void (*handler)(int)) {
    for (const int *number = ENDING_SIGNALS; *number != 0; number++) {
        struct sigaction old;
        if (sigaction(*number, NULL, &old) == 0 && old.sa_handler != SIG_IGN) {
            (void)signal(*number, handler);
        }
    }
}

// A job in the background would scribble over the prompt.
static bool terminal_is_ours(void) {
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return isatty(STDERR_FILENO) && (foreground <= 0 || foreground == getpgrp());
}

static void describe_time_left(double ms, char *text, size_t size) {
    const long seconds = ms < 1e11 ? (long)(ms / 1000) + 1 : 100000000;
    if (seconds < 60) {
        (void)snprintf(text, size, ", %ld s left", seconds);
    } else if (seconds < 3600) {
        (void)snprintf(text, size, ", %ld min %ld s left", seconds / 60, seconds % 60);
    } else {
        (void)snprintf(text, size, ", %ld h %ld min left", seconds / 3600, seconds / 60 % 60);
    }
}

static void show(const progress *state, double done, double now) {
    char left[64] = "";
    if (done > state->first_done) {
        describe_time_left((now - state->first_ms) * (1 - done) / (done - state->first_done), left,
                           sizeof left);
    }
    char text[128];
    (void)snprintf(text, sizeof text, "limn: %d%%%s", (int)(done * 100), left);
    if (!line_is_shown) {
        handle_ending_signals(erase_and_die);
        line_is_shown = true;
    }
    write_line(text);
}

progress progress_begin(int32_t frames) {
    return (progress){.frames = frames, .next_ms = now_ms() + QUIET_MS};
}

bool progress_hook(void *user, double fraction_done) {
    progress *state = user;
    const double now = now_ms();
    const double done = (state->frame + fraction_done) / state->frames;
    if (state->first_ms == 0) {
        state->first_ms = now;
        state->first_done = done;
    }
    if (now >= state->next_ms && done < 1) {
        state->next_ms = now + INTERVAL_MS;
        if (terminal_is_ours()) {
            show(state, done, now);
        }
    }
    return true;
}

void progress_erase(void) {
    if (line_is_shown) {
        write_line("");
        handle_ending_signals(SIG_DFL);
        line_is_shown = false;
    }
}
