// Draws one pass with limn and with llvmpipe, and compares all that comes of it.
#ifndef CONFORMANCE_TWINS_H
#define CONFORMANCE_TWINS_H

#include "conformance/twin_shaders.h"

enum {
    TWIN_SIZE =
        128, // of the pictures: four tiles, and a power of two, so that subpixels are exact in clip space
    MOST_TWIN_DRAWS = 4,
};

// Both sides round a vertex to 1/256 of a pixel, but not alike when it lies between two such places.
#define SUBPIXEL (1.0F / 256)

// OpenGL asks for about 1 part in 10^5 of each operation, and interpolation takes several.
#define INTERPOLATED 1e-4

typedef struct twin_case {
    uint64_t seed;                             // for messages
    limn_pass_desc pass;                       // without images
    limn_image_desc targets[LIMN_MAX_TARGETS]; // only format and encoding matter
    int32_t target_count;
    limn_draw_desc draws[MOST_TWIN_DRAWS];
    int32_t draw_count;

    // How far stored values may differ: in steps for 8 bits, and relatively for floats over 1. Stencil values
    // never may.
    double color_tolerance, depth_tolerance;
    // Where OpenGL does not fix positions exactly, llvmpipe also draws so many pixels off in each diagonal
    // direction. The range of those pictures' values then counts as right, with its own width added on each
    // side, because at an edge they show one side of a slope only. Without slack, occlusion queries must
    // agree.
    float slack;
} twin_case;

// One draw into a float target, which nothing hides.
twin_case twin_case_of(uint64_t seed, limn_draw_desc draw, int32_t samples);

void assert_twins_agree(const twin_case *given);

typedef struct twin_pictures {
    float ours[TWIN_SIZE * TWIN_SIZE][4], theirs[TWIN_SIZE * TWIN_SIZE][4];
} twin_pictures;

// For comparisons of another kind: the first target, which must hold floats. Valid until the next call.
const twin_pictures *draw_twins(const twin_case *given);

typedef struct captured_vertex {
    float position[4], color[4];
} captured_vertex;

typedef struct capture {
    captured_vertex *vertices; // valid until the next call; zero where nothing was written
    uint64_t count;            // that the draw made
} capture;

// Runs a draw for its transform feedback: limn's, then llvmpipe's.
void capture_twins(limn_draw_desc draw, size_t capacity, capture captures[2]);

uint32_t random_below(uint64_t *random, uint32_t limit);
// A multiple of 1 / `steps`.
float random_step(uint64_t *random, double low, double high, int32_t steps);

// Vertices that lie exactly on subpixels, at least `margin` pixels inside the viewport. With `perspective`, w
// is 1, 2 or 4; otherwise it is 1.
void random_vertices(uint64_t *random, twin_vertex *vertices, size_t count, int32_t margin, bool perspective);

#endif
