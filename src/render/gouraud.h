// Gouraud shading, for both engines. Every point lights the corners of its own triangle, rather than taking
// finished colours from them: that keeps the lights apart, so that each can still cast its shadow.
#ifndef RENDER_GOURAUD_H
#define RENDER_GOURAUD_H

#include "render/frame.h"

typedef struct placed_triangle {
    const instance *placed;
    const uint32_t *vertices; // three
} placed_triangle;

// Fills `corners`, and gives them to the points. There is a triangle for each point, and their meshes all
// have normals or all have none.
void gouraud_find_corners(const frame *current, const placed_triangle *triangles, shading_points *points,
                          triangle_corners *corners);

#endif
