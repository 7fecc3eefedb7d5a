#include "textures.h"

limn_texture *texture_paint(limn_context *context, texture_pattern *pattern, int32_t size, limn_error *error) {
    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = size, .height = size}, error);
    if (image == NULL) {
        return NULL;
    }
    for (int32_t y = 0; y < size; y++) {
        for (int32_t x = 0; x < size; x++) {
            limn_image_set(image, x, y, pattern((x + 0.5) / size, (y + 0.5) / size));
        }
    }
    limn_texture *texture = limn_texture_create(context, &(limn_texture_desc){.image = image}, error);
    limn_image_destroy(image);
    return texture;
}
