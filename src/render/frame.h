// Everything that an engine needs to draw one picture, with nothing left to a default.
#ifndef RENDER_FRAME_H
#define RENDER_FRAME_H

#include "base/numbers.h"
#include "raster/samples.h"
#include "render/camera.h"
#include "render/clip_planes.h"
#include "shading/finish.h"
#include "shading/lighting.h"

#include <limn/raster.h>
#include <limn/render.h>

typedef struct frame {
    const prepared_scene *prepared;
    limn_render_desc settings;
    placed_camera camera;
    // Engines work in floats around this point of the world, so that a scene far from the world's own origin
    // loses no precision.
    limn_vec3 origin;
    double pixel_size;  // at a distance of 1 from the camera
    depth_range depths; // of the scene
    clip_region kept;
    lighting lights;
    finish_settings finish;
    struct depth_maps *maps; // the rasterizer's
    limn_image *image;       // the size of settings.region
} frame;

// Merges a caller's settings with the scene's and the defaults. `camera` is as for camera_find.
bool frame_settings(const prepared_scene *prepared, const limn_render_desc *desc, limn_render_desc *settings,
                    const scene_node **camera, limn_error *error);

// Turns off what has no meaning in the settings' pass.
void settings_suit_pass(limn_render_desc *settings);

typedef ARRAY(prepared_light) light_list;

// Sets the frame's lights, from its settings and camera. They are kept in `storage`.
bool frame_place_lights(frame *current, light_list *storage, limn_error *error);

// Writes what a pass other than colour shows of some points, as the frame's image is to hold it.
KERNEL_DECLARE(void, pass_values,
               (const frame *current, const instance *placed, const surface_batch *surface,
                limn_floats *rgba));

// The same for a pass that counts: turns the counts in the first row into all four. It is a resolve shader,
// whose uniforms are the frame.
KERNEL_DECLARE(void, pass_counts, (const void *uniforms, int32_t count, limn_floats *rgba));

// Lets the caller's surface shader, if there is one, change `color`.
KERNEL_DECLARE(void, run_surface_shader,
               (const frame *current, const shading_points *points, limn_floats *color));

// As far as the frame reaches.
static inline limn_rect rect_with_margin(limn_rect rect, int32_t margin, const limn_render_desc *settings) {
    limn_rect wider = {MAX(rect.x - margin, 0), MAX(rect.y - margin, 0), 0, 0};
    wider.width = MIN(rect.x + rect.width + margin, settings->width) - wider.x;
    wider.height = MIN(rect.y + rect.height + margin, settings->height) - wider.y;
    return wider;
}

// Where the camera's axis meets the frame, in pixels from its left edge.
static inline double frame_axis_x(const frame *current) {
    return current->settings.width / 2.0 - current->camera.skew / current->pixel_size;
}

// From the camera's space to the clip space of the whole frame.
static inline limn_mat4 frame_projection(const frame *current) {
    return camera_projection(&current->camera, (double)current->settings.width / current->settings.height,
                             current->prepared);
}

// The most that the rasterizer has a pattern for.
static inline int32_t raster_samples(const limn_render_desc *settings) {
    return 1 << (31 - __builtin_clz(MIN(settings->samples, LIMN_MAX_RASTER_SAMPLES)));
}

// Moves clip space so that a sample, in sixteenths of a pixel from the centre, falls on the centre.
static inline limn_mat4 sample_shift(const limn_render_desc *settings, sample_offset offset) {
    return limn_mat4_translation(
        (limn_vec3){-offset.x / 8.0 / settings->width, offset.y / 8.0 / settings->height, 0});
}

static inline void ray_counts_add(limn_ray_counts *sum, const limn_ray_counts *more) {
    sum->eye += more->eye;
    sum->eye_hits += more->eye_hits;
    sum->reflected += more->reflected;
    sum->refracted += more->refracted;
    sum->shadow += more->shadow;
}

static inline bool pass_draws_lines(limn_render_pass pass) {
    return pass == LIMN_PASS_WIREFRAME || pass == LIMN_PASS_HIDDEN_LINE;
}

static inline bool pass_needs_rasterizer(limn_render_pass pass) {
    return pass == LIMN_PASS_OVERDRAW || pass_draws_lines(pass);
}

static inline bool pass_is_data(limn_render_pass pass) {
    return pass != LIMN_PASS_COLOR && !pass_draws_lines(pass);
}

// Alpha under which a surface is not there at all in this frame; 0 if it always is.
float frame_alpha_cutoff(const frame *current, const limn_material *material);

// Whether its backs go unseen. Those of a solid that light passes through never do.
bool material_is_one_sided(const limn_material *material);

bool raster_engine_draw(const frame *current, limn_render_stats *stats, limn_error *error);

#endif
