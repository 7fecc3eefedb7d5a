// The OpenGL objects that a frame is made of.
#ifndef PEERS_LLVMPIPE_OBJECTS_H
#define PEERS_LLVMPIPE_OBJECTS_H

#include "geometry/mesh.h"
#include "peers/llvmpipe_shaders.h"

#include <limn/image.h>

// Trilinear and repeating.
GLuint upload_texture(const limn_image *image, bool is_color);
// Gives a vertex array.
GLuint upload_mesh(const mesh *geometry);

// These give framebuffers. The shadow map's texture stays bound to its unit.
GLuint make_target(GLsizei width, GLsizei height, GLsizei samples);
GLuint make_shadow_target(void);

// Deletes all that the functions above have made.
void delete_objects(void);

#endif
