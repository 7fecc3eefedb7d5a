// The two things that a rank of limn-mpi can be.
#ifndef CLUSTER_RANKS_H
#define CLUSTER_RANKS_H

#include "cli/render_options.h"

// Plans the run, hands it out to ranks 1 to `workers`, and stops them. Without any it draws by itself.
// Gives the exit status.
int manager_run(const arguments *inputs, const render_options *options, int32_t workers);

// Serves the manager until that says to stop. Its errors are for the manager to print.
void worker_run(const arguments *inputs, const render_options *options);

#endif
