// "Did you mean": finding the known name that a mistyped word was meant to be.
#ifndef CLI_SUGGEST_H
#define CLI_SUGGEST_H

#include <stddef.h>

// Start with only `word` set, and offer each known name.
typedef struct suggestion {
    const char *word;
    char name[64]; // the nearest so far; empty while none is near
    size_t distance;
} suggestion;

void suggestion_offer(suggestion *best, const char *name, size_t length);

#endif
