// Text and images, drawn with the canvas over what an engine has drawn.
#ifndef RENDER_OVERLAYS_H
#define RENDER_OVERLAYS_H

#include "render/frame.h"

bool overlays_draw(const frame *current, limn_error *error);

#endif
