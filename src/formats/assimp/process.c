#include "formats/assimp/process.h"

#include "base/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    CHILD_SOCKET = 3,
    // The child's limits: so much at least, and more for each MiB of the files that it reads.
    BASE_SECONDS = 10,
    SECONDS_A_MIB = 4,
    BASE_MIB = 224,
    MIB_A_MIB = 256,
    // Waiting uses no processor time, so the clock ends the child too, after this many times as long.
    PATIENCE = 30,
};

static bool send_all(int socket, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return false;
        }
        done += MAX(sent, 0);
    }
    return true;
}

static bool receive_all(int socket, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t received = recv(socket, (char *)data + done, size - done, 0);
        if (received == 0 || (received < 0 && errno != EINTR)) {
            return false;
        }
        done += MAX(received, 0);
    }
    return true;
}

static bool send_part(int socket, const void *data, uint64_t size) {
    return send_all(socket, &size, sizeof size) && send_all(socket, data, size);
}

void child_send(const void *items, size_t count, size_t size) {
    if (!send_part(CHILD_SOCKET, items, items != NULL ? count * size : 0)) {
        _exit(1);
    }
}

void child_send_text(const char *text) {
    child_send(text, strlen(text), 1);
}

void child_begin(record_kind kind) {
    child_send(&kind, 1, sizeof kind);
}

void child_fail(limn_status status, const char *format, ...) {
    limn_error error;
    va_list arguments;
    va_start(arguments, format);
    error_set_v(&error, status, format, arguments);
    va_end(arguments);
    child_begin(RECORD_FAILURE);
    child_send(&status, 1, sizeof status);
    child_send_text(error.message);
    _exit(1);
}

void *child_allocate(size_t count, size_t size) {
    void *memory = calloc(MAX(count, 1), MAX(size, 1));
    if (memory == NULL) {
        child_fail(LIMN_ERROR_LIMIT, "needs far more memory than a file of its size should");
    }
    return memory;
}

static void set_limit(int resource, uint64_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0) {
        limit.rlim_cur = MIN(value, limit.rlim_max);
        (void)setrlimit(resource, &limit);
    }
}

static void allow_for(parent_link *parent, size_t file_size) {
    parent->bytes_read += file_size;
    const uint64_t seconds = BASE_SECONDS + (parent->bytes_read * SECONDS_A_MIB >> 20);
    set_limit(RLIMIT_CPU, seconds);
    (void)alarm((unsigned)MIN(seconds * PATIENCE, INT32_MAX));
    if (parent->memory_at_start > 0) {
        set_limit(RLIMIT_AS,
                  parent->memory_at_start + ((uint64_t)BASE_MIB << 20) + parent->bytes_read * MIB_A_MIB);
    }
}

bytes child_ask_for(parent_link *parent, const char *name) {
    child_begin(RECORD_OPEN);
    child_send_text(name);
    uint64_t size = 0;
    if (!receive_all(CHILD_SOCKET, &size, sizeof size)) {
        _exit(1);
    }
    allow_for(parent, size);
    const bytes contents = {size > 0 ? child_allocate(size + 1, 1) : NULL, size};
    if (!receive_all(CHILD_SOCKET, contents.data, size)) {
        _exit(1);
    }
    return contents;
}

void child_forbid_opening(void) {
    set_limit(RLIMIT_NOFILE, 0);
}

// The size of the address space, which the child inherits; 0 if that cannot be told.
static uint64_t memory_in_use(void) {
    char pages[32] = "";
    const int descriptor = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return 0;
    }
    const bool known = read(descriptor, pages, sizeof pages - 1) > 0;
    (void)close(descriptor);
    return known ? strtoull(pages, NULL, 10) * sysconf(_SC_PAGESIZE) : 0;
}

// The child must not run the program's signal handlers, write to its streams, hold its files or outlive it.
static void detach_from_program(int socket) {
    sigset_t none;
    for (int number = 1; number < NSIG; number++) {
        if (signal(number, SIG_DFL) == SIG_IGN && number != SIGALRM && number != SIGXCPU) {
            (void)signal(number, SIG_IGN);
        }
    }
    (void)sigemptyset(&none);
    (void)sigprocmask(SIG_SETMASK, &none, NULL);
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    set_limit(RLIMIT_CORE, 0);
    if (dup2(socket, CHILD_SOCKET) < 0) {
        _exit(1);
    }
    const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    for (int stream = 0; stream < CHILD_SOCKET; stream++) {
        (void)(nowhere >= 0 ? dup2(nowhere, stream) : close(stream));
    }
#ifdef SYS_close_range
    (void)syscall(SYS_close_range, CHILD_SOCKET + 1, ~0U, 0);
#endif
}

bool process_start(process *child, model_file *file, const char *name, size_t stored_size) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return fail(file->error, LIMN_ERROR_IO, "cannot make a socket to Assimp: %s", strerror(errno));
    }
    *child = (process){.file = file, .id = fork(), .socket = ends[0]};
    if (child->id == 0) {
        (void)close(ends[0]);
        detach_from_program(ends[1]);
        parent_link parent = {.memory_at_start = memory_in_use()};
        allow_for(&parent, stored_size);
        import_model(&parent, name, file->contents);
    }
    if (child->id < 0) {
        error_set(file->error, LIMN_ERROR_IO, "cannot start a process for Assimp: %s", strerror(errno));
        (void)close(ends[0]);
    }
    (void)close(ends[1]);
    return child->id > 0;
}

void process_finish(process *child) {
    (void)shutdown(child->socket, SHUT_RDWR); // ends a child that has more to say
    (void)close(child->socket);
    arena_free(child->file->context, &child->parts);
    int status = 0;
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR) {
    }
    if (child->hung_up && WIFSIGNALED(status) &&
        (WTERMSIG(status) == SIGXCPU || WTERMSIG(status) == SIGALRM)) {
        error_set(child->file->error, LIMN_ERROR_LIMIT,
                  "Assimp did not finish reading it in time; the file is probably damaged");
    } else if (child->hung_up) {
        error_set(child->file->error, LIMN_ERROR_FORMAT,
                  "Assimp crashed while reading it; the file is probably damaged");
    }
}

static bool receive(process *child, void *data, size_t size) {
    if (!child->failed && !receive_all(child->socket, data, size)) {
        child->failed = child->hung_up = true;
    }
    return !child->failed;
}

static void expect_size(process *child, bool fits) {
    if (!fits && !child->failed) {
        child->failed = true;
        error_set(child->file->error, LIMN_ERROR_FORMAT, "Assimp gave data that contradicts itself");
    }
}

bytes process_take_bytes(process *child) {
    uint64_t size = 0;
    expect_size(child, receive(child, &size, sizeof size) && size < SIZE_MAX / 2);
    if (child->failed) {
        return (bytes){0};
    }
    uint8_t *data = arena_allocate(child->file->context, &child->parts, size + 1, child->file->error);
    child->failed = data == NULL;
    if (data == NULL || !receive(child, data, size)) {
        return (bytes){0};
    }
    data[size] = 0;
    return (bytes){data, size};
}

const char *process_take_text(process *child) {
    const bytes part = process_take_bytes(child);
    return part.data != NULL ? (const char *)part.data : "";
}

void *process_take_array(process *child, size_t count, size_t size) {
    const bytes part = process_take_bytes(child);
    expect_size(child, part.size == 0 || (size > 0 && part.size % size == 0 && part.size / size == count));
    return part.size > 0 && !child->failed ? part.data : NULL;
}

void process_take(process *child, void *value, size_t size) {
    uint64_t found = 0;
    expect_size(child, receive(child, &found, sizeof found) && found == size);
    if (!receive(child, value, size)) {
        memset(value, 0, size);
    }
}

void process_answer(process *child, bytes contents) {
    if (!child->failed && !send_part(child->socket, contents.data, contents.size)) {
        child->failed = child->hung_up = true;
    }
}
