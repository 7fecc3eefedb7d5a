// Helpers for putting things into buckets.
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

// FNV-1a, folded so that the low bits depend on every bit of the key.
static inline uint64_t hash_bytes(const void *key, size_t size) {
    uint64_t hash = UINT64_C(14695981039346656037);
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)key)[i]) * UINT64_C(1099511628211);
    }
    return hash ^ (hash >> 32);
}

// The middle step of a counting sort: each bucket's size becomes the place where it starts.
static inline void counts_to_starts(uint32_t *buckets, size_t count) {
    uint32_t start = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t size = buckets[i];
        buckets[i] = start;
        start += size;
    }
}

#endif
