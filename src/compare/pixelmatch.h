// The metric of pixelmatch 7.2.
#ifndef COMPARE_PIXELMATCH_H
#define COMPARE_PIXELMATCH_H

#include "compare/pair.h"

// The distance between the two images' colours in YIQ, from 0 to 1 (Kotsarenko and Ramos 2010).
double pixelmatch_error(const image_pair *pair, int32_t x, int32_t y);

// Whether in either image the pixel looks like a step of an antialiased edge (Vysniauskas 2009).
bool pixelmatch_is_antialiased(const image_pair *pair, int32_t x, int32_t y);

#endif
