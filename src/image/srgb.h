// sRGB bytes, exactly as limn_srgb_to_linear and limn_linear_to_srgb have them, but many times faster.
#ifndef IMAGE_SRGB_H
#define IMAGE_SRGB_H

#include <limn/maths.h>

extern const float SRGB_TO_LINEAR[256];

// Red, green and blue, each clamped and rounded to the nearest byte.
void srgb_bytes_of(limn_rgba color, uint8_t bytes[3]);

#endif
