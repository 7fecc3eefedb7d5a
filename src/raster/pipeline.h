// The rasterizer is a sort-middle pipeline, like a phone's GPU. A pass runs in two halves, each on all cores.
//
// Geometry (geometry.h), for each chunk of a draw's triangles:
//   1. assemble    read the indices, and find the vertices that the chunk needs
//   2. vertex      fetch attributes, run the vertex shader, project onto the screen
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
    int32_t x[LIMN_MAX_SAMPLES], y[LIMN_MAX_SAMPLES];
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
    uint32_t number; // from 0, for messages
    uint32_t triangle_count;
    int32_t vertex_slots; // the size of a vertex with its varyings, in screen_vertex slots
    pixel_box scissor;    // the viewport's part of the target
    bool ordered;         // fragments must be shaded as they come, since they blend or discard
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

// What all jobs of a pass read.
typedef struct pass_setup {
    limn_context *context;
    limn_pass_desc desc;
    int32_t width, height;
    int32_t tile_columns, tile_count;
    sample_pattern samples;
    float byte_to_linear[256]; // filled in only when an 8-bit target is kept
} pass_setup;

// Check a caller's descriptor, and fill in what follows from it.
bool pass_setup_init(pass_setup *setup, limn_context *context, const limn_pass_desc *desc, limn_error *error);
bool draw_call_init(draw_call *draw, const pass_setup *setup, const limn_draw_desc *desc, limn_error *error);

// An edge function (Pineda 1988): twice the signed area of the triangle (from, to, point), exactly. It is
// positive when the three run clockwise in the image.
static inline int64_t edge_function(const screen_vertex *from, const screen_vertex *to, int32_t x,
                                    int32_t y) {
    return (int64_t)(to->x - from->x) * (y - from->y) - (int64_t)(to->y - from->y) * (x - from->x);
}

#endif
