// Mesa's llvmpipe as a second opinion: OpenGL 4.5 core through OSMesa. Every function fails the test if
// OpenGL refuses. Criterion gives each test a process, so whatever a test does not delete goes with it.
#ifndef CONFORMANCE_OPENGL_H
#define CONFORMANCE_OPENGL_H

#include "support/pictures.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

// Makes a context, once, with a vertex array bound and limn's conventions: depth from 0 to 1, the first row
// at the top, sRGB targets encoded, and no dithering.
void opengl_start(void);
void assert_no_opengl_error(void);

// GLSL 4.50 without the #version line. Any stage may be left out.
typedef struct opengl_shaders {
    const char *common; // goes before each stage
    const char *vertex, *control, *evaluation, *geometry, *fragment, *compute;
    const char *const *captured; // by transform feedback, interleaved
    int32_t captured_count;
} opengl_shaders;

// Links a program and uses it.
GLuint opengl_program(const opengl_shaders *shaders);

// A new buffer, bound to `target`.
GLuint opengl_buffer(GLenum target, const void *data, size_t size);

// The internal format that holds what such an image does.
GLenum opengl_format(const limn_image *image);

// Binds a framebuffer like the pass's in place of the last one, with float depth and 8 bits of stencil. It is
// cleared as the pass asks, and the viewport covers it. Of the images, only size and format matter.
void opengl_begin(const limn_pass_desc *pass);
// Resolves that framebuffer into the pass's images.
void opengl_end(const limn_pass_desc *pass);

#endif
