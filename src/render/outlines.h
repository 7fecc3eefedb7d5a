// Outlines, for every engine. The engine draws its passes of ids, depths and normals on a finer grid than the
// pixels. Wherever two neighbouring samples lie on either side of an edge, a round pen touches the picture.
#ifndef RENDER_OUTLINES_H
#define RENDER_OUTLINES_H

#include "render/ray/ray_scene.h"

// Draws over the frame's finished image. The raster engine does not need `traced`.
bool outlines_draw(const frame *current, const ray_scene *traced, limn_error *error);

#endif
