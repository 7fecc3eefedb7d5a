#include "support/process.h"

#include "support/measure.h"

#include <dirent.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static char scratch[] = "/tmp/limn-bench-XXXXXX";

double time_apart(void *job) {
    process_job *task = job;
    int ends[2] = {-1, -1};
    (void)fflush(stdout);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    require(child >= 0, "cannot start a process");
    double ms = 0;
    if (child == 0) {
        ms = task->work(task->user);
        _exit(write(ends[1], &ms, sizeof ms) != sizeof ms);
    }
    int status = 0;
    struct rusage usage;
    require(wait4(child, &status, 0, &usage) == child && status == 0 &&
                read(ends[0], &ms, sizeof ms) == sizeof ms,
            "the measured process failed");
    (void)close(ends[0]);
    (void)close(ends[1]);
    task->megabytes = (double)usage.ru_maxrss * 1024 / 1e6;
    return ms;
}

static void remove_scratch_folder(void) {
    DIR *folder = opendir(scratch);
    for (const struct dirent *entry = NULL; folder != NULL && (entry = readdir(folder)) != NULL;) {
        (void)unlinkat(dirfd(folder), entry->d_name, 0);
    }
    if (folder != NULL) {
        (void)closedir(folder);
    }
    (void)remove(scratch);
}

void enter_scratch_folder(void) {
    require(mkdtemp(scratch) != NULL && chdir(scratch) == 0 && atexit(remove_scratch_folder) == 0,
            "cannot make a scratch folder");
}

int run_program(const char *const *words) {
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int status = 0;
    require(posix_spawn_file_actions_init(&actions) == 0 &&
                posix_spawn_file_actions_addopen(&actions, 1, "log", O_WRONLY | O_CREAT | O_TRUNC, 0600) ==
                    0 &&
                posix_spawn_file_actions_adddup2(&actions, 1, 2) == 0 &&
                posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ) == 0 &&
                waitpid(child, &status, 0) == child && WIFEXITED(status),
            "limn or its peer is missing, or crashed");
    (void)posix_spawn_file_actions_destroy(&actions);
    return WEXITSTATUS(status);
}
