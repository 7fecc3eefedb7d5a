#include "formats/table.h"

#include "base/hash.h"

#include <string.h>

struct table_entry {
    const void *key; // NULL where the entry is free
    size_t size;
    uint32_t value;
};

// The entry with this key, or the free one where it belongs. `capacity` is a power of two.
static table_entry *probe(table_entry *entries, size_t capacity, const void *key, size_t size) {
    for (size_t i = hash_bytes(key, size);; i++) {
        table_entry *entry = &entries[i & (capacity - 1)];
        if (entry->key == NULL || (entry->size == size && memcmp(entry->key, key, size) == 0)) {
            return entry;
        }
    }
}

static bool table_grow(limn_context *context, table *map, limn_error *error) {
    const size_t capacity = map->capacity > 0 ? map->capacity * 2 : 16;
    table_entry *entries = memory_zeroed(context, capacity, sizeof *entries, error);
    if (entries == NULL) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        const table_entry *old = &map->entries[i];
        if (old->key != NULL) {
            *probe(entries, capacity, old->key, old->size) = *old;
        }
    }
    memory_free(context, map->entries);
    map->entries = entries;
    map->capacity = capacity;
    return true;
}

uint32_t *table_slot(limn_context *context, table *map, const void *key, size_t size, limn_error *error) {
    if (map->count * 2 >= map->capacity && !table_grow(context, map, error)) {
        return NULL;
    }
    table_entry *entry = probe(map->entries, map->capacity, key, size);
    if (entry->key == NULL) {
        void *copy = arena_allocate(context, &map->keys, size, error);
        if (copy == NULL) {
            return NULL;
        }
        *entry = (table_entry){memcpy(copy, key, size), size, 0};
        map->count++;
    }
    return &entry->value;
}

void table_free(limn_context *context, table *map) {
    memory_free(context, map->entries);
    arena_free(context, &map->keys);
    *map = (table){0};
}
