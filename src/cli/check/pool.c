#include "cli/check/pool.h"

#include "cli/messages.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct pool_block {
    struct pool_block *older;
    max_align_t data[];
} pool_block;

void *must(void *memory) {
    if (memory == NULL) {
        exit(report_error(NULL, &(limn_error){LIMN_ERROR_MEMORY, "out of memory"}));
    }
    return memory;
}

void *pool_allocate(pool *memory, size_t size) {
    pool_block *block = must(calloc(1, sizeof *block + size));
    block->older = memory->newest;
    memory->newest = block;
    return block->data;
}

char *pool_format(pool *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    char *kept = memcpy(pool_allocate(memory, (size_t)length + 1), must(length >= 0 ? text : NULL), length);
    free(text);
    return kept;
}

void pool_free(pool *memory) {
    while (memory->newest != NULL) {
        pool_block *block = memory->newest;
        memory->newest = block->older;
        free(block);
    }
}

void strings_add(pool *memory, strings *list, const char *text) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        char **larger = pool_allocate(memory, list->capacity * sizeof *larger);
        list->items = list->count > 0 ? memcpy(larger, list->items, list->count * sizeof *larger) : larger;
    }
    list->items[list->count++] = pool_format(memory, "%s", text);
}
