// The checks that a TrueType font must pass before stb_truetype sees it.
#include "canvas/font.h"
#include "fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    limn_context *context = fuzz_begin(false);
    limn_error error = {0};
    uint32_t start = 0;
    uint32_t em = 0;
    const bool ok = font_check((bytes){(uint8_t *)data, size}, &start, &em, &error);
    fuzz_check_reading(ok, &error);
    fuzz_require(!ok || (start < size && em > 0), "a font must start in its file, and have a size",
                 "font_check");
    fuzz_end(context);
    return 0;
}
