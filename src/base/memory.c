#include "base/memory.h"

#include "base/context.h"

#include <string.h>

void *memory_allocate(limn_context *context, size_t count, size_t size, limn_error *error) {
    size_t bytes = 0;
    unsigned char *block = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes < PTRDIFF_MAX - (size_t)2 * CACHE_LINE) {
        block = context->allocator.allocate(context->allocator.user, bytes + CACHE_LINE + READ_AHEAD);
    }
    if (block == NULL) {
        fail_memory(error);
        return NULL;
    }
    // The byte before the aligned address tells memory_free how far back the block starts.
    const size_t padding = CACHE_LINE - (uintptr_t)block % CACHE_LINE;
    block[padding - 1] = (unsigned char)padding;
    return block + padding;
}

void memory_free(limn_context *context, const void *memory) {
    if (memory != NULL) {
        unsigned char *aligned = (unsigned char *)memory;
        context->allocator.release(context->allocator.user, aligned - aligned[-1]);
    }
}

void *memory_zeroed(limn_context *context, size_t count, size_t size, limn_error *error) {
    void *memory = memory_allocate(context, count, size, error);
    return memory != NULL ? memset(memory, 0, count * size) : NULL;
}

void *memory_copy(limn_context *context, const void *source, size_t count, size_t size, limn_error *error) {
    void *memory = memory_allocate(context, count, size, error);
    return memory != NULL && count > 0 ? memcpy(memory, source, count * size) : memory;
}

char *memory_copy_string(limn_context *context, const char *text, limn_error *error) {
    return memory_copy(context, text, strlen(text) + 1, 1, error);
}

void *memory_grow(limn_context *context, void *items, size_t *capacity, size_t needed, size_t size,
                  limn_error *error) {
    const size_t doubled = *capacity * 2 + 8;
    const size_t larger_capacity = needed > doubled ? needed : doubled;
    void *larger = memory_allocate(context, larger_capacity, size, error);
    if (larger == NULL) {
        return items;
    }
    if (items != NULL) {
        memcpy(larger, items, *capacity * size);
        memory_free(context, items);
    }
    *capacity = larger_capacity;
    return larger;
}

enum {
    FIRST_BLOCK_SIZE = 1 << 16,
    LARGEST_BLOCK_SIZE = 1 << 22,
};

struct arena_block {
    arena_block *next;
    size_t size;
    _Alignas(CACHE_LINE) unsigned char bytes[];
};

// Moves on to a block with room for `size` bytes, appending one if no spare block has it.
static bool arena_advance(limn_context *context, arena *memory, size_t size, limn_error *error) {
    arena_block **link = memory->current != NULL ? &memory->current->next : &memory->first;
    while (*link != NULL && (*link)->size < size) {
        link = &(*link)->next;
    }
    if (*link == NULL) {
        size_t block_size = memory->current != NULL ? memory->current->size * 2 : FIRST_BLOCK_SIZE;
        block_size = block_size < LARGEST_BLOCK_SIZE ? block_size : LARGEST_BLOCK_SIZE;
        block_size = block_size > size ? block_size : size;
        *link = memory_allocate(context, 1, sizeof(arena_block) + block_size, error);
        if (*link == NULL) {
            return false;
        }
        (*link)->next = NULL;
        (*link)->size = block_size;
    }
    memory->current = *link;
    memory->used = 0;
    return true;
}

void *arena_allocate(limn_context *context, arena *memory, size_t size, limn_error *error) {
    if (size > PTRDIFF_MAX) {
        fail_memory(error);
        return NULL;
    }
    const size_t rounded = (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    const bool fits = memory->current != NULL && rounded <= memory->current->size - memory->used;
    if (!fits && !arena_advance(context, memory, rounded, error)) {
        return NULL;
    }
    memory->used += rounded;
    return memory->current->bytes + memory->used - rounded;
}

char *arena_copy_string(limn_context *context, arena *memory, const char *text, limn_error *error) {
    const size_t size = strlen(text) + 1;
    char *copy = arena_allocate(context, memory, size, error);
    return copy != NULL ? memcpy(copy, text, size) : NULL;
}

void arena_reset(arena *memory) {
    memory->current = NULL;
    memory->used = 0;
}

void arena_free(limn_context *context, arena *memory) {
    while (memory->first != NULL) {
        arena_block *next = memory->first->next;
        memory_free(context, memory->first);
        memory->first = next;
    }
    arena_reset(memory);
}
