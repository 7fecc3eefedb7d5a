// What the ranks of limn-mpi say to each other. Rank 0, the manager, gives orders, and a worker answers each
// but STOP with one message. All ranks run the same program on one kind of machine, so structs travel as
// bytes.
#ifndef CLUSTER_POST_H
#define CLUSTER_POST_H

#include "cli/shoot.h"

enum {
    MANAGER = 0 // its rank
};

typedef enum order_kind {
    ORDER_STOP,    // also in the middle of another order, which still gets its answer
    ORDER_RUN,     // do all that one input needs
    ORDER_SAVE,    // draw a whole frame, and write its file
    ORDER_DRAW,    // draw a part, and keep it
    ORDER_DELIVER, // answer with the pixels of that part, instead of a report
} order_kind;

typedef struct work_order {
    order_kind kind;
    int32_t input; // its place on the command line
    // What the manager made of the input, which the worker must find too.
    int32_t frames, warning_count;
    limn_rect region;
    frame_part part;
} work_order;

typedef struct work_report {
    bool ok;
    limn_error error;
    limn_render_stats drawn;
    double write_ms;
} work_report;

// Those that wait do so asleep, since MPI's own waiting would keep a core busy that others could draw with.
void post_order(int32_t worker, const work_order *order);
work_order await_order(void);
bool order_is_waiting(void);

// Nothing waits for a report to be taken, so that it can cross a STOP. It must last until the next order.
void post_report(const work_report *report);
bool report_is_waiting(void);
// Gives the rank that it came from.
int32_t await_report(work_report *report);

void post_pixels(const limn_image *image);
// The image has the part's size.
void await_pixels(int32_t worker, limn_image *image);

#endif
