// Progress on a terminal, and Ctrl-C.
#include "cli/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    TRANSCRIPT_SIZE = 1 << 16
};

typedef struct session {
    int terminal;
    pid_t child;
    char transcript[TRANSCRIPT_SIZE];
} session;

// The shell takes the terminal as its standard error before the program starts, and holds it to the end.
static void session_start(session *run, const char *before, const char *flags) {
    char command[256];
    (void)snprintf(command, sizeof command, "%s exec limn render wedge.obj -o a.png %s 2>terminal", before,
                   flags);
    *run = (session){.terminal = open_terminal()};
    run->child = shell_start(command);
}

// Reads until `awaited` has been shown or, for NULL, until the program is gone.
static void session_read(session *run, const char *awaited) {
    size_t size = strlen(run->transcript);
    for (ssize_t got = 1; got > 0 && (awaited == NULL || strstr(run->transcript, awaited) == NULL);) {
        got = read(run->terminal, run->transcript + size, TRANSCRIPT_SIZE - 1 - size);
        size += got > 0 ? got : 0;
    }
}

static int session_finish(session *run) {
    session_read(run, NULL);
    (void)close(run->terminal);
    return shell_finish(run->child).status;
}

// What stays to be seen of the first line, after each carriage return has let text overwrite text.
static const char *first_line_on_screen(const char *transcript) {
    static char line[TRANSCRIPT_SIZE];
    size_t length = 0;
    for (size_t column = 0; *transcript != '\0' && *transcript != '\n'; transcript++) {
        if (*transcript == '\r') {
            column = 0;
        } else {
            line[column++] = *transcript;
            length = column > length ? column : length;
        }
    }
    while (length > 0 && line[length - 1] == ' ') {
        length--;
    }
    line[length] = '\0';
    return line;
}

// The work grows until it counts as long, however fast the machine is.
Test(terminal, progress_is_erased_and_never_reaches_a_file, .timeout = 120) {
    static session run;
    char flags[64];
    for (int32_t frames = 1; strstr(run.transcript, " left") == NULL; frames *= 3) {
        (void)snprintf(flags, sizeof flags, "--repeat %d", frames);
        session_start(&run, "", flags);
        cr_assert_eq(session_finish(&run), 0);
        cr_assert_str_eq(first_line_on_screen(run.transcript), "limn: a.png: written");
    }
    assert_contains(run.transcript, "%, ");
    char command[128];
    (void)snprintf(command, sizeof command, "limn render wedge.obj %s && cmp wedge.png a.png", flags);
    assert_runs(command);
}

static void assert_interruptible(const char *flags) {
    static session run;
    assert_runs("echo old >a.png; touch terminal");
    const int32_t files = test_count_files(test_path(""));
    session_start(&run, "", flags);
    session_read(&run, " left");
    cr_assert_eq(kill(run.child, SIGINT), 0);
    cr_assert_eq(session_finish(&run), -SIGINT, "%s", run.transcript);
    cr_assert_str_eq(first_line_on_screen(run.transcript), "");
    cr_assert_str_eq(test_read_text(test_path("a.png")), "old\n");
    cr_assert_eq(test_count_files(test_path("")), files);
}

Test(terminal, ctrl_c_while_drawing_leaves_everything_as_it_was, .timeout = 120) {
    assert_interruptible("--repeat 1000000");
}

Test(terminal, ctrl_c_within_one_long_traced_frame, .timeout = 120) {
    assert_interruptible("--engine ray --size 2000x2000 --samples 1024");
}

Test(terminal, an_ignored_signal_stays_ignored, .timeout = 120) {
    static session run;
    session_start(&run, "trap '' INT;", "--repeat 1000000");
    session_read(&run, " left");
    cr_assert(kill(run.child, SIGINT) == 0 && kill(run.child, SIGTERM) == 0);
    cr_assert_eq(session_finish(&run), -SIGTERM);
}

// The file may have no name, so it is looked for among those that the program has open.
static bool has_partial_file(pid_t child, off_t full_size) {
    bool found = false;
    for (int32_t descriptor = 3; descriptor < 32; descriptor++) {
        char path[64];
        struct stat file;
        (void)snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)child, descriptor);
        found |= stat(path, &file) == 0 && file.st_size >= full_size / 100 && file.st_size < full_size &&
                 lstat(path, &file) == 0 && (file.st_mode & S_IWUSR) != 0; // open for writing
    }
    return found;
}

// Lets the program run in short steps. True if it now stands still with part of the file written.
static bool stop_within_write(pid_t child, off_t full_size) {
    for (;;) {
        siginfo_t state;
        cr_assert(kill(child, SIGSTOP) == 0 &&
                  waitid(P_PID, child, &state, WSTOPPED | WEXITED | WNOWAIT) == 0);
        if (state.si_code != CLD_STOPPED || has_partial_file(child, full_size)) {
            return state.si_code == CLD_STOPPED;
        }
        cr_assert_eq(kill(child, SIGCONT), 0);
        (void)usleep(500);
    }
}

static void assert_old_file_survives(int signal_number, const char *flags) {
    char command[128];
    (void)snprintf(command, sizeof command, "exec limn render wedge.obj --size 1500x1500 --samples 1 %s",
                   flags);
    for (bool caught = false; !caught;) {
        assert_runs("echo old >a0.pfm; ln -sf /dev/null a1.pfm");
        const int32_t files = test_count_files(test_path(""));
        const pid_t child = shell_start(command);
        caught = stop_within_write(child, (off_t)1500 * 1500 * 12);
        cr_assert(kill(child, signal_number) == 0 && kill(child, SIGCONT) == 0);
        cr_assert_eq(shell_finish(child).status, caught ? -signal_number : 0);
        cr_assert_eq(strcmp(test_read_text(test_path("a0.pfm")), "old\n") == 0, caught);
        cr_assert_eq(test_count_files(test_path("")), files);
    }
}

Test(terminal, ctrl_c_while_writing_keeps_the_old_file, .timeout = 120) {
    assert_old_file_survives(SIGINT, "-o a0.pfm");
}

Test(terminal, ctrl_c_while_another_thread_writes_keeps_the_old_file, .timeout = 120) {
    assert_old_file_survives(SIGINT, "--threads 2 --turntable --frames 2 -o 'a{frame}.pfm'");
}

Test(terminal, a_kill_while_writing_leaves_no_trace, .timeout = 120) {
    const int unnamed = open(test_path(""), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (unnamed < 0) {
        skip_test("this file system has no unnamed files");
    }
    (void)close(unnamed);
    assert_old_file_survives(SIGKILL, "-o a0.pfm");
}
