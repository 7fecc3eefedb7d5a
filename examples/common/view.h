// Cameras, and where on the image they draw.
#ifndef COMMON_VIEW_H
#define COMMON_VIEW_H

#include "example.h"

// One of `count` viewports side by side.
limn_rect view_panel(const example_frame *frame, int32_t index, int32_t count);

// From world space to clip space, without a far plane. `degrees` is the angle from left to right.
limn_mat4 view_camera(limn_vec3 eye, limn_vec3 target, double degrees, limn_rect viewport);

// A point that circles the y axis, starting from +z.
limn_vec3 view_orbit(double radius, double height, double angle);

// An antialiased pass into the frame's image, on the examples' dark background.
limn_pass_desc view_pass(const example_frame *frame);

#endif
