// STL, as text and binary.
#include "formats/stl/reader.h"
#include "fuzz/harness.h"

#include <string.h>

// Text of a megabyte or more has a reader of its own, which no input here is long enough to reach.
static void read_as_if_large(const uint8_t *data, size_t size) {
    limn_error error = {0};
    model_file file = {.context = fuzz_begin(false), .error = &error, .path = "input.stl"};
    file.contents = (bytes){memory_zeroed(file.context, size + 1, 1, NULL), size};
    memcpy(file.contents.data, data, size);
    const file_pieces pieces = stl_pieces_of(&file.contents);
    stl_triangles triangles = {0};
    (void)stl_ascii_read_pieces(&file, &pieces, &triangles);
    memory_free(file.context, triangles.positions);
    model_close(&file);
    fuzz_end(file.context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0) {
        read_as_if_large(data, size);
    }
    return fuzz_model((fuzz_format){.path = "input.stl"}, data, size);
}
