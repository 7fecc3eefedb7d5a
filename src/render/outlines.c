#include "render/outlines.h"

#include "base/pool.h"
#include "base/vector.h"
#include "image/image.h"
#include "render/depth_maps.h"
#include "render/fog.h"
#include "render/ray/engine.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLES_A_SIDE = 3,
    PIXELS_A_BAND = 1 << 19, // the picture is outlined in bands, which bounds the memory
    ROWS_A_SLICE = 32,       // of a band, for one thread to ink
};

typedef struct inked_pixel {
    float coverage;
    limn_id material;
} inked_pixel;

typedef struct band {
    const frame *current;
    limn_rect pixels;                   // in the frame
    inked_pixel *ink;                   // for each of them
    int32_t scale;                      // samples along a pixel's side
    limn_rect area;                     // of the samples, in a frame that is so many times as large
    limn_image *ids, *depths, *normals; // with room for the tallest band
} band;

typedef struct seen_sample {
    int32_t x, y;
    limn_id node; // 0 for the background
    double depth;
} seen_sample;

static bool draw_pass(const band *strip, const ray_scene *traced, limn_render_pass pass,
                      const limn_image *room, limn_error *error) {
    frame fine = *strip->current;
    limn_render_desc *settings = &fine.settings;
    settings->width *= strip->scale;
    settings->height *= strip->scale;
    settings->point_size *= strip->scale;
    settings->line_width *= strip->scale;
    settings->region = strip->area;
    settings->pass = pass;
    settings->format = room->desc.format;
    settings->background.type = LIMN_BACKGROUND_COLOR;
    settings->progress = NULL;
    settings_suit_pass(settings);
    fine.pixel_size /= strip->scale;
    fine.finish = (finish_settings){.tonemap = LIMN_TONEMAP_NONE, .background.a = 1};
    fine.lights = (lighting){0};
    fine.maps = &(depth_maps){0}; // a data pass needs none, and would throw away those of the picture
    limn_image image = *room;
    image.desc.height = strip->area.height;
    fine.image = &image;
    limn_render_stats unused = {0};
    return settings->engine == LIMN_ENGINE_RASTER ? raster_engine_draw(&fine, &unused, error)
                                                  : ray_engine_draw(&fine, traced, &unused, error);
}

// The samples reach past the pixels by as far as an edge can matter, so that bands and regions join up.
static int32_t margin_of(const frame *current) {
    return (int32_t)(current->prepared->widest_outline / 2) + 4;
}

static limn_rect area_around(const band *strip, limn_rect pixels) {
    const frame *current = strip->current;
    const limn_rect wider = rect_with_margin(pixels, margin_of(current), &current->settings);
    const int32_t scale = strip->scale;
    return (limn_rect){wider.x * scale, wider.y * scale, wider.width * scale, wider.height * scale};
}

// One outside the area is the nearest that is inside.
LIMN_INLINE seen_sample sample_at(const band *strip, int32_t x, int32_t y) {
    const int32_t column = CLAMP(x - strip->area.x, 0, strip->area.width - 1);
    const int32_t row = CLAMP(y - strip->area.y, 0, strip->area.height - 1);
    const limn_id node = (limn_id)((const float *)image_row(strip->ids, row))[column];
    return (seen_sample){x, y, node,
                         node != 0 ? ((const float *)image_row(strip->depths, row))[column] : INFINITY};
}

static limn_id material_at(const band *strip, seen_sample sample) {
    return sample.node != 0 ? strip->current->prepared->scene->nodes.items[sample.node - 1].desc.material : 0;
}

static const limn_material *material_of(const band *strip, limn_id id) {
    return &strip->current->prepared->materials[id].desc;
}

// How much the depth changes from `from` to the next sample of its surface, going away from `other`.
static double slope_beyond(const band *strip, seen_sample from, seen_sample other) {
    const seen_sample next = sample_at(strip, 2 * from.x - other.x, 2 * from.y - other.y);
    return next.node == from.node ? fabs(next.depth - from.depth) : 0;
}

// Whether the depth jumps by far more than the slope on either side explains.
LIMN_INLINE bool is_gap(const band *strip, seen_sample near, seen_sample far) {
    const frame *current = strip->current;
    const double spacing = current->pixel_size / strip->scale *
                           (current->camera.desc.projection == LIMN_ORTHOGRAPHIC ? 1 : near.depth);
    const double jump = far.depth - near.depth - 4 * spacing;
    return far.node == 0 ||
           (jump > 0 && jump > 3 * MAX(slope_beyond(strip, near, far), slope_beyond(strip, far, near)));
}

static limn_vec3 normal_at(const band *strip, seen_sample sample) {
    const float *row = image_row(strip->normals, sample.y - strip->area.y);
    return limn_vec3_load(row + (ptrdiff_t)(sample.x - strip->area.x) * 4);
}

LIMN_INLINE bool is_crease(const band *strip, seen_sample a, seen_sample b, double angle) {
    if (angle <= 0) {
        return false;
    }
    const double cosine = limn_vec3_dot(normal_at(strip, a), normal_at(strip, b));
    return cosine < 1 - 0.4 * angle * angle && cosine < limn_scalar_cos(angle); // the first is a cheap bound
}

// The material whose line runs between two neighbouring samples, or 0.
LIMN_INLINE limn_id find_edge(const band *strip, seen_sample near, seen_sample far) {
    const limn_id front = material_at(strip, near);
    const limn_material *material = material_of(strip, front);
    if (material->outline_width > 0) {
        const bool is_edge = near.node != far.node || is_gap(strip, near, far) ||
                             is_crease(strip, near, far, material->outline_crease);
        return is_edge ? front : 0;
    }
    const limn_id back =
        material_at(strip, far); // its line shows where the two touch, not where it is hidden
    return material_of(strip, back)->outline_width > 0 && !is_gap(strip, near, far) ? back : 0;
}

// What the fog leaves of a line at this place in the frame, in pixels.
static double clearness_at(const frame *current, double x, double y, double depth) {
    const limn_render_desc *settings = &current->settings;
    if (settings->fog.type == LIMN_FOG_DEFAULT) {
        return 1;
    }
    const limn_vec3 ray = {(x - frame_axis_x(current)) * current->pixel_size,
                           (y - settings->height / 2.0) * current->pixel_size, 1};
    const double distance =
        depth * (current->camera.desc.projection == LIMN_ORTHOGRAPHIC ? 1 : limn_vec3_length(ray));
    limn_floats clear;
    limn_store(clear, 0, fog_clearness(&settings->fog, limn_splat((float)distance)));
    return clear[0];
}

// The pen's rim fades over one pixel. A line thinner than that is paler instead.
static void touch_pen(const band *strip, seen_sample near, seen_sample far, limn_id material) {
    const limn_rect pixels = strip->pixels;
    const double width = material_of(strip, material)->outline_width;
    const double reach = MAX(width, 1) / 2 + 0.5;
    const double pen_x = (near.x + far.x + 1) / (2.0 * strip->scale);
    const double pen_y = (near.y + far.y + 1) / (2.0 * strip->scale);
    const double strength = MIN(width, 1) * clearness_at(strip->current, pen_x, pen_y, near.depth);
    const int32_t right = MIN((int32_t)(pen_x + reach) + 1, pixels.x + pixels.width);
    const int32_t bottom = MIN((int32_t)(pen_y + reach) + 1, pixels.y + pixels.height);
    for (int32_t y = MAX((int32_t)(pen_y - reach), pixels.y); y < bottom; y++) {
        for (int32_t x = MAX((int32_t)(pen_x - reach), pixels.x); x < right; x++) {
            const double distance = limn_vec3_length((limn_vec3){x + 0.5 - pen_x, y + 0.5 - pen_y, 0});
            const float coverage = (float)(MIN(reach - distance, 1) * strength);
            inked_pixel *ink = &strip->ink[(size_t)(y - pixels.y) * pixels.width + x - pixels.x];
            if (coverage <= ink->coverage) {
                continue;
            }
            const seen_sample under =
                sample_at(strip, x * strip->scale + strip->scale / 2, y * strip->scale + strip->scale / 2);
            if (under.node == near.node || under.node == far.node ||
                under.depth >= near.depth) { // not hidden
                *ink = (inked_pixel){coverage, material};
            }
        }
    }
}

LIMN_INLINE void ink_between(const band *strip, seen_sample a, seen_sample b) {
    const seen_sample near = a.depth <= b.depth ? a : b;
    const seen_sample far = a.depth <= b.depth ? b : a;
    const limn_id material = near.node != 0 ? find_edge(strip, near, far) : 0;
    if (material != 0) {
        touch_pen(strip, near, far, material);
    }
}

static bool has_outline(const band *strip, limn_id node) {
    return material_of(strip, material_at(strip, (seen_sample){.node = node}))->outline_width > 0;
}

static void ink_edges(const band *strip) {
    const limn_rect area = strip->area;
    const limn_rect nearby = area_around(strip, strip->pixels);
    for (int32_t y = nearby.y; y < nearby.y + nearby.height; y++) {
        const int32_t next_y = MIN(y + 1, area.y + area.height - 1);
        const float *ids = image_row(strip->ids, y - area.y);
        const float *ids_below = image_row(strip->ids, next_y - area.y);
        for (int32_t column = 0; column < area.width; column++) {
            const int32_t next = MIN(column + 1, area.width - 1);
            const float id = ids[column];
            if (id == ids[next] && id == ids_below[column] && (id == 0 || !has_outline(strip, (limn_id)id))) {
                continue;
            }
            const seen_sample here = sample_at(strip, area.x + column, y);
            ink_between(strip, here, sample_at(strip, area.x + next, y));
            ink_between(strip, here, sample_at(strip, here.x, next_y));
        }
    }
}

static void lay_ink(const band *strip) {
    const frame *current = strip->current;
    for (int32_t i = 0; i < strip->pixels.width * strip->pixels.height; i++) {
        const inked_pixel ink = strip->ink[i];
        if (ink.coverage == 0) {
            continue;
        }
        const int32_t x = i % strip->pixels.width;
        const int32_t y = i / strip->pixels.width + strip->pixels.y - current->settings.region.y;
        const limn_rgb color = material_of(strip, ink.material)->outline_color;
        const limn_rgba under = limn_image_get(current->image, x, y);
        const float alpha = under.a + (1 - under.a) * ink.coverage;
        const float share = ink.coverage / alpha;
        limn_image_set(current->image, x, y,
                       (limn_rgba){under.r * (1 - share) + color.r * share,
                                   under.g * (1 - share) + color.g * share,
                                   under.b * (1 - share) + color.b * share, alpha});
    }
}

static bool ink_slice(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    band slice = *(const band *)user;
    const int32_t top = (int32_t)index * ROWS_A_SLICE;
    slice.pixels.y += top;
    slice.pixels.height = MIN(ROWS_A_SLICE, slice.pixels.height - top);
    slice.ink += (size_t)top * slice.pixels.width;
    memset(slice.ink, 0, sizeof *slice.ink * slice.pixels.width * slice.pixels.height);
    ink_edges(&slice);
    lay_ink(&slice);
    return true;
}

static bool draw_band(band *strip, const ray_scene *traced, limn_rect pixels, limn_error *error) {
    strip->pixels = pixels;
    strip->area = area_around(strip, pixels);
    return draw_pass(strip, traced, LIMN_PASS_ID, strip->ids, error) &&
           draw_pass(strip, traced, LIMN_PASS_DEPTH, strip->depths, error) &&
           (strip->normals == NULL || draw_pass(strip, traced, LIMN_PASS_NORMAL, strip->normals, error)) &&
           pool_run(strip->current->prepared->context, DIVIDE_UP(pixels.height, ROWS_A_SLICE), ink_slice,
                    strip, error);
}

// Once for all bands, since touching fresh memory costs more than drawing into it.
static bool band_allocate(band *strip, int32_t rows, limn_error *error) {
    const frame *current = strip->current;
    limn_context *context = current->prepared->context;
    limn_image_desc desc = {.width = area_around(strip, current->settings.region).width,
                            .height =
                                MIN(rows + 2 * margin_of(current), current->settings.height) * strip->scale,
                            .format = LIMN_FORMAT_R32F};
    strip->ink =
        memory_allocate(context, (size_t)current->settings.region.width * rows, sizeof *strip->ink, error);
    strip->ids = image_create_uncleared(context, &desc, error);
    strip->depths = image_create_uncleared(context, &desc, error);
    desc.format = LIMN_FORMAT_RGBA32F;
    strip->normals = current->prepared->has_creases ? image_create_uncleared(context, &desc, error) : NULL;
    return strip->ink != NULL && strip->ids != NULL && strip->depths != NULL &&
           (strip->normals != NULL || !current->prepared->has_creases);
}

bool outlines_draw(const frame *current, const ray_scene *traced, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    if (current->prepared->widest_outline == 0 || settings->pass != LIMN_PASS_COLOR) {
        return true;
    }
    const limn_rect region = settings->region;
    const int32_t rows = MIN(PIXELS_A_BAND / region.width, region.height);
    band strip = {.current = current,
                  .scale = MIN(SAMPLES_A_SIDE, LIMN_MAX_IMAGE_SIZE / MAX(settings->width, settings->height))};
    bool ok = band_allocate(&strip, rows, error);
    for (int32_t top = 0; ok && top < region.height; top += rows) {
        const limn_rect pixels = {region.x, region.y + top, region.width, MIN(rows, region.height - top)};
        ok = draw_band(&strip, traced, pixels, error);
    }
    limn_image_destroy(strip.normals);
    limn_image_destroy(strip.depths);
    limn_image_destroy(strip.ids);
    memory_free(current->prepared->context, strip.ink);
    return ok;
}
