// The hybrid engine: the rasterizer finds the triangle that each eye ray hits, and the ray engine goes on
// from there.
#ifndef RENDER_RAY_HYBRID_H
#define RENDER_RAY_HYBRID_H

#include "render/ray/ray_scene.h"

// Stands for the primitive where triangles only approximate what is there, so that a ray must find the hit.
#define MUST_TRACE UINT32_MAX

typedef struct seen_primitive {
    uint32_t object; // the tracer's number; 0 for the background
    uint32_t primitive;
} seen_primitive;

// All zero knows nothing.
typedef struct visibility_buffer {
    limn_rect area;
    int32_t samples;
    seen_primitive *seen; // a whole image for each sample in turn
} visibility_buffer;

// Rasterizes the frame's first samples. `out->seen` needs freeing also after a failure.
bool visibility_draw(const frame *current, const ray_scene *traced, visibility_buffer *out,
                     limn_error *error);

// limn_trace_closest for the eye rays of one sample of some pixels. `rays` is changed and put back.
void visibility_find_hits(const visibility_buffer *buffer, const ray_scene *traced, const int32_t *x,
                          const int32_t *y, int32_t sample, limn_ray_batch *rays, limn_hit_batch *hits);

#endif
