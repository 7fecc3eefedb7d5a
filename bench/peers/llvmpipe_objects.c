#include "peers/llvmpipe_objects.h"

#include "support/measure.h"

enum {
    MAX_OBJECTS = 4096
};

typedef void object_maker(GLsizei count, GLuint *names);
typedef void object_deleter(GLsizei count, const GLuint *names);

static struct {
    GLuint name;
    object_deleter *delete;
} objects[MAX_OBJECTS];
static size_t object_count;

static GLuint make_object(object_maker *make, object_deleter *delete) {
    require(object_count < MAX_OBJECTS, "the scene has too many meshes and textures");
    make(1, &objects[object_count].name);
    objects[object_count].delete = delete;
    return objects[object_count++].name;
}

void delete_objects(void) {
    for (; object_count > 0; object_count--) {
        objects[object_count - 1].delete(1, &objects[object_count - 1].name);
    }
}

GLuint upload_texture(const limn_image *image, bool is_color) {
    const limn_image_desc *desc = limn_image_describe(image);
    require(desc->format == LIMN_FORMAT_RGBA8, "a texture has more than 8 bits");
    const GLuint texture = make_object(glGenTextures, glDeleteTextures);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, is_color ? GL_SRGB8_ALPHA8 : GL_RGBA8, desc->width, desc->height, 0,
                 GL_RGBA, GL_UNSIGNED_BYTE, desc->pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    return texture;
}

static void upload_buffer(GLenum target, const void *data, size_t size) {
    glBindBuffer(target, make_object(glGenBuffers, glDeleteBuffers));
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
}

GLuint upload_mesh(const mesh *geometry) {
    const GLuint vertex_array = make_object(glGenVertexArrays, glDeleteVertexArrays);
    glBindVertexArray(vertex_array);
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const GLint components = mesh_components(attribute);
        if (geometry->attributes[attribute] != NULL) {
            upload_buffer(GL_ARRAY_BUFFER, geometry->attributes[attribute],
                          sizeof(float) * components * geometry->vertex_count);
            glVertexAttribPointer(attribute, components, GL_FLOAT, GL_FALSE, 0, NULL);
            glEnableVertexAttribArray(attribute);
        }
    }
    upload_buffer(GL_ELEMENT_ARRAY_BUFFER, geometry->indices, sizeof(uint32_t) * mesh_index_count(geometry));
    return vertex_array;
}

static GLuint begin_target(void) {
    const GLuint framebuffer = make_object(glGenFramebuffers, glDeleteFramebuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    return framebuffer;
}

static GLuint finish_target(GLuint framebuffer) {
    require(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE,
            "llvmpipe refused a framebuffer");
    return framebuffer;
}

GLuint make_target(GLsizei width, GLsizei height, GLsizei samples) {
    const GLuint framebuffer = begin_target();
    static const GLenum formats[] = {GL_SRGB8_ALPHA8, GL_DEPTH_COMPONENT32F};
    static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT};
    for (size_t i = 0; i < 2; i++) {
        const GLuint renderbuffer = make_object(glGenRenderbuffers, glDeleteRenderbuffers);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, formats[i], width,
                                         height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachments[i], GL_RENDERBUFFER, renderbuffer);
    }
    return finish_target(framebuffer);
}

GLuint make_shadow_target(void) {
    const GLuint framebuffer = begin_target();
    const GLuint texture = make_object(glGenTextures, glDeleteTextures);
    glActiveTexture(GL_TEXTURE0 + SHADOW_UNIT);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT32F, SHADOW_MAP_SIZE, SHADOW_MAP_SIZE, 0,
                 GL_DEPTH_COMPONENT, GL_FLOAT, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, texture, 0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    return finish_target(framebuffer);
}
