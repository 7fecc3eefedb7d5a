// Laying out text: one pen that moves right by each glyph's advance, and down at each newline.
#include "base/utf8.h"
#include "canvas/font.h"

enum {
    DEFAULT_SIZE = 16,
    TAB_SPACES = 4,
};

typedef struct typesetter {
    const limn_text_desc *desc;
    limn_canvas *canvas; // NULL when only measuring
    font_metrics metrics;
    double scale;     // pixels to the font's unit
    limn_point pen;   // in those units, from the text's top left corner to the glyph's
    int32_t previous; // the glyph to kern against, or -1
    limn_error *error;
} typesetter;

// Each run of set bits is one span, which is repeated on `scale` rows.
static void draw_bitmap(limn_canvas *canvas, uint32_t character, limn_point at, int64_t scale) {
    const pixel_box clip = canvas->clip;
    if (at.x >= clip.right || at.x + (double)(CELL_WIDTH * scale) <= clip.left || at.y >= clip.bottom ||
        at.y + (double)(CELL_HEIGHT * scale) <= clip.top) {
        return;
    }
    const bitmap_glyph glyph = bitmap_glyph_for(character);
    const int64_t left = (int64_t)at.x;
    for (int32_t row = 0; row < CELL_HEIGHT; row++) {
        const int64_t top = (int64_t)at.y + row * scale;
        for (uint32_t bits = glyph.rows[row]; bits != 0;) {
            const int32_t first = __builtin_ctz(bits);
            const int32_t end = first + __builtin_ctz(~(bits >> first));
            for (int64_t y = MAX(top, clip.top); y < MIN(top + scale, clip.bottom); y++) {
                canvas_span(canvas, y, left + first * scale, left + end * scale);
            }
            bits = bits >> end << end;
        }
    }
}

static bool find_glyph(const typesetter *job, uint32_t character, font_glyph *glyph) {
    *glyph = (font_glyph){.advance = CELL_WIDTH};
    return job->desc->font == NULL ||
           font_find_glyph(job->desc->font, character, job->previous, glyph, job->error);
}

static bool draw_glyph(const typesetter *job, uint32_t character, font_glyph glyph) {
    const limn_text_desc *desc = job->desc;
    if (desc->font == NULL) {
        const limn_point corner = {floor(desc->at.x), floor(desc->at.y)};
        draw_bitmap(job->canvas, character, point_step(corner, job->pen, job->scale), (int64_t)job->scale);
        return true;
    }
    limn_point origin =
        point_step(desc->at, (limn_point){job->pen.x, job->pen.y + job->metrics.ascent}, job->scale);
    origin.y = floor(origin.y + 0.5); // a baseline between two rows would blur the foot of every letter
    return font_draw_glyph(job->canvas, desc->font, glyph.index, origin, job->scale, desc->color, job->error);
}

static bool set_character(typesetter *job, uint32_t character) {
    font_glyph glyph;
    if (character == '\r') {
        return true;
    }
    if (character == '\n') {
        job->pen = (limn_point){0, job->pen.y + job->metrics.line_height};
        job->previous = -1;
        return true;
    }
    if (!find_glyph(job, character == '\t' ? ' ' : character, &glyph)) {
        return false;
    }
    if (character == '\t') {
        const double stop = MAX(TAB_SPACES * glyph.advance, 1);
        job->pen.x = (floor(job->pen.x / stop) + 1) * stop;
        job->previous = -1;
        return true;
    }
    job->pen.x += glyph.kerning;
    const bool ok = job->canvas == NULL || draw_glyph(job, character, glyph);
    job->pen.x += glyph.advance;
    job->previous = glyph.index;
    return ok;
}

static bool check_text(const limn_text_desc *desc, limn_error *error) {
    if (desc == NULL || desc->text == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "text is NULL");
    }
    if (point_is_nan(desc->at)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "text at is not a number");
    }
    return check_range("text scale", desc->scale, 0, INT32_MAX, error) &&
           canvas_check_length("text size", desc->size, error);
}

static bool set_text(limn_canvas *canvas, const limn_text_desc *desc, limn_point *size, limn_error *error) {
    typesetter job = {desc, canvas, {.line_height = CELL_HEIGHT}, MAX(desc->scale, 1), {0, 0}, -1, error};
    if (desc->font != NULL) {
        job.metrics = font_describe(desc->font);
        job.scale *= (desc->size > 0 ? MIN(desc->size, GUARD) : DEFAULT_SIZE) / job.metrics.em;
    }
    double width = 0;
    for (const uint8_t *cursor = (const uint8_t *)desc->text; *cursor != 0;) {
        if (!set_character(&job, utf8_next(&cursor))) {
            return false;
        }
        width = MAX(width, job.pen.x);
    }
    *size = point_scale((limn_point){width, job.pen.y + job.metrics.line_height}, job.scale);
    return true;
}

bool limn_canvas_text(limn_canvas *canvas, const limn_text_desc *desc, limn_error *error) {
    if (!check_text(desc, error)) {
        return false;
    }
    canvas_use_color(canvas, desc->color);
    return set_text(canvas, desc, &(limn_point){0}, error);
}

bool limn_text_measure(const limn_text_desc *desc, limn_point *size, limn_error *error) {
    return check_text(desc, error) && set_text(NULL, desc, size, error);
}
