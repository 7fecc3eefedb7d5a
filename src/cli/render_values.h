// The kinds of value that only the render flags have, and writing flags back as text.
#ifndef CLI_RENDER_VALUES_H
#define CLI_RENDER_VALUES_H

#include "cli/options.h"

#include <limn/limn.h>

option_parser parse_size;   // the width and height of a limn_render_desc
option_parser parse_amount; // a float from 0 to `high`, or without limit if that is 0; 0 becomes LIMN_NONE
option_parser parse_factor; // a float, more than 0
option_parser parse_background; // a limn_background
option_parser parse_vector;     // a limn_vec3
option_parser parse_angle;      // a double in radians, from degrees
option_parser parse_seconds;    // a double, not negative; 0 becomes LIMN_NONE
option_parser parse_distance;   // a double, more than 0
option_parser parse_clip_plane; // one more of a limn_render_desc's clip_planes
option_parser parse_light_move; // one more of a limn_render_desc's moved_lights

// parse_vector stores 0,0,0 with a negative zero, which tells it from the default.
bool vector_was_given(limn_vec3 vector);

double radians_from_degrees(double degrees);

// Writes " --name VALUE" for each option whose field is not zero, for a shell to read. Parsing that gives the
// same settings to the bit.
void options_write(const option *table, const void *settings, FILE *stream);
// One word, quoted if a shell needs that.
void write_shell_word(const char *word, FILE *stream);

#endif
