// Traces a workload with Intel's Embree 3, at its default quality and without its slower watertight mode.
#ifndef PEERS_EMBREE_H
#define PEERS_EMBREE_H

#include "support/workloads.h"

// Makes the one device, and returns its version.
const char *embree_start(int32_t threads);
void embree_stop(void);

// Replaces the scene, and returns the milliseconds that building its hierarchy took.
double embree_build(const workload *work);

// Like limn_trace_closest on a full batch, one ray or 16 rays a call. Barycentrics are left out.
void embree_trace_singly(const limn_ray_batch *rays, limn_hit_batch *hits, bool coherent);
void embree_trace_packets(const limn_ray_batch *rays, limn_hit_batch *hits);

#endif
