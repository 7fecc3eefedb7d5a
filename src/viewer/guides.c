// A grid under the scene, and the world's axes: lines drawn by the rasterizer, hidden by the scene's depths.
#include "viewer/viewer.h"

#include <math.h>

enum {
    GRID_REACH = 20, // lines to each side of the middle
    GUIDE_VERTICES = 2 * (2 * (2 * GRID_REACH + 1) + 3),
};

typedef struct guide_vertex {
    float position[3]; // in the camera's space
    limn_rgba color;
} guide_vertex;

typedef struct guides {
    const viewer *v;
    limn_mat4 to_camera, projection;
    uint32_t count;
    guide_vertex vertices[GUIDE_VERTICES];
} guides;

static void add_line(guides *lines, limn_vec3 from, limn_vec3 step, limn_rgba color) {
    for (int32_t end = 0; end < 2; end++) {
        const limn_vec3 p =
            limn_mat4_point(&lines->to_camera, limn_vec3_add(from, limn_vec3_scale(step, end)));
        lines->vertices[lines->count++] = (guide_vertex){{(float)p.x, (float)p.y, (float)p.z}, color};
    }
}

// Cells are a power of ten in size, and the grid lies at the scene's lowest point.
static void lay_out(guides *lines, const limn_frame_info *plan) {
    const orbit camera = lines->v->camera_is_free ? lines->v->camera : orbit_from_frame(plan);
    const double cell = pow(10, floor(log10(camera.distance / 4)));
    const limn_vec3 up = up_direction(plan->settings.up);
    const limn_vec3 axes[2] = {{up.y, up.z, up.x}, {up.z, up.x, up.y}};
    const bool bounded = plan->bounds.min.x <= plan->bounds.max.x;
    limn_vec3 middle = limn_vec3_scale(up, bounded ? limn_vec3_dot(plan->bounds.min, up) : 0);
    for (int32_t i = 0; i < 2; i++) {
        middle = limn_vec3_add(
            middle, limn_vec3_scale(axes[i], round(limn_vec3_dot(camera.pivot, axes[i]) / cell) * cell));
    }
    for (int32_t i = 0; i < 2; i++) {
        const limn_vec3 half = limn_vec3_scale(axes[1 - i], GRID_REACH * cell);
        for (int32_t line = -GRID_REACH; line <= GRID_REACH; line++) {
            const limn_vec3 centre = limn_vec3_add(middle, limn_vec3_scale(axes[i], line * cell));
            const bool tenth = fmod(round(limn_vec3_dot(centre, axes[i]) / cell), 10) == 0;
            add_line(lines, limn_vec3_sub(centre, half), limn_vec3_scale(half, 2),
                     (limn_rgba){0.4F, 0.4F, 0.4F, tenth ? 0.6F : 0.2F});
        }
    }
    static const limn_rgba colors[3] = {{0.9F, 0.05F, 0.05F, 1}, {0.1F, 0.7F, 0.05F, 1}, {0.05F, 0.2F, 1, 1}};
    for (limn_axis axis = LIMN_AXIS_X; axis <= LIMN_AXIS_Z; axis++) {
        add_line(lines, (limn_vec3){0}, limn_vec3_scale(up_direction(axis), GRID_REACH * cell),
                 colors[axis - LIMN_AXIS_X]);
    }
    // The scene's own projection is fitted to its bounds, which the grid reaches past.
    const double aspect = (double)plan->settings.width / plan->settings.height;
    const double height = plan->camera.height;
    lines->projection =
        plan->camera.projection == LIMN_PERSPECTIVE
            ? limn_mat4_perspective(plan->camera.fov, aspect, camera.distance * 1e-4, 0)
            : limn_mat4_orthographic(height * aspect, height, -1e3 * camera.distance, 1e3 * camera.distance);
}

static void place_vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const guides *lines = uniforms;
    const float *p = in->attributes[0];
    for (int32_t c = 0; c < 4; c++) {
        const double *row = lines->projection.m[c];
        out->position[c] = (float)(row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3]);
        out->varyings[c] = in->attributes[1][c];
    }
    out->varyings[4] = -p[2];
}

static limn_rgba shade_line(const void *uniforms, limn_fragment *fragment) {
    const viewer *v = ((const guides *)uniforms)->v;
    const float *in = fragment->varyings;
    float scene = 0;
    if (v->depths != NULL) {
        const limn_image_desc *depths = limn_image_describe(v->depths);
        scene = limn_image_get(v->depths,
                               (int32_t)((double)fragment->position[0] * depths->width / v->size.width),
                               (int32_t)((double)fragment->position[1] * depths->height / v->size.height))
                    .r;
    }
    return (limn_rgba){in[0], in[1], in[2], scene > 0 && in[4] > scene * 1.002F ? 0 : in[3]};
}

void viewer_draw_guides(viewer *v) {
    guides lines = {.v = v};
    (void)limn_mat4_invert(v->plan.camera_to_world, &lines.to_camera);
    lay_out(&lines, &v->plan);
    const limn_draw_desc draw = {
        .program = {.plain_vertex = place_vertex,
                    .plain_fragment = shade_line,
                    .varying_count = 5,
                    .reads_position = true},
        .uniforms = &lines,
        .vertex_count = lines.count,
        .attributes = {{lines.vertices->position, 3, .stride = sizeof(guide_vertex)},
                       {&lines.vertices->color.r, 4, .stride = sizeof(guide_vertex)}},
        .topology = LIMN_LINES,
        .line_width = (float)v->size.scale,
        .smooth = true,
        .depth = {.compare = LIMN_COMPARE_ALWAYS},
        .blend = LIMN_BLEND_OVER,
    };
    (void)limn_pass_run(v->file->context, &(limn_pass_desc){.color = v->canvas, .keep_color = true}, &draw, 1,
                        &v->draw_error);
}
