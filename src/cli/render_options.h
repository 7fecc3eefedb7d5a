// The flags of `limn render`, for whatever takes them.
#ifndef CLI_RENDER_OPTIONS_H
#define CLI_RENDER_OPTIONS_H

#include "cli/options.h"

#include <limn/limn.h>

// Zero is the default everywhere. Strings point into the arguments.
typedef struct render_options {
    limn_context_desc context;
    limn_load_desc load;
    limn_render_desc frame;
    limn_save_desc save;
    const char *output, *stats; // patterns, in which {name} is still to be filled in
    int32_t repeat;
} render_options;

extern const option RENDER_OPTIONS[];

// Changes the settings that the arguments name, and checks that the result makes sense as a whole.
bool render_options_parse(arguments *line, render_options *options, limn_error *error);

#endif
