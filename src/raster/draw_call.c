// Turns a caller's draw into the state that the stages read, and names any field that is wrong.
#include "raster/pipeline.h"

#include "base/numbers.h"

#include <math.h>

static bool check_shaders(const limn_draw_desc *desc, limn_error *error) {
    const limn_program *program = &desc->program;
    const limn_tessellation *tessellation = &program->tessellation;
    if ((program->vertex == NULL) == (program->plain_vertex == NULL)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "give exactly one of program.vertex and program.plain_vertex");
    }
    if (program->fragment != NULL && program->plain_fragment != NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "give only one of program.fragment and program.plain_fragment");
    }
    if (desc->topology == LIMN_PATCHES ? tessellation->evaluation == NULL
                                       : tessellation->evaluation != NULL || tessellation->control != NULL) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "program.tessellation.evaluation and the topology LIMN_PATCHES each need the other");
    }
    return check_range("program.tessellation.domain", tessellation->domain, 0, LIMN_DOMAIN_ISOLINES, error) &&
           check_range("program.tessellation.spacing", tessellation->spacing, 0, LIMN_SPACING_FRACTIONAL_ODD,
                       error) &&
           check_range("program.geometry_output", program->geometry_output, 0, LIMN_PRIMITIVE_POINT, error);
}

static bool check_varyings(const limn_draw_desc *desc, limn_error *error) {
    const limn_program *program = &desc->program;
    if (!check_range("program.varying_count", program->varying_count, 0, LIMN_MAX_VARYINGS, error)) {
        return false;
    }
    const int64_t all = ((int64_t)1 << program->varying_count) - 1;
    return check_range("program.derivative_mask", program->derivative_mask, 0, all, error) &&
           check_range("program.centroid_mask", program->centroid_mask, 0, all, error) &&
           check_range("program.flat_mask", program->flat_mask, 0, all, error) &&
           check_range("program.noperspective_mask", program->noperspective_mask, 0, all, error) &&
           check_range("program.clip_distance_mask", program->clip_distance_mask, 0, all, error) &&
           check_range("feedback.varying_mask", desc->feedback.varying_mask, 0, all, error);
}

static bool check_attribute(const limn_attribute *attribute, limn_error *error) {
    return attribute->data == NULL ||
           (check_range("components", attribute->components, 1, 4, error) &&
            check_range("stride", (int64_t)attribute->stride, attribute->components * (int64_t)sizeof(float),
                        INT32_MAX, error));
}

static bool check_buffers(const limn_draw_desc *desc, limn_error *error) {
    for (int32_t i = 0; i < LIMN_MAX_ATTRIBUTES; i++) {
        if (!check_attribute(&desc->attributes[i], error)) {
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
    if (desc->feedback.data == NULL && desc->feedback.capacity != 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "feedback.capacity is %zu, but feedback.data is NULL",
                    desc->feedback.capacity);
    }
    return check_range("index_type", desc->index_type, 0, LIMN_INDEX_UINT16, error) &&
           check_range("topology", desc->topology, 0, LIMN_PATCHES, error) &&
           check_range("patch_vertices", desc->patch_vertices, 1, LIMN_MAX_PATCH_VERTICES, error);
}

static bool check_width(const char *field, float width, limn_error *error) {
    return (width > 0 && width <= LIMN_MAX_RASTER_MARK_SIZE) ||
           fail(error, LIMN_ERROR_ARGUMENT, "%s is %g, but must be positive and at most %d", field, width,
                LIMN_MAX_RASTER_MARK_SIZE);
}

static bool check_rasterization(const limn_draw_desc *desc, limn_error *error) {
    const int64_t most = LIMN_MAX_IMAGE_SIZE;
    return check_range("viewport.x", desc->viewport.x, -most, most, error) &&
           check_range("viewport.y", desc->viewport.y, -most, most, error) &&
           check_range("viewport.width", desc->viewport.width, 1, most, error) &&
           check_range("viewport.height", desc->viewport.height, 1, most, error) &&
           check_range("scissor.width", desc->scissor.width, 0, INT32_MAX, error) &&
           check_range("scissor.height", desc->scissor.height, 0, INT32_MAX, error) &&
           check_range("cull", desc->cull, 0, LIMN_CULL_FRONT, error) &&
           check_range("polygon_mode", desc->polygon_mode, 0, LIMN_POLYGON_POINT, error) &&
           check_width("point_size", desc->point_size, error) &&
           check_width("line_width", desc->line_width, error);
}

static bool check_stencil_face(const char *name, const limn_stencil_face *face, limn_error *error) {
    return (check_range("compare", face->compare, 0, LIMN_COMPARE_NEVER, error) &&
            check_range("fail", face->fail, 0, LIMN_STENCIL_DECREMENT_WRAP, error) &&
            check_range("depth_fail", face->depth_fail, 0, LIMN_STENCIL_DECREMENT_WRAP, error) &&
            check_range("pass", face->pass, 0, LIMN_STENCIL_DECREMENT_WRAP, error)) ||
           fail_within(error, "%s", name);
}

static bool check_blend_rule(const char *name, limn_blend_rule rule, limn_error *error) {
    return (check_range("src", rule.src, 0, LIMN_FACTOR_SRC_ALPHA_SATURATE, error) &&
            check_range("dst", rule.dst, 0, LIMN_FACTOR_SRC_ALPHA_SATURATE, error) &&
            check_range("equation", rule.equation, 0, LIMN_EQUATION_MAX, error)) ||
           fail_within(error, "%s", name);
}

static bool check_merging(const limn_draw_desc *desc, limn_error *error) {
    if (!isfinite(desc->depth.offset_slope + desc->depth.offset_units)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "depth.offset_slope and depth.offset_units must be finite");
    }
    return check_range("depth.compare", desc->depth.compare, 0, LIMN_COMPARE_NEVER, error) &&
           check_stencil_face("stencil.front", &desc->stencil.front, error) &&
           check_stencil_face("stencil.back", &desc->stencil.back, error) &&
           check_blend_rule("blend.color", desc->blend.color, error) &&
           check_blend_rule("blend.alpha", desc->blend.alpha, error) &&
           check_range("masked_channels", desc->masked_channels, 0, LIMN_ALL_CHANNELS, error);
}

static void fill_in_defaults(limn_draw_desc *desc, const pass_setup *setup) {
    if (desc->viewport.width == 0 && desc->viewport.height == 0) {
        desc->viewport.width = MAX(setup->width, 1);
        desc->viewport.height = MAX(setup->height, 1);
    }
    if (desc->scissor.width == 0 && desc->scissor.height == 0) {
        desc->scissor = desc->viewport;
    }
    for (limn_attribute *attribute = desc->attributes; attribute < desc->attributes + LIMN_MAX_ATTRIBUTES;
         attribute++) {
        attribute->stride =
            attribute->stride != 0 ? attribute->stride : attribute->components * sizeof(float);
    }
    desc->patch_vertices = desc->patch_vertices != 0 ? desc->patch_vertices : 3;
    desc->instance_count = desc->instance_count != 0 ? desc->instance_count : 1;
    desc->point_size = desc->point_size != 0 ? desc->point_size : 1;
    desc->line_width = desc->line_width != 0 ? desc->line_width : 1;
    desc->stencil.back = desc->stencil.two_sided ? desc->stencil.back : desc->stencil.front;
    desc->no_raster |= setup->tile_count == 0;
}

static pixel_box narrow_box(pixel_box box, limn_rect rect) {
    return (pixel_box){CLAMP(rect.x, box.left, LIMN_MAX_IMAGE_SIZE),
                       CLAMP(rect.y, box.top, LIMN_MAX_IMAGE_SIZE),
                       (int32_t)CLAMP((int64_t)rect.x + rect.width - 1, -1, box.right),
                       (int32_t)CLAMP((int64_t)rect.y + rect.height - 1, -1, box.bottom)};
}

// Follows the kind of primitive through the stages that can change it.
static void plan_geometry(draw_call *draw) {
    limn_draw_desc *desc = &draw->desc;
    const limn_program *program = &desc->program;
    if (desc->topology == LIMN_PATCHES &&
        (program->tessellation.points || program->tessellation.domain == LIMN_DOMAIN_ISOLINES)) {
        draw->input_type = program->tessellation.points ? LIMN_PRIMITIVE_POINT : LIMN_PRIMITIVE_LINE;
    }
    draw->output_type = program->geometry != NULL ? program->geometry_output : draw->input_type;
    draw->drawn_type = draw->output_type;
    if (draw->output_type != LIMN_PRIMITIVE_TRIANGLE) {
        desc->cull = LIMN_CULL_NONE;
    } else if (desc->polygon_mode != LIMN_POLYGON_FILL) {
        draw->drawn_type =
            desc->polygon_mode == LIMN_POLYGON_LINE ? LIMN_PRIMITIVE_LINE : LIMN_PRIMITIVE_POINT;
    }
    const bool filled = draw->drawn_type == LIMN_PRIMITIVE_TRIANGLE;
    desc->smooth &= !filled;
    draw->offsets_depth = filled && (desc->depth.offset_slope != 0 || desc->depth.offset_units != 0);
    draw->vertex_slots = 1 + DIVIDE_UP(program->varying_count, 4);
    if (draw->drawn_type == LIMN_PRIMITIVE_POINT || desc->smooth || program->reads_primitive) {
        draw->extras_slot = draw->vertex_slots++;
    }
    const bool keeps = desc->feedback.data != NULL || desc->feedback.vertex_count != NULL;
    draw->plain_triangles = filled && draw->primitive_size == 3 && desc->topology != LIMN_PATCHES &&
                            program->geometry == NULL && !keeps && !desc->no_raster &&
                            draw->extras_slot == 0 && (program->flat_mask | program->clip_distance_mask) == 0;
}

static void plan_fragments(draw_call *draw, const pass_setup *setup) {
    const limn_draw_desc *desc = &draw->desc;
    const limn_program *program = &desc->program;
    const bool has_shader = program->fragment != NULL || program->plain_fragment != NULL;
    const bool colors = setup->target_count > 0 && desc->masked_channels != LIMN_ALL_CHANNELS;
    draw->tests_late =
        has_shader && (program->discards || program->writes_depth || desc->alpha_to_coverage || desc->smooth);
    draw->shaded = has_shader && (colors || draw->tests_late);
    draw->reads_target = desc->blend.enabled || desc->masked_channels != 0;
    draw->ordered = draw->shaded && (draw->reads_target || draw->tests_late);
    draw->scissor = narrow_box(
        narrow_box((pixel_box){0, 0, setup->width - 1, setup->height - 1}, desc->viewport), desc->scissor);
}

bool draw_call_init(draw_call *draw, const pass_setup *setup, const limn_draw_desc *given, arena *memory,
                    limn_error *error) {
    *draw = (draw_call){.desc = *given};
    limn_draw_desc *desc = &draw->desc;
    fill_in_defaults(desc, setup);
    if (!check_shaders(desc, error) || !check_varyings(desc, error) || !check_buffers(desc, error) ||
        !check_rasterization(desc, error) || !check_merging(desc, error) ||
        !topology_to_list(draw, setup->context, memory, error)) {
        return false;
    }
    plan_geometry(draw);
    plan_fragments(draw, setup);
    return true;
}
