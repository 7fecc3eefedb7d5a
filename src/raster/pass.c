// A pass records draws, and at its end runs them through both halves of the pipeline.
#include "raster/primitives.h"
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
    bool has_feedback;
    limn_pass_stats stats;
    ARRAY(chunk) chunks;
    thread_state *threads;
    bin **tile_bins; // for each tile, the first of its bins
};

limn_pass *limn_pass_begin(limn_context *context, const limn_pass_desc *desc, limn_error *error) {
    limn_pass *pass = memory_zeroed(context, 1, sizeof *pass, error);
    if (pass != NULL && !pass_setup_init(&pass->setup, context, desc, error)) {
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

// A patch may turn into thousands of triangles, so few make a chunk.
static uint32_t primitives_per_chunk(const draw_call *draw) {
    if (draw->plain_triangles) {
        return CHUNK_TRIANGLES;
    }
    return draw->desc.topology == LIMN_PATCHES ? 8 : MIN(CHUNK_INPUTS / draw->primitive_size, 1024);
}

static bool add_chunks(limn_pass *pass, const draw_call *draw, limn_error *error) {
    const uint32_t size = primitives_per_chunk(draw);
    const size_t count = DIVIDE_UP((size_t)draw->primitive_count, size) * draw->desc.instance_count;
    if (!array_reserve(pass->setup.context, &pass->chunks, pass->chunks.count + count, error)) {
        return false;
    }
    for (uint32_t instance = 0; count > 0 && instance < draw->desc.instance_count; instance++) {
        for (uint64_t first = 0; first < draw->primitive_count; first += size) {
            pass->chunks.items[pass->chunks.count++] =
                (chunk){.draw = draw,
                        .instance = instance,
                        .first = (uint32_t)first,
                        .count = (int32_t)MIN(draw->primitive_count - first, size)};
        }
    }
    return true;
}

static bool record_draw(limn_pass *pass, const limn_draw_desc *desc, limn_error *error) {
    limn_context *context = pass->setup.context;
    draw_call *draw = arena_allocate(context, &pass->recording, sizeof *draw, error);
    if (draw == NULL || !draw_call_init(draw, &pass->setup, desc, &pass->recording, error)) {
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
    if (desc->feedback.vertex_count != NULL) {
        *desc->feedback.vertex_count = 0;
    }
    pass->has_feedback |= desc->feedback.data != NULL || desc->feedback.vertex_count != NULL;
    pass->setup.uses_stencil |= desc->stencil.enabled;
    return add_chunks(pass, draw, error);
}

bool limn_pass_draw(limn_pass *pass, const limn_draw_desc *draw, limn_error *error) {
    const bool ok = (check_given("draw", draw, error) && record_draw(pass, draw, error)) ||
                    fail_within(error, "draw %u", pass->draw_count);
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
        pass->stats.primitives += pass->chunks.items[i].count;
        for (bin *moved = pass->chunks.items[i].bins, *next = NULL; moved != NULL; moved = next) {
            next = moved->next;
            pass->stats.binned += moved->count;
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
    const double start = clock_ms();
    if (!pool_run(context, pass->chunks.count, run_chunk, pass, error)) {
        return false;
    }
    if (pass->has_feedback) {
        feedback_deliver(pass->chunks.items, pass->chunks.count);
    }
    sort_bins_by_tile(pass);
    pass->stats.draws = pass->draw_count;
    pass->stats.geometry_ms = clock_ms() - start;
    const bool ok = pool_run(context, setup->tile_count, run_tile, pass, error);
    pass->stats.tiles_ms = clock_ms() - start - pass->stats.geometry_ms;
    if (setup->desc.stats != NULL) {
        *setup->desc.stats = pass->stats;
    }
    return ok;
}

bool limn_pass_end(limn_pass *pass, limn_error *error) {
    const bool ok = run_pass(pass, error);
    limn_pass_cancel(pass);
    return ok;
}

bool limn_pass_run(limn_context *context, const limn_pass_desc *desc, const limn_draw_desc *draws,
                   size_t draw_count, limn_error *error) {
    limn_pass *pass = limn_pass_begin(context, desc, error);
    bool ok = pass != NULL;
    for (size_t i = 0; ok && i < draw_count; i++) {
        ok = limn_pass_draw(pass, &draws[i], error);
    }
    if (!ok) {
        limn_pass_cancel(pass);
    }
    return ok && limn_pass_end(pass, error);
}
