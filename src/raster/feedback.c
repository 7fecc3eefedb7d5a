// Transform feedback. Chunks run in any order, so each keeps its own vertices, and they are joined at the
// end.
#include "raster/primitives.h"

#include "base/context.h"
#include "base/numbers.h"

#include <string.h>

enum {
    BLOCK_VERTICES = 384 // a whole number of points, lines and triangles
};

static size_t floats_per_vertex(const limn_feedback *feedback) {
    return feedback->data == NULL
               ? 0
               : (feedback->with_position ? 4 : 0) + __builtin_popcount(feedback->varying_mask);
}

void feedback_keep(primitive_state *state, const limn_vertex *const *vertices, int32_t count) {
    const geometry_state *geometry = state->geometry;
    const limn_feedback *feedback = &state->draw->desc.feedback;
    const size_t size = floats_per_vertex(feedback);
    feedback_block *block = state->last_block;
    if (block == NULL || block->count == BLOCK_VERTICES) {
        block = context_frame_allocate(geometry->pass->context, geometry->thread,
                                       sizeof *block + BLOCK_VERTICES * size * sizeof(float), state->error);
        if (block == NULL) {
            state->failed = true;
            return;
        }
        *block = (feedback_block){0};
        *(state->last_block != NULL ? &state->last_block->next : &geometry->work->feedback) = block;
        state->last_block = block;
    }
    float *out = block->values + block->count * size;
    block->count += count;
    for (int32_t i = 0; i < count && size > 0; i++) {
        for (int32_t c = 0; c < 4 && feedback->with_position; c++) {
            *out++ = vertices[i]->position[c];
        }
        for (uint32_t mask = feedback->varying_mask; mask != 0;) {
            *out++ = vertices[i]->varyings[take_lowest_bit(&mask)];
        }
    }
}

void feedback_deliver(const chunk *chunks, size_t count) {
    uint64_t made = 0;
    for (size_t i = 0; i < count; i++) {
        const draw_call *draw = chunks[i].draw;
        const limn_feedback *feedback = &draw->desc.feedback;
        const size_t size = floats_per_vertex(feedback);
        const size_t room = feedback->capacity - feedback->capacity % vertices_of(draw->output_type);
        made = i > 0 && draw == chunks[i - 1].draw ? made : 0;
        for (const feedback_block *block = chunks[i].feedback; block != NULL; block = block->next) {
            if (made < room && size > 0) {
                memcpy(feedback->data + made * size, block->values,
                       MIN(block->count, room - made) * size * sizeof(float));
            }
            made += block->count;
        }
        if (feedback->vertex_count != NULL) {
            *feedback->vertex_count = made;
        }
    }
}
