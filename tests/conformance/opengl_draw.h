// A limn draw, said in OpenGL.
#ifndef CONFORMANCE_OPENGL_DRAW_H
#define CONFORMANCE_OPENGL_DRAW_H

#include "conformance/opengl.h"

// Sets all of the draw's state and draws it with the program in use, which must capture what the draw's
// feedback asks for. Fills in the feedback and the occlusion query. The viewport, which must be given, moves
// by so many pixels.
void opengl_draw(const limn_draw_desc *draw, float shift_x, float shift_y);

#endif
