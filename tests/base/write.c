#include "support/files.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void write_text(const char *path, const char *text) {
    limn_error error;
    cr_assert(limn_write_file(path, text, strlen(text), &error), "%s", error.message);
}

static void assert_refused(const char *path, const char *cause) {
    limn_error error;
    cr_assert_not(limn_write_file(path, "0123456789", 10, &error));
    cr_assert_eq(error.status, LIMN_ERROR_IO);
    assert_contains(error.message, path);
    assert_contains(error.message, cause);
}

static mode_t mode_of(const char *path) {
    struct stat status;
    cr_assert_eq(lstat(path, &status), 0);
    return status.st_mode;
}

Test(write, a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode) {
    const char *path = test_path("out");
    umask(027);
    write_text(path, "the first");
    cr_assert_eq(mode_of(path), S_IFREG | 0640);
    cr_assert_eq(chmod(path, 0666), 0);
    write_text(path, "next");
    cr_assert_eq(mode_of(path), S_IFREG | 0666);
    cr_assert_str_eq(test_read_text(path), "next");
    cr_assert_eq(test_count_files(test_path("")), 1);
}

Test(write, links_are_written_through_even_when_they_dangle) {
    cr_assert_eq(symlink("../b/second", test_path("a/first")), 0);
    cr_assert_eq(symlink(test_path("c/file"), test_path("b/second")), 0);
    write_text(test_path("a/first"), "made");
    write_text(test_path("a/first"), "replaced");
    cr_assert(S_ISLNK(mode_of(test_path("a/first"))) && S_ISLNK(mode_of(test_path("b/second"))));
    cr_assert_str_eq(test_read_text(test_path("c/file")), "replaced");
}

Test(write, the_longest_name_works) {
    char name[256] = "";
    memset(name, 'n', 255);
    write_text(test_path(name), "long");
    cr_assert_str_eq(test_read_text(test_path(name)), "long");
}

Test(write, pipes_and_descriptors_are_written_directly) {
    cr_assert_eq(mkfifo(test_path("pipe"), 0600), 0);
    const int reader = open(test_path("pipe"), O_RDONLY | O_NONBLOCK);
    write_text(test_path("pipe"), "piped");
    char received[16] = "";
    cr_assert_eq(read(reader, received, sizeof received - 1), 5);
    cr_assert_str_eq(received, "piped");

    char path[32];
    (void)snprintf(path, sizeof path, "/dev/fd/%d",
                   open(test_write_text("log", "old, "), O_WRONLY | O_APPEND));
    write_text(path, "new");
    cr_assert_str_eq(test_read_text(test_path("log")), "old, new");
}

Test(write, failures_name_the_file_and_the_cause) {
    assert_refused("/dev/full", "No space left");
    assert_refused(test_path(""), "Is a directory");
    cr_assert_eq(symlink("absent/file", test_path("nowhere")), 0);
    assert_refused(test_path("nowhere"), "No such file");
    cr_assert_eq(symlink("loop", test_path("loop")), 0);
    assert_refused(test_path("loop"), "symbolic links");
}

// Gives the wait status of a process whose write runs into a file size limit halfway.
static int write_past_limit(const char *path, void (*on_signal)(int)) {
    const pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGXFSZ, on_signal);
        (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){5, 5});
        _exit(limn_write_file(path, "0123456789", 10, NULL) ? 0 : 2);
    }
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return status;
}

Test(write, neither_a_failure_nor_a_fatal_signal_leaves_a_trace) {
    const char *path = test_write_text("out", "old");
    const int failure = write_past_limit(path, SIG_IGN);
    cr_assert(WIFEXITED(failure) && WEXITSTATUS(failure) == 2);
    const int death = write_past_limit(path, SIG_DFL);
    cr_assert(WIFSIGNALED(death) && WTERMSIG(death) == SIGXFSZ);
    cr_assert_str_eq(test_read_text(path), "old");
    cr_assert_eq(test_count_files(test_path("")), 1);
}

Test(write, a_write_protected_file_stays) {
    const char *path = test_write_text("out", "old");
    cr_assert(chmod(path, 0444) == 0 && chmod(test_path(""), 0777) == 0);
    const uid_t user = geteuid();
    if (user == 0 && seteuid(65534) != 0) {
        skip_test("root may write any file, and cannot become another user here");
    }
    assert_refused(path, "Permission denied");
    cr_assert_eq(seteuid(user), 0);
    cr_assert_str_eq(test_read_text(path), "old");
}

// A chroot into the test's folder hides /proc, through which an unnamed file gets its name.
Test(write, works_without_proc) {
    const char *path = test_write_text("out", "old");
    const char *folder = test_path("");
    cr_assert_eq(chmod(path, 0640), 0);
    const pid_t child = fork();
    if (child == 0) {
        _exit(chroot(folder) != 0 ? 1 : limn_write_file("/out", "new", 3, NULL) ? 0 : 2);
    }
    int status = 0;
    cr_assert(waitpid(child, &status, 0) == child && WIFEXITED(status));
    if (WEXITSTATUS(status) == 1) {
        skip_test("chroot is not allowed here");
    }
    cr_assert_str_eq(test_read_text(path), "new");
    cr_assert_eq(mode_of(path), S_IFREG | 0640);
    cr_assert_eq(test_count_files(folder), 1);
}
