#include "support/support.h"

#include "base/memory.h"
#include "support/samples.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static limn_context *context;
static arena paths;
static char warnings[1 << 16];
static char folder[PATH_MAX];

static void collect_warning(void *user, const char *message) {
    (void)user;
    const size_t used = strlen(warnings);
    (void)snprintf(warnings + used, sizeof warnings - used, "%s\n", message);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position) {
    (void)status, (void)kind, (void)position;
    return remove(path);
}

static void clean_up(void) {
    if (folder[0] != '\0') {
        (void)nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
    arena_free(context, &paths);
    limn_context_destroy(context);
}

limn_context *test_context(void) {
    if (context == NULL) {
        limn_error error;
        context = limn_context_create(&(limn_context_desc){.warn = collect_warning}, &error);
        cr_assert_not_null(context, "%s", error.message);
        cr_assert_eq(atexit(clean_up), 0);
    }
    return context;
}

const char *test_warnings(void) {
    return warnings;
}

const char *test_path(const char *name) {
    if (folder[0] == '\0') {
        const char *temporary = getenv("TMPDIR");
        (void)snprintf(folder, sizeof folder, "%s/limn-test-XXXXXX", temporary != NULL ? temporary : "/tmp");
        cr_assert_not_null(mkdtemp(folder));
    }
    const size_t size = strlen(folder) + strlen(name) + 2;
    char *path = arena_allocate(test_context(), &paths, size, NULL);
    cr_assert_not_null(path);
    (void)snprintf(path, size, "%s/%s", folder, name);
    for (char *slash = strchr(path + strlen(folder) + 1, '/'); slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, 0777);
        *slash = '/';
    }
    return path;
}

const char *test_write(const char *name, const void *data, size_t size) {
    const char *path = test_path(name);
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file, "cannot write %s", path);
    cr_assert_eq(fwrite(data, 1, size, file), size);
    cr_assert_eq(fclose(file), 0);
    test_keep_sample(name, data, size);
    return path;
}

const char *test_write_text(const char *name, const char *text) {
    return test_write(name, text, strlen(text));
}

// The high half of Knuth's 64-bit linear congruential generator.
static void print_skip(const char *extent, const char *reason) {
    (void)fprintf(stderr, "Skipped %s%s/%s: %s\n", extent, criterion_current_test->category,
                  criterion_current_test->name, reason);
}

void skip_test(const char *reason) {
    print_skip("", reason);
    cr_skip_test("%s", reason);
}

void note_skipped_part(const char *reason) {
    print_skip("part of ", reason);
}

uint32_t test_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

double test_uniform(uint64_t *state, double low, double high) {
    return low + (high - low) * (test_random(state) / 4294967296.0);
}

void assert_near_at(const char *file, int32_t line, double actual, double expected, double tolerance) {
    if (!(actual >= expected - tolerance && actual <= expected + tolerance)) {
        cr_assert_fail("%s:%d: %.9g is not within %g of %.9g", file, line, actual, tolerance, expected);
    }
}
