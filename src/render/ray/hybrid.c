#include "render/ray/hybrid.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "image/image.h"
#include "raster/samples.h"
#include "render/raster/view.h"

#include <limn/lanes.h>

typedef struct id_uniforms {
    limn_mat4 to_clip;
    uint32_t object;
    bool approximate;
} id_uniforms;

static void place_vertices(const void *uniforms, limn_vertex_batch *batch) {
    const id_uniforms *u = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->position, i,
                    limn_transform_point(&u->to_clip, limn_load3(batch->attributes[0], i)));
    }
}

// A float holds 16 bits exactly, so each number takes two channels.
static void write_ids(const void *uniforms, limn_fragment_batch *batch) {
    const id_uniforms *u = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vi numbers[2] = {limn_splat_int((int32_t)u->object),
                                    u->approximate ? limn_splat_int((int32_t)MUST_TRACE)
                                                   : limn_load_int(batch->primitive, i)};
        for (int32_t c = 0; c < 4; c++) {
            limn_store(batch->color[c], i, limn_to_float(numbers[c / 2] >> (c % 2 * 16) & 0xFFFF));
        }
    }
}

// Shapes are drawn whole, operands of CSG too: any surface that a ray could find there lies on one of them.
static bool draw_object(const raster_view *view, uint32_t object, const instance *placed, limn_error *error) {
    placed_mesh at;
    limn_draw_desc draw;
    if (!view_place(view, placed, &at, &draw, error)) {
        return false;
    }
    const id_uniforms uniforms = {at.to_clip, object, placed->geometry == NULL};
    draw.program = (limn_program){.vertex = place_vertices, .fragment = write_ids, .reads_primitive = true};
    draw.uniforms = &uniforms;
    draw.uniform_size = sizeof uniforms;
    draw.cull = uniforms.approximate ? LIMN_CULL_NONE : draw.cull;
    return limn_pass_draw(view->pass, &draw, error);
}

static bool draw_ids(raster_view *view, const ray_scene *traced, limn_image *image, limn_error *error) {
    view->pass = limn_pass_begin(view->current->prepared->context, &(limn_pass_desc){.color = image}, error);
    bool ok = view->pass != NULL;
    for (uint32_t object = 1; ok && object <= traced->object_count; object++) {
        const instance *placed = traced->objects[object].placed;
        ok = placed == NULL || !view_may_show(view, placed) || draw_object(view, object, placed, error);
    }
    return view_end_pass(view, ok, error);
}

static void read_ids(const limn_image *image, seen_primitive *seen) {
    for (int32_t y = 0; y < image->desc.height; y++) {
        const float *id = (const float *)image_row(image, y);
        for (int32_t x = 0; x < image->desc.width; x++, id += 4) {
            *seen++ = (seen_primitive){(uint32_t)id[0] | (uint32_t)id[1] << 16,
                                       (uint32_t)id[2] | (uint32_t)id[3] << 16};
        }
    }
}

bool visibility_draw(const frame *current, const ray_scene *traced, visibility_buffer *out,
                     limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const size_t pixels = (size_t)out->area.width * out->area.height;
    out->samples = settings->samples;
    out->seen = memory_allocate(context, pixels, out->samples * sizeof *out->seen, error);
    const limn_image_desc target = {
        .width = out->area.width, .height = out->area.height, .format = LIMN_FORMAT_RGBA32F};
    limn_image *image = out->seen != NULL ? limn_image_create(context, &target, error) : NULL;
    shape_meshes shapes = {0};
    bool ok = image != NULL;
    for (int32_t sample = 0; ok && sample < out->samples; sample++) {
        raster_view view = view_from_camera(current, out->area, &shapes);
        view.to_clip =
            limn_mat4_multiply(sample_shift(settings, sample_offset_of(out->samples, sample)), view.to_clip);
        ok = draw_ids(&view, traced, image, error);
        if (ok) {
            read_ids(image, out->seen + sample * pixels);
        }
    }
    arena_free(context, &shapes.memory);
    limn_image_destroy(image);
    return ok;
}

static limn_vec3 corner_of(const ray_object *object, uint32_t triangle, int32_t corner) {
    const mesh *geometry = object->placed->geometry;
    const float *p =
        geometry->attributes[MESH_POSITION] + (size_t)geometry->indices[(size_t)triangle * 3 + corner] * 3;
    double moved[3];
    for (int32_t axis = 0; axis < 3; axis++) {
        const float *row = object->transform.rows[axis];
        moved[axis] = (double)row[0] * p[0] + (double)row[1] * p[1] + (double)row[2] * p[2] + row[3];
    }
    return (limn_vec3){moved[0], moved[1], moved[2]};
}

// Where the ray meets the triangle (Möller and Trumbore 1997). False if it passes just beside it, as it can
// since the rasterizer snaps corners to a grid.
static bool meet_triangle(const ray_object *object, uint32_t triangle, const limn_ray_batch *rays, int32_t i,
                          limn_hit_batch *hits) {
    const limn_vec3 origin = {rays->origin[0][i], rays->origin[1][i], rays->origin[2][i]};
    const limn_vec3 direction = {rays->direction[0][i], rays->direction[1][i], rays->direction[2][i]};
    const limn_vec3 first = corner_of(object, triangle, 0);
    const limn_vec3 edges[2] = {limn_vec3_sub(corner_of(object, triangle, 1), first),
                                limn_vec3_sub(corner_of(object, triangle, 2), first)};
    const limn_vec3 to_origin = limn_vec3_sub(origin, first);
    const limn_vec3 p = limn_vec3_cross(direction, edges[1]);
    const limn_vec3 q = limn_vec3_cross(to_origin, edges[0]);
    const double scale = 1 / limn_vec3_dot(edges[0], p);
    const float u = hits->barycentric[0][i] = (float)(limn_vec3_dot(to_origin, p) * scale);
    const float v = hits->barycentric[1][i] = (float)(limn_vec3_dot(direction, q) * scale);
    const float t = hits->t[i] = (float)(limn_vec3_dot(edges[1], q) * scale);
    return u >= 0 && v >= 0 && u + v <= 1 && t > rays->t_min[i] && t < rays->t_max[i];
}

void visibility_find_hits(const visibility_buffer *buffer, const ray_scene *traced, const int32_t *x,
                          const int32_t *y, int32_t sample, limn_ray_batch *rays, limn_hit_batch *hits) {
    const limn_rect area = buffer->area;
    limn_hit_batch known;
    limn_floats t_max;
    bool is_known[LIMN_BATCH];
    const int32_t count = rays->count;
    for (int32_t i = 0; i < count; i++) {
        const seen_primitive seen =
            buffer->seen[((size_t)sample * area.height + y[i] - area.y) * area.width + x[i] - area.x];
        known.object[i] = (int32_t)seen.object;
        known.primitive[i] = (int32_t)seen.primitive;
        known.t[i] = known.barycentric[0][i] = known.barycentric[1][i] = 0;
        is_known[i] = seen.object == 0 ||
                      (seen.primitive != MUST_TRACE &&
                       meet_triangle(&traced->objects[seen.object], seen.primitive, rays, i, &known));
        t_max[i] = rays->t_max[i];
        rays->t_max[i] = is_known[i] ? 0 : t_max[i]; // an empty ray costs nothing
    }
    limn_trace_closest(traced->tracer, rays, hits);
    for (int32_t i = 0; i < count; i++) {
        rays->t_max[i] = t_max[i];
        if (is_known[i]) {
            hits->object[i] = known.object[i];
            hits->primitive[i] = known.primitive[i];
            hits->t[i] = known.t[i];
            hits->barycentric[0][i] = known.barycentric[0][i];
            hits->barycentric[1][i] = known.barycentric[1][i];
        }
    }
}
