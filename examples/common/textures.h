// Textures made from a formula, so that the examples need no files.
#ifndef COMMON_TEXTURES_H
#define COMMON_TEXTURES_H

#include <limn/limn.h>

// The colour at a texel's centre, where u and v run from 0 to 1.
typedef limn_rgba texture_pattern(double u, double v);

limn_texture *texture_paint(limn_context *context, texture_pattern *pattern, int32_t size, limn_error *error);

#endif
