#include "render/overlays.h"

#include "base/vector.h"
#include "image/image.h"

#include <limn/canvas.h>

#include <math.h>

enum {
    ROWS_PER_TEXT_SCALE = 240,
    FAR_OUTSIDE = 1 << 30, // pixels
};

// In pixels of the frame. False for an anchor that is not before the camera.
static bool overlay_locate(const frame *current, const limn_overlay *overlay, limn_point *at) {
    const limn_render_desc *settings = &current->settings;
    if (!overlay->anchored) {
        *at = (limn_point){overlay->position[0] * settings->width, overlay->position[1] * settings->height};
        return true;
    }
    const limn_mat4 *camera = &current->camera.transform;
    const limn_vec3 to_anchor = limn_vec3_sub(overlay->anchor, mat4_column(camera, 3));
    const double depth = -limn_vec3_dot(to_anchor, mat4_column(camera, 2));
    if (!(depth > 0)) {
        return false;
    }
    const double pixel = camera_view_height(&current->camera.desc, depth) / settings->height;
    *at = (limn_point){frame_axis_x(current) + limn_vec3_dot(to_anchor, mat4_column(camera, 0)) / pixel,
                       settings->height / 2.0 - limn_vec3_dot(to_anchor, mat4_column(camera, 1)) / pixel};
    return isfinite(at->x + at->y);
}

// The top left corner in the frame's image. It is a whole pixel, which keeps the overlay sharp.
static limn_point overlay_corner(const frame *current, const limn_overlay *overlay, limn_point at,
                                 limn_point size) {
    const double x = floor(at.x + overlay->offset[0] - overlay->align[0] * size.x + 0.5);
    const double y = floor(at.y + overlay->offset[1] - overlay->align[1] * size.y + 0.5);
    return (limn_point){CLAMP(x, -FAR_OUTSIDE, FAR_OUTSIDE) - current->settings.region.x,
                        CLAMP(y, -FAR_OUTSIDE, FAR_OUTSIDE) - current->settings.region.y};
}

static bool overlay_draw(const frame *current, limn_canvas *canvas, const limn_overlay *overlay,
                         limn_error *error) {
    const limn_scene *scene = current->prepared->scene;
    limn_point at;
    if (overlay->image > scene->images.count) {
        return fail(error, LIMN_ERROR_ARGUMENT, "an overlay's image %u is not in the scene", overlay->image);
    }
    if (!overlay_locate(current, overlay, &at)) {
        return true;
    }
    if (overlay->image != 0) {
        const limn_image *image = scene->images.items[overlay->image - 1].image;
        at = overlay_corner(current, overlay, at, (limn_point){image->desc.width, image->desc.height});
        const limn_blit_desc blit = {image, .x = (int32_t)at.x, .y = (int32_t)at.y, .fade = overlay->fade};
        return limn_canvas_blit(canvas, &blit, error);
    }
    limn_text_desc text = {
        .text = overlay->text,
        .color = overlay->color.a > 0 ? overlay->color : (limn_rgba){1, 1, 1, 1},
        .scale =
            overlay->scale != 0 ? overlay->scale : MAX(current->settings.height / ROWS_PER_TEXT_SCALE, 1),
    };
    text.color.a *= 1 - overlay->fade;
    limn_point size;
    if (!limn_text_measure(&text, &size, error)) {
        return false;
    }
    text.at = overlay_corner(current, overlay, at, size);
    return limn_canvas_text(canvas, &text, error);
}

bool overlays_draw(const frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    if (settings->overlay_count == 0 || pass_is_data(settings->pass)) {
        return true;
    }
    limn_canvas *canvas = limn_canvas_create(current->prepared->context, current->image, error);
    bool ok = canvas != NULL;
    for (uint32_t i = 0; ok && i < settings->overlay_count; i++) {
        ok = overlay_draw(current, canvas, &settings->overlays[i], error);
    }
    limn_canvas_destroy(canvas);
    return ok;
}
