// Block transfer: one image over another, pixel for pixel.
#include "base/context.h"
#include "canvas/canvas.h"

#include <string.h>

static const uint8_t *pixel_of(const limn_image *image, int32_t x, int32_t y) {
    return (const uint8_t *)image_row(image, y) + x * format_size(image->desc.format);
}

// Whether blending would give just the source's own bytes.
static bool is_plain_copy(pixel_run source, const limn_image_desc *target) {
    const limn_image_desc *desc = &source.image->desc;
    if (desc->format != LIMN_FORMAT_RGBA8 || target->format != desc->format ||
        target->linear != desc->linear) {
        return false;
    }
    const uint8_t *pixels = pixel_of(source.image, source.x, source.y);
    uint8_t alpha = UINT8_MAX;
    for (int32_t i = 0; i < source.count; i++) {
        alpha &= pixels[i * 4 + 3];
    }
    return alpha == UINT8_MAX;
}

static void blit_run(limn_canvas *canvas, pixel_run source, int32_t x, int32_t y, float opacity) {
    if (opacity == 1 && is_plain_copy(source, &canvas->image->desc)) {
        memmove((uint32_t *)image_row(canvas->image, y) + x, pixel_of(source.image, source.x, source.y),
                source.count * sizeof(uint32_t));
        return;
    }
    KERNEL_FOR(canvas->context->isa, run_decode)(source, canvas->batch);
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        canvas->batch[3][i] = i < source.count ? canvas->batch[3][i] * opacity : 0;
    }
    canvas_blend_batch(canvas, x, y, source.count);
}

// Pixel (x, y) of the box comes from (x + shift_x, y + shift_y) of the image.
static void blit_box(limn_canvas *canvas, pixel_box box, const limn_image *image, int32_t shift_x,
                     int32_t shift_y, float opacity) {
    // The images may share memory. As in memmove, start at the end that overwrites nothing still needed.
    const bool backwards = (uintptr_t)pixel_of(canvas->image, box.left, box.top) >
                           (uintptr_t)pixel_of(image, box.left + shift_x, box.top + shift_y);
    const int32_t runs = DIVIDE_UP(box.right - box.left, LIMN_BATCH);
    for (int32_t row = 0; row < box.bottom - box.top; row++) {
        const int32_t y = backwards ? box.bottom - 1 - row : box.top + row;
        for (int32_t run = 0; run < runs; run++) {
            const int32_t x = box.left + (backwards ? runs - 1 - run : run) * LIMN_BATCH;
            const pixel_run source = {(limn_image *)image, x + shift_x, y + shift_y,
                                      MIN(box.right - x, LIMN_BATCH)};
            blit_run(canvas, source, x, y, opacity);
        }
    }
}

bool limn_canvas_blit(limn_canvas *canvas, const limn_blit_desc *desc, limn_error *error) {
    if (desc == NULL || desc->image == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a blit needs an image");
    }
    if (!(desc->fade >= 0 && desc->fade <= 1)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "blit fade must be from 0 to 1");
    }
    const pixel_box whole = {0, 0, desc->image->desc.width, desc->image->desc.height};
    const bool all = memcmp(&desc->part, &(limn_rect){0}, sizeof desc->part) == 0;
    const pixel_box part = all ? whole : pixel_box_intersect(whole, desc->part);
    const int64_t shift_x = (int64_t)desc->part.x - desc->x;
    const int64_t shift_y = (int64_t)desc->part.y - desc->y;
    const limn_rect placed = {(int32_t)CLAMP(part.left - shift_x, INT32_MIN, INT32_MAX),
                              (int32_t)CLAMP(part.top - shift_y, INT32_MIN, INT32_MAX),
                              part.right - part.left, part.bottom - part.top};
    const pixel_box box = pixel_box_intersect(canvas->clip, placed);
    if (box.left < box.right && box.top < box.bottom) {
        blit_box(canvas, box, desc->image, (int32_t)shift_x, (int32_t)shift_y, 1 - desc->fade);
    }
    return true;
}
