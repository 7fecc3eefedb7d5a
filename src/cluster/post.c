// No call here checks for errors, since MPI's own handler ends the whole job with a message.
#include "cluster/post.h"

#include <mpi.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    TAG_ORDER,
    TAG_REPORT,
    TAG_PIXELS,
};

enum {
    SHORTEST_NAP_US = 10,
    LONGEST_NAP_US = 1000,
};

static bool is_waiting(int source, int tag) {
    int found = 0;
    MPI_Iprobe(source, tag, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
    return found != 0;
}

// Naps grow slowly, so that a message is late by a small share of the time that it took to come.
static int32_t await_bytes(int source, int tag, void *data, int size) {
    for (useconds_t nap = SHORTEST_NAP_US; !is_waiting(source, tag);
         nap = MIN(nap + nap / 8, LONGEST_NAP_US)) {
        (void)usleep(nap);
    }
    MPI_Status status;
    MPI_Recv(data, size, MPI_BYTE, source, tag, MPI_COMM_WORLD, &status);
    return status.MPI_SOURCE;
}

void post_order(int32_t worker, const work_order *order) {
    MPI_Send(order, sizeof *order, MPI_BYTE, worker, TAG_ORDER, MPI_COMM_WORLD);
}

work_order await_order(void) {
    work_order order;
    (void)await_bytes(MANAGER, TAG_ORDER, &order, sizeof order);
    return order;
}

bool order_is_waiting(void) {
    return is_waiting(MANAGER, TAG_ORDER);
}

void post_report(const work_report *report) {
    MPI_Request request;
    MPI_Isend(report, sizeof *report, MPI_BYTE, MANAGER, TAG_REPORT, MPI_COMM_WORLD, &request);
    MPI_Request_free(&request);
} // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): it does not know MPI_Request_free

bool report_is_waiting(void) {
    return is_waiting(MPI_ANY_SOURCE, TAG_REPORT);
}

int32_t await_report(work_report *report) {
    return await_bytes(MPI_ANY_SOURCE, TAG_REPORT, report, sizeof *report);
}

// MPI counts in an int, which is too small for the bytes of an image.
static MPI_Datatype row_type(const limn_image_desc *image) {
    MPI_Datatype row;
    MPI_Type_contiguous((int)image->stride, MPI_BYTE, &row);
    MPI_Type_commit(&row);
    return row;
}

void post_pixels(const limn_image *image) {
    const limn_image_desc *desc = limn_image_describe(image);
    MPI_Datatype row = row_type(desc);
    MPI_Send(desc->pixels, desc->height, row, MANAGER, TAG_PIXELS, MPI_COMM_WORLD);
    MPI_Type_free(&row);
}

void await_pixels(int32_t worker, limn_image *image) {
    const limn_image_desc *desc = limn_image_describe(image);
    MPI_Datatype row = row_type(desc);
    MPI_Recv(desc->pixels, desc->height, row, worker, TAG_PIXELS, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Type_free(&row);
}
