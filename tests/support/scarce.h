// Testing what happens when memory runs out, and how much of it is used.
#ifndef SUPPORT_SCARCE_H
#define SUPPORT_SCARCE_H

#include "support/support.h"

// Must free all that it allocates.
typedef bool scarce_work(limn_context *context, const void *user, limn_error *error);

// Fails each allocation of `work` in turn: on one thread that allocation alone, which shows a failure that is
// overlooked, and on two threads all later ones too. Each error must be LIMN_ERROR_MEMORY, and no run may
// leak.
void assert_survives_scarce_memory(scarce_work *work, const void *user);

// The same for drawing a scene.
void assert_render_survives_scarce_memory(const limn_scene *scene, limn_render_desc desc);

// `work` must fail with `cause` in its message, and never ask to hold more than so many MiB.
void assert_refused_within(size_t mib, scarce_work *work, const void *user, const char *cause);

#endif
