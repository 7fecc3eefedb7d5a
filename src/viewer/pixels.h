// Plain copies between RGBA8 images.
#ifndef VIEWER_PIXELS_H
#define VIEWER_PIXELS_H

#include <limn/limn.h>

// Makes *image an image of that size, unless it is one already.
bool pixels_provide(limn_context *context, limn_image **image, int32_t width, int32_t height,
                    limn_error *error);

// Stretches all of `from` over a part of `to`, by nearest pixels, and writes the columns from `left` on.
void pixels_stretch(const limn_image *from, limn_image *to, limn_rect part, int32_t left);
// The same, over all of `to`.
void pixels_copy(const limn_image *from, limn_image *to, int32_t left);

uint8_t *pixel_at(const limn_image *image, int32_t x, int32_t y);

double now_seconds(void);

#endif
