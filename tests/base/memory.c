#include "base/memory.h"
#include "support/scarce.h"

Test(memory, blocks_are_aligned_and_overflow_is_refused) {
    limn_error error;
    for (size_t size = 0; size < 200; size++) {
        void *block = memory_allocate(test_context(), 1, size, &error);
        cr_assert(block != NULL && (uintptr_t)block % CACHE_LINE == 0);
        memory_free(test_context(), block);
    }
    cr_assert_null(memory_allocate(test_context(), SIZE_MAX / 2 + 2, 2, &error));
    cr_assert_eq(error.status, LIMN_ERROR_MEMORY);
    cr_assert_null(arena_allocate(test_context(), &(arena){0}, SIZE_MAX, &error));
}

static bool fill_array(limn_context *context, const void *user, limn_error *error) {
    (void)user;
    ARRAY(size_t) numbers = {0};
    bool ok = true;
    for (size_t i = 0; i < 1000 && ok; i++) {
        ok = array_push(context, &numbers, i * i, error);
        cr_assert_eq(numbers.count, i + ok);
    }
    for (size_t i = 0; i < numbers.count; i++) {
        cr_assert_eq(numbers.items[i], i * i);
    }
    memory_free(context, numbers.items);
    return ok;
}

Test(memory, an_array_keeps_its_items_whether_or_not_it_can_grow) {
    assert_survives_scarce_memory(fill_array, NULL);
}

enum {
    PIECES = 300
};

static bool fill_arena(limn_context *context, arena *memory, uint8_t *pieces[PIECES], limn_error *error) {
    size_t sizes[PIECES];
    uint64_t seed = 1;
    for (int32_t i = 0; i < PIECES; i++) {
        sizes[i] = 1 + test_random(&seed) % (i % 100 == 50 ? 1000000 : 3000);
        pieces[i] = arena_allocate(context, memory, sizes[i], error);
        if (pieces[i] == NULL) {
            return false;
        }
        cr_assert_eq((uintptr_t)pieces[i] % CACHE_LINE, 0);
        memset(pieces[i], i, sizes[i]);
    }
    for (int32_t i = 0; i < PIECES; i++) {
        cr_assert(pieces[i][0] == (uint8_t)i && pieces[i][sizes[i] - 1] == (uint8_t)i, "piece %d overlaps",
                  i);
    }
    return true;
}

static bool fill_arena_twice(limn_context *context, const void *user, limn_error *error) {
    (void)user;
    arena memory = {0};
    uint8_t *first[PIECES];
    uint8_t *second[PIECES];
    const bool ok = fill_arena(context, &memory, first, error);
    if (ok) {
        arena_reset(&memory);
        cr_assert(fill_arena(context, &memory, second, error), "a second round needs no new memory");
        cr_assert_arr_eq(first, second, sizeof first);
    }
    arena_free(context, &memory);
    return ok;
}

Test(memory, an_arena_hands_out_separate_pieces_and_reuses_them) {
    assert_survives_scarce_memory(fill_arena_twice, NULL);
}
