// Memory for the many small things of a run, such as names and paths, which are all freed at its end.
#ifndef CLI_CHECK_POOL_H
#define CLI_CHECK_POOL_H

#include <stddef.h>

// Ends the program with a message if `memory` is NULL. That is for small things only: a picture that is too
// large for memory is just a broken case.
void *must(void *memory) __attribute__((returns_nonnull));

// All zero is empty.
typedef struct pool {
    struct pool_block *newest;
} pool;

void *pool_allocate(pool *memory, size_t size); // zeroed
char *pool_format(pool *memory, const char *format, ...) __attribute__((format(printf, 2, 3)));
void pool_free(pool *memory);

// All zero is empty. The items and the strings live in a pool.
typedef struct strings {
    char **items;
    size_t count, capacity;
} strings;

// Adds a copy.
void strings_add(pool *memory, strings *list, const char *text);

#endif
