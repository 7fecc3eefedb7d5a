// The files that tests make are the seeds of `make fuzz`.
#ifndef SUPPORT_SAMPLES_H
#define SUPPORT_SAMPLES_H

#include <stddef.h>

// Copies a small file to the folder that the environment variable LIMN_SAMPLES names, if it is set.
void test_keep_sample(const char *name, const void *data, size_t size);

#endif
