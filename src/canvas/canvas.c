#include "canvas/canvas.h"

#include "base/context.h"

#include <string.h>

limn_canvas *limn_canvas_create(limn_context *context, limn_image *image, limn_error *error) {
    if (image == NULL) {
        fail(error, LIMN_ERROR_ARGUMENT, "a canvas needs an image");
        return NULL;
    }
    limn_canvas *canvas = memory_zeroed(context, 1, sizeof *canvas, error);
    if (canvas == NULL) {
        return NULL;
    }
    const size_t columns = (size_t)image->desc.width + 2;
    canvas->context = context;
    canvas->image = image;
    canvas->area_steps = memory_zeroed(context, columns, sizeof *canvas->area_steps, error);
    canvas->color_weights = memory_zeroed(context, columns, sizeof *canvas->color_weights, error);
    canvas->coverage = memory_zeroed(context, columns, sizeof *canvas->coverage, error);
    canvas->colors = memory_zeroed(context, columns, sizeof *canvas->colors, error);
    if (canvas->area_steps == NULL || canvas->color_weights == NULL || canvas->coverage == NULL ||
        canvas->colors == NULL) {
        limn_canvas_destroy(canvas);
        return NULL;
    }
    limn_canvas_clip(canvas, NULL);
    return canvas;
}

void limn_canvas_destroy(limn_canvas *canvas) {
    if (canvas == NULL) {
        return;
    }
    limn_context *context = canvas->context;
    flat_path_free(context, &canvas->path);
    flat_path_free(context, &canvas->piece);
    edge_table_free(context, &canvas->edges);
    memory_free(context, canvas->area_steps);
    memory_free(context, canvas->color_weights);
    memory_free(context, canvas->coverage);
    memory_free(context, canvas->colors);
    memory_free(context, canvas);
}

pixel_box pixel_box_intersect(pixel_box box, limn_rect rect) {
    const int32_t left = CLAMP(rect.x, box.left, box.right);
    const int32_t top = CLAMP(rect.y, box.top, box.bottom);
    return (pixel_box){left, top, (int32_t)CLAMP((int64_t)rect.x + rect.width, left, box.right),
                       (int32_t)CLAMP((int64_t)rect.y + rect.height, top, box.bottom)};
}

void limn_canvas_clip(limn_canvas *canvas, const limn_rect *clip) {
    const pixel_box whole = {0, 0, canvas->image->desc.width, canvas->image->desc.height};
    canvas->clip = clip != NULL ? pixel_box_intersect(whole, *clip) : whole;
}

limn_clip_window canvas_view(const limn_canvas *canvas) {
    return (limn_clip_window){0, 0, canvas->image->desc.width, canvas->image->desc.height};
}

bool canvas_check_length(const char *field, double length, limn_error *error) {
    return length >= 0 || fail(error, LIMN_ERROR_ARGUMENT, "%s is negative or not a number", field);
}

void canvas_use_color(limn_canvas *canvas, limn_rgba color) {
    canvas->alpha = CLAMP(color.a, 0.0F, 1.0F);
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        canvas->batch[0][i] = color.r;
        canvas->batch[1][i] = color.g;
        canvas->batch[2][i] = color.b;
        canvas->batch[3][i] = canvas->alpha;
    }
    limn_image swatch = *canvas->image;
    swatch.desc.pixels = canvas->pixel;
    KERNEL_FOR(canvas->context->isa, run_encode)((pixel_run){&swatch, 0, 0, 1}, canvas->batch);
}

void canvas_blend_batch(limn_canvas *canvas, int32_t x, int32_t y, int32_t count) {
    const pixel_run run = {canvas->image, x, y, count};
    KERNEL_FOR(canvas->context->isa, run_blend)(run, canvas->batch);
}

// An opaque colour needs no blending: its pixel is copied.
static void store_span(const limn_canvas *canvas, int32_t y, int32_t left, int32_t right) {
    uint8_t *row = image_row(canvas->image, y);
    const size_t size = format_size(canvas->image->desc.format);
    const size_t end = right * size;
    size_t place = left * size;
    uint32_t pattern[4];
    for (size_t word = 0; word < 4; word++) {
        pattern[word] = canvas->pixel[word & (size / 4 - 1)];
    }
    for (; place + sizeof pattern <= end; place += sizeof pattern) {
        memcpy(row + place, pattern, sizeof pattern);
    }
    for (size_t word = 0; place < end; place += 4, word++) {
        memcpy(row + place, &pattern[word % 4], 4);
    }
}

void canvas_faint_span(limn_canvas *canvas, int64_t y, int64_t left, int64_t right, float coverage) {
    const float alpha = canvas->alpha * coverage;
    const pixel_box clip = canvas->clip;
    if (y < clip.top || y >= clip.bottom || alpha == 0) {
        return;
    }
    const int32_t first = (int32_t)CLAMP(left, clip.left, clip.right);
    const int32_t end = (int32_t)CLAMP(right, first, clip.right);
    if (alpha == 1) {
        store_span(canvas, (int32_t)y, first, end);
        return;
    }
    for (int32_t i = 0; i < MIN(end - first, LIMN_BATCH); i++) {
        canvas->batch[3][i] = alpha;
    }
    for (int32_t x = first; x < end; x += LIMN_BATCH) {
        canvas_blend_batch(canvas, x, (int32_t)y, MIN(end - x, LIMN_BATCH));
    }
}

static void paint_batch(limn_canvas *canvas, int32_t x, int32_t y, int32_t count, bool own_colors) {
    bool all_clear = true;
    bool all_opaque = !own_colors;
    for (int32_t i = 0; i < count; i++) {
        float alpha = canvas->alpha;
        if (own_colors) {
            const limn_rgba color = canvas->colors[x + i];
            canvas->batch[0][i] = color.r;
            canvas->batch[1][i] = color.g;
            canvas->batch[2][i] = color.b;
            alpha = CLAMP(color.a, 0.0F, 1.0F);
        }
        alpha *= canvas->coverage[x + i];
        canvas->batch[3][i] = alpha;
        all_clear &= alpha == 0;
        all_opaque &= alpha == 1;
    }
    if (all_opaque) {
        store_span(canvas, y, x, x + count);
    } else if (!all_clear) {
        canvas_blend_batch(canvas, x, y, count);
    }
}

void canvas_paint_row(limn_canvas *canvas, int32_t y, int32_t left, int32_t right, bool own_colors) {
    const int32_t end = MIN(right, canvas->clip.right);
    for (int32_t x = MAX(left, canvas->clip.left); x < end; x += LIMN_BATCH) {
        paint_batch(canvas, x, y, MIN(end - x, LIMN_BATCH), own_colors);
    }
}

void limn_canvas_clear(limn_canvas *canvas, limn_rgba color) {
    canvas_use_color(canvas, color);
    for (int32_t y = canvas->clip.top; y < canvas->clip.bottom; y++) {
        store_span(canvas, y, canvas->clip.left, canvas->clip.right);
    }
}

void limn_canvas_rect(limn_canvas *canvas, limn_rect rect, limn_rgba color) {
    const pixel_box box = pixel_box_intersect(canvas->clip, rect);
    canvas_use_color(canvas, color);
    for (int32_t y = box.top; y < box.bottom; y++) {
        canvas_span(canvas, y, box.left, box.right);
    }
}
