// What the fuzz targets share. Each runs in a scratch folder of sample files, which run.sh fills.
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include "base/file.h"

// libFuzzer's interface. A target defines the first, and may define the next two.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t capacity, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

// Aborts, which libFuzzer records as a finding.
void fuzz_require(bool holds, const char *rule, const char *detail);

// A trial of one input. Its context has one thread, and an allocator that refuses what would slow the search.
// Unless the format `may_grow`, as a scene file's shapes do, asking for hundreds of megabytes is a finding.
limn_context *fuzz_begin(bool may_grow);
// After reading: an error must be one line that gives a cause, and must have come soon.
void fuzz_check_reading(bool ok, const limn_error *error);
// All memory must be back.
void fuzz_end(limn_context *context);

// An input may hold two files, parted by a line of scissors. Gives the size of the first.
size_t fuzz_first_size(const uint8_t *data, size_t size);
void fuzz_write(const char *path, const uint8_t *data, size_t size);

typedef struct fuzz_format {
    const char *path;
    const char *companion; // the name for the second file, if the format has one
    bool may_grow;
} fuzz_format;

// A whole trial of a model: it is loaded, and drawn as often as time allows.
int fuzz_model(fuzz_format format, const uint8_t *data, size_t size);

#endif
