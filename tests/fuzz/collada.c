// What limn reads of Collada before Assimp does, as text and in a zip archive.
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_model((fuzz_format){.path = "input.zae"}, data, size);
}
