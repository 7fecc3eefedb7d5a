// The picture of a comparison.
#ifndef COMPARE_PICTURE_H
#define COMPARE_PICTURE_H

#include "compare/pair.h"

// Fills a row with the first image, faded to a light grey so that any mark stands out; ignored pixels are
// blue.
void picture_fade_row(limn_image *picture, const image_pair *pair, int32_t y);
void picture_mark_error(limn_image *picture, int32_t x, int32_t y, double error);
void picture_mark_excused(limn_image *picture, int32_t x, int32_t y);

#endif
