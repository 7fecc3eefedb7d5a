// The long way through the first half of the pipeline, for draws that are more than plain triangles. Between
// vertex processing and clipping, their primitives go one at a time through
//
//   tessellation     a patch becomes many primitives (tessellator.h)
//   geometry shader  a primitive becomes any others
//   feedback         primitives are kept for the caller
//   user clipping    by the clip distances
//   expansion        points and lines become triangles, which is all that the later stages know
#ifndef RASTER_PRIMITIVES_H
#define RASTER_PRIMITIVES_H

#include "raster/geometry.h"
#include "raster/tessellator.h"

enum {
    CHUNK_INPUTS = 3072, // vertices of the primitives in one such chunk
};

// What feedback has kept of one chunk, in pieces.
struct feedback_block {
    feedback_block *next;
    size_t count; // of vertices
    float values[];
};

struct limn_primitive_stream {
    primitive_state *state;
    uint32_t count;        // of vertices in the strip so far
    limn_vertex recent[3]; // vertex n is at n % 3
};

struct primitive_state {
    geometry_state *geometry;
    const draw_call *draw;
    uint32_t primitive; // the number of the one being worked on
    // A shader's calls cannot fail, so a failure is noted here, and what follows is dropped.
    bool failed;
    limn_error *error;

    uint16_t corners[CHUNK_INPUTS]; // places in `inputs`
    limn_vertex inputs[CHUNK_INPUTS + LIST_PADDING];

    limn_patch patch;
    domain_mesh domain;
    limn_vertex evaluated[MOST_DOMAIN_POINTS + LIST_PADDING];

    feedback_block *last_block;

    // Vertices of finished triangles, on their way back into batches.
    int32_t staged_count;
    limn_floats staged_positions[4];
    limn_floats staged_varyings[LIMN_MAX_VARYINGS + 4];
};

bool primitives_run(geometry_state *geometry, limn_error *error);
// Copies a batch's outputs to single vertices.
void vertices_from_batch(const limn_vertex_batch *batch, int32_t varying_count, limn_vertex *vertices);

// Each stage hands its results to the next.
void tessellate_patch(primitive_state *state, const uint16_t *corners);
void process_primitive(primitive_state *state, const limn_vertex *const *vertices, int32_t count);
void finish_primitive(primitive_state *state, const limn_vertex *const *vertices);
void feedback_keep(primitive_state *state, const limn_vertex *const *vertices, int32_t count);
void draw_triangle(primitive_state *state, const limn_vertex *const vertices[3]);
// `clockwise` is the winding for the triangles, by which the later stages know the facing.
void draw_line(primitive_state *state, const limn_vertex *from, const limn_vertex *to, bool clockwise);
void draw_point(primitive_state *state, const limn_vertex *vertex, bool clockwise);

// Where a corner lies in a point or line, in pixels from the middle.
typedef struct sprite_place {
    float across, along;
    float half_length; // of a line; for a point, minus its radius
} sprite_place;

// Three in a row make a triangle.
void stage_vertex(primitive_state *state, const limn_vertex *vertex, sprite_place place);

// The vertex a fraction of the way from `a` to `b`, in clip space.
void vertex_mix(const limn_program *program, const limn_vertex *a, const limn_vertex *b, double t,
                limn_vertex *out);

// Writes what the chunks have kept to the buffers of their draws.
void feedback_deliver(const chunk *chunks, size_t count);

#endif
