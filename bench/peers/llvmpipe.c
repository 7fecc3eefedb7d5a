#include "peers/llvmpipe.h"

#include "support/measure.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char VERTEX_SHADER[] =
    "#version 330 core\n"
    "layout(location = 0) in vec3 position;\n"
    "layout(location = 1) in vec2 uv;\n"
    "uniform mat4 projection;\n"
    "out vec2 coords;\n"
    "void main() { coords = uv; gl_Position = projection * vec4(position, 1); }\n";
static const char FRAGMENT_SHADER[] = "#version 330 core\n"
                                      "in vec2 coords;\n"
                                      "uniform sampler2D image;\n"
                                      "out vec4 color;\n"
                                      "void main() { color = vec4(texture(image, coords).rgb, 1); }\n";

static GLuint buffers[3];
static GLsizei index_count;

static void attach_shader(GLuint program, GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void use_program(void) {
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, VERTEX_SHADER);
    attach_shader(program, GL_FRAGMENT_SHADER, FRAGMENT_SHADER);
    glLinkProgram(program);
    GLint linked = 0;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    require(linked != 0, "llvmpipe refused the shaders");
    glUseProgram(program);

    // Upside down, so that OpenGL's first row is the top one, as limn's is.
    const float zoom = (float)(1 / tan(CAMERA_FOV / 2));
    const float projection[4][4] = {{zoom * FRAME_HEIGHT / FRAME_WIDTH, 0, 0, 0},
                                    {0, -zoom, 0, 0},
                                    {0, 0, -1, (float)(-2 * CAMERA_NEAR)},
                                    {0, 0, -1, 0}};
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_TRUE, projection[0]);
}

static void attach_renderbuffer(GLenum format, GLenum attachment) {
    GLuint renderbuffer = 0;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, FRAME_WIDTH, FRAME_HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static void use_framebuffer(void) {
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_renderbuffer(GL_SRGB8_ALPHA8, GL_COLOR_ATTACHMENT0);
    attach_renderbuffer(GL_DEPTH_COMPONENT32F, GL_DEPTH_ATTACHMENT);
    require(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE,
            "llvmpipe refused the framebuffer");
    glViewport(0, 0, FRAME_WIDTH, FRAME_HEIGHT);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_DEPTH_TEST);
    glClearColor(0, 0, 0, 1);
}

static void use_texture(const limn_image_desc *image) {
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, image->width, image->height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 image->pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

const char *llvmpipe_start(int32_t threads, const limn_image *texture) {
    char count[16];
    (void)snprintf(count, sizeof count, "%d", threads);
    require(setenv("LP_NUM_THREADS", count, 1) == 0 && setenv("GALLIUM_DRIVER", "llvmpipe", 1) == 0,
            "no setenv");
    const int attributes[] = {OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              3,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              3,
                              0};
    static uint8_t unused_window[4];
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    require(context != NULL && OSMesaMakeCurrent(context, unused_window, GL_UNSIGNED_BYTE, 1, 1),
            "cannot start OSMesa");
    static char name[200];
    (void)snprintf(name, sizeof name, "%s, OpenGL %s", glGetString(GL_RENDERER), glGetString(GL_VERSION));
    require(strstr(name, "llvmpipe") != NULL, "OSMesa is not using llvmpipe");

    use_program();
    use_framebuffer();
    use_texture(limn_image_describe(texture));
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glGenBuffers(3, buffers);
    return name;
}

static void load_attribute(GLuint location, const float *values, GLint components, uint32_t vertex_count) {
    glBindBuffer(GL_ARRAY_BUFFER, buffers[location]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(sizeof(float) * components * vertex_count), values,
                 GL_STATIC_DRAW);
    glVertexAttribPointer(location, components, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(location);
}

void llvmpipe_load(const workload *work) {
    load_attribute(0, work->positions, 3, work->vertex_count);
    load_attribute(1, work->uvs, 2, work->vertex_count);
    index_count = (GLsizei)work->triangle_count * 3;
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[2]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(sizeof(uint32_t) * index_count), work->indices,
                 GL_STATIC_DRAW);
}

void llvmpipe_draw(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawElements(GL_TRIANGLES, index_count, GL_UNSIGNED_INT, NULL);
    glFinish();
}

void llvmpipe_read(limn_image *image) {
    glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE,
                 limn_image_describe(image)->pixels);
    require(glGetError() == GL_NO_ERROR, "OpenGL reported an error");
}
