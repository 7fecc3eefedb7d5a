// The canvas, and the few ways in which every algorithm of this room reaches its pixels.
#ifndef CANVAS_CANVAS_H
#define CANVAS_CANVAS_H

#include "base/kernel.h"
#include "canvas/edge_table.h"
#include "canvas/path.h"
#include "image/image.h"

// For the products of coordinates.
typedef __int128 wide_int;

// The right and the bottom are excluded.
typedef struct pixel_box {
    int32_t left, top, right, bottom;
} pixel_box;

struct limn_canvas {
    limn_context *context;
    limn_image *image;
    pixel_box clip;

    limn_floats batch[4]; // red, green, blue and alpha on their way to the image
    float alpha;          // of the colour in use, whose other channels fill the batch
    uint32_t pixel[4];    // that colour in the image's format

    // Working memory, kept so that a steady stream of drawing allocates nothing.
    flat_path path, piece;
    edge_table edges;
    // One for each column, and two spare. The first two are all zero between rows.
    double *area_steps;
    float *color_weights;
    float *coverage;
    limn_rgba *colors;
};

// The part of the box that lies in the rectangle.
pixel_box pixel_box_intersect(pixel_box box, limn_rect rect);

// The whole image. Hidden geometry is judged by this and not by the clip, which thus cannot affect a pixel.
limn_clip_window canvas_view(const limn_canvas *canvas);

// Sets the colour for the calls below.
void canvas_use_color(limn_canvas *canvas, limn_rgba color);

// These two clip. A span excludes its right end.
void canvas_faint_span(limn_canvas *canvas, int64_t y, int64_t left, int64_t right, float coverage);

static inline void canvas_span(limn_canvas *canvas, int64_t y, int64_t left, int64_t right) {
    canvas_faint_span(canvas, y, left, right, 1);
}

// Blends part of a row, weighted by canvas->coverage, and perhaps in canvas->colors. Clips left and right.
void canvas_paint_row(limn_canvas *canvas, int32_t y, int32_t left, int32_t right, bool own_colors);

// For a length whose zero means the default.
bool canvas_check_length(const char *field, double length, limn_error *error);

// Up to LIMN_BATCH pixels in a row, inside their image.
typedef struct pixel_run {
    limn_image *image;
    int32_t x, y, count;
} pixel_run;

KERNEL_DECLARE(void, run_decode, (pixel_run run, limn_floats *rgba));
KERNEL_DECLARE(void, run_encode, (pixel_run run, limn_floats *rgba));
KERNEL_DECLARE(void, run_blend, (pixel_run run, limn_floats *rgba));

// Puts canvas->batch over `count` pixels, which are inside the clip.
void canvas_blend_batch(limn_canvas *canvas, int32_t x, int32_t y, int32_t count);

#endif
