// The flags of `limn render`, for whatever takes them.
#ifndef CLI_RENDER_OPTIONS_H
#define CLI_RENDER_OPTIONS_H

#include "cli/sequence.h"

#include <limn/limn.h>

enum {
    FORMAT_Y4M = LIMN_FILE_PFM + 1
};

// Zero is the default everywhere. Strings point into the arguments.
typedef struct render_options {
    limn_context_desc context;
    limn_load_desc load;
    limn_render_desc frame;
    limn_save_desc save;
    const char *output, *stats; // patterns, in which {name} is still to be filled in
    const char *shader;
    int32_t format; // a limn_file_type, or FORMAT_Y4M
    int32_t repeat, frames, strip_height;
    frame_rate rate;
    frame_range range;
    bool skip_existing;
} render_options;

extern const option FRAME_OPTIONS[];  // those that decide the picture
extern const option RENDER_OPTIONS[]; // all

// Changes the settings that the arguments name, and checks that the result makes sense as a whole.
bool render_options_parse(arguments *line, render_options *options, limn_error *error);

// `limn view` takes the same flags, less those about files to write.
typedef struct view_options {
    render_options render;
    int32_t benchmark_frames;
} view_options;

extern const option VIEW_OPTIONS[];

// Leaves one operand, unless the help was asked for.
bool view_options_parse(arguments *line, view_options *options, limn_error *error);

#endif
