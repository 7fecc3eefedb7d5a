// A hash table from keys, such as names, to numbers.
#ifndef FORMATS_TABLE_H
#define FORMATS_TABLE_H

#include "base/memory.h"

typedef struct table_entry table_entry;

// All zero is empty.
typedef struct table {
    table_entry *entries;
    size_t count, capacity;
    arena keys;
} table;

// The key's value, which is 0 for a new key and may be written until the next call. NULL when memory runs
// out.
uint32_t *table_slot(limn_context *context, table *map, const void *key, size_t size, limn_error *error);
void table_free(limn_context *context, table *map);

#endif
