// Lines and points have no surface for a ray to hit, so each becomes a quad that faces the camera and covers
// the pixels that the rasterizer would fill.
#ifndef RENDER_RAY_MARKS_H
#define RENDER_RAY_MARKS_H

#include "render/frame.h"

typedef struct mark_quads {
    instance placed; // as the original, but of `quads`
    mesh quads;
} mark_quads;

// Makes the quads of an instance, or moves them for another camera or pose. `out` starts as zero, and its
// mesh needs freeing also after a failure.
bool marks_face_camera(const frame *current, const instance *marks, mark_quads *out, limn_error *error);

#endif
