// All memory comes from the context's allocator, aligned to a cache line and so to any vector.
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

enum {
    CACHE_LINE = 64,
    READ_AHEAD =
        16, // bytes past a block that are safe to read, so that its last item can be loaded as a vector
};

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// These set `error` and return NULL when the allocator refuses or count * size overflows.
void *memory_allocate(limn_context *context, size_t count, size_t size, limn_error *error);
void *memory_zeroed(limn_context *context, size_t count, size_t size, limn_error *error);
void *memory_copy(limn_context *context, const void *source, size_t count, size_t size, limn_error *error);
char *memory_copy_string(limn_context *context, const char *text, limn_error *error);
void memory_free(limn_context *context, const void *memory);

// A growing array; all zero is empty. Free it with memory_free(context, array.items).
#define ARRAY(type)                                                                                          \
    struct {                                                                                                 \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                        \
        size_t count, capacity;                                                                              \
    }

// Makes room for `needed` items in all. A failure leaves the array as it was.
#define array_reserve(context, array, needed, error)                                                         \
    ((size_t)(needed) <= (array)->capacity ||                                                                \
     ((array)->items =                                                                                       \
          memory_grow(context, (array)->items, &(array)->capacity, needed, sizeof *(array)->items, error),   \
      (size_t)(needed) <= (array)->capacity))

#define array_push(context, array, item, error)                                                              \
    (array_reserve(context, array, (array)->count + 1, error) &&                                             \
     ((array)->items[(array)->count++] = (item), true))

// Returns the larger block, or the old one with `capacity` unchanged.
void *memory_grow(limn_context *context, void *items, size_t *capacity, size_t needed, size_t size,
                  limn_error *error);

// Many allocations with one lifetime. All zero is empty.
typedef struct arena_block arena_block;
typedef struct arena {
    arena_block *first, *current;
    size_t used; // of the current block
} arena;

void *arena_allocate(limn_context *context, arena *memory, size_t size, limn_error *error);
char *arena_copy_string(limn_context *context, arena *memory, const char *text, limn_error *error);
// Forgets the allocations but keeps the blocks, so that the next frame touches no new pages.
void arena_reset(arena *memory);
void arena_free(limn_context *context, arena *memory);

#endif
