// Textures made from a formula, so that the examples need no files, and textures made by drawing.
#ifndef COMMON_TEXTURES_H
#define COMMON_TEXTURES_H

#include <limn/limn.h>

// The colour at a point, where u and v run from 0 to 1.
typedef limn_rgba texture_pattern(double u, double v);

limn_texture *texture_paint(limn_context *context, texture_pattern *pattern, int32_t size, limn_error *error);

// A pass draws into the image, and later passes read the texture. Starts as all zero.
typedef struct target {
    limn_image *image;
    limn_texture *texture;
} target;

// Before the pass: makes the image, unless the last frame's has the right size.
bool target_prepare(target *self, limn_context *context, limn_image_desc desc, limn_error *error);
// After the pass: brings the texture up to date.
bool target_publish(target *self, limn_context *context, limn_error *error);
void target_release(target *self);

#endif
