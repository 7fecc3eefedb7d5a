// A pass records draws, and at its end runs them through both halves of the pipeline.
#include "raster/geometry.h"
#include "raster/tile.h"

#include "base/numbers.h"
#include "base/pool.h"

#include <string.h>

// What one thread works in.
typedef struct thread_state {
    geometry_state *geometry;
    tile_state *tile;
} thread_state;

struct limn_pass {
    pass_setup setup;
    arena recording; // draws and their uniforms
    uint32_t draw_count;
    ARRAY(chunk) chunks;
    thread_state *threads;
    bin **tile_bins; // for each tile, the first of its bins
};

limn_pass *limn_pass_begin(limn_context *context, const limn_pass_desc *desc, limn_error *error) {
    limn_pass *pass = memory_zeroed(context, 1, sizeof *pass, error);
    if (pass != NULL &&
        !pass_setup_init(&pass->setup, context, desc != NULL ? desc : &pass->setup.desc, error)) {
        memory_free(context, pass);
        return NULL;
    }
    return pass;
}

void limn_pass_cancel(limn_pass *pass) {
    if (pass != NULL) {
        limn_context *context = pass->setup.context;
        arena_free(context, &pass->recording);
        memory_free(context, pass->chunks.items);
        memory_free(context, pass);
    }
}

static bool record_draw(limn_pass *pass, const limn_draw_desc *desc, limn_error *error) {
    limn_context *context = pass->setup.context;
    draw_call *draw = arena_allocate(context, &pass->recording, sizeof *draw, error);
    if (draw == NULL || !draw_call_init(draw, &pass->setup, desc, error)) {
        return false;
    }
    draw->number = pass->draw_count;
    if (desc->uniform_size != 0) {
        void *copy = arena_allocate(context, &pass->recording, desc->uniform_size, error);
        if (copy == NULL) {
            return false;
        }
        draw->desc.uniforms = memcpy(copy, desc->uniforms, desc->uniform_size);
    }
    const size_t chunk_count = DIVIDE_UP(draw->triangle_count, CHUNK_TRIANGLES);
    if (!array_reserve(context, &pass->chunks, pass->chunks.count + chunk_count, error)) {
        return false;
    }
    for (uint32_t first = 0; first < draw->triangle_count; first += CHUNK_TRIANGLES) {
        pass->chunks.items[pass->chunks.count++] =
            (chunk){.draw = draw,
                    .first = first,
                    .count = (int32_t)MIN(draw->triangle_count - first, CHUNK_TRIANGLES)};
    }
    return true;
}

bool limn_pass_draw(limn_pass *pass, const limn_draw_desc *draw, limn_error *error) {
    const bool ok = record_draw(pass, draw, error) || fail_within(error, "draw %u", pass->draw_count);
    pass->draw_count++;
    return ok;
}

static bool run_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    const limn_pass *pass = user;
    geometry_state **state = &pass->threads[thread].geometry;
    if (*state == NULL) {
        *state = geometry_state_create(&pass->setup, thread, error);
    }
    return *state != NULL && geometry_run(*state, &pass->chunks.items[index], error);
}

// Each chunk has its bins last first. Going through the chunks backwards too, and putting each bin at the
// front of its tile's list, leaves every tile with its triangles in the order of drawing.
static void sort_bins_by_tile(limn_pass *pass) {
    for (size_t i = pass->chunks.count; i-- > 0;) {
        for (bin *moved = pass->chunks.items[i].bins, *next = NULL; moved != NULL; moved = next) {
            next = moved->next;
            moved->next = pass->tile_bins[moved->tile];
            pass->tile_bins[moved->tile] = moved;
        }
    }
}

static bool run_tile(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)error;
    const limn_pass *pass = user;
    KERNEL_FOR(pass->setup.context->isa, tile_draw)
    (pass->threads[thread].tile, (int32_t)index, pass->tile_bins[index]);
    return true;
}

static void *allocate_zeroed(limn_context *context, size_t size, limn_error *error) {
    void *memory = context_frame_allocate(context, 0, size, error);
    return memory != NULL ? memset(memory, 0, size) : NULL;
}

// All that can fail comes before the first pixel is written.
static bool run_pass(limn_pass *pass, limn_error *error) {
    const pass_setup *setup = &pass->setup;
    limn_context *context = setup->context;
    context_reset_frame_memory(context);
    pass->threads = allocate_zeroed(context, context->threads * sizeof(thread_state), error);
    pass->tile_bins = allocate_zeroed(context, setup->tile_count * sizeof(bin *), error);
    if (pass->threads == NULL || pass->tile_bins == NULL) {
        return false;
    }
    for (int32_t thread = 0; thread < context->threads; thread++) {
        pass->threads[thread].tile = tile_state_create(setup, thread, error);
        if (pass->threads[thread].tile == NULL) {
            return false;
        }
    }
    if (!pool_run(context, pass->chunks.count, run_chunk, pass, error)) {
        return false;
    }
    sort_bins_by_tile(pass);
    return pool_run(context, setup->tile_count, run_tile, pass, error);
}

bool limn_pass_end(limn_pass *pass, limn_error *error) {
    const bool ok = run_pass(pass, error);
    uint64_t *samples_passed = pass->setup.desc.samples_passed;
    if (ok && samples_passed != NULL) {
        *samples_passed = 0;
        for (int32_t thread = 0; thread < pass->setup.context->threads; thread++) {
            *samples_passed += pass->threads[thread].tile->samples_passed;
        }
    }
    limn_pass_cancel(pass);
    return ok;
}
