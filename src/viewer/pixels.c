#include "viewer/pixels.h"

#include <string.h>
#include <time.h>

bool pixels_provide(limn_context *context, limn_image **image, int32_t width, int32_t height,
                    limn_error *error) {
    const limn_image_desc *have = *image != NULL ? limn_image_describe(*image) : NULL;
    if (have == NULL || have->width != width || have->height != height) {
        limn_image_destroy(*image);
        *image = limn_image_create(context, &(limn_image_desc){.width = width, .height = height}, error);
    }
    return *image != NULL;
}

uint8_t *pixel_at(const limn_image *image, int32_t x, int32_t y) {
    const limn_image_desc *desc = limn_image_describe(image);
    return (uint8_t *)desc->pixels + y * desc->stride + (size_t)x * 4;
}

void pixels_stretch(const limn_image *from, limn_image *to, limn_rect part, int32_t left) {
    const limn_image_desc *source = limn_image_describe(from);
    const uint64_t step = ((uint64_t)source->width << 32) / part.width;
    for (int32_t y = 0; y < part.height && left < part.width; y++) {
        const uint32_t *in = (const uint32_t *)pixel_at(
            from, 0, (int32_t)((2 * (int64_t)y + 1) * source->height / part.height / 2));
        uint32_t *out = (uint32_t *)pixel_at(to, part.x, part.y + y);
        if (source->width == part.width) {
            memcpy(out + left, in + left, (part.width - left) * sizeof *out);
            continue;
        }
        for (int32_t x = left; x < part.width; x++) {
            out[x] = in[(x * step + step / 2) >> 32];
        }
    }
}

void pixels_copy(const limn_image *from, limn_image *to, int32_t left) {
    const limn_image_desc *target = limn_image_describe(to);
    pixels_stretch(from, to, (limn_rect){0, 0, target->width, target->height}, left);
}

double now_seconds(void) {
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
