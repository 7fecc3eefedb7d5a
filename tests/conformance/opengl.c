#include "conformance/opengl.h"

#include <stdlib.h>

typedef struct framebuffer {
    GLuint name;
    GLuint renderbuffers[LIMN_MAX_TARGETS + 1]; // the last has depth and stencil
} framebuffer;

static OSMesaContext context;
static framebuffer drawn;

// Mesa keeps some memory for the life of the process.
const char *__lsan_default_suppressions(void); // NOLINT(bugprone-reserved-identifier): the sanitizer's name
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void) {
    return "leak:libOSMesa\nleak:libLLVM\n";
}

void assert_no_opengl_error(void) {
    const GLenum error = glGetError();
    if (error != GL_NO_ERROR) {
        cr_assert_fail("OpenGL reported the error 0x%x", error);
    }
}

void opengl_start(void) {
    if (context != NULL) {
        return;
    }
    // The pictures are small, and the tests run side by side. They leave no shader cache behind.
    cr_assert(setenv("GALLIUM_DRIVER", "llvmpipe", 1) == 0 && setenv("LP_NUM_THREADS", "0", 1) == 0 &&
              setenv("MESA_SHADER_CACHE_DISABLE", "true", 1) == 0);
    static const int attributes[][2] = {{OSMESA_PROFILE, OSMESA_CORE_PROFILE},
                                        {OSMESA_CONTEXT_MAJOR_VERSION, 4},
                                        {OSMESA_CONTEXT_MINOR_VERSION, 5},
                                        {0, 0}};
    static uint8_t unused_window[4];
    context = OSMesaCreateContextAttribs((const int *)attributes, NULL);
    cr_assert(context != NULL && OSMesaMakeCurrent(context, unused_window, GL_UNSIGNED_BYTE, 1, 1),
              "OSMesa offers no OpenGL 4.5");
    assert_contains((const char *)glGetString(GL_RENDERER), "llvmpipe");
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    // The library does not export all of the newer functions.
    ((PFNGLCLIPCONTROLPROC)OSMesaGetProcAddress("glClipControl"))(GL_UPPER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glDisable(GL_DITHER);
    assert_no_opengl_error();
}

static void attach_shader(GLuint program, GLenum stage, const char *common, const char *source) {
    if (source == NULL) {
        return;
    }
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 3, (const char *[]){"#version 450 core\n", common != NULL ? common : "", source},
                   NULL);
    glCompileShader(shader);
    GLint compiled = 0;
    char log[2000] = "";
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    cr_assert(compiled, "%s\n%s", log, source);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint opengl_program(const opengl_shaders *shaders) {
    opengl_start();
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, shaders->common, shaders->vertex);
    attach_shader(program, GL_TESS_CONTROL_SHADER, shaders->common, shaders->control);
    attach_shader(program, GL_TESS_EVALUATION_SHADER, shaders->common, shaders->evaluation);
    attach_shader(program, GL_GEOMETRY_SHADER, shaders->common, shaders->geometry);
    attach_shader(program, GL_FRAGMENT_SHADER, shaders->common, shaders->fragment);
    attach_shader(program, GL_COMPUTE_SHADER, shaders->common, shaders->compute);
    glTransformFeedbackVaryings(program, shaders->captured_count, shaders->captured, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint linked = 0;
    char log[2000] = "";
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    cr_assert(linked, "%s", log);
    glUseProgram(program);
    return program;
}

GLuint opengl_buffer(GLenum target, const void *data, size_t size) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    return buffer;
}

GLenum opengl_format(const limn_image *image) {
    static const GLenum linear_formats[] = {[LIMN_FORMAT_RGBA8] = GL_RGBA8,
                                            [LIMN_FORMAT_RGBA16] = GL_RGBA16,
                                            [LIMN_FORMAT_RGBA32F] = GL_RGBA32F,
                                            [LIMN_FORMAT_R32F] = GL_R32F};
    const limn_image_desc *desc = limn_image_describe(image);
    cr_assert(desc->linear || desc->format == LIMN_FORMAT_RGBA8, "OpenGL has sRGB in 8 bits only");
    return desc->linear ? linear_formats[desc->format] : GL_SRGB8_ALPHA8;
}

static limn_image *target_of(const limn_pass_desc *pass, int32_t target) {
    return target == 0 ? pass->color : pass->extra_colors[target - 1];
}

static const limn_image_desc *size_of(const limn_pass_desc *pass) {
    const limn_image *other = pass->depth != NULL ? pass->depth : pass->stencil;
    return limn_image_describe(pass->color != NULL ? pass->color : other);
}

// Leaves it bound for drawing.
static framebuffer framebuffer_create(const limn_pass_desc *pass, int32_t samples) {
    framebuffer made = {0};
    glGenFramebuffers(1, &made.name);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, made.name);
    glGenRenderbuffers(LIMN_MAX_TARGETS + 1, made.renderbuffers);
    for (int32_t i = 0; i <= LIMN_MAX_TARGETS; i++) {
        const bool is_color = i < LIMN_MAX_TARGETS;
        if (is_color && target_of(pass, i) == NULL) {
            continue;
        }
        glBindRenderbuffer(GL_RENDERBUFFER, made.renderbuffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0,
                                         is_color ? opengl_format(target_of(pass, i)) : GL_DEPTH32F_STENCIL8,
                                         size_of(pass)->width, size_of(pass)->height);
        glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER,
                                  is_color ? GL_COLOR_ATTACHMENT0 + i : GL_DEPTH_STENCIL_ATTACHMENT,
                                  GL_RENDERBUFFER, made.renderbuffers[i]);
    }
    cr_assert_eq(glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    return made;
}

static void framebuffer_destroy(const framebuffer *target) {
    glDeleteFramebuffers(1, &target->name);
    glDeleteRenderbuffers(LIMN_MAX_TARGETS + 1, target->renderbuffers);
}

void opengl_begin(const limn_pass_desc *pass) {
    opengl_start();
    framebuffer_destroy(&drawn);
    drawn = framebuffer_create(pass, pass->samples);
    glBindFramebuffer(GL_FRAMEBUFFER, drawn.name);
    GLenum attachments[LIMN_MAX_TARGETS];
    int32_t count = 0;
    for (; count < LIMN_MAX_TARGETS && target_of(pass, count) != NULL; count++) {
        attachments[count] = GL_COLOR_ATTACHMENT0 + count;
    }
    glDrawBuffers(count, attachments);
    glViewport(0, 0, size_of(pass)->width, size_of(pass)->height);

    // All of these limit a clear too.
    glDisable(GL_RASTERIZER_DISCARD);
    glDisable(GL_SCISSOR_TEST);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glStencilMask(UINT8_MAX);
    for (int32_t i = 0; i < count; i++) {
        const limn_rgba color = i == 0 ? pass->clear_color : (limn_rgba){0};
        glClearBufferfv(GL_COLOR, i, (const float[]){color.r, color.g, color.b, color.a});
    }
    glClearBufferfi(GL_DEPTH_STENCIL, 0, pass->clear_depth, pass->clear_stencil);
    assert_no_opengl_error();
}

static void read_image(limn_image *image, GLenum channels) {
    if (image == NULL) {
        return;
    }
    const limn_image_desc *desc = limn_image_describe(image);
    for (int32_t y = 0; y < desc->height; y++) {
        glReadPixels(0, y, desc->width, 1, channels,
                     desc->format == LIMN_FORMAT_RGBA8 ? GL_UNSIGNED_BYTE : GL_FLOAT,
                     test_pixel(image, 0, y));
    }
}

static void resolve(const limn_pass_desc *pass) {
    const int32_t width = size_of(pass)->width;
    const int32_t height = size_of(pass)->height;
    const framebuffer resolved = framebuffer_create(pass, 1);
    glDisable(GL_RASTERIZER_DISCARD);
    glDisable(GL_SCISSOR_TEST);
    for (int32_t i = 0; i < LIMN_MAX_TARGETS && target_of(pass, i) != NULL; i++) {
        glReadBuffer(GL_COLOR_ATTACHMENT0 + i);
        glDrawBuffer(GL_COLOR_ATTACHMENT0 + i);
        glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
                      GL_NEAREST);
    framebuffer_destroy(&drawn);
    drawn = resolved;
    glBindFramebuffer(GL_FRAMEBUFFER, drawn.name);
}

void opengl_end(const limn_pass_desc *pass) {
    if (pass->samples > 1) {
        resolve(pass);
    }
    for (int32_t i = 0; i < LIMN_MAX_TARGETS && target_of(pass, i) != NULL; i++) {
        limn_image *image = target_of(pass, i);
        glReadBuffer(GL_COLOR_ATTACHMENT0 + i);
        read_image(image, limn_image_describe(image)->format == LIMN_FORMAT_R32F ? GL_RED : GL_RGBA);
    }
    read_image(pass->depth, GL_DEPTH_COMPONENT);
    read_image(pass->stencil, GL_STENCIL_INDEX);
    assert_no_opengl_error();
}
