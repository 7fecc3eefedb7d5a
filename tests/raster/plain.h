// The simplest use of the rasterizer: vertices given in clip space, with a colour that is drawn as it is.
#ifndef RASTER_PLAIN_H
#define RASTER_PLAIN_H

#include "support/pictures.h"

typedef struct plain_vertex {
    float position[4];
    float color[4];
} plain_vertex;

// Fragments with an alpha under 0.25 are discarded, if the caller sets program.discards.
limn_draw_desc plain_draw(const plain_vertex *vertices, uint32_t count);

// Makes a draw add its colour to every sample that it covers.
void make_additive(limn_draw_desc *draw);

// The vertex that lands on (x, y), in pixels, of a target of the given size.
plain_vertex vertex_at(double x, double y, float depth, int32_t width, int32_t height, limn_rgba color);

// Runs a pass that must succeed.
void run_draws(limn_context *context, const limn_pass_desc *desc, const limn_draw_desc *draws, size_t count);

#endif
