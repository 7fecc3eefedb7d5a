// A model's images. A reader asks for all of them and gets tickets, has them decoded at once on all cores,
// and then trades each ticket for an image of the scene. Ticket 0 stands for no image.
#ifndef FORMATS_IMAGES_H
#define FORMATS_IMAGES_H

#include "formats/model.h"
#include "formats/texels.h"

// The ticket of an image that was named but could not be had.
#define IMAGE_MISSING UINT32_MAX

// The bytes must last as long as the model; asking for them again gives the same ticket. `label` names the
// image in a warning. Gives 0 when memory runs out.
limn_id images_request(model_file *file, bytes encoded, const char *label);

// Counts an image against the scene's limit, before it is made.
bool images_claim(const model_file *file, const limn_image_desc *image);
// The same for those asked for so far. Decoding does it for any that are left.
bool images_claim_all(model_file *file);
// Whether one white pixel stands in for each image.
bool images_are_skipped(const model_file *file);

// An image that cannot be decoded gets a warning, and counts as none.
bool images_decode(model_file *file);

// All false for no image.
image_traits images_traits(model_file *file, limn_id ticket);

typedef enum image_use {
    IMAGE_AS_IT_IS,
    IMAGE_HEIGHT_AS_NORMALS,
    IMAGE_GREY_AS_ALPHA,
    IMAGE_RED_AS_GREY,
    IMAGE_GREEN_AS_GREY,
    IMAGE_BLUE_AS_GREY,
    IMAGE_ALPHA_AS_GREY,
    IMAGE_USES
} image_use;

// Chooses the alpha mode in formats that have none. A colour map's alpha often holds something else, such as
// gloss. So it counts only where the opacity map is the same image, or where it plainly cuts out a shape.
// An `opacity_use` that picks a colour channel already is kept.
void images_settle_alpha(model_file *file, limn_material *material, image_use *opacity_use);

// Adds a material whose maps hold tickets. `uses` has an entry for each slot; NULL takes all as they are.
limn_id images_add_material(model_file *file, limn_material material, const image_use *uses);

void images_free(model_file *file);

#endif
