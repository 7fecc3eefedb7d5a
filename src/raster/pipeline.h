// The rasterizer is a sort-middle pipeline, like a phone's GPU. A pass runs in two halves, each on all cores.
//
// Geometry (geometry.h), for each chunk of a draw's triangles:
//   1. assemble    read the indices, and find the vertices that the chunk needs
//   2. vertex      fetch attributes, run the vertex shader, project onto the screen
//      (tessellation, the geometry shader, points and lines come in here: see primitives.h)
//   3. clip        cut the triangles that cross the near or far plane or the guard band
//   4. cull        drop those that face away or cover no sample
//   5. bin         list the rest under the screen tiles that they touch
//
// Tiles (tile.h), for each 64 x 64 pixels of the target:
//   6. rasterize   find the samples that each triangle covers, and test their depth
//   7. visibility  opaque draws: wait until it is known which triangle each sample shows
//   8. fragment    interpolate the varyings, run the fragment shader
//   9. merge       blend the colours into the tile's samples
//  10. resolve     average the samples, and write the pixels to the image
//
// This header holds what passes from the first half to the second.
#ifndef RASTER_PIPELINE_H
#define RASTER_PIPELINE_H

#include "base/kernel.h"
#include "base/memory.h"

#include <limn/raster.h>

enum {
    SUBPIXEL_BITS = 8, // screen positions are fixed-point, so that coverage is exact
    PIXEL = 1 << SUBPIXEL_BITS,
    TILE_BITS = 6,
    TILE_SIZE = 1 << TILE_BITS,
    // Triangles may reach this many pixels from the viewport's centre before they need clipping. It is as far
    // as edge functions can go and still fit in 32 bits within a tile.
    GUARD_BAND = 32000,
};

// Pixels from (left, top) up to and including (right, bottom).
typedef struct pixel_box {
    int32_t left, top, right, bottom;
} pixel_box;

// Where a pixel's samples lie, in subpixels from its top left corner.
typedef struct sample_pattern {
    int32_t count;
    int32_t reach; // how far from the centre the farthest lies, along either axis
    int32_t x[LIMN_MAX_RASTER_SAMPLES], y[LIMN_MAX_RASTER_SAMPLES];
} sample_pattern;

// A vertex after projection. Its varyings follow it in memory, in as many more of these slots as they need.
typedef struct screen_vertex {
    int32_t x, y; // subpixels from the target's top left corner
    float depth;
    float inverse_w;
} screen_vertex;

// A recorded draw, with its defaults filled in.
typedef struct draw_call {
    limn_draw_desc desc;
    uint32_t number;          // from 0, for messages
    uint32_t primitive_count; // of one instance
    int32_t primitive_size;   // in vertices
    // What enters the geometry shader, what leaves it, and what the polygon mode makes of that.
    limn_primitive_type input_type, output_type, drawn_type;
    bool plain_triangles; // needs none of the stages in primitives.h
    int32_t vertex_slots; // the size of a vertex with its varyings, in screen_vertex slots
    int32_t extras_slot;  // the last of them, if it holds a sprite_place and the primitive's number; else 0
    pixel_box scissor;    // what the target, the viewport and the caller's scissor all hold
    bool offsets_depth;
    bool shaded;       // the fragment shader has some effect
    bool tests_late;   // it decides on coverage or depth, so depth and stencil wait for it
    bool reads_target; // it blends or masks
    bool ordered;      // for either reason, fragments must be shaded as they come
} draw_call;

// Three positions in a list of vertices.
typedef struct triangle_corners {
    _Alignas(8) uint16_t vertex[3];
} triangle_corners;

// The triangles of one chunk that touch one tile, in the order of drawing.
typedef struct bin {
    const draw_call *draw;
    const screen_vertex *vertices;
    const triangle_corners *triangles;
    uint32_t count;
    uint32_t tile;
    struct bin *next; // first the chunk's next bin, then, once sorted, the tile's
} bin;

typedef struct target_setup {
    limn_image *image;
    limn_rgba clear;
    bool clamps; // what it blends
    bool premultiplied;
    limn_resolve_shader *resolve;
} target_setup;

// What all jobs of a pass read.
typedef struct pass_setup {
    limn_context *context;
    limn_pass_desc desc;
    int32_t width, height;
    int32_t tile_columns, tile_count;
    sample_pattern samples;
    int32_t target_count;
    target_setup targets[LIMN_MAX_TARGETS];
    bool uses_stencil;

} pass_setup;

// Check a caller's descriptor, and fill in what follows from it.
bool pass_setup_init(pass_setup *setup, limn_context *context, const limn_pass_desc *desc, limn_error *error);
bool draw_call_init(draw_call *draw, const pass_setup *setup, const limn_draw_desc *given, arena *memory,
                    limn_error *error);
bool topology_to_list(draw_call *draw, limn_context *context, arena *memory, limn_error *error);

void run_plain_vertex_shader(const limn_draw_desc *desc, limn_vertex_batch *batch);
void run_plain_fragment_shader(const draw_call *draw, limn_fragment_batch *batch);

static inline int32_t vertices_of(limn_primitive_type type) {
    return 3 - (int32_t)type;
}

// In bytes; 0 for a draw without indices.
static inline size_t index_size_of(const limn_draw_desc *desc) {
    if (desc->indices == NULL) {
        return 0;
    }
    return desc->index_type == LIMN_INDEX_UINT16 ? sizeof(uint16_t) : sizeof(uint32_t);
}

static inline uint32_t read_index(const void *indices, size_t index_size, size_t position) {
    if (index_size == 0) {
        return (uint32_t)position;
    }
    return index_size == 2 ? ((const uint16_t *)indices)[position] : ((const uint32_t *)indices)[position];
}

// Whether a draw leaves out the triangles that run clockwise, or the others.
static inline bool is_culled(const limn_draw_desc *desc, bool clockwise) {
    return desc->cull == (clockwise == desc->front_is_clockwise ? LIMN_CULL_FRONT : LIMN_CULL_BACK);
}

// An edge function (Pineda 1988): twice the signed area of the triangle (from, to, point), exactly. It is
// positive when the three run clockwise in the image.
static inline int64_t edge_function(const screen_vertex *from, const screen_vertex *to, int32_t x,
                                    int32_t y) {
    return (int64_t)(to->x - from->x) * (y - from->y) - (int64_t)(to->y - from->y) * (x - from->x);
}

#endif
