#include "base/file.h"

#include "base/pool.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// A stream has no size to go by, and may have no end. No model comes from a device, but /dev/zero may be
// named.
static const size_t MAX_STREAM_MIB = 4096;
static const size_t MAX_DEVICE_MIB = 16;

enum {
    BLOCK_SIZE = 1 << 22
};

typedef struct block_reader {
    int descriptor;
    uint8_t *data;
} block_reader;

static bool read_block(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const block_reader *reader = user;
    const size_t start = index * BLOCK_SIZE;
    return pread(reader->descriptor, reader->data + start, BLOCK_SIZE, (off_t)start) == BLOCK_SIZE ||
           fail(error, LIMN_ERROR_IO, "cannot read a whole block");
}

// Copying a large file out of the system's cache is work for all cores. Gives how many bytes it has moved
// past; after any trouble that is 0, and the plain loop finds out what is wrong.
static size_t read_whole_blocks(limn_context *context, block_reader reader, size_t size) {
    const size_t count = size / BLOCK_SIZE;
    limn_error trouble;
    const bool ok = count > 1 && lseek(reader.descriptor, 0, SEEK_CUR) == 0 &&
                    pool_run(context, count, read_block, &reader, &trouble) &&
                    lseek(reader.descriptor, (off_t)(count * BLOCK_SIZE), SEEK_SET) > 0;
    return ok ? count * BLOCK_SIZE : 0;
}

bool file_read_descriptor(limn_context *context, int descriptor, const char *name, bytes *contents,
                          limn_error *error) {
    struct stat status = {0};
    const size_t expected = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
    const size_t most_mib =
        S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode) ? MAX_DEVICE_MIB : MAX_STREAM_MIB;
    ARRAY(uint8_t) buffer = {0};
    // Two spare bytes: one to see the end of the file with, one for the NUL.
    if (!array_reserve(context, &buffer, expected + 2, error)) {
        return fail_within(error, "%s", name);
    }
    buffer.count = read_whole_blocks(context, (block_reader){descriptor, buffer.items}, expected);
    while (array_reserve(context, &buffer, buffer.count + 2, error)) {
        const ssize_t got = read(descriptor, buffer.items + buffer.count, buffer.capacity - buffer.count - 1);
        if (got == 0) {
            buffer.items[buffer.count] = 0;
            *contents = (bytes){buffer.items, buffer.count};
            return true;
        }
        if (got < 0 && errno != EINTR) {
            fail(error, LIMN_ERROR_IO, "cannot read: %s", strerror(errno));
            break;
        }
        buffer.count += got > 0 ? got : 0;
        if (buffer.count > expected + (most_mib << 20)) {
            fail(error, LIMN_ERROR_LIMIT, "the stream is longer than %zu MiB", most_mib);
            break;
        }
    }
    memory_free(context, buffer.items);
    return fail_within(error, "%s", name);
}

bool file_read(limn_context *context, const char *path, bytes *contents, limn_error *error) {
    if (strcmp(path, "-") == 0) {
        return file_read_descriptor(context, STDIN_FILENO, file_display_name(path), contents, error);
    }
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor < 0) {
        return fail(error, LIMN_ERROR_IO, "%s: cannot open: %s", path, strerror(errno));
    }
    const bool ok = file_read_descriptor(context, descriptor, path, contents, error);
    (void)close(descriptor);
    return ok;
}

const char *file_display_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

const char *file_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot != NULL && strchr(dot, '/') == NULL ? dot + 1 : "";
}
