// One set of shaders for every stage, written twice: in C and in GLSL.
#ifndef CONFORMANCE_TWIN_SHADERS_H
#define CONFORMANCE_TWIN_SHADERS_H

#include "conformance/opengl.h"

// Attributes 0, 1 and 2. Attribute 3, if a draw has it, moves the vertex in x and y.
typedef struct twin_vertex {
    float position[4];
    float color[4];
    float clip_distances[2], point_size;
} twin_vertex;

enum {
    COLOR_VARYINGS = 0x0F,
    CLIP_VARYINGS = 0x30,
};

// What goes to the first target. The others get that with its channels rotated.
typedef enum twin_output {
    SHOW_COLOR,
    SHOW_NUMBERS,     // red and green of the colour, then the vertex's index and instance
    SHOW_POSITION,    // of the fragment
    SHOW_PRIMITIVE,   // red of the colour, whether it faces the front, its number, 1
    SHOW_POINT_COORD, // then blue and alpha of the colour
    SHOW_DERIVATIVES, // of red and green: to the right, then downwards
} twin_output;

// With program.discards, fragments with red under 1/4 go; with program.writes_depth, green is the depth.
limn_draw_desc twin_draw(const twin_vertex *vertices, uint32_t count, twin_output output);

// Evaluates the plane through a patch's first three vertices, with u, v, w and the patch's number as the
// colour. The control shader takes five vertices: the colours of the last two are the outer and inner levels.
// It swaps two corners, and adds the last alpha to the patch's number.
void twin_tessellate(limn_draw_desc *draw, limn_domain domain, limn_spacing spacing, bool with_control);

// Emits the vertices and the middle of the picture as a strip, then the vertices backwards, with the
// primitive's number as alpha.
void twin_add_geometry_shader(limn_draw_desc *draw, limn_primitive_type output);

// Uses the OpenGL program that matches the draw's.
void twin_use_program(const limn_draw_desc *draw);

#endif
