#include "render/ray/hybrid.h"

#include "base/context.h"
#include "raster/samples.h"
#include "render/raster/view.h"

// Shapes are drawn whole, operands of CSG too: any surface that a ray could find there lies on one of them.
static bool draw_object(const raster_view *view, const uint32_t *numbers, const instance *placed,
                        limn_error *error) {
    placed_mesh at;
    limn_draw_desc draw;
    if (!view_place(view, placed, &at, &draw, error)) {
        return false;
    }
    const limn_isa isa = view->current->prepared->context->isa;
    const number_uniforms uniforms = {at.to_clip, numbers[1] > numbers[0] ? numbers[0] : MUST_TRACE};
    draw.program = (limn_program){.vertex = KERNEL_FOR(isa, visibility_place_vertices),
                                  .fragment = KERNEL_FOR(isa, visibility_write_numbers),
                                  .reads_primitive = true};
    draw.uniforms = &uniforms;
    draw.uniform_size = sizeof uniforms;
    draw.cull = placed->geometry == NULL ? LIMN_CULL_NONE : draw.cull;
    return limn_pass_draw(view->pass, &draw, error);
}

static bool draw_numbers(raster_view *view, const ray_scene *traced, const uint32_t *first_numbers,
                         limn_image *image, limn_error *error) {
    view->pass = limn_pass_begin(view->current->prepared->context, &(limn_pass_desc){.color = image}, error);
    bool ok = view->pass != NULL;
    for (uint32_t object = 1; ok && object <= traced->object_count; object++) {
        const instance *placed = traced->objects[object].placed;
        ok = placed == NULL || !view_may_show(view, placed) ||
             draw_object(view, first_numbers + object, placed, error);
    }
    return view_end_pass(view, ok, error);
}

// A shape gets no numbers, and nor does a mesh for which too few are left.
static void number_triangles(const ray_scene *traced, uint32_t *first_numbers) {
    first_numbers[0] = 0;
    first_numbers[1] = 1;
    for (uint32_t object = 1; object <= traced->object_count; object++) {
        const instance *placed = traced->objects[object].placed;
        const uint32_t count =
            placed != NULL && placed->geometry != NULL ? placed->geometry->triangle_count : 0;
        first_numbers[object + 1] =
            first_numbers[object] + (count < MUST_TRACE - first_numbers[object] ? count : 0);
    }
}

bool visibility_draw(const frame *current, const ray_scene *traced, visibility_buffer *out,
                     limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const size_t pixels = (size_t)out->area.width * out->area.height;
    out->samples = settings->samples;
    out->seen = memory_allocate(context, pixels, out->samples * sizeof *out->seen, error);
    out->first_numbers = memory_allocate(context, (size_t)traced->object_count + 2, sizeof(uint32_t), error);
    if (out->seen == NULL || out->first_numbers == NULL) {
        return false;
    }
    number_triangles(traced, out->first_numbers);
    shape_meshes shapes = {0};
    bool ok = true;
    for (int32_t sample = 0; ok && sample < out->samples; sample++) {
        const limn_image_desc target = {out->area.width, out->area.height, LIMN_FORMAT_RGBA8, .linear = true,
                                        .pixels = out->seen + sample * pixels};
        limn_image *image = limn_image_create(context, &target, error);
        raster_view view = view_from_camera(current, out->area, &shapes);
        view.to_clip =
            limn_mat4_multiply(sample_shift(settings, sample_offset_of(out->samples, sample)), view.to_clip);
        ok = image != NULL && draw_numbers(&view, traced, out->first_numbers, image, error);
        limn_image_destroy(image);
    }
    arena_free(context, &shapes.memory);
    return ok;
}

void visibility_free(limn_context *context, visibility_buffer *buffer) {
    memory_free(context, buffer->seen);
    memory_free(context, buffer->first_numbers);
}
