// Turns the caller's descriptors into the state that the stages read, and names any field that is wrong.
#include "raster/pipeline.h"

#include "base/numbers.h"
#include "image/image.h"
#include "raster/samples.h"

#include <stdlib.h>

static bool sample_pattern_init(sample_pattern *pattern, int32_t count, limn_error *error) {
    if (!has_sample_pattern(count)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "samples is %d, but the rasterizer takes 1, 2, 4 or 8",
                    count);
    }
    *pattern = (sample_pattern){.count = count};
    for (int32_t s = 0; s < count; s++) {
        const int32_t dx = sample_offset_of(count, s).x * (PIXEL / 16);
        const int32_t dy = sample_offset_of(count, s).y * (PIXEL / 16);
        pattern->x[s] = PIXEL / 2 + dx;
        pattern->y[s] = PIXEL / 2 + dy;
        pattern->reach = MAX(pattern->reach, MAX(abs(dx), abs(dy)));
    }
    return true;
}

static bool check_targets(const limn_image *color, const limn_image *depth, limn_error *error) {
    if (color == NULL && depth == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "a pass needs a color or a depth image");
    }
    if (color != NULL && color->desc.format == LIMN_FORMAT_RGBA16) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the color image must be RGBA8, RGBA32F or R32F");
    }
    if (depth != NULL && depth->desc.format != LIMN_FORMAT_R32F) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the depth image must be R32F");
    }
    if (color != NULL && depth != NULL &&
        (color->desc.width != depth->desc.width || color->desc.height != depth->desc.height)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the color image is %dx%d, but the depth image is %dx%d",
                    color->desc.width, color->desc.height, depth->desc.width, depth->desc.height);
    }
    return true;
}

bool pass_setup_init(pass_setup *setup, limn_context *context, const limn_pass_desc *desc,
                     limn_error *error) {
    if (!check_targets(desc->color, desc->depth, error) ||
        !sample_pattern_init(&setup->samples, desc->samples != 0 ? desc->samples : 1, error)) {
        return false;
    }
    if ((desc->keep_color && desc->color == NULL) || (desc->keep_depth && desc->depth == NULL)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "keep_color and keep_depth each need their image");
    }
    const limn_image_desc *target = limn_image_describe(desc->color != NULL ? desc->color : desc->depth);
    setup->context = context;
    setup->desc = *desc;
    setup->width = target->width;
    setup->height = target->height;
    setup->tile_columns = DIVIDE_UP(target->width, TILE_SIZE);
    setup->tile_count = setup->tile_columns * DIVIDE_UP(target->height, TILE_SIZE);
    for (int32_t value = 0; desc->keep_color && value <= UINT8_MAX; value++) {
        const double unit = value / 255.0;
        setup->byte_to_linear[value] = (float)(target->linear ? unit : limn_srgb_to_linear(unit));
    }
    return true;
}

static bool check_program(const limn_program *program, limn_error *error) {
    if (program->vertex == NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT, "program.vertex is NULL");
    }
    if (!check_range("program.varying_count", program->varying_count, 0, LIMN_MAX_VARYINGS, error)) {
        return false;
    }
    const int64_t all_varyings = ((int64_t)1 << program->varying_count) - 1;
    return check_range("program.derivative_mask", program->derivative_mask, 0, all_varyings, error) &&
           check_range("program.centroid_mask", program->centroid_mask, 0, all_varyings, error);
}

static bool attribute_init(limn_attribute *attribute, limn_error *error) {
    if (attribute->data == NULL) {
        return true;
    }
    if (!check_range("components", attribute->components, 1, 4, error)) {
        return false;
    }
    const size_t size = attribute->components * sizeof(float);
    attribute->stride = attribute->stride != 0 ? attribute->stride : size;
    return check_range("stride", (int64_t)attribute->stride, (int64_t)size, INT32_MAX, error);
}

static bool check_blend_rule(const char *name, limn_blend_rule rule, limn_error *error) {
    return (check_range("src", rule.src, 0, LIMN_FACTOR_ONE_MINUS_DST_ALPHA, error) &&
            check_range("dst", rule.dst, 0, LIMN_FACTOR_ONE_MINUS_DST_ALPHA, error)) ||
           fail_within(error, "%s", name);
}

static bool check_fixed_functions(const limn_draw_desc *desc, limn_error *error) {
    const int64_t most = LIMN_MAX_IMAGE_SIZE;
    return check_range("viewport.x", desc->viewport.x, -most, most, error) &&
           check_range("viewport.y", desc->viewport.y, -most, most, error) &&
           check_range("viewport.width", desc->viewport.width, 1, most, error) &&
           check_range("viewport.height", desc->viewport.height, 1, most, error) &&
           check_range("index_type", desc->index_type, 0, LIMN_INDEX_UINT16, error) &&
           check_range("cull", desc->cull, 0, LIMN_CULL_FRONT, error) &&
           check_range("depth.compare", desc->depth.compare, 0, LIMN_COMPARE_NEVER, error) &&
           check_blend_rule("blend.color", desc->blend.color, error) &&
           check_blend_rule("blend.alpha", desc->blend.alpha, error);
}

bool draw_call_init(draw_call *draw, const pass_setup *setup, const limn_draw_desc *desc, limn_error *error) {
    *draw = (draw_call){.desc = *desc};
    limn_rect *viewport = &draw->desc.viewport;
    if (viewport->width == 0 && viewport->height == 0) {
        viewport->width = setup->width;
        viewport->height = setup->height;
    }
    if (!check_program(&desc->program, error) || !check_fixed_functions(&draw->desc, error)) {
        return false;
    }
    for (int32_t i = 0; i < LIMN_MAX_ATTRIBUTES; i++) {
        if (!attribute_init(&draw->desc.attributes[i], error)) {
            return fail_within(error, "attributes[%d]", i);
        }
    }
    if (desc->indices == NULL && desc->index_count != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "index_count is %u, but indices is NULL", desc->index_count);
    }
    if (desc->uniforms == NULL && desc->uniform_size != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "uniform_size is %zu, but uniforms is NULL",
                    desc->uniform_size);
    }
    draw->triangle_count = (desc->indices != NULL ? desc->index_count : desc->vertex_count) / 3;
    draw->vertex_slots = 1 + DIVIDE_UP(desc->program.varying_count, 4);
    draw->scissor = (pixel_box){MAX(viewport->x, 0), MAX(viewport->y, 0),
                                MIN(viewport->x + viewport->width, setup->width) - 1,
                                MIN(viewport->y + viewport->height, setup->height) - 1};
    draw->ordered = desc->program.fragment != NULL && (desc->blend.enabled || desc->program.discards);
    return true;
}
