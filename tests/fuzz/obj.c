// OBJ with its MTL, which the reader finds by the stem whatever the OBJ calls it.
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_model((fuzz_format){.path = "input.obj", .companion = "input.mtl"}, data, size);
}
