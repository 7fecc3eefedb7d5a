#include "support/samples.h"

#include "support/support.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void test_keep_sample(const char *name, const void *data, size_t size) {
    static int32_t count; // some tests write thousands of damaged copies
    const char *folder = getenv("LIMN_SAMPLES");
    if (folder != NULL && size <= 8192 && count < 200) {
        const char *slash = strrchr(name, '/');
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%s/%d-%03d-%s", folder, getpid(), count++,
                       slash != NULL ? slash + 1 : name);
        FILE *file = fopen(path, "wb");
        cr_assert(file != NULL && fwrite(data, 1, size, file) == size && fclose(file) == 0, "%s", path);
    }
}
