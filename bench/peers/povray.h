// POV-Ray, run as a program.
#ifndef PEERS_POVRAY_H
#define PEERS_POVRAY_H

#include <limn/limn.h>

typedef enum povray_bounding {
    POVRAY_BOXES = 1,
    POVRAY_BSP_TREE = 2,
} povray_bounding;

// Makes a working folder that is removed at exit. Of `frame`, the size, max_depth and min_weight count.
void povray_start(int32_t threads, const limn_render_desc *frame);
// The scene for the runs that follow; NULL is an empty one.
void povray_load(const char *path);

// Draws without writing a file. Gives the trace time that POV-Ray reports, in milliseconds, which has no
// parsing or bounding in it.
double povray_trace(povray_bounding bounding);
limn_image *povray_picture(limn_context *context);
// Known after the first run.
const char *povray_version(void);

#endif
