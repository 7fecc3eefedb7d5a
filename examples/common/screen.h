// Pictures without geometry: one triangle covers the viewport, and its fragment shader follows a ray a pixel.
#ifndef COMMON_SCREEN_H
#define COMMON_SCREEN_H

#include "example.h"

#include <limn/lanes.h>

typedef struct screen {
    limn_vf3 (*look)(limn_vf3 eye, limn_vf3 direction); // the colour that is seen along each ray
    limn_vec3 eye, target;
    double zoom; // the distance from which the viewport's height would span 2
} screen;

// Draws two views, side by side.
bool screen_draw_pair(const example_frame *frame, screen left, screen right, limn_error *error);

#endif
