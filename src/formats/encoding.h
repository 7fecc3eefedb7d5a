// Turns text as editors and exporters save it into the one form that readers know.
#ifndef FORMATS_ENCODING_H
#define FORMATS_ENCODING_H

#include "base/file.h"

// Rewrites `text`, perhaps into a new block, as UTF-8 with "\n" line ends and no byte-order mark or padding.
// Takes UTF-8, UTF-16 and UTF-32; a byte that is not valid UTF-8 is Windows-1252. A NUL inside is an error.
bool text_decode(limn_context *context, bytes *text, limn_error *error);

// The same for a copy of at most `size` bytes. Free `start` also after a failure.
bool text_decode_start(limn_context *context, const bytes *text, size_t size, bytes *start,
                       limn_error *error);

// Whether two strings differ only in case. Knows Latin-1, Greek and Cyrillic, and does not ask the locale.
bool text_equal_ignoring_case(const char *a, const char *b);

#endif
