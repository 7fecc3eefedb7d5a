// The two kinds of font, as the layout in text.c sees them.
#ifndef CANVAS_FONT_H
#define CANVAS_FONT_H

#include "base/file.h"
#include "canvas/canvas.h"

// The built-in font. Every character has a cell of this size, which includes the space around it.
enum {
    CELL_WIDTH = 6,
    CELL_HEIGHT = 12,
};

// Bit x of a row is the pixel in column x.
typedef struct bitmap_glyph {
    uint8_t rows[CELL_HEIGHT];
} bitmap_glyph;

// A box for a character that the font lacks.
bitmap_glyph bitmap_glyph_for(uint32_t character);

// TrueType. Lengths are in the font's own units.
typedef struct font_metrics {
    double em, ascent, line_height;
} font_metrics;

typedef struct font_glyph {
    int32_t index;
    double kerning; // to add before it
    double advance;
} font_glyph;

font_metrics font_describe(const limn_font *font);
// `previous` is the index of the glyph before, or -1.
bool font_find_glyph(const limn_font *font, uint32_t character, int32_t previous, font_glyph *glyph,
                     limn_error *error);
// `origin` is on the baseline, and `scale` is pixels to the unit.
bool font_draw_glyph(limn_canvas *canvas, const limn_font *font, int32_t index, limn_point origin,
                     double scale, limn_rgba color, limn_error *error);

// Checks what can be checked without parsing glyphs, and finds where the font starts in its file.
bool font_check(bytes file, uint32_t *start, uint32_t *em, limn_error *error);

#endif
