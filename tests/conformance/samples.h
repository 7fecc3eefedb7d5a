// The sample files, in the folder that LIMN_DATA names.
#ifndef CONFORMANCE_SAMPLES_H
#define CONFORMANCE_SAMPLES_H

#include "support/support.h"

// Valid until the next call.
const char *sample_path(const char *name);
// Fails the test with the loader's message.
limn_scene *load_sample(const char *name);

#endif
