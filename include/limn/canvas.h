// 2D drawing on any image: lines, ellipses, paths, blits and text.
//
// Pixel (x, y) is the square from (x, y) to (x + 1, y + 1), and y points down. Colours are linear light with
// straight alpha, and go over what is there. Coordinates may be of any size, even infinite.
#ifndef LIMN_CANVAS_H
#define LIMN_CANVAS_H

#include <limn/image.h>

typedef struct limn_point {
    double x, y;
} limn_point;

typedef struct limn_canvas limn_canvas;

// The image must outlive the canvas.
LIMN_API limn_canvas *limn_canvas_create(limn_context *context, limn_image *image, limn_error *error);
LIMN_API void limn_canvas_destroy(limn_canvas *canvas);

// Confines drawing to a rectangle, or with NULL to the whole image. No pixel inside it changes as a result.
LIMN_API void limn_canvas_clip(limn_canvas *canvas, const limn_rect *clip);

// Replaces the pixels, where everything else blends with them.
LIMN_API void limn_canvas_clear(limn_canvas *canvas, limn_rgba color);
LIMN_API void limn_canvas_rect(limn_canvas *canvas, limn_rect rect, limn_rgba color);

typedef enum limn_line_method {
    LIMN_METHOD_BRESENHAM,     // from the pixel that holds one end to the pixel that holds the other
    LIMN_METHOD_DDA,           // the same, except where the line passes halfway between two pixels
    LIMN_METHOD_WU,            // antialiased, two pixels a step
    LIMN_METHOD_GUPTA_SPROULL, // antialiased by distance, of any width, with round ends
} limn_line_method;

typedef struct limn_line_desc {
    limn_point from, to; // swapping them changes no pixel
    limn_rgba color;
    limn_line_method method;
    double width; // for LIMN_METHOD_GUPTA_SPROULL; default 1
} limn_line_desc;

LIMN_API bool limn_canvas_line(limn_canvas *canvas, const limn_line_desc *desc, limn_error *error);

// A circle or an ellipse by the midpoint algorithm. For an antialiased one, use a path.
typedef struct limn_ellipse_desc {
    int32_t x, y;               // the pixel at the centre
    int32_t radius_x, radius_y; // it is 2 * radius + 1 pixels across
    limn_rgba color;
    bool filled;
} limn_ellipse_desc;

LIMN_API bool limn_canvas_ellipse(limn_canvas *canvas, const limn_ellipse_desc *desc, limn_error *error);

// Each letter of `verbs` takes the next few points:
//   M  1  starts a contour         Q  2  a quadratic Bezier curve: control, end
//   L  1  a straight line          C  3  a cubic Bezier curve: control, control, end
//   Z  0  closes the contour       E  2  a whole clockwise ellipse, as a contour of its own: centre, radii
typedef struct limn_path {
    const limn_point *points;
    size_t count;
    const char *verbs; // spaces are ignored; default: straight lines through the points
    bool closed;       // as if each contour ended in Z; a fill always closes them
} limn_path;

typedef enum limn_fill_rule {
    LIMN_RULE_NON_ZERO,
    LIMN_RULE_EVEN_ODD,
} limn_fill_rule;

typedef struct limn_fill_desc {
    limn_path path;
    limn_rgba color;
    const limn_rgba *colors; // in place of `color`, one for each point: mixed along edges, then along rows
    limn_fill_rule rule;
    bool aliased; // whole pixels, by their centres; default: antialiased by the area that is covered
} limn_fill_desc;

// A centre on a left or top edge is inside, and one on a right or bottom edge is not.
LIMN_API bool limn_canvas_fill(limn_canvas *canvas, const limn_fill_desc *desc, limn_error *error);

typedef enum limn_cap {
    LIMN_CAP_BUTT,
    LIMN_CAP_ROUND,
    LIMN_CAP_SQUARE,
} limn_cap;

typedef enum limn_join {
    LIMN_JOIN_MITER,
    LIMN_JOIN_ROUND,
    LIMN_JOIN_BEVEL,
} limn_join;

typedef struct limn_stroke_desc {
    limn_path path;
    limn_rgba color;
    double width; // at most 65536; default 1
    limn_cap cap;
    limn_join join;
    double miter_limit;   // a miter of more widths than this is bevelled; default 4
    const double *dashes; // lengths of ink and gap in turn, which repeat; default: solid
    size_t dash_count;
    double dash_offset; // how far into the pattern each contour starts
    bool aliased;       // as for a fill
} limn_stroke_desc;

// Blends each pixel once, even where the stroke crosses itself.
LIMN_API bool limn_canvas_stroke(limn_canvas *canvas, const limn_stroke_desc *desc, limn_error *error);

typedef struct limn_blit_desc {
    const limn_image *image; // required; of any format, and may be the canvas's own
    limn_rect part;          // default: all of it
    int32_t x, y;            // where the part's top left corner goes
    float fade;              // from 0, as it is, to 1, invisible
} limn_blit_desc;

LIMN_API bool limn_canvas_blit(limn_canvas *canvas, const limn_blit_desc *desc, limn_error *error);

typedef struct limn_font limn_font;

// Reads a TrueType font, or the first of a collection. Load only fonts that you trust: a truncated file is an
// error, but the insides of glyphs and of some tables are not checked.
LIMN_API limn_font *limn_font_load(limn_context *context, const char *path, limn_error *error);
LIMN_API void limn_font_destroy(limn_font *font);

typedef struct limn_text_desc {
    const char *text; // required; UTF-8, with newlines and tabs; a byte that is not valid is Latin-1
    limn_point at;    // the top left corner of the first line
    limn_rgba color;
    const limn_font *font; // default: the built-in font, whose characters are 6 by 12 pixels
    int32_t scale;         // magnifies either kind of font; default 1
    double size;           // pixels to the em of a TrueType font; default 16
} limn_text_desc;

LIMN_API bool limn_canvas_text(limn_canvas *canvas, const limn_text_desc *desc, limn_error *error);

// The advance of the widest line, and the height of all lines.
LIMN_API bool limn_text_measure(const limn_text_desc *desc, limn_point *size, limn_error *error);

// The classic clippers on their own; drawing needs no call to them. A window includes its border, and nothing
// is left of a shape that has a NaN.
typedef struct limn_clip_window {
    double left, top, right, bottom;
} limn_clip_window;

// Cohen-Sutherland. Moves the ends into the window, or returns false if the line misses it.
LIMN_API bool limn_clip_line(limn_clip_window window, limn_point *from, limn_point *to);

// Sutherland-Hodgman. Returns the number of corners that the result has, and stores up to `capacity` of them
// in `clipped`, which must not overlap `points`.
LIMN_API size_t limn_clip_polygon(limn_clip_window window, const limn_point *points, size_t count,
                                  limn_point *clipped, size_t capacity);

#endif
