// Draws a workload with Mesa's llvmpipe: OpenGL 3.3 core, static buffers, an sRGB framebuffer object.
#ifndef PEERS_LLVMPIPE_H
#define PEERS_LLVMPIPE_H

#include "support/workloads.h"

// Makes the one OpenGL context, and returns the driver's name and version.
const char *llvmpipe_start(int32_t threads, const limn_image *texture);
void llvmpipe_load(const workload *work);
// Clears, draws and waits. Reading the pixels back is not part of it.
void llvmpipe_draw(void);
void llvmpipe_read(limn_image *image);

#endif
