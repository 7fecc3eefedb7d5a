// The helpers return 0 or an errno value.
#include "base/write.h"

#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40, // as in Linux
    MAX_TEMPORARY_NAMES = 10000,
    PIECE_SIZE = 1 << 20, // between two looks for a signal
};

// Whether a signal waits that will end the process once the caller's own mask is back.
static bool is_interrupted(const sigset_t *callers_mask) {
    static const int ending[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, 0};
    sigset_t pending;
    (void)sigpending(&pending);
    for (const int *number = ending; *number != 0; number++) {
        struct sigaction action;
        if (sigismember(&pending, *number) && !sigismember(callers_mask, *number) &&
            sigaction(*number, NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            return true;
        }
    }
    return false;
}

static int write_all(const file_writer *file, const uint8_t *data, size_t size) {
    while (size > 0) {
        const ssize_t written = write(file->descriptor, data, MIN(size, PIECE_SIZE));
        if (written > 0 && file->replaces && is_interrupted(&file->callers_mask)) {
            return EINTR;
        }
        if (written > 0) {
            data += written;
            size -= written;
        } else if (written == 0) {
            return ENOSPC;
        } else if (errno == EAGAIN) { // an inherited pipe may be non-blocking
            (void)poll(&(struct pollfd){.fd = file->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static int copy_all(int source, const file_writer *file) {
    uint8_t piece[1 << 16];
    for (off_t offset = 0;;) {
        const ssize_t size = pread(source, piece, sizeof piece, offset);
        const int problem = size < 0 ? errno : write_all(file, piece, size);
        if (size == 0 || problem != 0) {
            return problem;
        }
        offset += size;
    }
}

// Puts `name` in the place of the path's last component, or of the whole path if `name` is absolute.
static int replace_name(char path[PATH_MAX], const char *name) {
    const char *slash = name[0] == '/' ? NULL : strrchr(path, '/');
    const size_t kept = slash != NULL ? slash + 1 - path : 0;
    if (kept + strlen(name) >= PATH_MAX) {
        return ENAMETOOLONG;
    }
    memcpy(path + kept, name, strlen(name) + 1);
    return 0;
}

// Such as /dev/stdout leads to. Even with a file behind it, replacing that would cut off whoever opened it.
static bool names_a_descriptor(const char *path) {
    return strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
           strncmp(path, "/proc/", strlen("/proc/")) == 0;
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
static int follow_links(const char *path, char target[PATH_MAX]) {
    int problem = replace_name(target, path);
    for (int32_t links = 0; problem == 0 && !names_a_descriptor(target); links++) {
        char link[PATH_MAX] = "";
        if (readlink(target, link, sizeof link - 1) < 0) {
            return 0;
        }
        problem = links < MAX_LINKS ? replace_name(target, link) : ELOOP;
    }
    return problem;
}

// Makes a file at `path` unless there is one.
typedef int file_maker(file_writer *file, const char *path, mode_t mode);

static int create_named(file_writer *file, const char *path, mode_t mode) {
    file->descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    return file->descriptor < 0 ? errno : 0;
}

static int link_unnamed(file_writer *file, const char *path, mode_t mode) {
    (void)mode;
    char self[64];
    (void)snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
}

// In the target's own folder, since a rename cannot cross file systems.
static int take_temporary_name(file_writer *file, file_maker *make, mode_t mode) {
    int problem = EEXIST;
    for (int32_t attempt = 0; problem == EEXIST && attempt < MAX_TEMPORARY_NAMES; attempt++) {
        char name[64];
        (void)snprintf(name, sizeof name, ".limn-%d-%d.tmp", (int)getpid(), attempt);
        memcpy(file->temporary, file->target, sizeof file->temporary);
        problem = replace_name(file->temporary, name);
        problem = problem != 0 ? problem : make(file, file->temporary, mode);
    }
    if (problem != 0) {
        file->temporary[0] = '\0';
    }
    return problem;
}

// A file without a name vanishes with the process, even after SIGKILL. Not every file system has those.
static int create_temporary(file_writer *file, mode_t mode) {
    char folder[PATH_MAX];
    memcpy(folder, file->target, sizeof folder);
    file->descriptor =
        replace_name(folder, ".") == 0 ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode) : -1;
    return file->descriptor >= 0 ? 0 : take_temporary_name(file, create_named, mode);
}

static void remove_temporary(file_writer *file) {
    if (file->temporary[0] != '\0') {
        (void)unlink(file->temporary);
        file->temporary[0] = '\0';
    }
}

// As far as we may: only root can give a file away, and some file systems have no permissions.
static void copy_access(int descriptor, const struct stat *old) {
    const bool same_group =
        fchown(descriptor, old->st_uid, old->st_gid) == 0 || fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    // A different group gets no more than everyone had.
    const mode_t group = same_group ? old->st_mode & S_IRWXG : (old->st_mode & S_IRWXO) << 3;
    (void)fchmod(descriptor, (old->st_mode & (S_IRWXU | S_IRWXO)) | group);
}

static int open_temporary(file_writer *file, const struct stat *old) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &file->callers_mask);
    const int problem = create_temporary(file, old != NULL ? 0600 : 0666);
    file->replaces = problem == 0;
    if (problem != 0) {
        pthread_sigmask(SIG_SETMASK, &file->callers_mask, NULL);
    } else if (old != NULL) {
        copy_access(file->descriptor, old);
    }
    return problem;
}

static bool is_replaceable(const char *target) {
    struct stat status;
    return !names_a_descriptor(target) && (stat(target, &status) != 0 || S_ISREG(status.st_mode));
}

// For where a link cannot be made, as without /proc.
static int copy_unnamed(file_writer *file) {
    const int unnamed = file->descriptor;
    struct stat status;
    int problem = fstat(unnamed, &status) == 0 ? take_temporary_name(file, create_named, 0600) : errno;
    if (problem != 0) {
        file->descriptor = unnamed;
        return problem;
    }
    copy_access(file->descriptor, &status);
    problem = copy_all(unnamed, file);
    (void)close(unnamed);
    return problem;
}

static int open_path(file_writer *file) {
    const int problem = follow_links(file->path, file->target);
    if (problem != 0) {
        return problem;
    }
    struct stat old;
    const bool exists = stat(file->target, &old) == 0;
    if (!is_replaceable(file->target)) {
        file->descriptor = open(file->target, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
        return file->descriptor < 0 ? errno : 0;
    }
    // A rename would get round a file's write protection.
    if (exists && faccessat(AT_FDCWD, file->target, W_OK, AT_EACCESS) != 0) {
        return errno;
    }
    return open_temporary(file, exists ? &old : NULL);
}

static bool is_standard_output(const file_writer *file) {
    return strcmp(file->path, "-") == 0;
}

static bool check_problem(const file_writer *file, int problem, limn_error *error) {
    return problem == 0 || fail(error, LIMN_ERROR_IO, "%s: cannot write: %s",
                                is_standard_output(file) ? "standard output" : file->path, strerror(problem));
}

bool file_open(file_writer *file, const char *path, limn_error *error) {
    *file = (file_writer){.path = path, .descriptor = STDOUT_FILENO};
    return is_standard_output(file) || check_problem(file, open_path(file), error);
}

bool file_put(file_writer *file, const void *data, size_t size, limn_error *error) {
    return check_problem(file, write_all(file, data, size), error);
}

bool file_close(file_writer *file, bool complete, limn_error *error) {
    const bool needs_name = complete && file->replaces && file->temporary[0] == '\0';
    int problem = needs_name && take_temporary_name(file, link_unnamed, 0) != 0 ? copy_unnamed(file) : 0;
    // A network file system may report a full disk only on closing.
    if (!is_standard_output(file) && close(file->descriptor) != 0 && problem == 0) {
        problem = errno;
    }
    if (file->replaces) {
        if (complete && problem == 0 && rename(file->temporary, file->target) != 0) {
            problem = errno;
        }
        if (!complete || problem != 0) {
            remove_temporary(file);
        }
        pthread_sigmask(SIG_SETMASK, &file->callers_mask, NULL);
    }
    return complete && check_problem(file, problem, error);
}

bool limn_write_file(const char *path, const void *data, size_t size, limn_error *error) {
    file_writer file;
    return check_given("path", path, error) && file_open(&file, path, error) &&
           file_close(&file, file_put(&file, data, size, error), error);
}

// Beside the target if that is a file, since the folder for temporary files is often small, or in memory.
static int place_spool(file_writer *spool) {
    const int problem = follow_links(spool->path, spool->target);
    if (problem != 0) {
        return problem;
    }
    if (!is_standard_output(spool) && is_replaceable(spool->target)) {
        return faccessat(AT_FDCWD, spool->target, W_OK, AT_EACCESS) == 0 || errno == ENOENT ? 0 : errno;
    }
    const char *folder = getenv("TMPDIR");
    spool->path = folder != NULL && folder[0] != '\0' ? folder : P_tmpdir;
    return snprintf(spool->target, PATH_MAX, "%s/", spool->path) < PATH_MAX ? 0 : ENAMETOOLONG;
}

bool spool_open(file_writer *spool, const char *path, limn_error *error) {
    *spool = (file_writer){.path = path};
    int problem = place_spool(spool);
    problem = problem != 0 ? problem : open_temporary(spool, NULL);
    if (problem == 0) {
        remove_temporary(spool);
        spool->replaces = false;
        pthread_sigmask(SIG_SETMASK, &spool->callers_mask, NULL);
    }
    return check_problem(spool, problem, error);
}

bool spool_seek(const file_writer *spool, size_t offset, limn_error *error) {
    return check_problem(spool, lseek(spool->descriptor, (off_t)offset, SEEK_SET) < 0 ? errno : 0, error);
}

bool spool_deliver(const file_writer *spool, const char *path, limn_error *error) {
    file_writer file;
    return file_open(&file, path, error) &&
           file_close(&file, check_problem(&file, copy_all(spool->descriptor, &file), error), error);
}
