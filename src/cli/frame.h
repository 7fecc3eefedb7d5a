// What the commands that draw a frame for a file have in common.
#ifndef CLI_FRAME_H
#define CLI_FRAME_H

#include <limn/limn.h>

// The pixels that lose nothing which such a file can hold.
limn_format frame_format_for(limn_file_type type, limn_render_pass pass);

// After a frame is drawn: tells of an empty picture, and of options that had no effect.
void frame_warn_of_surprises(const limn_render_desc *frame, const limn_scene *scene,
                             const limn_render_stats *stats, void (*warn)(void *user, const char *message),
                             void *user);

#endif
