// The manifest of `limn check`, and with it the options of `limn render` and `limn diff`.
#include "cli/check/manifest.h"
#include "fuzz/harness.h"

#include <dirent.h>
#include <string.h>

typedef int entry_filter(const struct dirent *);
typedef int entry_order(const struct dirent **, const struct dirent **);

// NOLINTBEGIN(bugprone-reserved-identifier): the names that the linker's --wrap gives
int __real_scandir(const char *folder, struct dirent ***entries, entry_filter *filter, entry_order *order);
int __wrap_scandir(const char *folder, struct dirent ***entries, entry_filter *filter, entry_order *order);

// Keeps globs within the scratch folder.
int __wrap_scandir(const char *folder, struct dirent ***entries, entry_filter *filter, entry_order *order) {
    const bool inside = folder[0] != '/' && strstr(folder, "..") == NULL;
    return inside ? __real_scandir(folder, entries, filter, order) : -1;
}
// NOLINTEND(bugprone-reserved-identifier)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_write("input.json", data, size);
    limn_context *context = fuzz_begin(false);
    limn_error error = {0};
    manifest cases;
    const bool ok = manifest_read(context, "input.json", &cases, &error);
    // The program replaces control characters only as it prints.
    for (char *c = error.message; *c != '\0'; c++) {
        *c = (char)((uint8_t)*c < ' ' || *c == 0x7F ? '?' : *c);
    }
    fuzz_check_reading(ok, &error);
    if (ok) {
        (void)manifest_unused_references(&cases);
    }
    manifest_free(&cases);
    fuzz_end(context);
    return 0;
}
