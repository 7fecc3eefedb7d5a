// Comparing pictures, and drawing them on every machine that this one can stand in for.
#ifndef SUPPORT_PICTURES_H
#define SUPPORT_PICTURES_H

#include "support/support.h"

limn_image *test_image(limn_context *context, int32_t width, int32_t height, limn_format format);
// The first byte of a pixel.
void *test_pixel(const limn_image *image, int32_t x, int32_t y);

// Asserts that `part` has the very bytes of `whole` from (x, y) on.
void assert_same_pixels(const limn_image *whole, const limn_image *part, int32_t x, int32_t y,
                        const char *what);
// Over the colour channels of two RGBA8 images of one size.
double test_psnr(const limn_image *a, const limn_image *b);

// Draws the given part of a picture with a context.
typedef limn_image *picture_function(limn_context *context, limn_rect region, const void *user);

// Asserts that the picture is the same for 1, 2 and 7 threads, for every instruction set that the machine
// has, and when drawn in parts that do not line up with tiles.
void assert_same_everywhere(picture_function *draw, int32_t width, int32_t height, const void *user);

#endif
