// Older formats leave it to an image's contents what it means. These functions look, and convert.
#ifndef FORMATS_TEXELS_H
#define FORMATS_TEXELS_H

#include <limn/image.h>

typedef struct image_traits {
    bool exists;
    bool grey;
    bool has_alpha;      // neither opaque nor invisible throughout
    bool alpha_cuts_out; // has holes and solid parts, and little in between
    bool red_cuts_out;   // the same of the red channel
} image_traits;

image_traits texels_examine(const limn_image *image);

// White stands a hundredth of the image's width above black. The image is taken to repeat.
limn_image *texels_height_to_normals(const limn_image *heights, limn_error *error);
limn_image *texels_grey_to_alpha(const limn_image *image, limn_error *error);
// Channels 0 to 3 are red, green, blue and alpha.
limn_image *texels_channel_to_grey(const limn_image *image, int32_t channel, limn_error *error);

#endif
