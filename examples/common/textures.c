#include "textures.h"

// The mean of four points, on a tilted grid, which softens the pattern's edges.
static limn_rgba texel_paint(texture_pattern *pattern, int32_t x, int32_t y, int32_t size) {
    static const double points[4][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
    limn_rgba sum = {0};
    for (int32_t i = 0; i < 4; i++) {
        const limn_rgba part = pattern((x + points[i][0]) / size, (y + points[i][1]) / size);
        sum = (limn_rgba){sum.r + part.r / 4, sum.g + part.g / 4, sum.b + part.b / 4, sum.a + part.a / 4};
    }
    return sum;
}

limn_texture *texture_paint(limn_context *context, texture_pattern *pattern, int32_t size,
                            limn_error *error) {
    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = size, .height = size}, error);
    if (image == NULL) {
        return NULL;
    }
    for (int32_t y = 0; y < size; y++) {
        for (int32_t x = 0; x < size; x++) {
            limn_image_set(image, x, y, texel_paint(pattern, x, y, size));
        }
    }
    limn_texture *texture = limn_texture_create(context, &(limn_texture_desc){.image = image}, error);
    limn_image_destroy(image);
    return texture;
}

bool target_prepare(target *self, limn_context *context, limn_image_desc desc, limn_error *error) {
    const limn_image_desc *last = self->image != NULL ? limn_image_describe(self->image) : NULL;
    if (last == NULL || last->width != desc.width || last->height != desc.height) {
        target_release(self);
        self->image = limn_image_create(context, &desc, error);
    }
    return self->image != NULL;
}

bool target_publish(target *self, limn_context *context, limn_error *error) {
    const limn_texture_desc desc = {.image = self->image, .no_mipmaps = true};
    if (self->texture != NULL) {
        return limn_texture_update(self->texture, &desc, error);
    }
    self->texture = limn_texture_create(context, &desc, error);
    return self->texture != NULL;
}

void target_release(target *self) {
    limn_texture_destroy(self->texture);
    limn_image_destroy(self->image);
    *self = (target){0};
}
