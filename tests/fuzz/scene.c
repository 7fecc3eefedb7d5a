// Scene files.
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_model((fuzz_format){.path = "input.json", .may_grow = true}, data, size);
}
