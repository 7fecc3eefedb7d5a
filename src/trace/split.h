// Dividing a run of items in two, which is all that building a hierarchy from the top down has to decide.
#ifndef TRACE_SPLIT_H
#define TRACE_SPLIT_H

#include "trace/bvh.h"

typedef struct item_run {
    bvh_box bounds;
    bvh_box centres; // around low + high of each item
    uint32_t first, count;
} item_run;

item_run run_measure(const bvh_box *items, uint32_t first, uint32_t count);

// Both take a run of two items or more, and leave some in each half.
void run_split_by_area(limn_context *context, bvh_box *items, item_run run, item_run halves[2]);
void run_split_by_count(const bvh_box *items, item_run run, item_run halves[2]);

#endif
