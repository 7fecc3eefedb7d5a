// The geometry shader, and the strips that it emits.
#include "raster/primitives.h"

void limn_emit_vertex(limn_primitive_stream *out, const limn_vertex *vertex) {
    const uint32_t size = vertices_of(out->state->draw->output_type);
    out->recent[out->count++ % 3] = *vertex;
    if (out->count < size) {
        return;
    }
    const uint32_t first = out->count - size;
    const uint32_t swap = size == 3 ? first % 2 : 0; // every other triangle, to keep the strip's winding
    const limn_vertex *const vertices[3] = {&out->recent[(first + swap) % 3],
                                            &out->recent[(first + 1 - swap) % 3],
                                            &out->recent[(first + 2) % 3]};
    finish_primitive(out->state, vertices);
}

void limn_end_strip(limn_primitive_stream *out) {
    out->count = 0;
}

void process_primitive(primitive_state *state, const limn_vertex *const *vertices, int32_t count) {
    const limn_draw_desc *desc = &state->draw->desc;
    if (desc->program.geometry != NULL) {
        limn_primitive in = {state->primitive, state->geometry->work->instance, count, {0}};
        for (int32_t i = 0; i < count; i++) {
            in.vertices[i] = vertices[i];
        }
        limn_primitive_stream out;
        out.state = state;
        out.count = 0;
        desc->program.geometry(desc->uniforms, &in, &out);
    } else if (count == 4) { // with nobody to look at them, the neighbours are dropped
        finish_primitive(state, vertices + 1);
    } else if (count == 6) {
        finish_primitive(state, (const limn_vertex *const[]){vertices[0], vertices[2], vertices[4]});
    } else {
        finish_primitive(state, vertices);
    }
}
