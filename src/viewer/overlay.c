// All that is drawn flat over the scene: panels of text, the divider, the lights' handles and the magnifier.
#include "viewer/viewer.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

static const double NOTICE_SECONDS = 4;
static const limn_rgba INK = {0.9F, 0.9F, 0.9F, 1};
static const limn_rgba PANEL = {0.004F, 0.005F, 0.007F, 0.985F};
static const limn_rgba ALARM = {0.25F, 0.008F, 0.008F, 0.96F};
static const limn_rgba ACCENT = {1, 0.65F, 0.08F, 1};

enum {
    CHARACTER_WIDTH = 6, // of the built-in font
    MARGIN = 5,
    MAGNIFIED_PIXELS = 15, // a side
    MAGNIFICATION = 10,
};

typedef struct overlay {
    const viewer *v;
    limn_canvas *canvas;
    int32_t scale;
} overlay;

// Text that grows line by line, and is cut off if it gets too long.
typedef struct lines {
    char text[4000];
} lines;

__attribute__((format(printf, 2, 3))) static void append(lines *to, const char *format, ...) {
    const size_t used = strlen(to->text);
    va_list values;
    va_start(values, format);
    (void)vsnprintf(to->text + used, sizeof to->text - used, format, values);
    va_end(values);
}

void viewer_notify(viewer *v, const char *format, ...) {
    va_list values;
    va_start(values, format);
    (void)vsnprintf(v->notice, sizeof v->notice, format, values);
    va_end(values);
    v->notice_until = now_seconds() + NOTICE_SECONDS;
    v->overlay_changed = true;
}

// Breaks a message into lines that fit the window, between words where it can.
static void append_wrapped(const overlay *o, lines *to, const char *text) {
    const size_t columns =
        (size_t)fmax(((double)o->v->size.width / o->scale - 4 * MARGIN) / CHARACTER_WIDTH, 8);
    while (text[0] != '\0') {
        size_t length = strnlen(text, columns);
        const char *space = text[length] != '\0' ? memrchr(text, ' ', length) : NULL;
        length = space != NULL && space > text ? (size_t)(space - text) : length;
        append(to, "%s%.*s", to->text[0] != '\0' ? "\n" : "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

// `anchor` runs from (0, 0), the top left corner of the window, to (1, 1).
static void draw_panel(const overlay *o, const lines *content, window_point anchor, limn_rgba color) {
    limn_text_desc text = {.text = content->text, .color = INK, .scale = o->scale};
    const limn_window_size window = o->v->size;
    limn_point size = {0};
    (void)limn_text_measure(&text, &size, NULL);
    if (text.scale > 1 && (size.x + 4 * MARGIN * text.scale > window.width ||
                           size.y + 4 * MARGIN * text.scale > window.height)) {
        text.scale--;
        (void)limn_text_measure(&text, &size, NULL);
    }
    const int32_t margin = MARGIN * text.scale;
    limn_rect box = {0, 0, (int32_t)size.x + 2 * margin, (int32_t)size.y + 2 * margin};
    box.x = margin + (int32_t)(anchor.x * (window.width - box.width - 2 * margin));
    box.y = margin +
            (int32_t)(anchor.y * (window.height - playback_timeline(o->v).height - box.height - 2 * margin));
    text.at = (limn_point){box.x + margin, box.y + margin};
    if (content->text[0] != '\0') {
        limn_canvas_rect(o->canvas, box, color);
        (void)limn_canvas_text(o->canvas, &text, NULL);
    }
}

static void draw_statistics(const overlay *o) {
    const viewer *v = o->v;
    lines text = {""};
    append(&text, "%dx%d, %d threads, %s\n%llu triangles, %u shapes", v->size.width, v->size.height,
           limn_context_threads(v->file->context), limn_isa_name(limn_context_isa(v->file->context)),
           (unsigned long long)v->file->info.triangles, v->file->info.shapes);
    if (v->rasterized != NULL) {
        const limn_pass_stats *pass = &v->raster_stats.raster;
        append(&text, "\nframe     %6.1f ms%s", v->raster_stats.render_ms + v->present_ms,
               v->quality > 0 ? "  reduced" : "");
        append(&text, "\n record   %6.1f ms  %llu draws",
               fmax(v->raster_stats.render_ms - pass->geometry_ms - pass->tiles_ms, 0),
               (unsigned long long)pass->draws);
        append(&text, "\n geometry %6.1f ms  %llu in", pass->geometry_ms,
               (unsigned long long)pass->primitives);
        append(&text, "\n tiles    %6.1f ms  %llu binned", pass->tiles_ms, (unsigned long long)pass->binned);
        append(&text, "\n window   %6.1f ms", v->present_ms);
    }
    if (viewer_uses_rays(v)) {
        const refiner_report *report = &v->ray_report;
        append(&text, "\nrays      %6.0f ms  %.0f%%", report->milliseconds, report->fraction_done * 100);
        append(&text, "\n eye       %llu\n reflected %llu\n refracted %llu\n shadow    %llu",
               (unsigned long long)report->rays.eye, (unsigned long long)report->rays.reflected,
               (unsigned long long)report->rays.refracted, (unsigned long long)report->rays.shadow);
    }
    draw_panel(&(overlay){v, o->canvas, v->size.scale}, &text, (window_point){0, 0}, PANEL);
}

static void draw_help(const overlay *o) {
    lines text = {""};
    const char *keys = NULL;
    const char *meaning = NULL;
    for (size_t i = 0; viewer_key_help(i, &keys, &meaning); i++) {
        append(&text, "%s%10s  %s", i > 0 ? "\n" : "", keys, meaning);
    }
    draw_panel(o, &text, (window_point){0.5, 0.5}, PANEL);
}

static void draw_divider(const overlay *o) {
    const int32_t x = (int32_t)(o->v->divider * o->v->size.width);
    const int32_t unit = o->v->size.scale;
    limn_canvas_rect(o->canvas, (limn_rect){x - unit, 0, 2 * unit, o->v->size.height}, INK);
    const limn_text_desc label = {"raster | ray",
                                  {x - 7.5 * CHARACTER_WIDTH * o->scale, 2.0 * MARGIN * o->scale},
                                  INK,
                                  .scale = o->scale};
    limn_canvas_rect(
        o->canvas,
        (limn_rect){(int32_t)label.at.x - 3 * o->scale, 9 * o->scale, 78 * o->scale, 14 * o->scale}, PANEL);
    (void)limn_canvas_text(o->canvas, &label, NULL);
}

static void draw_timeline(const overlay *o) {
    const viewer *v = o->v;
    const limn_rect line = playback_timeline(v);
    const int32_t unit = v->size.scale;
    const int32_t played = (int32_t)(fmin(playback_time(v) / v->plan.duration, 1) * line.width);
    char label[100];
    (void)snprintf(label, sizeof label, "%.2f of %.2f s%s", playback_time(v), v->plan.duration,
                   v->playing ? "" : "; space plays");
    limn_canvas_rect(o->canvas, line, PANEL);
    limn_canvas_rect(o->canvas, (limn_rect){0, line.y, played, 4 * unit}, ACCENT);
    (void)limn_canvas_text(
        o->canvas, &(limn_text_desc){label, {MARGIN * unit, line.y + 6 * unit}, INK, .scale = unit}, NULL);
}

static void draw_light_handles(const overlay *o) {
    for (uint32_t light = 1; light <= o->v->plan.light_count && light <= MOST_LIGHT_HANDLES; light++) {
        window_point at;
        if (!light_handle_place(o->v, light, &at)) {
            continue;
        }
        const int32_t unit = o->v->size.scale;
        const limn_point disc[2] = {{at.x, at.y}, {9.0 * unit, 9.0 * unit}};
        const limn_path path = {disc, 2, .verbs = "E"};
        char number[12];
        const int digits = snprintf(number, sizeof number, "%u", light);
        (void)limn_canvas_fill(o->canvas, &(limn_fill_desc){.path = path, .color = ACCENT}, NULL);
        (void)limn_canvas_stroke(
            o->canvas, &(limn_stroke_desc){.path = path, .color = PANEL, .width = 1.5 * unit}, NULL);
        (void)limn_canvas_text(
            o->canvas,
            &(limn_text_desc){
                number, {round(at.x - 2.5 * digits * unit), round(at.y - 6.0 * unit)}, PANEL, .scale = unit},
            NULL);
    }
}

// It is drawn first, so that it magnifies the scene alone. It keeps to a corner away from the pointer.
static void draw_magnifier(const overlay *o) {
    const viewer *v = o->v;
    const int32_t cell = MAGNIFICATION * v->size.scale;
    const int32_t x = (int32_t)fmin(fmax(v->pointer.x, 0), v->size.width - 1);
    const int32_t y = (int32_t)fmin(fmax(v->pointer.y, 0), v->size.height - 1);
    const uint8_t *centre = pixel_at(v->canvas, x, y);
    char label[40];
    (void)snprintf(label, sizeof label, "%d,%d  %u %u %u", x, y, centre[0], centre[1], centre[2]);
    limn_rgba colors[MAGNIFIED_PIXELS][MAGNIFIED_PIXELS];
    for (int32_t i = 0; i < MAGNIFIED_PIXELS * MAGNIFIED_PIXELS; i++) {
        colors[i / MAGNIFIED_PIXELS][i % MAGNIFIED_PIXELS] =
            limn_image_get(v->canvas, x + i % MAGNIFIED_PIXELS - MAGNIFIED_PIXELS / 2,
                           y + i / MAGNIFIED_PIXELS - MAGNIFIED_PIXELS / 2);
    }
    const int32_t side = MAGNIFIED_PIXELS * cell;
    const int32_t left = v->size.width - side - cell;
    const int32_t top = x > left - side && y < v->size.height / 2 ? v->size.height - side - 3 * cell : cell;
    limn_canvas_rect(o->canvas, (limn_rect){left - 2, top - 2, side + 4, side + 2 * cell},
                     (limn_rgba){0, 0, 0, 1});
    for (int32_t i = 0; i < MAGNIFIED_PIXELS * MAGNIFIED_PIXELS; i++) {
        limn_canvas_rect(
            o->canvas,
            (limn_rect){left + i % MAGNIFIED_PIXELS * cell, top + i / MAGNIFIED_PIXELS * cell, cell, cell},
            colors[i / MAGNIFIED_PIXELS][i % MAGNIFIED_PIXELS]);
    }
    const double near = (side - cell) / 2.0 - 0.5;
    const double far = near + cell + 1;
    const limn_point frame[4] = {{left + near, top + near},
                                 {left + far, top + near},
                                 {left + far, top + far},
                                 {left + near, top + far}};
    (void)limn_canvas_stroke(o->canvas,
                             &(limn_stroke_desc){.path = {frame, 4, .closed = true}, .color = ACCENT}, NULL);
    (void)limn_canvas_text(
        o->canvas, &(limn_text_desc){label, {left + 2, top + side + 3}, INK, .scale = v->size.scale}, NULL);
}

// The size of a file says little of the time that it takes, so the bar sweeps rather than fills.
static void draw_progress(const overlay *o) {
    const viewer *v = o->v;
    const double seconds = now_seconds() - v->load_started;
    char doing[400];
    lines text = {""};
    document_describe_progress(v->loading, doing, sizeof doing);
    append_wrapped(o, &text, doing);
    append(&text, "\n%.1f s", seconds);
    draw_panel(o, &text, (window_point){0.5, 0.5}, PANEL);
    const int32_t length = v->size.width / 5;
    limn_canvas_rect(o->canvas,
                     (limn_rect){(int32_t)(fmod(seconds / 2, 1) * (v->size.width + length)) - length, 0,
                                 length, 2 * o->scale},
                     ACCENT);
}

static void draw_errors(const overlay *o) {
    const viewer *v = o->v;
    const limn_error *const errors[] = {&v->load_error, &v->shader_error, &v->draw_error,
                                        &v->ray_report.error, NULL};
    lines text = {""};
    for (size_t i = 0; errors[i] != NULL; i++) {
        append_wrapped(o, &text, errors[i]->status != LIMN_OK ? errors[i]->message : "");
    }
    draw_panel(o, &text, (window_point){0.5, 0}, ALARM);
}

static void draw_aids(const overlay *o) {
    const viewer *v = o->v;
    if (v->magnifier) {
        draw_magnifier(o);
    }
    if (v->split) {
        draw_divider(o);
    }
    if (v->light_handles && v->planned) {
        draw_light_handles(o);
    }
    if (playback_timeline(v).width > 0) {
        draw_timeline(o);
    }
    if (v->statistics && v->file != NULL) {
        draw_statistics(o);
    }
    if (viewer_uses_rays(v) && !v->ray_report.finished) {
        limn_canvas_rect(o->canvas,
                         (limn_rect){0, 0, (int32_t)(v->ray_report.fraction_done * v->size.width), o->scale},
                         ACCENT);
    }
    lines notice = {""};
    append_wrapped(o, &notice, v->notice);
    draw_panel(o, &notice, (window_point){0, 1}, PANEL);
}

void viewer_draw_overlay(viewer *v) {
    const overlay o = {v, limn_canvas_create(v->context, v->canvas, NULL),
                       v->size.scale * (v->size.width >= 1000 * v->size.scale ? 2 : 1)};
    if (o.canvas == NULL) {
        return;
    }
    if (!v->bare) {
        draw_aids(&o);
    }
    if (v->loading != NULL && (v->file == NULL || now_seconds() > v->load_started + 0.2)) {
        draw_progress(&o);
    }
    if (v->help) {
        draw_help(&o);
    }
    draw_errors(&o);
    limn_canvas_destroy(o.canvas);
}
