// A sampler of the 2D canvas, one technique to a card. With CANVAS_FONT=file.ttf, the last card shows that
// font.
#include "common/example.h"

#include <stdlib.h>

enum {
    CARD = 228,
    GAP = 12,
    COLUMNS = 4,
    ROWS = 3,
    HEADER = 44,
};

static const limn_rgba NIGHT = {0.006F, 0.007F, 0.013F, 1};
static const limn_rgba SLATE = {0.016F, 0.02F, 0.036F, 1};
static const limn_rgba GREY = {0.22F, 0.26F, 0.36F, 1};
static const limn_rgba CHALK = {0.87F, 0.87F, 0.82F, 1};
static const limn_rgba GOLD = {1, 0.56F, 0.09F, 1};
static const limn_rgba CORAL = {1, 0.15F, 0.13F, 1};
static const limn_rgba TEAL = {0.03F, 0.62F, 0.5F, 1};
static const limn_rgba BLUE = {0.11F, 0.3F, 1, 1};

static limn_font *font;

// A canvas of its own, so that each card has its own origin. After a failure, the calls below do nothing.
typedef struct card {
    limn_context *context;
    limn_image *image;
    limn_canvas *canvas;
    double time;
    limn_error *error;
    bool ok;
} card;

static void line(card *c, limn_line_desc desc) {
    c->ok = c->ok && limn_canvas_line(c->canvas, &desc, c->error);
}

static void ellipse(card *c, limn_ellipse_desc desc) {
    c->ok = c->ok && limn_canvas_ellipse(c->canvas, &desc, c->error);
}

static void fill(card *c, limn_fill_desc desc) {
    c->ok = c->ok && limn_canvas_fill(c->canvas, &desc, c->error);
}

static void stroke(card *c, limn_stroke_desc desc) {
    c->ok = c->ok && limn_canvas_stroke(c->canvas, &desc, c->error);
}

static void text(card *c, limn_text_desc desc) {
    c->ok = c->ok && limn_canvas_text(c->canvas, &desc, c->error);
}

// Centred on x.
static void label(card *c, double x, double y, const char *words) {
    limn_point size = {0};
    c->ok = c->ok && limn_text_measure(&(limn_text_desc){.text = words}, &size, c->error);
    text(c, (limn_text_desc){words, {x - size.x / 2, y}, .color = GREY});
}

static limn_path polygon(const limn_point *points, size_t count) {
    return (limn_path){.points = points, .count = count, .closed = true};
}

static limn_point polar(double x, double y, double radius, double turns) {
    return (limn_point){x + radius * limn_scalar_sin(2 * LIMN_PI * turns),
                        y - radius * limn_scalar_cos(2 * LIMN_PI * turns)};
}

static limn_rgba faded(limn_rgba color, float alpha) {
    return (limn_rgba){color.r, color.g, color.b, alpha};
}

static limn_rgba palette(int32_t index) {
    return (limn_rgba[]){GOLD, CORAL, BLUE, TEAL}[index % 4];
}

// Enlarges 17 by 10 pixels of the card.
static void magnify(card *c, int32_t from_x, int32_t from_y, int32_t x, int32_t y) {
    limn_canvas_rect(c->canvas, (limn_rect){x - 1, y - 1, 17 * 6 + 1, 10 * 6 + 1}, NIGHT);
    for (int32_t i = 0; i < 17 * 10; i++) {
        const limn_rgba color = limn_image_get(c->image, from_x + i % 17, from_y + i / 17);
        limn_canvas_rect(c->canvas, (limn_rect){x + i % 17 * 6, y + i / 17 * 6, 5, 5}, color);
    }
}

static void line_pair(card *c, limn_line_method first, const char *const names[2]) {
    for (int32_t side = 0; side < 2; side++) {
        const int32_t x = 60 + 108 * side;
        line(c, (limn_line_desc){{x - 6.5, 82.5}, {x + 7.5, 77.5}, palette(first + side), first + side, 1.5});
        magnify(c, x - 8, 75, x - 51, 138);
        limn_canvas_rect(c->canvas, (limn_rect){x - 10, 70, 21, 21}, SLATE);
        for (int32_t i = 0; i < 28; i++) {
            const double turns = i / 28.0 + c->time / 60;
            line(c, (limn_line_desc){polar(x + 0.5, 80.5, 10, turns), polar(x + 0.5, 80.5, 47, turns),
                                     palette(first + side), first + side, 0.4 + i / 9.0});
        }
        label(c, x, 205, names[side]);
    }
}

static void sharp_lines(card *c) {
    line_pair(c, LIMN_METHOD_BRESENHAM, (const char *[]){"Bresenham", "DDA"});
}

static void smooth_lines(card *c) {
    line_pair(c, LIMN_METHOD_WU, (const char *[]){"Wu", "Gupta-Sproull"});
}

static void ellipses(card *c) {
    ellipse(c, (limn_ellipse_desc){114, 124, 88, 88, faded(BLUE, 0.06F), true});
    for (int32_t radius = 88; radius > 0; radius -= 16) {
        ellipse(c, (limn_ellipse_desc){114, 124, radius, 88, TEAL, false});
        ellipse(c, (limn_ellipse_desc){114, 124, 88, radius, radius == 88 ? CHALK : BLUE, false});
    }
    ellipse(c, (limn_ellipse_desc){114, 124, 20, 20, GOLD, true});
}

static void curves(card *c) {
    const limn_point heart[] = {{114, 128}, {40, 80}, {86, 18}, {114, 58}, {142, 18}, {188, 80}, {114, 128}};
    const limn_point wave[] = {{20, 196}, {40, 116}, {80, 212}, {114, 176}, {165, 122}, {208, 200}};
    fill(c, (limn_fill_desc){{heart, 7, "MCC", true}, .color = CORAL});
    stroke(c,
           (limn_stroke_desc){{.points = wave, .count = 6}, GREY, .dashes = (double[]){3}, .dash_count = 1});
    stroke(c, (limn_stroke_desc){{wave, 6, "MCQ", false}, GOLD, 5, .cap = LIMN_CAP_ROUND});
    for (int32_t i = 0; i < 6; i++) {
        fill(c, (limn_fill_desc){{(limn_point[]){wave[i], {3.5, 3.5}}, 2, "E", true}, .color = CHALK});
    }
}

static void caps_and_joins(card *c) {
    const char *const names[] = {"butt, miter", "round", "square, bevel"};
    for (int32_t i = 0; i < 3; i++) {
        const double y = 48 + 60 * i;
        const limn_point points[] = {{26, y + 32}, {52, y}, {82, y + 32}, {110, y}};
        stroke(c, (limn_stroke_desc){{.points = points, .count = 4}, palette(i + 3), 15, i, .join = i});
        stroke(c, (limn_stroke_desc){{.points = points, .count = 4}, .color = NIGHT});
        label(c, 174, y + 10, names[i]);
    }
}

static void dashes(card *c) {
    const double patterns[][2] = {{20, 7.65}, {0, 12.57}, {31, 13}, {1.5, 3.52}};
    for (int32_t i = 0; i < 4; i++) {
        const limn_point circle[] = {{114, 124}, {88 - 16 * i, 88 - 16 * i}};
        stroke(c, (limn_stroke_desc){{circle, 2, "E", true},
                                     palette(i),
                                     3 + 2.5 * i,
                                     i == 1 || i == 2 ? LIMN_CAP_ROUND : LIMN_CAP_BUTT,
                                     .dashes = patterns[i],
                                     .dash_count = 2,
                                     .dash_offset = c->time * 20});
    }
    const limn_point square[] = {{114, 104}, {134, 124}, {114, 144}, {94, 124}};
    stroke(c, (limn_stroke_desc){polygon(square, 4), CHALK, 3, .dashes = (double[]){20, 8.28},
                                 .dash_count = 2, .dash_offset = 10});
}

static void fill_rules(card *c) {
    for (int32_t rule = 0; rule < 2; rule++) {
        const double x = 61 + 106 * rule;
        limn_point star[7];
        for (int32_t i = 0; i < 7; i++) {
            star[i] = polar(x, 80, 48, i * 3 / 7.0 + c->time / 60);
        }
        const limn_point rings[] = {{x - 13, 164}, {30, 30}, {x + 13, 164}, {30, 30}, {x, 164}, {8, 8}};
        fill(c, (limn_fill_desc){polygon(star, 7), GOLD, .rule = rule});
        fill(c, (limn_fill_desc){{rings, 6, "EEE", true}, TEAL, .rule = rule});
        label(c, x, 205, rule == LIMN_RULE_NON_ZERO ? "non-zero" : "even-odd");
    }
}

// See-through triangles that share edges would show any overlap or gap.
static void edges(card *c) {
    for (int32_t side = 0; side < 2; side++) {
        const int32_t x = 60 + 108 * side;
        for (int32_t i = 0; i < 12; i++) {
            const limn_point slice[] = {
                {x, 80}, polar(x, 80, 47, i / 12.0), polar(x, 80, 47, (i + 1) / 12.0)};
            fill(c, (limn_fill_desc){polygon(slice, 3), faded(palette(i / 3), 0.7F), .aliased = side == 0});
        }
        magnify(c, x + 12, 36, x - 51, 138);
        label(c, x, 205, side == 0 ? "half-open" : "by coverage");
    }
}

static void colors(card *c) {
    for (int32_t i = 0; i < 4; i++) {
        const double turns = i / 4.0 + c->time / 60;
        const limn_point petal[] = {{114, 124},
                                    polar(114, 124, 92, turns - 0.11),
                                    polar(114, 124, 92, turns),
                                    polar(114, 124, 92, turns + 0.11),
                                    {114, 124}};
        const limn_rgba tints[] = {CHALK, palette(i + 3), palette(i), palette(i + 1), CHALK};
        fill(c, (limn_fill_desc){{petal, 5, "MQQ", true}, .colors = tints});
        const limn_point spike[] = {polar(114, 124, 40, turns + 0.125), polar(114, 124, 108, turns + 0.095),
                                    polar(114, 124, 108, turns + 0.155)};
        fill(c, (limn_fill_desc){polygon(spike, 3), .colors = (limn_rgba[]){CORAL, TEAL, BLUE}});
    }
}

static void clippers(card *c) {
    const limn_clip_window window = {52, 66, 176, 168};
    limn_point star[10];
    limn_point kept[40];
    for (int32_t i = 0; i < 10; i++) {
        star[i] = polar(96, 112, i % 2 == 0 ? 78 : 34, i / 10.0 + c->time / 60);
    }
    fill(c, (limn_fill_desc){polygon(star, 10), .color = faded(GOLD, 0.06F)});
    fill(c, (limn_fill_desc){polygon(kept, limn_clip_polygon(window, star, 10, kept, 40)), .color = GOLD});
    for (int32_t i = 0; i < 6; i++) {
        limn_line_desc ray = {{104 + 12 * i, 196},
                              {160 + 11 * i, 40 + 20 * i},
                              faded(TEAL, 0.15F),
                              LIMN_METHOD_GUPTA_SPROULL,
                              2};
        line(c, ray);
        ray.color = TEAL;
        if (limn_clip_line(window, &ray.from, &ray.to)) {
            line(c, ray);
        }
    }
    const limn_point frame[] = {{51.5, 65.5}, {176.5, 65.5}, {176.5, 168.5}, {51.5, 168.5}};
    stroke(c, (limn_stroke_desc){polygon(frame, 4), .color = CHALK});
    label(c, 114, 200, "Sutherland-Hodgman\n Cohen-Sutherland");
}

static void blits(card *c) {
    limn_image *ball = limn_image_create(c->context, &(limn_image_desc){.width = 72, .height = 72}, c->error);
    c->ok = c->ok && ball != NULL;
    for (int32_t i = 0; i < 17 * 15; i += 2) {
        limn_canvas_rect(c->canvas, (limn_rect){12 + i % 17 * 12, 36 + i / 17 * 12, 12, 12},
                         faded(GREY, 0.2F));
    }
    for (int32_t i = 0; i < 8 && c->ok; i++) {
        for (int32_t p = 0; p < 72 * 72; p++) {
            const int32_t x = p % 72;
            const int32_t y = p / 72;
            const float inside = 1 - (float)((x - 36) * (x - 36) + (y - 36) * (y - 36)) / (35 * 35);
            limn_image_set(ball, x, y, faded(palette(i), inside > 0 ? inside * inside * 3 : 0));
        }
        const limn_point at = polar(78, 90, 54, i / 8.0 + c->time / 60);
        const limn_blit_desc blit = {ball, .x = (int32_t)at.x, .y = (int32_t)at.y, .fade = (float)i / 9};
        c->ok = limn_canvas_blit(c->canvas, &blit, c->error);
    }
    limn_image_destroy(ball);
}

static void lettering(card *c) {
    text(c, (limn_text_desc){"Ærø", {14, 30}, GOLD, font, 3, 11});
    text(c, (limn_text_desc){"déjà vu\n¿Señor?", {108, 32}, TEAL, font, 2, 10});
    for (int32_t code = '!', place = 0; code <= 0xFF; code = code == '~' ? 0xA1 : code + 1, place++) {
        char utf8[3] = {(char)code};
        if (code > '~') {
            utf8[0] = (char)(0xC0 | code >> 6);
            utf8[1] = (char)(0x80 | (code & 0x3F));
        }
        const int32_t row = place / 22;
        text(c, (limn_text_desc){utf8, {16 + place % 22 * 9, 90 + row * 14}, CHALK, font, 1, 10});
    }
}

static bool draw_cards(limn_canvas *sheet, card *c) {
    static const struct {
        const char *title;
        void (*draw)(card *c);
    } cards[ROWS * COLUMNS] = {
        {"Lines", sharp_lines},
        {"Antialiased lines", smooth_lines},
        {"Midpoint circles and ellipses", ellipses},
        {"Bézier paths", curves},
        {"Caps and joins", caps_and_joins},
        {"Dashes", dashes},
        {"Fill rules", fill_rules},
        {"Edges", edges},
        {"Interpolated colour", colors},
        {"Clipping", clippers},
        {"Blits with alpha", blits},
        {"UTF-8 text", lettering},
    };
    limn_canvas_clear(sheet, NIGHT);
    c->ok =
        limn_canvas_text(sheet, &(limn_text_desc){"limn canvas", {GAP + 2, 8}, CHALK, .scale = 2}, c->error);
    for (int32_t i = 0; i < ROWS * COLUMNS && c->ok; i++) {
        limn_canvas_clear(c->canvas, SLATE);
        cards[i].draw(c);
        text(c, (limn_text_desc){cards[i].title, {12, 8}, .color = CHALK});
        const limn_blit_desc place = {c->image, .x = GAP + i % COLUMNS * (CARD + GAP),
                                      .y = HEADER + i / COLUMNS * (CARD + GAP)};
        c->ok = c->ok && limn_canvas_blit(sheet, &place, c->error);
    }
    return c->ok;
}

static bool draw(const example_frame *frame, limn_error *error) {
    card c = {.context = frame->context, .time = frame->time, .error = error};
    c.image = limn_image_create(c.context, &(limn_image_desc){.width = CARD, .height = CARD}, error);
    c.canvas = c.image != NULL ? limn_canvas_create(c.context, c.image, error) : NULL;
    limn_canvas *sheet = c.canvas != NULL ? limn_canvas_create(c.context, frame->image, error) : NULL;
    const bool ok = sheet != NULL && draw_cards(sheet, &c);
    limn_canvas_destroy(sheet);
    limn_canvas_destroy(c.canvas);
    limn_image_destroy(c.image);
    return ok;
}

static bool set_up(limn_context *context, limn_error *error) {
    const char *path = getenv("CANVAS_FONT");
    font = path != NULL ? limn_font_load(context, path, error) : NULL;
    return path == NULL || font != NULL;
}

static void clean_up(void) {
    limn_font_destroy(font);
}

int main(int argc, char **argv) {
    const example sheet = {.name = "canvas_sheet",
                           .width = GAP + COLUMNS * (CARD + GAP),
                           .height = HEADER + ROWS * (CARD + GAP),
                           .set_up = set_up,
                           .draw = draw,
                           .clean_up = clean_up};
    return example_run(&sheet, argc, argv);
}
