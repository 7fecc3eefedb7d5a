#include "render/stereo.h"

#include "base/pool.h"
#include "base/vector.h"

#include <math.h>

static bool has_lens(const limn_stereo *stereo) {
    return stereo->lens_distortion[0] != 0 || stereo->lens_distortion[1] != 0;
}

// Where an eye's picture lies in the whole. An odd width costs the right one its last column.
static limn_rect eye_area(const limn_render_desc *whole, stereo_eye eye) {
    const bool shares = whole->stereo.mode == LIMN_STEREO_SIDE_BY_SIDE;
    const int32_t width = shares ? (whole->width + 1) / 2 : whole->width;
    return (limn_rect){shares && eye == EYE_RIGHT ? width : 0, 0, width, whole->height};
}

// The part of the whole's region in an eye's area, counted from that area's corner. It may be empty.
static limn_rect eye_share(const limn_render_desc *whole, limn_rect area) {
    const limn_rect region = whole->region;
    const int32_t left = CLAMP(region.x - area.x, 0, area.width - 1);
    const int32_t right = MIN(region.x + region.width - area.x, area.width);
    return (limn_rect){left, region.y, region.x < area.x + area.width ? MAX(right - left, 0) : 0,
                       region.height};
}

typedef struct lens_source {
    bool inside; // the eye's picture
    double x, y;
} lens_source;

// Where the lens takes a pixel from, by the radial terms of Brown's model. A barrel here cancels the
// pincushion of a headset's lens.
static lens_source source_of(const limn_stereo *stereo, limn_rect area, int32_t x, int32_t y) {
    const double *k = stereo->lens_distortion;
    const double middle_x = (area.width - 1) / 2.0;
    const double middle_y = (area.height - 1) / 2.0;
    const double dx = x - middle_x;
    const double dy = y - middle_y;
    const double r2 = 4 * (dx * dx + dy * dy) / ((double)area.height * area.height);
    const double stretch = 1 + r2 * (k[0] + r2 * k[1]);
    return (lens_source){stretch > 0 && fabs(dx * stretch) <= area.width / 2.0 &&
                             fabs(dy * stretch) <= area.height / 2.0,
                         middle_x + dx * stretch, middle_y + dy * stretch};
}

// The box around all that the lens takes for some pixels.
static limn_rect sources_of(const limn_stereo *stereo, limn_rect area, limn_rect pixels) {
    if (pixels.width == area.width && pixels.height == area.height) {
        return pixels;
    }
    double left = area.width - 1;
    double top = area.height - 1;
    double right = 0;
    double bottom = 0;
    for (int32_t i = 0; i < pixels.width * pixels.height; i++) {
        const lens_source from =
            source_of(stereo, area, pixels.x + i % pixels.width, pixels.y + i / pixels.width);
        if (from.inside) {
            left = MIN(left, from.x);
            top = MIN(top, from.y);
            right = MAX(right, from.x);
            bottom = MAX(bottom, from.y);
        }
    }
    const limn_rect corner = {(int32_t)left, (int32_t)top, 0, 0};
    return (limn_rect){corner.x, corner.y, CLAMP((int32_t)right + 2, corner.x + 1, area.width) - corner.x,
                       CLAMP((int32_t)bottom + 2, corner.y + 1, area.height) - corner.y};
}

void stereo_narrow(limn_render_desc *settings, stereo_eye eye) {
    const limn_rect area = eye_area(settings, eye);
    const limn_rect share = eye_share(settings, area);
    settings->region = has_lens(&settings->stereo) ? sources_of(&settings->stereo, area, share) : share;
    settings->region.width = MAX(settings->region.width, 1);
    settings->width = area.width;
}

static double convergence_of(const frame *current) {
    if (current->settings.stereo.convergence > 0) {
        return current->settings.stereo.convergence;
    }
    if (current->camera.desc.focus_distance > 0) {
        return current->camera.desc.focus_distance;
    }
    const depth_range depths = camera_depth_range(&current->camera, current->prepared->bounds);
    return depths.farthest > 0 ? (MAX(depths.nearest, 0) + depths.farthest) / 2 : 1;
}

// The eyes look the same way, since turning them inwards would move points up and down as well. Instead each
// frustum leans, so that both frame the same window at the depth of convergence.
bool stereo_move_camera(frame *current, stereo_eye eye, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    if (current->camera.desc.projection == LIMN_ORTHOGRAPHIC) {
        return fail(error, LIMN_ERROR_ARGUMENT, "stereo needs a perspective camera");
    }
    const double convergence = convergence_of(current);
    const double separation =
        settings->stereo.eye_separation > 0 ? settings->stereo.eye_separation : convergence / 30;
    if (!(separation / (convergence * current->pixel_size) <= LIMN_MAX_IMAGE_SIZE)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "eyes %g apart cannot converge at %g in a picture of this size", separation, convergence);
    }
    const limn_vec3 step = {(eye == EYE_LEFT ? -separation : separation) / 2, 0, 0};
    current->camera.transform = limn_mat4_multiply(current->camera.transform, limn_mat4_translation(step));
    current->camera.skew = -step.x / convergence;
    return true;
}

void stereo_add_stats(limn_render_stats *sum, const limn_render_stats *eye) {
    sum->visible |= eye->visible;
    sum->raster.geometry_ms += eye->raster.geometry_ms;
    sum->raster.tiles_ms += eye->raster.tiles_ms;
    sum->raster.draws += eye->raster.draws;
    sum->raster.primitives += eye->raster.primitives;
    sum->raster.binned += eye->raster.binned;
    ray_counts_add(&sum->rays, &eye->rays);
}

// Bilinear, and weighted by alpha. Pixel centres are at whole numbers.
static limn_rgba frame_between(const frame *seen, double x, double y) {
    const limn_rect drawn = seen->settings.region;
    const double left = floor(x);
    const double top = floor(y);
    limn_rgba sum = {0};
    for (int32_t corner = 0; corner < 4; corner++) {
        const double column = left + (corner & 1);
        const double row = top + (corner >> 1);
        const limn_rgba c = limn_image_get(seen->image, (int32_t)CLAMP(column - drawn.x, 0, drawn.width - 1),
                                           (int32_t)CLAMP(row - drawn.y, 0, drawn.height - 1));
        const float weight = (float)((1 - fabs(x - column)) * (1 - fabs(y - row))) * c.a;
        sum = (limn_rgba){sum.r + c.r * weight, sum.g + c.g * weight, sum.b + c.b * weight, sum.a + weight};
    }
    return sum.a > 0 ? (limn_rgba){sum.r / sum.a, sum.g / sum.a, sum.b / sum.a, sum.a} : sum;
}

static limn_rgba through_lens(const frame *whole, const frame *seen, limn_rect area, int32_t x, int32_t y) {
    const lens_source from = source_of(&whole->settings.stereo, area, x, y);
    return from.inside ? frame_between(seen, from.x, from.y) : (limn_rgba){.a = whole->finish.background.a};
}

// Red carries the left eye's luminance, not its red, so that both eyes see a thing of any colour but red.
static limn_rgba anaglyph_of(limn_rgba left, limn_rgba right) {
    const float alpha = MAX(left.a, right.a);
    const float luminance = 0.2126F * left.r + 0.7152F * left.g + 0.0722F * left.b;
    return alpha > 0 ? (limn_rgba){luminance * left.a / alpha, right.g * right.a / alpha,
                                   right.b * right.a / alpha, alpha}
                     : (limn_rgba){0};
}

typedef struct eye_picture {
    const frame *whole;
    stereo_eye eye;
    const frame *seen;
} eye_picture;

static bool compose_row(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const eye_picture *from = user;
    const frame *whole = from->whole;
    const limn_render_desc *settings = &whole->settings;
    const limn_rect area = eye_area(settings, from->eye);
    const limn_rect share = eye_share(settings, area);
    const bool mixes = settings->stereo.mode == LIMN_STEREO_ANAGLYPH && from->eye == EYE_RIGHT;
    const int32_t y = (int32_t)index;
    for (int32_t x = 0; x < share.width; x++) {
        const limn_rgba color = has_lens(&settings->stereo)
                                    ? through_lens(whole, from->seen, area, share.x + x, share.y + y)
                                    : limn_image_get(from->seen->image, x, y);
        const int32_t column = area.x + share.x + x - settings->region.x;
        limn_image_set(whole->image, column, y,
                       mixes ? anaglyph_of(limn_image_get(whole->image, column, y), color) : color);
    }
    return true;
}

void stereo_compose(const frame *whole, stereo_eye eye, const frame *seen) {
    (void)pool_run(whole->prepared->context, whole->settings.region.height, compose_row,
                   &(eye_picture){whole, eye, seen}, NULL);
}
