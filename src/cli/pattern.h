// Names with placeholders, as in "thumbnails/{name}.png".
#ifndef CLI_PATTERN_H
#define CLI_PATTERN_H

#include "cli/messages.h"

typedef struct placeholder {
    const char *word; // with its braces; NULL ends a list
    const char *text;
    size_t length;
} placeholder;

// {name} as the input's name without folder or extension.
placeholder placeholder_for_input(const char *input);

// Whether the pattern has {frame}, with or without a width.
bool pattern_has_frame(const char *pattern);

// "{{" is a plain brace. {frame:04} is {frame} with zeros in front, to make 4 digits. Free the result, also
// on failure.
bool pattern_expand(const char *pattern, const placeholder *known, char **result, limn_error *error);

#endif
