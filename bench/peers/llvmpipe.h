// Draws a scene with Mesa's llvmpipe: OpenGL 3.3 core, static buffers, an sRGB framebuffer object.
#ifndef PEERS_LLVMPIPE_H
#define PEERS_LLVMPIPE_H

#include "support/scenes.h"

typedef struct llvmpipe_frame llvmpipe_frame;

// Makes the one OpenGL context, and returns the driver's name and version.
const char *llvmpipe_start(int32_t threads);

// `plan` gives the camera and the size. The scene may have one light, besides ambient ones.
llvmpipe_frame *llvmpipe_load(const limn_scene *scene, const limn_frame_info *plan);
void llvmpipe_unload(llvmpipe_frame *frame);

// Draws the shadow map and the picture, resolves the samples, and waits. Reading the pixels back is not part
// of it. With `depth_first`, opaque meshes are drawn twice, so that only what is seen is shaded.
void llvmpipe_draw(const llvmpipe_frame *frame, bool depth_first);
void llvmpipe_read(const llvmpipe_frame *frame, limn_image *image);

#endif
