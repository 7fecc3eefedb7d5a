#include "conformance/opengl_draw.h"

#include "base/numbers.h"

// The tables are in the order of limn's enums.
static const GLenum COMPARISONS[] = {GL_GREATER, GL_GEQUAL,   GL_LESS,   GL_LEQUAL,
                                     GL_EQUAL,   GL_NOTEQUAL, GL_ALWAYS, GL_NEVER};
static const GLenum STENCIL_OPS[] = {GL_KEEP, GL_ZERO,   GL_REPLACE,   GL_INCR,
                                     GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};
static const GLenum EQUATIONS[] = {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX};
static const GLenum FACTORS[] = {GL_ZERO,
                                 GL_ONE,
                                 GL_SRC_COLOR,
                                 GL_ONE_MINUS_SRC_COLOR,
                                 GL_SRC_ALPHA,
                                 GL_ONE_MINUS_SRC_ALPHA,
                                 GL_DST_COLOR,
                                 GL_ONE_MINUS_DST_COLOR,
                                 GL_DST_ALPHA,
                                 GL_ONE_MINUS_DST_ALPHA,
                                 GL_CONSTANT_COLOR,
                                 GL_ONE_MINUS_CONSTANT_COLOR,
                                 GL_CONSTANT_ALPHA,
                                 GL_ONE_MINUS_CONSTANT_ALPHA,
                                 GL_SRC1_COLOR,
                                 GL_ONE_MINUS_SRC1_COLOR,
                                 GL_SRC1_ALPHA,
                                 GL_ONE_MINUS_SRC1_ALPHA,
                                 GL_SRC_ALPHA_SATURATE};
static const GLenum TOPOLOGIES[] = {GL_TRIANGLES,
                                    GL_TRIANGLE_STRIP,
                                    GL_TRIANGLE_FAN,
                                    GL_POINTS,
                                    GL_LINES,
                                    GL_LINE_STRIP,
                                    GL_LINE_LOOP,
                                    GL_LINES_ADJACENCY,
                                    GL_LINE_STRIP_ADJACENCY,
                                    GL_TRIANGLES_ADJACENCY,
                                    GL_TRIANGLE_STRIP_ADJACENCY,
                                    GL_PATCHES};
static const GLenum POLYGON_MODES[] = {GL_FILL, GL_LINE, GL_POINT};
static const GLenum PRIMITIVE_TYPES[] = {GL_TRIANGLES, GL_LINES, GL_POINTS};

static void set_enabled(GLenum capability, bool enabled) {
    (enabled ? glEnable : glDisable)(capability);
}

static float one_by_default(float value) {
    return value != 0 ? value : 1;
}

static void set_rasterization(const limn_draw_desc *draw) {
    set_enabled(GL_RASTERIZER_DISCARD, draw->no_raster);
    set_enabled(GL_SCISSOR_TEST, draw->scissor.width != 0);
    glScissor(draw->scissor.x, draw->scissor.y, draw->scissor.width, draw->scissor.height);
    set_enabled(GL_CULL_FACE, draw->cull != LIMN_CULL_NONE);
    glCullFace(draw->cull == LIMN_CULL_FRONT ? GL_FRONT : GL_BACK);
    glFrontFace(draw->front_is_clockwise ? GL_CW : GL_CCW);
    glPolygonMode(GL_FRONT_AND_BACK, POLYGON_MODES[draw->polygon_mode]);
    glEnable(GL_PROGRAM_POINT_SIZE);
    // The clip control leaves this alone, and OpenGL calls the side with the first row the lower one.
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT);
    glLineWidth(one_by_default(draw->line_width));
    set_enabled(GL_LINE_SMOOTH, draw->smooth);
    for (int32_t i = 0; i < 8; i++) {
        set_enabled(GL_CLIP_DISTANCE0 + i, i < __builtin_popcount(draw->program.clip_distance_mask));
    }
}

static void set_stencil_face(GLenum side, const limn_stencil_face *face) {
    glStencilFuncSeparate(side, COMPARISONS[face->compare], face->reference, UINT8_MAX ^ face->ignored_bits);
    glStencilOpSeparate(side, STENCIL_OPS[face->fail], STENCIL_OPS[face->depth_fail],
                        STENCIL_OPS[face->pass]);
    glStencilMaskSeparate(side, UINT8_MAX ^ face->protected_bits);
}

static void set_tests(const limn_draw_desc *draw) {
    set_enabled(GL_SAMPLE_ALPHA_TO_COVERAGE, draw->alpha_to_coverage);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(COMPARISONS[draw->depth.compare]);
    glDepthMask(!draw->depth.read_only);
    const bool offsets = draw->depth.offset_slope != 0 || draw->depth.offset_units != 0;
    set_enabled(GL_POLYGON_OFFSET_FILL, offsets);
    set_enabled(GL_POLYGON_OFFSET_LINE, offsets);
    set_enabled(GL_POLYGON_OFFSET_POINT, offsets);
    glPolygonOffset(draw->depth.offset_slope, draw->depth.offset_units);
    set_enabled(GL_STENCIL_TEST, draw->stencil.enabled);
    set_stencil_face(GL_FRONT, &draw->stencil.front);
    set_stencil_face(GL_BACK, draw->stencil.two_sided ? &draw->stencil.back : &draw->stencil.front);
}

static void set_blending(const limn_draw_desc *draw) {
    const limn_blend_state *blend = &draw->blend;
    set_enabled(GL_BLEND, blend->enabled);
    glBlendEquationSeparate(EQUATIONS[blend->color.equation], EQUATIONS[blend->alpha.equation]);
    glBlendFuncSeparate(FACTORS[blend->color.src], FACTORS[blend->color.dst], FACTORS[blend->alpha.src],
                        FACTORS[blend->alpha.dst]);
    glBlendColor(blend->constant.r, blend->constant.g, blend->constant.b, blend->constant.a);
    const uint32_t masked = draw->masked_channels;
    glColorMask(!(masked & LIMN_RED), !(masked & LIMN_GREEN), !(masked & LIMN_BLUE), !(masked & LIMN_ALPHA));
}

static void set_patches(const limn_draw_desc *draw) {
    const float *outer = draw->program.tessellation.outer;
    const float *inner = draw->program.tessellation.inner;
    const PFNGLPATCHPARAMETERFVPROC set_levels =
        (PFNGLPATCHPARAMETERFVPROC)OSMesaGetProcAddress("glPatchParameterfv");
    glPatchParameteri(GL_PATCH_VERTICES, draw->patch_vertices != 0 ? draw->patch_vertices : 3);
    set_levels(GL_PATCH_DEFAULT_OUTER_LEVEL,
               (const float[]){one_by_default(outer[0]), one_by_default(outer[1]), one_by_default(outer[2]),
                               one_by_default(outer[3])});
    set_levels(GL_PATCH_DEFAULT_INNER_LEVEL,
               (const float[]){one_by_default(inner[0]), one_by_default(inner[1])});
}

static GLuint load_attribute(const limn_draw_desc *draw, GLuint location) {
    const limn_attribute *attribute = &draw->attributes[location];
    if (attribute->data == NULL) {
        glDisableVertexAttribArray(location);
        return 0;
    }
    const size_t size = attribute->components * sizeof(float);
    const size_t last = attribute->divisor != 0 ? (MAX(draw->instance_count, 1) - 1) / attribute->divisor
                                                : draw->vertex_count - 1;
    const GLuint buffer =
        opengl_buffer(GL_ARRAY_BUFFER, attribute->data, last * MAX(attribute->stride, size) + size);
    glVertexAttribPointer(location, attribute->components, GL_FLOAT, GL_FALSE, (GLsizei)attribute->stride,
                          NULL);
    glVertexAttribDivisor(location, attribute->divisor);
    glEnableVertexAttribArray(location);
    return buffer;
}

static void submit(const limn_draw_desc *draw) {
    GLuint buffers[LIMN_MAX_ATTRIBUTES + 1] = {0};
    for (GLuint i = 0; i < LIMN_MAX_ATTRIBUTES; i++) {
        buffers[i] = load_attribute(draw, i);
    }
    const GLsizei instances = (GLsizei)MAX(draw->instance_count, 1);
    set_enabled(GL_PRIMITIVE_RESTART_FIXED_INDEX, draw->primitive_restart);
    if (draw->indices == NULL) {
        glDrawArraysInstanced(TOPOLOGIES[draw->topology], 0, (GLsizei)draw->vertex_count, instances);
    } else {
        const bool narrow = draw->index_type == LIMN_INDEX_UINT16;
        buffers[LIMN_MAX_ATTRIBUTES] = opengl_buffer(GL_ELEMENT_ARRAY_BUFFER, draw->indices,
                                                     (size_t)draw->index_count * (narrow ? 2 : 4));
        glDrawElementsInstanced(TOPOLOGIES[draw->topology], (GLsizei)draw->index_count,
                                narrow ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT, NULL, instances);
    }
    glDeleteBuffers(LIMN_MAX_ATTRIBUTES + 1, buffers);
}

static uint64_t submit_counting(const limn_draw_desc *draw, GLenum what) {
    GLuint query = 0;
    GLuint count = 0;
    glGenQueries(1, &query);
    glBeginQuery(what, query);
    submit(draw);
    glEndQuery(what);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &count);
    glDeleteQueries(1, &query);
    return count;
}

static limn_primitive_type output_type(const limn_draw_desc *draw) {
    const limn_tessellation *tessellation = &draw->program.tessellation;
    if (draw->program.geometry != NULL) {
        return draw->program.geometry_output;
    }
    if (draw->topology == LIMN_POINTS || tessellation->points) {
        return LIMN_PRIMITIVE_POINT;
    }
    const bool lines = draw->topology >= LIMN_LINES && draw->topology <= LIMN_LINE_STRIP_ADJACENCY;
    return lines || tessellation->domain == LIMN_DOMAIN_ISOLINES ? LIMN_PRIMITIVE_LINE
                                                                 : LIMN_PRIMITIVE_TRIANGLE;
}

static void submit_with_feedback(const limn_draw_desc *draw) {
    const limn_feedback *feedback = &draw->feedback;
    const size_t size = feedback->capacity * sizeof(float) *
                        (4 * feedback->with_position + __builtin_popcount(feedback->varying_mask));
    const GLuint buffer = opengl_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, feedback->data, size);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(PRIMITIVE_TYPES[output_type(draw)]);
    *feedback->vertex_count = submit_counting(draw, GL_PRIMITIVES_GENERATED) * (3 - output_type(draw));
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizeiptr)size, feedback->data);
    glDeleteBuffers(1, &buffer);
}

void opengl_draw(const limn_draw_desc *draw, float shift_x, float shift_y) {
    const limn_rect viewport = draw->viewport;
    glViewportIndexedf(0, (float)viewport.x + shift_x, (float)viewport.y + shift_y, (float)viewport.width,
                       (float)viewport.height);
    set_patches(draw);
    set_rasterization(draw);
    set_tests(draw);
    set_blending(draw);
    if (draw->feedback.data != NULL) {
        submit_with_feedback(draw);
    } else if (draw->samples_passed != NULL) {
        *draw->samples_passed += submit_counting(draw, GL_SAMPLES_PASSED);
    } else {
        submit(draw);
    }
    assert_no_opengl_error();
}
