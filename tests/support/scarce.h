// Testing what happens when memory runs out.
#ifndef SUPPORT_SCARCE_H
#define SUPPORT_SCARCE_H

#include "support/support.h"

// Must free all that it allocates.
typedef bool scarce_work(limn_context *context, const void *user, limn_error *error);

// Runs `work` with memory for no allocation, then for one, and so on until it succeeds. Each failure must
// be LIMN_ERROR_MEMORY, and no run may leak.
void assert_survives_scarce_memory(scarce_work *work, const void *user);

#endif
